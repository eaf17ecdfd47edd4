import type { SimpleGas } from "../../gas/gas.js";
import type { Field } from "../../model/field.js";
import { addFormulas, under } from "../../model/formulas.js";
import type { Model } from "../../model/model.js";
import { flight } from "./gas.js";
import type { FreeStream } from "./layer.js";
import type { LayerSpec } from "./schema.js";

/** The undisturbed stream, and the stream that the shock meets. */
export interface UpstreamFlow {
  readonly speed: Field;
  readonly totalEnthalpy: Field;
  readonly at: FreeStream;
}

/** A stream with p = ρ = 1, whose Mach number becomes the parameter `mach`. The case's `freeStream` may vary it. */
export function addFreeStream(
  model: Model,
  gas: SimpleGas,
  spec: Pick<LayerSpec, "mach" | "freeStream" | "parameters" | "definitions">,
): UpstreamFlow {
  const zero = model.constant(0);
  const still = { logP: zero, entropy: zero };
  const { gamma, enthalpy } = gas.properties(still);
  const mach = model.parameter("mach", spec.mach);
  const { speed, totalEnthalpy } = flight(model, { mach, gamma, enthalpy });
  const at: FreeStream = (r, z) => {
    if (!spec.freeStream) return { ...still, axialVelocity: speed, radialVelocity: zero };
    const { density = 1, pressure = 1, axialVelocity = "speed", radialVelocity = 0 } = spec.freeStream;
    const formulas = under("freeStream", { density, pressure, axialVelocity, radialVelocity });
    const [rho, p, u, v] = Object.values(
      addFormulas(model, formulas, { t: model.time, z, r, mach, gamma, speed }, spec),
    );
    model.requirePositive(rho, "freeStream.density is not positive");
    model.requirePositive(p, "freeStream.pressure is not positive");
    return { ...gas.stateOf({ density: rho, pressure: p }), axialVelocity: u, radialVelocity: v };
  };
  return { speed, totalEnthalpy, at };
}
