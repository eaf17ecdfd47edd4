import { addGas, type GasSpec } from "../../cases/gas.js";
import { GasCalculator } from "../../gas/calculator.js";
import type { SimpleGas } from "../../gas/gas.js";
import { InputError } from "../../model/input-error.js";
import type { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";

export interface Flight {
  readonly mach: number;
  readonly gas: GasSpec;
  /** The free stream's, in kelvin. */
  readonly temperature?: number;
}

export const flight = pointwise("speed of a flight", ["mach", "gamma", "enthalpy"], {
  speed: "mach*sqrt(gamma)",
  totalEnthalpy: "enthalpy + speed^2/2",
});

/** The gas of a stream in which p = ρ = 1. */
export function addStreamGas(model: Model, { gas, temperature }: Flight): SimpleGas {
  if (temperature === undefined && gas.cp !== undefined) {
    throw new InputError("is missing. A thermally perfect gas needs the free stream's, in kelvin.", "temperature");
  }
  const typicalKelvin = temperature ?? Number.NaN;
  return addGas(model, gas, { kelvin: () => model.parameter("temperature", typicalKelvin), typical: 1, typicalKelvin });
}

/** The normal shock and the isentropic compression behind it, over the free stream's values. */
export interface NormalShock {
  readonly speed: number;
  readonly volumeRatio: number;
  readonly pitotPressure: number;
  readonly totalTemperature: number;
  readonly entropy: number;
  /** At the stagnation point. */
  readonly gamma: number;
}

export function normalShock(spec: Flight): NormalShock {
  const gas = new GasCalculator((model) => addStreamGas(model, spec));
  const speed = spec.mach * Math.sqrt(gas.describe({ logP: 0, entropy: 0, speed: 0 }).gamma);
  const behind = gas.behindShock({ logP: 0, entropy: 0, speed });
  const rest = gas.atRest(behind);
  const { temperature, gamma } = gas.describe(rest);
  return {
    speed,
    volumeRatio: behind.speed / speed,
    pitotPressure: Math.exp(rest.logP),
    totalTemperature: temperature,
    entropy: rest.entropy,
    gamma,
  };
}
