// Steady supersonic flow in three dimensions, marched in τ = ln z. Radii are over z, so conical flow is a steady state.
// The angle φ runs from the windward side. The stream has the slopes a = v/u outwards and b = w/u round the body.
import { type Coordinates, ONE, ZERO } from "../../equations/calculus.js";
import { eulerKernels } from "../../equations/euler.js";
import { flowSlopes } from "../../equations/velocity.js";
import { wavesOf } from "../../equations/waves.js";
import { derive } from "../../model/formula.js";
import { pointwise } from "../../model/pointwise.js";

/** An ellipse of half-thickness `radius` in the plane of pitch. A surface has the normal (−slope, 1, twist). */
export const ellipse = pointwise("elliptic section", ["phi", "z", "radius", "radiusZ", "aspect", "aspectZ"], {
  norm: "cos(phi)^2 + (sin(phi)/aspect)^2",
  wall: "radius/(z*sqrt(norm))",
  wallSlope: "(radiusZ + radius*sin(phi)^2*aspectZ/(norm*aspect^3))/sqrt(norm)",
  wallTwist: "sin(phi)*cos(phi)*(1/aspect^2 - 1)/norm",
});

/** A node lies at the fraction f of the gap from the wall to the shock. The axes are z, outwards and round. */
const section: Coordinates = {
  name: "a section",
  directions: ["Phi", "F"],
  inputs: ["f", "wall", "wallSlope", "wallTwist", "gap", "gapPhi", "shockSlope"],
  metric(geometry) {
    const { phiRound, fAlong, fOutwards, fRound } = derive(geometry, {
      phiRound: "1/(wall + f*gap)",
      fOutwards: "1/gap",
      fAlong: "-(wallSlope + f*(shockSlope - wallSlope))/gap",
      fRound: "(wallTwist*wall - f*gapPhi)*phiRound/gap",
    });
    return {
      gradients: [
        [ZERO, ZERO, phiRound],
        [fAlong, fOutwards, fRound],
      ],
      turning: { from: 1, to: 2, slopes: [ONE, ZERO] },
    };
  },
};

export const VARIABLES = ["logP", "a", "b", "entropy"] as const;

/** Weiland (1992) eq. (2) in these variables, less what the filters in each direction take. */
export const sectionKernels = eulerKernels(section, wavesOf(flowSlopes), {
  inputs: VARIABLES.flatMap((name) => [`${name}RoundLoss`, `${name}AcrossLoss`]),
  formulas: Object.fromEntries(
    VARIABLES.map((name) => [`${name}Rate`, `${name}Rate - ${name}RoundLoss - ${name}AcrossLoss`]),
  ),
});

export const freeStream = pointwise("free stream round a section", ["phi", "incidence"], {
  a: "-tan(incidence*pi/180)*cos(phi)",
  b: "tan(incidence*pi/180)*sin(phi)",
});

export const opening = pointwise("opening of a section", ["shockSlope", "wallSlope", "gap"], {
  gapRate: "shockSlope - wallSlope - gap",
});

export const motion = pointwise(
  "motion of a section",
  ["a", "b", "temperature", "gamma", "enthalpy", "totalEnthalpy"],
  {
    u: "sqrt(2*(totalEnthalpy - enthalpy)/(1 + a^2 + b^2))",
    slowness: "gamma*temperature/u^2",
    margin: "1 - slowness",
  },
);

/** For each unit of z and φ on one side. The moment is about the nose, and positive if it would raise the incidence. */
export const loads = pointwise("loads on a section", ["logP", "phi", "wall", "wallSlope", "wallTwist"], {
  axial: "expm1(logP)*wall*wallSlope",
  normal: "expm1(logP)*wall*(cos(phi) - wallTwist*sin(phi))",
  moment: "-normal - axial*wall*cos(phi)",
});

/** A force is held over z², and the moment over z³. */
export const growth = pointwise("growth of a load", ["load", "total", "power"], { rate: "2*load - power*total" });
