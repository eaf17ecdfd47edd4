// The quasi-one-dimensional Euler equations.

import { type Euler, eulerKernels, eulerLaw, renamed } from "../../equations/euler.js";
import { line, wavesOnLine } from "../../equations/line.js";
import type { SimpleGas } from "../../gas/gas.js";
import type { Fields } from "../../model/field.js";
import type { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";

const fluxes = pointwise("duct fluxes", ["logP", "u", "temperature", "gamma", "enthalpy", "area"], {
  pressure: "exp(logP)",
  density: "pressure/temperature",
  mach: "u/sqrt(gamma*temperature)",
  massFlow: "density*u*area",
  totalEnthalpy: "enthalpy + u^2/2",
});

export type DuctFlow = Parameters<typeof fluxes>[1] & ReturnType<typeof fluxes> & Fields<"entropy">;

/**
 * Rewritten with the gradients of mass flow, total enthalpy and entropy (Crocco's form), the equations hold any steady
 * flow exactly, however sharp its contour. But that form leaves the mass flow undetermined where the gas passes the
 * speed of sound, so the block round a smooth throat keeps the plain one.
 */
const kernels = eulerKernels(line("a duct"), wavesOnLine, {
  inputs: ["isPlain", "cp", "entropyUnit", "density", "area", "massFlowXi", "totalEnthalpyXi"],
  formulas: {
    compression: "gamma*(massFlowXi/(density*area) + u*entropyXi*entropyUnit/cp)",
    deceleration: "totalEnthalpyXi - temperature*entropyUnit*entropyXi",
    logPRate: "isPlain ? logPRate : (nodeSpeed*logPXi - compression)/width",
    uRate: "isPlain ? uRate : (nodeSpeed*uXi - deceleration)/width",
  },
});

export function ductLaw(model: Model, gas: SimpleGas, scale: number): Euler {
  return eulerLaw(model, kernels, {
    ...{ gas, scale },
    extra(local, derivatives) {
      const { massFlow, totalEnthalpy, ...rest } = fluxes(model, local as DuctFlow);
      const slopes = renamed(derivatives({ massFlow, totalEnthalpy }, 0), "Xi");
      return { massFlow, totalEnthalpy, ...rest, ...slopes, entropyUnit: gas.entropyUnit };
    },
  });
}
