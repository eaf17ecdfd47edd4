import * as z from "zod/mini";
import { choice, count, number, tolerance } from "../../cases/schema.js";
import { steppingKeys } from "../../cases/time-schema.js";
import { METHODS } from "../../solvers/integrate/options.js";

/** The keys of any march of fronts. */
export const frontKeys = {
  tolerance,
  weakest: z.optional(number("the least relative jump to follow, from 1e-12 to 0.1", { from: 1e-12, to: 0.1 })),
  maxEvents: z.optional(count("the most meetings of fronts to allow", 1, 1e6)),
  method: z.optional(choice(METHODS)),
  maxSteps: steppingKeys.maxSteps,
};

export type MarchLimits = z.output<z.ZodMiniObject<typeof frontKeys, z.core.$strict>>;
