import * as z from "zod/mini";
import { originKeys, pointList } from "../../cases/points.js";
import { choice, expecting, expectingKind, group, length, number } from "../../cases/schema.js";

/** Much past its widest point, inviscid flow round a body recompresses through a second shock. */
export const LARGEST_ANGLE = 120;

const size = z._default(length, 1);
const angle = z._default(
  number(`an angle in degrees, above 0 and at most ${LARGEST_ANGLE}`, { above: 0, to: LARGEST_ANGLE }),
  90,
);

const exponent = number("an exponent of at least 0.1 (0.5 is a paraboloid)", { from: 0.1 });
const rays = z._default(choice(["smooth", "normal"]), "smooth");
const weightList = expecting("a list of 1 to 40 numbers, such as [1, 1, 1, 1]; all ones make the power law");

const shapes = [
  group({ shape: z.literal("sphere"), radius: size, angle }),
  group({ shape: z.literal("ellipse"), axial: length, radial: length, angle }),
  group({ shape: z.literal("power-law"), exponent, length: size, radius: size, rays }),
  group({
    shape: z.literal("free-form"),
    weights: z
      .array(number("a weight from 0 to 100", { from: 0, to: 100 }), weightList)
      .check(z.minLength(1, weightList), z.maxLength(40, weightList)),
    exponent: z._default(exponent, 0.5),
    length: size,
    radius: size,
    rays,
  }),
  group({
    shape: z.literal("sphere-cone"),
    radius: size,
    halfAngle: number("an angle in degrees, from 0, a cylinder, to 89", { from: 0, to: 89 }),
    length,
  }),
  group({
    shape: z.literal("capsule"),
    radius: size,
    noseRadius: length,
    halfAngle: z.optional(number("an angle in degrees, from 1 to 89", { from: 1, to: 89 })),
    shoulderRadius: length,
    angle,
  }),
  group({ shape: z.literal("flat-face"), radius: size, shoulderRadius: length, angle }),
  group({
    shape: z.literal("profile"),
    points: pointList(3, "[[0, 0], [0.01, 0.1], [0.04, 0.2], [0.09, 0.3]]"),
    axis: z.optional(number("the r of the axis")),
    ...originKeys,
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

export type ProfileSpec = Extract<BodySpec, { shape: "profile" }>;
