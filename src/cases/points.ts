// Tables of points in a case: a body's profile or a duct's contour.
import * as z from "zod/mini";
import { dot, maxNorm } from "../linalg/vector.js";
import type { Roughness } from "./flow.js";
import { DEFAULT_TOLERANCE, expecting, number } from "./schema.js";

export type Point2D = readonly [number, number];

const MOST_POINTS = 1e5;
/** Measurements are rounded to a finer share of their size than this, so values as round as 0.5 are taken as exact. */
export const COARSEST_ROUNDING = 1 / 150;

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

/** Evenly chosen entries of a list, with both its ends. */
export function thinned<Entry>(list: readonly Entry[], most: number): readonly Entry[] {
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
  readonly joints: readonly Point2D[];
}

export function measureMisfit(distances: ArrayLike<number>, joints: readonly Point2D[]): Misfit {
  const points = distances.length;
  return { points, misfit: Math.sqrt(dot(distances, distances) / points), largestMisfit: maxNorm(distances), joints };
}

export type Results = Readonly<Record<string, number>>;

/** What a problem adds if its shape was fitted to points. */
export interface Fitted<Problem> {
  readonly fit?: Misfit;
  /** What was assumed of the points, or left out. */
  readonly caveats?: readonly string[];
  /**
   * By result, the absolute error that comes from the uncertainty of the fit. `resultsOf` solves the same problem on a
   * shape that differs little, as the given results were solved. It gives nothing if that fails.
   */
  errorsOfFit?(results: Results, resultsOf: (other: Problem) => Results | undefined): Results;
}

/**
 * The points without the one or two that no smooth curve through their neighbours comes near, and those left out.
 * `bends` holds how far each lies to one side of the chord between its neighbours, over the shape's size.
 */
export function withoutStrays(points: readonly Point2D[], bends: Float64Array): { kept: Point2D[]; strays: Point2D[] } {
  const typical = bends.map(Math.abs).sort((a, b) => a - b)[Math.floor(0.75 * bends.length)];
  const limit = Math.max(8 * typical, 1e-4);
  // A corner bends one way. A stray point bends one way and both its neighbours the other.
  const isStray = (i: number): boolean =>
    Math.abs(bends[i]) > limit &&
    [i - 1, i + 1].every((j) => -bends[j] / bends[i] > 0.15 && Math.abs(bends[j]) < Math.abs(bends[i]));
  return { kept: points.filter((_, i) => !isStray(i)), strays: points.filter((_, i) => isStray(i)) };
}

export function showPoint(point: Point2D, digits = 7): string {
  return `(${point.map((value) => Number(value.toPrecision(digits))).join(", ")})`;
}

export function describeStray(point: Point2D): string {
  return `The point ${showPoint(point)} is far out of line with its neighbours, and is left out. Check it.`;
}

/** The tolerance to aim for on a shape whose points have a relative `scatter`. A far finer solve gains nothing. */
export function limitOfPoints(scatter: number, besides?: Roughness): Roughness {
  const aim = Math.min(1e-3, Math.max(DEFAULT_TOLERANCE, scatter));
  const cause = "The shape is known only as well as its points give it";
  return {
    ...besides,
    aim: Math.max(aim, besides?.aim ?? 0),
    cause: besides && besides.aim > aim ? besides.cause : cause,
  };
}
