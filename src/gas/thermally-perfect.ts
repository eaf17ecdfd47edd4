// p = ρRT with c_p(T) (Lentini). The temperature of a state, and the jump across a shock, are inner solves.
import { difference } from "../model/arithmetic.js";
import type { Field } from "../model/field.js";
import { innerSolve } from "../model/inner-solve.js";
import type { Model } from "../model/model.js";
import { pointwise } from "../model/pointwise.js";
import type { GasProperties, SimpleGas } from "./gas.js";
import type { HeatCapacity } from "./heat-capacity.js";
import { perfectAtMach } from "./perfect.js";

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

const standardEntropy = pointwise("entropy at unit pressure", ["logP", "entropy", "cp0"], {
  wanted: "entropy + logP/cp0",
});
const fromLog = pointwise("temperature from its logarithm", ["log"], { temperature: "exp(log)" });
const excessEnthalpy = pointwise(
  "excess of total enthalpy",
  ["enthalpy", "gamma", "temperature", "mach", "totalEnthalpy"],
  {
    excess: "enthalpy + mach^2*gamma*temperature/2 - totalEnthalpy",
  },
);
const pressureOf = pointwise("pressure at an entropy", ["standard", "entropy", "cp0"], {
  logP: "cp0*(standard - entropy)",
});
const ratio = pointwise("pressure over density", ["pressure", "density"], {
  logP: "log(pressure)",
  temperature: "pressure/density",
});
const entropyOf = pointwise("entropy at a pressure", ["standard", "logP", "cp0"], { entropy: "standard - logP/cp0" });

// The unknown of the jump is the ratio of volumes.
const firstVolume = pointwise("first volume ratio", ["gamma", "temperature", "inflow"], {
  volume: "(gamma - 1 + 2*gamma*temperature/inflow^2)/(gamma + 1)",
});
const behindShock = pointwise("behind a shock", ["volume", "temperature", "inflow", "logP"], {
  pressureRatio: "1 + inflow^2*(1 - volume)/temperature",
  temperatureBehind: "temperature*volume*pressureRatio",
  logPBehind: "logP + log(pressureRatio)",
  inflowBehind: "inflow*volume",
});
/**
 * The energy balance over 1 − volume, its trivial root. That factor cancels against the rise in temperature, and leaves
 * the mean c_p. Across a very weak shock the difference of enthalpies is round-off, and the mean is that of the two sides.
 */
const energyBalance = pointwise(
  "energy across a shock",
  ["volume", "inflow", "temperature", "enthalpy", "cp", "temperatureBehind", "enthalpyBehind", "cpBehind"],
  {
    isWeak: "abs(temperatureBehind - temperature) < 3e-5*temperature",
    meanCp: "isWeak ? (cp + cpBehind)/2 : (enthalpyBehind - enthalpy)/(isWeak ? 1 : temperatureBehind - temperature)",
    imbalance: "meanCp*(volume - temperature/inflow^2) - (1 + volume)/2",
  },
);

/** The scale of temperature, and the heat capacity and its integrals at the reference. */
const DATUM = ["kelvin", "reference", "cp0", "heat0", "phi0"] as const;
type Datum = Record<(typeof DATUM)[number], Field>;

/** A gas for any model. `kelvin` is the temperature at which p/ρ = 1. `typical` is a p/ρ, where the entropy's unit is taken. */
export function thermallyPerfectGas(
  heatCapacity: HeatCapacity,
): (model: Model, kelvin: Field, typical: number) => SimpleGas {
  const at = (model: Model, datum: Datum, temperature: Field): GasProperties & Record<"standard", Field> => {
    const own = heatCapacity(model, inKelvin(model, { ...datum, temperature }).T);
    return { temperature, cp: own.cp, ...caloric(model, { ...datum, ...own }) };
  };
  // The entropy is nearly linear in ln T.
  const logTemperature = innerSolve([...DATUM, "wanted"], (model, log, given) =>
    difference(model, at(model, given, fromLog(model, { log }).temperature).standard, given.wanted),
  );
  const logTemperatureAtMach = innerSolve(
    [...DATUM, "totalEnthalpy", "mach"],
    (model, log, given) =>
      excessEnthalpy(model, { ...given, ...at(model, given, fromLog(model, { log }).temperature) }).excess,
  );
  const volumeRatio = innerSolve(
    [...DATUM, "logP", "inflow", "temperature", "enthalpy", "cp"],
    (model, volume, ahead) => {
      const { temperatureBehind } = behindShock(model, { ...ahead, volume });
      const { enthalpy, cp } = at(model, ahead, temperatureBehind);
      return energyBalance(model, { ...ahead, volume, temperatureBehind, enthalpyBehind: enthalpy, cpBehind: cp })
        .imbalance;
    },
  );

  return (model, kelvin, typical) => {
    const reference = model.constant(typical);
    const { cp: cp0, heat, phi } = heatCapacity(model, inKelvin(model, { temperature: reference, kelvin }).T);
    const datum = { kelvin, reference, cp0, heat0: heat, phi0: phi };
    const properties: SimpleGas["properties"] = (state) => {
      const { wanted } = standardEntropy(model, { ...state, cp0 });
      const log = logTemperature(model, { ...datum, wanted }, wanted);
      const { standard: _, ...rest } = at(model, datum, fromLog(model, { log }).temperature);
      return rest;
    };
    const entropyAt = (logP: Field, temperature: Field): Field =>
      entropyOf(model, { ...at(model, datum, temperature), logP, cp0 }).entropy;
    return {
      entropyUnit: cp0,
      properties,
      stateOf(given) {
        const { logP, temperature } = ratio(model, given);
        return { logP, entropy: entropyAt(logP, temperature) };
      },
      atMach(given) {
        const guess = perfectAtMach(model, { ...given, cp: cp0 }).logTemperature;
        const log = logTemperatureAtMach(model, { ...datum, ...given }, guess);
        const { standard } = at(model, datum, fromLog(model, { log }).temperature);
        return { entropy: given.entropy, ...pressureOf(model, { ...given, standard, cp0 }) };
      },
      jump(side) {
        const ahead = { ...datum, ...side, ...properties(side) };
        const volume = volumeRatio(model, ahead, firstVolume(model, ahead).volume);
        const { temperatureBehind, logPBehind: logP, inflowBehind: inflow } = behindShock(model, { ...ahead, volume });
        return { logP, inflow, entropy: entropyAt(logP, temperatureBehind) };
      },
    };
  };
}
