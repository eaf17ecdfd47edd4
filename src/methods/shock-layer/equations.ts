// The Euler equations between a wall and a fitted shock, on straight rays from the wall. The coordinate xi numbers
// the rays, and a node lies at the fraction f(xi, eta) of the shock distance h along its ray. The velocity has
// components u across the ray and w along it, and v = dh/dτ.
import { derive } from "../../model/formula.js";
import { builtInKernel } from "../../model/kernel.js";

/** Brooks and Powers (15)-(18) in these coordinates, with ln p and entropy for p and ρ. */
export const euler = builtInKernel(
  "shock-layer euler",
  [
    ...([
      "f",
      "fXi",
      "fEta",
      "h",
      "hXi",
      "v",
      "r",
      "stretch",
      "rise",
      "turning",
      "sinSlope",
      "cosSlope",
      "axisymmetric",
    ] as const),
    ...(["u", "w", "temperature", "gamma"] as const),
    ...(["logPXi", "uXi", "wXi", "entropyXi", "logPEta", "uEta", "wEta", "entropyEta"] as const),
  ],
  ["logPRate", "uRate", "wRate", "entropyRate"],
  (node) =>
    derive(node, {
      // The gradients of xi and eta: xi changes only across the rays.
      xiAlong: "1/(stretch + turning*f*h)",
      etaAcross: "1/(fEta*h)",
      etaAlong: "-(rise + f*hXi + fXi*h)*etaAcross*xiAlong",
      curvature: "turning*xiAlong",
      // Contravariant velocities on the moving grid, (31) and (32).
      U: "u*xiAlong",
      W: "u*etaAlong + (w - f*v)*etaAcross",
      spreading: "axisymmetric*(u*sinSlope + w*cosSlope)/(r + f*h*cosSlope)",
      divergence: "xiAlong*uXi + etaAlong*uEta + etaAcross*wEta + curvature*w + spreading",
      logPRate: "-(U*logPXi + W*logPEta) - gamma*divergence",
      uRate: "-(U*uXi + W*uEta) - curvature*u*w - temperature*(xiAlong*logPXi + etaAlong*logPEta)",
      wRate: "-(U*wXi + W*wEta) + curvature*u^2 - temperature*etaAcross*logPEta",
      entropyRate: "-(U*entropyXi + W*entropyEta)",
    }),
);

export const position = builtInKernel(
  "shock-layer position",
  ["r", "z", "sinSlope", "cosSlope", "f", "h"],
  ["nodeR", "nodeZ"],
  (node) => derive(node, { nodeR: "r + f*h*cosSlope", nodeZ: "z - f*h*sinSlope" }),
);

/** The shock's unit normal, pointing upstream, and the free stream in the ray's axes and through the shock (58). */
export const shockFrame = builtInKernel(
  "shock frame",
  ["h", "hXi", "v", "stretch", "rise", "turning", "sinSlope", "cosSlope", "axialVelocity", "radialVelocity"],
  ["normalU", "normalW", "uAhead", "wAhead", "inflow"],
  (shock) =>
    derive(shock, {
      tilt: "(rise + hXi)/(stretch + turning*h)",
      normalW: "1/sqrt(1 + tilt^2)",
      normalU: "-tilt*normalW",
      uAhead: "axialVelocity*cosSlope + radialVelocity*sinSlope",
      wAhead: "radialVelocity*cosSlope - axialVelocity*sinSlope",
      inflow: "(v - wAhead)*normalW - uAhead*normalU",
    }),
);

/** Only the normal velocity jumps (53). */
export const velocityBehind = builtInKernel(
  "velocity behind a shock",
  ["normalU", "normalW", "uAhead", "wAhead", "inflow", "inflowBehind"],
  ["u", "w"],
  (shock) =>
    derive(shock, { u: "uAhead + (inflow - inflowBehind)*normalU", w: "wAhead + (inflow - inflowBehind)*normalW" }),
);

/** The gas slides along the wall. The wall's unit normal, pointing into it, is (tangentW, normalW). */
export const wallFrame = builtInKernel(
  "wall frame",
  ["stretch", "rise", "u"],
  ["w", "tangentU", "tangentW", "normalW"],
  (wall) =>
    derive(wall, {
      arc: "sqrt(stretch^2 + rise^2)",
      tangentU: "stretch/arc",
      tangentW: "rise/arc",
      normalW: "-tangentU",
      w: "u*rise/stretch",
    }),
);
