import * as z from "zod/mini";
import { originKeys, pointList } from "../../cases/points.js";
import { expecting, expectingKind, group, number } from "../../cases/schema.js";

const weightList = expecting("a list of 1 to 20 weights, such as [0, 0.01, 0]; all zeros change nothing");
const weights = z.optional(
  z
    .array(number("a weight from -2 to 2", { from: -2, to: 2 }), weightList)
    .check(z.minLength(1, weightList), z.maxLength(20, weightList)),
);
export const weightKeys = { upper: weights, lower: weights };

const fourDigits = expecting(
  'four digits, such as "0012" or "2412". Read any other series from its coordinates, as body: { file: naca23012.dat }',
);

const nacaKeys = group({
  shape: z.literal("naca"),
  // YAML reads 0012 as 12.
  digits: z.optional(
    z.union(
      [
        z.string().check(z.regex(/^\d{4}$/, fourDigits)),
        z.int(fourDigits).check(z.gte(0, fourDigits), z.lte(9999, fourDigits)),
      ],
      fourDigits,
    ),
  ),
  thickness: z.optional(number("a share of the chord from 0.01 to 0.99, such as 0.12", { from: 0.01, to: 0.99 })),
  camber: z.optional(number("a share of the chord from -0.2 to 0.2, such as 0.02", { from: -0.2, to: 0.2 })),
  camberPosition: z.optional(number("a share of the chord from 0.05 to 0.95, such as 0.4", { from: 0.05, to: 0.95 })),
  ...weightKeys,
});

export type NacaSpec = z.output<typeof nacaKeys>;

export const digitsOf = ({ digits = 0 }: NacaSpec): string => String(digits).padStart(4, "0");

/** The numbers that are given, or else those that the digits stand for. */
export function nacaNumbers(body: NacaSpec): Record<"thickness" | "camber" | "camberPosition", number> {
  const digits = digitsOf(body);
  return {
    thickness: body.thickness ?? Number(digits.slice(2)) / 100,
    camber: body.camber ?? Number(digits[0]) / 100,
    // At mid-chord the camber line is one parabola, so a symmetric section takes on camber smoothly.
    camberPosition: body.camberPosition ?? (digits.startsWith("00") ? 0.5 : Number(digits[1]) / 10),
  };
}

/** What the digits imply can be read by its key. It is not enumerable, so a copy with other digits does not keep it. */
function withImpliedNumbers(body: NacaSpec): NacaSpec {
  const implied = Object.entries(nacaNumbers(body)).filter(([key]) => !Object.hasOwn(body, key));
  return Object.defineProperties({ ...body }, Object.fromEntries(implied.map(([key, value]) => [key, { value }])));
}

const centre = z.tuple(
  [
    number("an x from -1 to -0.005; further left is thicker", { from: -1, to: -0.005 }),
    number("a y from -0.5 to 0.5; higher is more cambered", { from: -0.5, to: 0.5 }),
  ],
  expecting("the centre of a circle through (1, 0), such as [-0.1, 0.05]"),
);

const shapes = [
  nacaKeys.check(z.overwrite(withImpliedNumbers)),
  group({ shape: z.literal("joukowski"), centre, ...weightKeys }),
  group({
    shape: z.literal("karman-trefftz"),
    centre,
    tailAngle: number("the tail's included angle in degrees, from 0 to 60", { from: 0, to: 60 }),
    ...weightKeys,
  }),
  group({
    shape: z.optional(z.literal("profile")),
    points: pointList(11, "[[1, 0], [0.9, 0.014], …] round the section; or give a file, or a shape"),
    ...originKeys,
    ...weightKeys,
  }),
] as const;

export const sectionSchema = z.discriminatedUnion(
  "shape",
  shapes,
  expectingKind("shape", ["naca", "joukowski", "karman-trefftz", "profile"], '{ shape: naca, digits: "0012" }'),
);

export type SectionSpec = z.output<typeof sectionSchema>;

export type MappedCircleSpec = Extract<SectionSpec, { centre: unknown }>;

export type SectionPointsSpec = Extract<SectionSpec, { points: unknown }>;
