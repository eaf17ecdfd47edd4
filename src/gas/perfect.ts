import type { Field } from "../model/field.js";
import { derive } from "../model/formula.js";
import { builtInKernel } from "../model/kernel.js";
import type { Model } from "../model/model.js";
import { pointwise } from "../model/pointwise.js";
import type { GasModel, SimpleGas } from "./gas.js";

const TEMPERATURE = "exp(entropy + (gamma - 1)/gamma*logP)";

const properties = pointwise("perfect gas", ["logP", "entropy", "gamma"], {
  temperature: TEMPERATURE,
  enthalpy: "gamma/(gamma - 1)*temperature",
});

const heatCapacity = pointwise("perfect-gas heat capacity", ["gamma"], { cp: "gamma/(gamma - 1)" });

const stateOf = pointwise("perfect-gas state", ["pressure", "density", "gamma"], {
  logP: "log(pressure)",
  entropy: "logP/gamma - log(density)",
});

export const perfectAtMach = pointwise("perfect gas at a Mach number", ["entropy", "totalEnthalpy", "mach", "cp"], {
  logTemperature: "log(totalEnthalpy/(cp*(1 + mach^2/(2*(cp - 1)))))",
  logP: "cp*(logTemperature - entropy)",
});

// Brooks and Powers (54)-(56), in terms of the excess of the normal Mach number's square over 1.
const jump = builtInKernel(
  "perfect-gas jump",
  ["logP", "entropy", "inflow", "gamma"],
  ["logPBehind", "entropyBehind", "inflowBehind"],
  (ahead) =>
    derive(ahead, {
      temperature: TEMPERATURE,
      excess: "inflow^2/(gamma*temperature) - 1",
      logPressureRatio: "log1p(2*gamma/(gamma + 1)*excess)",
      speedRatio: "1 - 2/(gamma + 1)*excess/(1 + excess)",
      logPBehind: "logP + logPressureRatio",
      entropyBehind: "entropy + logPressureRatio/gamma + log(speedRatio)",
      inflowBehind: "inflow*speedRatio",
    }),
);

/** Calorically perfect gases, with a ratio of specific heats for each point or one for all. */
export function perfectGasOf(model: Model, gamma: Field): SimpleGas {
  const { cp } = heatCapacity(model, { gamma });
  return {
    entropyUnit: cp,
    properties: (state) => ({ ...properties(model, { ...state, gamma }), gamma, cp }),
    stateOf: (given) => stateOf(model, { ...given, gamma }),
    atMach: (given) => ({ logP: perfectAtMach(model, { ...given, cp }).logP, entropy: given.entropy }),
    jump(ahead) {
      const behind = model.map(jump, { ...ahead, gamma });
      return { logP: behind.logPBehind, entropy: behind.entropyBehind, inflow: behind.inflowBehind };
    },
  };
}

/** A calorically perfect gas. Its ratio of specific heats becomes the parameter `gas.gamma`. */
export function perfectGas(ratioOfSpecificHeats: number): GasModel {
  return (model) => perfectGasOf(model, model.parameter("gas.gamma", ratioOfSpecificHeats));
}
