import type { SimpleGas } from "../../gas/gas.js";
import type { Field } from "../../model/field.js";
import { derive } from "../../model/formula.js";
import { addFormulas, under } from "../../model/formulas.js";
import { builtInKernel } from "../../model/kernel.js";
import type { Model } from "../../model/model.js";
import type { FreeStream } from "./layer.js";
import type { LayerSpec } from "./schema.js";

const flight = builtInKernel("flight speed", ["mach", "gamma"], ["speed"], (v) =>
  derive(v, { speed: "mach*sqrt(gamma)" }),
);

/** The undisturbed stream, and the stream that the shock meets. */
export interface Stream {
  readonly speed: Field;
  readonly enthalpy: Field;
  readonly at: FreeStream;
}

/** A stream with p = ρ = 1, whose Mach number becomes the parameter `mach`. The case's `freeStream` may vary it. */
export function addFreeStream(
  model: Model,
  gas: SimpleGas,
  spec: Pick<LayerSpec, "mach" | "freeStream" | "parameters" | "definitions">,
): Stream {
  const zero = model.constant(0);
  const still = { logP: zero, entropy: zero };
  const { gamma, enthalpy } = gas.properties(still);
  const mach = model.parameter("mach", spec.mach);
  const { speed } = model.map(flight, { mach, gamma });
  const at: FreeStream = (r, z) => {
    if (!spec.freeStream) return { ...still, axialVelocity: speed, radialVelocity: zero };
    const { density = 1, pressure = 1, axialVelocity = "speed", radialVelocity = 0 } = spec.freeStream;
    const formulas = under("freeStream", { density, pressure, axialVelocity, radialVelocity });
    const fields = Object.values(addFormulas(model, formulas, { t: model.time, z, r, mach, gamma, speed }, spec));
    model.requirePositive(fields[0], "freeStream.density is not positive");
    model.requirePositive(fields[1], "freeStream.pressure is not positive");
    return {
      ...gas.stateOf({ density: fields[0], pressure: fields[1] }),
      axialVelocity: fields[2],
      radialVelocity: fields[3],
    };
  };
  return { speed, enthalpy, at };
}
