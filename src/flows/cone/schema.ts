import * as z from "zod/mini";
import { gamma } from "../../cases/gas.js";
import { group, length, number } from "../../cases/schema.js";
import { aspect, incidence } from "../../methods/sections/keys.js";
import { layerKeys } from "../../methods/shock-layer/schema.js";

export const schema = group({
  problem: z.literal("cone"),
  halfAngle: number("an angle in degrees, above 0 and below 90", { above: 0, to: 89.99 }),
  incidence,
  aspect: z.optional(aspect),
  radius: z._default(length, 1),
  tipFraction: z._default(
    number("the share of the cone's length to leave off at its tip, from 0.001 to 0.9", { from: 0.001, to: 0.9 }),
    0.1,
  ),
  ...layerKeys,
  gas: z.prefault(group({ gamma: z._default(gamma, 1.4) }), {}),
  temperature: z.optional(z.never({ error: "does not apply: a cone is solved in a perfect gas only. Remove it." })),
});

export type ConeSpec = z.output<typeof schema>;
