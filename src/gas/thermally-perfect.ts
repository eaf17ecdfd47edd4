// p = ρRT with c_p(T) (Lentini). The inversions are a fixed number of Newton steps, each a step of the model, so that
// autodiff passes through them. Both functions are nearly linear, and the last step is taken at round-off.
import type { Field } from "../model/field.js";
import type { Model } from "../model/model.js";
import { pointwise } from "../model/pointwise.js";
import type { Gas, GasProperties } from "./gas.js";
import type { HeatCapacity } from "./heat-capacity.js";

const NEWTON_STEPS = 5;

const inKelvin = pointwise("kelvin", ["temperature", "kelvin"], { T: "temperature*kelvin" });

const caloric = pointwise(
  "thermally perfect gas",
  ["cp", "heat", "phi", "cp0", "heat0", "phi0", "reference", "kelvin"],
  {
    gamma: "cp/(cp - 1)",
    enthalpy: "cp0*reference + (heat - heat0)/kelvin",
    // The entropy at p = 1. With a constant c_p it is ln(p/ρ), as for the perfect gas.
    standard: "log(reference) + (phi - phi0)/cp0",
  },
);

const guessTemperature = pointwise("first temperature", ["logP", "entropy", "cp0"], {
  wanted: "entropy + logP/cp0",
  temperature: "exp(wanted)",
});
const betterTemperature = pointwise("better temperature", ["temperature", "wanted", "standard", "cp", "cp0"], {
  next: "temperature*exp((wanted - standard)*cp0/cp)",
});
const ratio = pointwise("pressure over density", ["pressure", "density"], {
  logP: "log(pressure)",
  temperature: "pressure/density",
});
const entropyOf = pointwise("entropy at a pressure", ["standard", "logP", "cp0"], { entropy: "standard - logP/cp0" });

// The unknown of the jump is the ratio of volumes. The energy balance is divided by 1 − volume, its trivial root.
const firstVolume = pointwise("first volume ratio", ["gamma", "temperature", "inflow"], {
  volume: "(gamma - 1 + 2*gamma*temperature/inflow^2)/(gamma + 1)",
});
const behindShock = pointwise("behind a shock", ["volume", "temperature", "inflow", "logP"], {
  pressureRatio: "1 + inflow^2*(1 - volume)/temperature",
  temperatureBehind: "temperature*volume*pressureRatio",
  logPBehind: "logP + log(pressureRatio)",
  inflowBehind: "inflow*volume",
});
const betterVolume = pointwise(
  "better volume ratio",
  ["volume", "temperature", "inflow", "enthalpy", "enthalpyBehind", "cp"],
  {
    rise: "(enthalpyBehind - enthalpy)/(1 - volume)",
    slope: "(cp*(temperature + inflow^2*(1 - 2*volume)) + rise)/(1 - volume) - inflow^2/2",
    next: "volume - (rise - inflow^2*(1 + volume)/2)/slope",
  },
);

/** `kelvin` is the temperature at which p/ρ = 1. `reference` is a typical p/ρ, where the entropy's unit is taken. */
export function thermallyPerfectGas(model: Model, heatCapacity: HeatCapacity, kelvin: Field, typical: number): Gas {
  const reference = model.constant(typical);
  const integrals = (temperature: Field): ReturnType<HeatCapacity> =>
    heatCapacity(model, inKelvin(model, { temperature, kelvin }).T);
  const { cp: cp0, heat: heat0, phi: phi0 } = integrals(reference);
  const at = (temperature: Field): GasProperties & Record<"standard", Field> => {
    const own = integrals(temperature);
    return { temperature, cp: own.cp, ...caloric(model, { ...own, cp0, heat0, phi0, reference, kelvin }) };
  };
  const properties: Gas["properties"] = (state) => {
    const { wanted, temperature } = guessTemperature(model, { ...state, cp0 });
    let gas = at(temperature);
    for (let step = 0; step < NEWTON_STEPS; step++) gas = at(betterTemperature(model, { ...gas, wanted, cp0 }).next);
    const { standard: _, ...rest } = gas;
    return rest;
  };
  return {
    entropyUnit: cp0,
    properties,
    stateOf(given) {
      const { logP, temperature } = ratio(model, given);
      return { logP, ...entropyOf(model, { ...at(temperature), logP, cp0 }) };
    },
    jump(side) {
      const ahead = { ...side, ...properties(side) };
      let { volume } = firstVolume(model, ahead);
      for (let step = 0; step < NEWTON_STEPS; step++) {
        const { enthalpy, cp } = at(behindShock(model, { ...ahead, volume }).temperatureBehind);
        volume = betterVolume(model, { ...ahead, volume, enthalpyBehind: enthalpy, cp }).next;
      }
      const { temperatureBehind, logPBehind: logP, inflowBehind: inflow } = behindShock(model, { ...ahead, volume });
      return { logP, inflow, ...entropyOf(model, { ...at(temperatureBehind), logP, cp0 }) };
    },
  };
}
