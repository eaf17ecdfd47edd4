import * as z from "zod/mini";
import { expectingKind, group, length, number } from "../schema.js";

/** Much past its widest point, inviscid flow round a body recompresses through a second shock. */
export const LARGEST_ANGLE = 120;

const size = z._default(length, 1);
const angle = z._default(
  number(`an angle in degrees, above 0 and at most ${LARGEST_ANGLE}`, { above: 0, to: LARGEST_ANGLE }),
  90,
);

const shapes = [
  group({ shape: z.literal("sphere"), radius: size, angle }),
  group({ shape: z.literal("ellipse"), axial: length, radial: length, angle }),
  group({
    shape: z.literal("power-law"),
    exponent: number("an exponent of at least 0.1 (0.5 is a paraboloid)", { from: 0.1 }),
    length: size,
    radius: size,
  }),
] as const;

export const body = z.discriminatedUnion(
  "shape",
  shapes,
  expectingKind(
    "shape",
    shapes.map((shape) => shape.shape.shape.def.values[0]),
    "{ shape: sphere, radius: 1 }",
  ),
);

export type BodySpec = z.output<typeof body>;
