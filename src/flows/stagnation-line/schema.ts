import * as z from "zod/mini";
import { gas, kelvin } from "../../cases/gas.js";
import { choice, commonKeys, group, length, lineGrid, mach, number, tolerance } from "../../cases/schema.js";
import { steppingKeys, timeKey } from "../../cases/time-schema.js";
import { HIGHEST_ALTITUDE } from "../../gas/atmosphere.js";
import { InputError } from "../../model/input-error.js";

const positive = (what: string): z.ZodMiniOptional<z.ZodMiniNumber<number>> =>
  z.optional(number(`${what}, above 0`, { above: 0 }));

export const schema = group({
  problem: z.literal("stagnation-line"),
  mach: z.optional(mach),
  velocity: positive("a speed in m/s"),
  temperature: z.optional(kelvin),
  reynolds: positive("a Reynolds number on the radius"),
  pressure: positive("a pressure in Pa"),
  density: positive("a density in kg/m³"),
  altitude: z.optional(
    number(`an altitude in metres, from 0 to ${HIGHEST_ALTITUDE}`, { from: 0, to: HIGHEST_ALTITUDE }),
  ),
  radius: length,
  wallTemperature: z.optional(kelvin),
  wall: z.optional(choice(["adiabatic", "radiative"])),
  emissivity: z.optional(number("an emissivity above 0 and at most 1", { above: 0, to: 1 })),
  closure: z._default(choice(["euler", "billig", "normal"]), "euler"),
  prandtl: z._default(number("a Prandtl number from 0.1 to 10", { from: 0.1, to: 10 }), 0.72),
  gas,
  tolerance,
  grid: lineGrid,
  time: timeKey,
  ...steppingKeys,
  ...commonKeys,
});

export type StagnationSpec = z.output<typeof schema>;

/** Sets of keys that say the same thing, so that exactly one of each is needed. */
export const ALTERNATIVES = [
  ["mach", "velocity"],
  ["reynolds", "pressure", "density", "altitude"],
  ["temperature", "altitude"],
  ["wallTemperature", "wall"],
] as const;

export function checkStagnationLine(spec: StagnationSpec): StagnationSpec {
  for (const keys of ALTERNATIVES) {
    const given = keys.filter((key) => spec[key] !== undefined);
    if (given.length === 0) throw new InputError(`is missing. Give one of ${keys.join(", ")}.`, keys[0]);
    if (given.length > 1)
      throw new InputError(`contradicts ${given[0]}. Give only one of ${keys.join(", ")}.`, given[1]);
  }
  if ((spec.wall === "radiative") !== (spec.emissivity !== undefined)) {
    throw new InputError("goes with wall: radiative. Give both or neither.", "emissivity");
  }
  return spec;
}
