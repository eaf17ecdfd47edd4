import * as z from "zod/mini";
import { gas } from "../../cases/gas.js";
import { commonKeys, elementGrid, group, number, tolerance } from "../../cases/schema.js";
import { sectionSchema } from "../../geometry/airfoils/schema.js";

export const schema = group({
  problem: z.literal("airfoil"),
  mach: number(
    "a Mach number from 0.01 to 0.99. In a supersonic stream use problem: blunt-body or pointed-body, with symmetry: planar",
    { from: 0.01, to: 0.99 },
  ),
  incidence: z._default(number("an angle in degrees, from -30 to 30", { from: -30, to: 30 }), 0),
  body: sectionSchema,
  gas,
  tolerance,
  grid: elementGrid,
  ...commonKeys,
});

export type AirfoilCase = z.output<typeof schema>;
