// Flow in time along a line.
import { expression } from "../model/formula.js";
import type { Coordinates } from "./calculus.js";
import { components } from "./velocity.js";
import { wavesOf } from "./waves.js";

export const wavesOnLine = wavesOf(components("u"));

/** Along x, with dx/dξ = `width`. `widening` is the derivative of the area's logarithm. */
export function line(name: string): Coordinates {
  return {
    name,
    directions: ["Xi"],
    inputs: ["width", "nodeSpeed", "widening"],
    metric: ({ width, nodeSpeed, widening }) => ({
      gradients: [[expression`1/${width}`]],
      nodeVelocity: [nodeSpeed],
      widening: [widening],
    }),
  };
}
