// The `inlet` of a duct or a channel.

import { InputError } from "../model/input-error.js";
import { recordOf } from "../model/records.js";

const NAMES = ["totalPressure", "totalDensity", "totalTemperature", "pressure", "density", "velocity"] as const;
const INLETS = ["totalDensity totalPressure", "totalPressure totalTemperature", "density pressure velocity"];

type InletValues<Value> = Record<(typeof NAMES)[number], Value>;

export function inletKeys<Value>(value: Value): InletValues<Value> {
  return recordOf(NAMES, () => value);
}

/** Refuses values that do not fix the state of the gas, or that do so twice. */
export function checkInlet(inlet: Partial<InletValues<unknown>>): void {
  const given = NAMES.filter((name) => inlet[name] !== undefined).sort();
  if (INLETS.includes(given.join(" "))) return;
  const remedy =
    "Give totalPressure with totalDensity or totalTemperature; or, if it is supersonic, density, velocity and pressure.";
  throw new InputError(`has ${given.join(", ") || "no values"}. ${remedy}`, "inlet");
}
