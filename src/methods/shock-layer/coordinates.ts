// Straight rays from a wall to a shock. The coordinate xi numbers the rays, and a node lies at the fraction f(xi, eta)
// of the shock's distance h along its ray. The velocity has components u across the ray and w along it, and v = dh/dτ.
import { type Coordinates, ZERO } from "../../equations/calculus.js";
import { derive } from "../../model/formula.js";
import { pointwise } from "../../model/pointwise.js";

const OF_NODES = ["f", "fXi", "fEta", "h", "hXi", "v"];
const OF_WALL = ["r", "stretch", "rise", "turning", "sinSlope", "cosSlope"];

/** Brooks and Powers (31) and (32). */
export const rays: Coordinates = {
  name: "rays",
  directions: ["Xi", "Eta"],
  inputs: [...OF_NODES, ...OF_WALL, "axisymmetric"],
  metric(geometry) {
    const { xiAcross, etaAcross, etaAlong, nodeSpeed, wideningAcross, wideningAlong } = derive(geometry, {
      xiAcross: "1/(stretch + turning*f*h)",
      etaAlong: "1/(fEta*h)",
      etaAcross: "-(rise + f*hXi + fXi*h)*etaAlong*xiAcross",
      nodeSpeed: "f*v",
      overRadius: "axisymmetric/(r + f*h*cosSlope)",
      wideningAcross: "overRadius*sinSlope",
      wideningAlong: "overRadius*cosSlope",
    });
    return {
      gradients: [
        [xiAcross, ZERO],
        [etaAcross, etaAlong],
      ],
      nodeVelocity: [ZERO, nodeSpeed],
      turning: { from: 1, to: 0, slopes: [geometry.turning, ZERO] },
      widening: [wideningAcross, wideningAlong],
    };
  },
};

export const shockPosition = pointwise("shock's position", ["r", "z", "sinSlope", "cosSlope", "h"], {
  shockR: "r + h*cosSlope",
  shockZ: "z - h*sinSlope",
});

export const inRayFrame = pointwise("velocity on a ray", ["axialVelocity", "radialVelocity", "sinSlope", "cosSlope"], {
  u: "axialVelocity*cosSlope + radialVelocity*sinSlope",
  w: "radialVelocity*cosSlope - axialVelocity*sinSlope",
});

/** What is reported of the flow at a point of a ray. */
export const reported = pointwise("flow on a ray", ["logP", "temperature", "gamma", "u", "w", "sinSlope", "cosSlope"], {
  mach: "sqrt((u^2 + w^2)/(gamma*temperature))",
  pressure: "exp(logP)",
  density: "pressure/temperature",
  axialVelocity: "u*cosSlope - w*sinSlope",
  radialVelocity: "u*sinSlope + w*cosSlope",
});
