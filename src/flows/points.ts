// Tables of points in a case: a body's profile or a duct's contour.
import * as z from "zod/mini";
import type { Roughness } from "./flow.js";
import { DEFAULT_TOLERANCE, expecting, number } from "./schema.js";

export type Point = readonly [number, number];

const MOST_POINTS = 1e5;
/** A fit looks at no more than this many points. */
const MOST_FITTED = 240;

export function pointList(least: number, example: string): z.ZodMiniType<[number, number][], [number, number][]> {
  const message = expecting(`a list of ${least} to ${MOST_POINTS} pairs, such as ${example}`);
  const coordinate = number("a number between -1e12 and 1e12", { from: -1e12, to: 1e12 });
  return z
    .array(z.tuple([coordinate, coordinate], expecting("a pair of numbers")), message)
    .check(z.minLength(least, message), z.maxLength(MOST_POINTS, message));
}

/** How the points were read from a file. The reader of case files fills these in. */
export const originKeys = {
  file: z.optional(z.string(expecting("the path of a table"))),
  notes: z.optional(z.array(z.string(), expecting("a list of lines of text"))),
};

/**
 * The scatter that rounding has left in some values. Values as round as 0.5 or 2.25 are taken to be exact, since
 * whoever rounds a measurement keeps a part in some hundreds.
 */
export function roundingNoise(values: readonly number[], size: number): number {
  const offsets = values.map((value) => value - values[0]);
  for (let digits = Math.ceil(-Math.log10(size / 150)); 10 ** -digits > 1e-9 * size; digits++) {
    const isMultiple = (unit: number): boolean =>
      offsets.every((offset) => Math.abs(offset / unit - Math.round(offset / unit)) < 1e-4);
    if (isMultiple(10 ** -digits)) return isMultiple(10 ** (1 - digits)) ? 0 : 10 ** -digits / Math.sqrt(12);
  }
  return 0;
}

/** Evenly chosen entries of a list, with both its ends. */
export function thinned<Entry>(list: readonly Entry[], most: number = MOST_FITTED): readonly Entry[] {
  const last = list.length - 1;
  return list.length <= most ? list : Array.from({ length: most }, (_, k) => list[Math.round((k * last) / (most - 1))]);
}

/** How well a curve fits the points that it was made from. */
export interface Misfit {
  readonly points: number;
  /** The root mean square and the largest of the points' distances from the curve. */
  readonly misfit: number;
  readonly largestMisfit: number;
  /** Where the curvature or the slope was found to jump. */
  readonly joints: readonly Point[];
}

/** Also warns of a point that stands out from the rest, as a slip in typing does. */
export function measureMisfit(
  points: readonly Point[],
  distances: ArrayLike<number>,
  joints: readonly Point[],
  size: number,
): { fit: Misfit; warnings: string[] } {
  const sizes = Array.from(distances, Math.abs);
  const worst = sizes.reduce((most, value, i) => (value > sizes[most] ? i : most), 0);
  const misfit = Math.sqrt(sizes.reduce((sum, value) => sum + value ** 2, 0) / sizes.length);
  const typical = sizes.toSorted((a, b) => a - b)[Math.floor(0.8 * sizes.length)];
  const place = points[worst].map((value) => Number(value.toPrecision(7))).join(", ");
  return {
    fit: { points: points.length, misfit, largestMisfit: sizes[worst], joints },
    warnings:
      sizes[worst] > Math.max(5 * typical, 1e-4 * size)
        ? [
            `The point (${place}) lies ${sizes[worst].toPrecision(2)} from the fitted curve, far more than most. Check it.`,
          ]
        : [],
  };
}

/** The points without the one or two that no smooth curve through their neighbours comes near, and those left out. */
export function withoutStrays(points: readonly Point[], size: number): { kept: Point[]; strays: Point[] } {
  const offLine = (list: readonly Point[], i: number): number => {
    const [[ax, ay], [x, y], [bx, by]] = [list[i - 1] ?? list[i], list[i], list[i + 1] ?? list[i]];
    return ((x - ax) * (by - ay) - (y - ay) * (bx - ax)) / (Math.hypot(bx - ax, by - ay) || 1);
  };
  const bends = points.map((_, i) => offLine(points, i));
  const typical = bends.map(Math.abs).sort((a, b) => a - b)[Math.floor(0.75 * bends.length)];
  const limit = Math.max(8 * typical, 1e-4 * size);
  // A corner bends one way. A stray point bends one way and both its neighbours the other.
  const isStray = (i: number): boolean =>
    Math.abs(bends[i]) > limit &&
    [i - 1, i + 1].every((j) => -bends[j] / bends[i] > 0.15 && Math.abs(bends[j]) < Math.abs(bends[i]));
  return { kept: points.filter((_, i) => !isStray(i)), strays: points.filter((_, i) => isStray(i)) };
}

export function describeStray(point: Point): string {
  return `The point (${point.map((value) => Number(value.toPrecision(7))).join(", ")}) is far out of line with its neighbours, and is left out. Check it.`;
}

/** What to aim for on a fitted shape, since a solve far finer than its points gains nothing. */
export function limitOfPoints({ fit, size }: { fit: Misfit; size: number }, besides?: Roughness): Roughness {
  const aim = Math.min(1e-3, Math.max(DEFAULT_TOLERANCE, fit.misfit / size));
  const cause = "The shape is known only as well as its points give it";
  return besides && besides.aim > aim ? besides : { ...besides, aim, cause };
}
