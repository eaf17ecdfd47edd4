import * as z from "zod/mini";
import { body } from "../bodies/schema.js";
import { choice, commonKeys, gas, group, mach, tolerance } from "../schema.js";
import { grid } from "../shock-layer/grid.js";

export const schema = group({
  problem: z.literal("blunt-body"),
  mach,
  body,
  symmetry: z._default(choice(["axisymmetric", "planar"]), "axisymmetric"),
  gas,
  tolerance,
  grid,
  ...commonKeys,
});

export type BluntBodySpec = z.output<typeof schema>;
