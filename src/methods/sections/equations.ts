// Steady supersonic flow in three dimensions, marched in τ = ln z. Radii are over z, so conical flow is a steady state.
// The angle φ runs from the windward side. The stream has the slopes a = v/u outwards and b = w/u round the body.
import { pointwise } from "../../model/pointwise.js";

/** An ellipse of half-thickness `radius` in the plane of pitch. A surface has the normal (−slope, 1, twist). */
export const ellipse = pointwise("elliptic section", ["phi", "z", "radius", "radiusZ", "aspect", "aspectZ"], {
  norm: "cos(phi)^2 + (sin(phi)/aspect)^2",
  wall: "radius/(z*sqrt(norm))",
  wallSlope: "(radiusZ + radius*sin(phi)^2*aspectZ/(norm*aspect^3))/sqrt(norm)",
  wallTwist: "sin(phi)*cos(phi)*(1/aspect^2 - 1)/norm",
});

export const tangency = pointwise("tangency to a section", ["wallSlope", "wallTwist", "b"], {
  a: "wallSlope - wallTwist*b",
});

export const shockFrame = pointwise(
  "frame of a section's shock",
  ["phi", "incidence", "speed", "wall", "wallTwist", "gap", "gapPhi", "shockSlope", "wallSlope"],
  {
    twist: "(wallTwist*wall - gapPhi)/(wall + gap)",
    norm: "sqrt(shockSlope^2 + 1 + twist^2)",
    u: "speed*cos(incidence*pi/180)",
    v: "-speed*sin(incidence*pi/180)*cos(phi)",
    w: "speed*sin(incidence*pi/180)*sin(phi)",
    inflow: "(shockSlope*u - v - twist*w)/norm",
    gapRate: "shockSlope - wallSlope - gap",
  },
);

export const slopesBehind = pointwise(
  "slopes behind a section's shock",
  ["u", "v", "w", "shockSlope", "twist", "norm", "inflow", "inflowBehind"],
  {
    change: "(inflow - inflowBehind)/norm",
    a: "(v + change)/(u - change*shockSlope)",
    b: "(w + change*twist)/(u - change*shockSlope)",
  },
);

export const motion = pointwise(
  "motion of a section",
  ["a", "b", "temperature", "gamma", "enthalpy", "totalEnthalpy"],
  {
    u: "sqrt(2*(totalEnthalpy - enthalpy)/(1 + a^2 + b^2))",
    slowness: "gamma*temperature/u^2",
    margin: "1 - slowness",
  },
);

/** Weiland (1992) eq. (2) in these variables. A node lies at the fraction f of the gap from the wall to the shock. */
export const euler = pointwise(
  "euler of a section",
  [
    ...(["f", "wall", "wallSlope", "wallTwist", "gap", "gapPhi", "shockSlope", "a", "b", "gamma", "slowness"] as const),
    ...(["logPF", "aF", "bF", "entropyF", "logPPhi", "aPhi", "bPhi", "entropyPhi"] as const),
    ...(["logPLoss", "aLoss", "bLoss", "entropyLoss"] as const),
  ],
  {
    r: "wall + f*gap",
    twist: "(wallTwist*wall - f*gapPhi)/r",
    drift: "(wallSlope + f*(shockSlope - wallSlope))/gap",
    across: "(a + b*twist)/gap",
    logPZ: "-(across*logPF + b*logPPhi/r + gamma*((aF + twist*bF)/gap + (a + bPhi)/r))/(1 - slowness)",
    logPRate: "logPZ + drift*logPF - logPLoss",
    aRate: "(drift - across)*aF + b*(b - aPhi)/r - slowness/gamma*(logPF/gap - a*logPZ) - aLoss",
    bRate: "(drift - across)*bF - b*(a + bPhi)/r - slowness/gamma*(twist*logPF/gap + logPPhi/r - b*logPZ) - bLoss",
    entropyRate: "(drift - across)*entropyF - b*entropyPhi/r - entropyLoss",
  },
);

/** The sound that crosses a surface carries d ln p ± Z (da + twist·db). */
export const sound = pointwise("sound across a section", ["a", "b", "twist", "gamma", "slowness", "sign"], {
  ofA: "sign*gamma/sqrt(slowness*((a + twist*b)^2 + (1 - slowness)*(1 + twist^2)))",
  ofB: "twist*ofA",
});

export const shear = pointwise("shear along a section", ["a", "b", "u", "wallTwist"], {
  v: "u*a",
  w: "u*b",
  ofV: "-wallTwist",
});

/** For each unit of z and φ on one side. The moment is about the nose, and positive if it would raise the incidence. */
export const loads = pointwise("loads on a section", ["logP", "phi", "wall", "wallSlope", "wallTwist"], {
  axial: "expm1(logP)*wall*wallSlope",
  normal: "expm1(logP)*wall*(cos(phi) - wallTwist*sin(phi))",
  moment: "-normal - axial*wall*cos(phi)",
});

/** A force is held over z², and the moment over z³. */
export const growth = pointwise("growth of a load", ["load", "total", "power"], { rate: "2*load - power*total" });
