import type { Gas } from "../../gas/gas.js";
import type { Field } from "../../model/field.js";
import { derive } from "../../model/formula.js";
import { builtInKernel } from "../../model/kernel.js";
import type { Model } from "../../model/model.js";
import type { FreeStream } from "./layer.js";

const flight = builtInKernel("flight speed", ["mach", "gamma"], ["speed"], (v) =>
  derive(v, { speed: "mach*sqrt(gamma)" }),
);

/** The uniform stream with p = ρ = 1, whose Mach number becomes the parameter `mach`. */
export function addFreeStream(model: Model, gas: Gas, mach: number): { speed: Field; at: FreeStream } {
  const zero = model.constant(0);
  const still = { logP: zero, entropy: zero };
  const { speed } = model.map(flight, { mach: model.parameter("mach", mach), gamma: gas.properties(still).gamma });
  return { speed, at: () => ({ ...still, axialVelocity: speed, radialVelocity: zero }) };
}
