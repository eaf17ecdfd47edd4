// The keys that every shock layer's case has.

import * as z from "zod/mini";
import { gas, kelvin } from "../../cases/gas.js";
import { choice, commonKeys, expecting, group, mach, number, tolerance } from "../../cases/schema.js";
import { formula, named, steppingKeys, timeKey, vocabularyKeys } from "../../cases/time-schema.js";
import { grid } from "./grid.js";

const PROBE_QUANTITIES = [
  "pressure",
  "density",
  "temperature",
  "mach",
  "axialVelocity",
  "radialVelocity",
  "shockDistance",
  "shockSpeed",
  "upstreamDensity",
] as const;

const probe = group({
  quantity: choice(PROBE_QUANTITIES),
  along: number("a place from 0, the start of the body, to 1, its end", { from: 0, to: 1 }),
  across: z._default(number("a place from 0, the wall, to 1, the shock", { from: 0, to: 1 }), 0),
});

const optionalFormula = z.optional(formula);

export const layerKeys = {
  mach,
  gas,
  temperature: z.optional(kelvin),
  tolerance,
  grid,
  probes: z.optional(named(probe, "{ nose: { quantity: pressure, along: 0 } }")),
  time: timeKey,
  start: z.optional(
    z.union(
      [choice(["cold", "steady"]), group({ displacement: optionalFormula, shockSpeed: optionalFormula })],
      expecting('cold, steady, or a disturbance such as { displacement: "0.01*h" }'),
    ),
  ),
  freeStream: z.optional(
    group({
      density: optionalFormula,
      pressure: optionalFormula,
      axialVelocity: optionalFormula,
      radialVelocity: optionalFormula,
    }),
  ),
  ...vocabularyKeys,
  ...steppingKeys,
  ...commonKeys,
};

export type LayerSpec = Omit<z.output<z.ZodMiniObject<typeof layerKeys, z.core.$strict>>, "gas">;
