import * as z from "zod/mini";
import { gas, kelvin } from "../../cases/gas.js";
import { amounts, mechanism } from "../../cases/mechanism.js";
import { choice, commonKeys, expecting, expectingKind, group, length, mach, number } from "../../cases/schema.js";
import { formula, vocabularyKeys } from "../../cases/time-schema.js";
import { frontKeys } from "../../methods/fronts/keys.js";
import { afterbody } from "../../methods/marching/wall.js";
import { aspect, incidence } from "../../methods/sections/keys.js";

const weightList = expecting("a list of 1 to 20 numbers, such as [1, 1, 1]; all ones make a cone");

const shapes = [
  group({
    shape: z.literal("cone"),
    halfAngle: number("an angle in degrees, from 0.1 to 60", { from: 0.1, to: 60 }),
    length: z._default(length, 1),
  }),
  group({ shape: z.literal("ogive"), length, radius: length }),
  group({
    shape: z.literal("power-law"),
    exponent: number("an exponent above 0.5 and at most 1. A blunter nose is a blunt-body", { above: 0.5, to: 1 }),
    length,
    radius: length,
  }),
  group({
    shape: z.literal("free-form"),
    weights: z
      .array(number("a weight from 0.01 to 100", { from: 0.01, to: 100 }), weightList)
      .check(z.minLength(1, weightList), z.maxLength(20, weightList)),
    length,
    radius: length,
  }),
  group({ shape: z.literal("formula"), radius: formula, length }),
] as const;

const positive = (expected: string): z.ZodMiniOptional<z.ZodMiniNumber<number>> =>
  z.optional(number(expected, { above: 0, to: 1e12 }));

export const schema = group({
  problem: z.literal("pointed-body"),
  body: z.discriminatedUnion(
    "shape",
    shapes,
    expectingKind(
      "shape",
      shapes.map((shape) => shape.shape.shape.def.values[0]),
      "{ shape: ogive, length: 3, radius: 0.5 }",
    ),
  ),
  afterbody,
  symmetry: z._default(choice(["axisymmetric", "planar"]), "axisymmetric"),
  outerWall: z.optional(length),
  incidence,
  aspect: z.optional(z.union([aspect, z.string()], expecting("the span over the thickness, or a formula in z"))),
  mach: z.optional(mach),
  gas,
  chemistry: z.optional(
    group({
      mechanism,
      mixture: z.optional(amounts),
      rateFactor: z._default(
        number("a factor on every rate, from 0, which freezes them, to 1e9", { from: 0, to: 1e9 }),
        1,
      ),
    }),
  ),
  velocity: positive("a speed in m/s"),
  pressure: positive("a pressure in Pa"),
  density: positive("a density in kg/m³"),
  temperature: z.optional(kelvin),
  ...frontKeys,
  ...vocabularyKeys,
  ...commonKeys,
});

export type PointedSpec = z.output<typeof schema>;
