// A contour from a table of points, as the pieces that a case could have given as formulas.

import {
  COARSEST_ROUNDING,
  describeStray,
  type Misfit,
  measureMisfit,
  type Point2D,
  showPoint,
  withoutStrays,
} from "../../cases/points.js";
import { InputError } from "../../model/input-error.js";
import { memoised } from "../../model/memoised.js";
import type { Polynomial } from "../polynomial.js";
import { heightsOverChords, isMultiple, MOST_SCATTER, roundingStepOf, scatterOf } from "../scatter.js";
import type { ArcPolynomial } from "./arc.js";
import type { Interval } from "./pieces.js";
import { fitPiecewise, type PiecewiseFit, type RoundedSamples } from "./piecewise-fit.js";

/** Closer than this share of the largest value, a fit gains nothing. */
export const FINEST = 1e-9;
/** An uncertainty of this share in the throat earns a warning. */
const NOTABLE = 0.02;

export interface ContourTable {
  readonly points: readonly Point2D[];
  /** Only a y may be zero or negative. */
  readonly quantity: "area" | "radius" | "y";
  readonly file?: string;
  readonly notes?: readonly string[];
}

export interface ContourFit {
  /** In units of `size`. */
  readonly band: PiecewiseFit;
  readonly size: number;
  readonly span: Interval;
  readonly fit: Misfit;
  readonly strays: readonly Point2D[];
  readonly warnings: readonly string[];
  /** These hold if the contour's least value is a throat. */
  readonly throatWarnings: readonly string[];
}

/** In Horner's form. */
function polynomialFormula({ origin, unit, coefficients }: Polynomial, size: number): string {
  const terms = Array.from(coefficients, (value) => String(size * value));
  return terms.reduceRight((higher, term) => `${term} + (x - (${origin}))/${unit}*(${higher})`);
}

function formulaOf({ arc, ...polynomial }: ArcPolynomial, size: number): string {
  if (!arc) return polynomialFormula(polynomial, size);
  const parabola = `(${polynomialFormula(arc.parabola, size)})`;
  return `${polynomialFormula(polynomial, size)} + 2*${parabola}/(1 + sqrt(1 - (${(4 * arc.bend) / size})*${parabola}))`;
}

/** Values at one x that differ as scatter does are averaged. */
function inOrder({ points, quantity }: ContourTable, key: string): Point2D[] {
  const valuesByX = new Map<number, number[]>();
  let size = 0;
  for (const [x, given] of points) {
    const y = quantity === "radius" ? Math.abs(given) : given;
    if (!(y > 0) && quantity !== "y")
      throw new InputError(`has the ${quantity} ${y} at x = ${x}. It must be positive everywhere.`, key);
    if (!valuesByX.get(x)?.push(y)) valuesByX.set(x, [y]);
    size = Math.max(size, Math.abs(y));
  }
  if (valuesByX.size < 2) throw new InputError("has only one x. Give at least two.", key);
  return Array.from(valuesByX, ([x, values]): Point2D => {
    const other = values.find((y) => Math.abs(y - values[0]) > 3 * MOST_SCATTER * size);
    if (other !== undefined)
      throw new InputError(`has both ${values[0]} and ${other} at x = ${x}. Give one ${quantity} at each x.`, key);
    return [x, values.reduce((sum, y) => sum + y) / values.length];
  }).sort((a, b) => a[0] - b[0]);
}

/** The unit to which each column was rounded, or 0 if it is exact. The second is over `size`, as `y` is. */
function roundingOf(
  { points, quantity }: ContourTable,
  { x, y }: Pick<RoundedSamples, "x" | "y">,
  size: number,
): [number, number] {
  const length = x[x.length - 1] - x[0];
  const [stations, values] = [0, 1].map((k) => points.map((point) => point[k]));
  const alongX = roundingStepOf(stations, FINEST * length);
  // An area may have been worked out from a rounded radius.
  const radii = quantity === "area" ? values.map((area) => Math.sqrt(area / Math.PI)) : [];
  const widest = Math.sqrt(size / Math.PI);
  const ofRadius = roundingStepOf(radii, FINEST * widest) / widest;
  const unit = Math.max(roundingStepOf(values, FINEST * size) / size, 2 * ofRadius);
  // Rounding makes steps in a sloping wall. Without them, round numbers are a drawing's dimensions.
  const heights = heightsOverChords(x, y).map(Math.abs);
  const steps = heights.filter((height) => height > FINEST && height < 1.01 * unit).length;
  const inLine = heights.filter((height, i) => height <= FINEST && y[i + 1] !== y[i - 1]).length - 2;
  if (unit > COARSEST_ROUNDING ? steps < 3 : steps === 0 && 3 * inLine > x.length) return [0, 0];
  // Stations that are evenly spaced, or mostly rounder than they need be, were chosen and not measured.
  const isEven = x.every((at, i) => Math.abs(at - x[0] - i * (x[1] - x[0])) < FINEST * length);
  const rounder = stations.filter((at) => isMultiple(at, 10 ** Math.floor(Math.log10(10.1 * alongX))));
  const isChosen = isEven || 2 * rounder.length > stations.length || (alongX > COARSEST_ROUNDING * length && steps < 3);
  return [isChosen ? 0 : alongX, unit];
}

function columnsOf(points: readonly Point2D[], size: number): [Float64Array, Float64Array] {
  return [Float64Array.from(points.map(([x]) => x)), Float64Array.from(points.map(([, y]) => y / size))];
}

function tableOf(given: ContourTable, points: readonly Point2D[], size: number): RoundedSamples {
  const [x, y] = columnsOf(points, size);
  const [alongX, alongY] = roundingOf(given, { x, y }, size);
  const slopes = y.subarray(1).map((next, i) => Math.abs(next - y[i]) / (x[i + 1] - x[i]));
  const rounded = Math.hypot(alongY, alongX && alongX * slopes.sort()[slopes.length >> 1]) / Math.sqrt(12);
  const unit = given.quantity === "area" ? undefined : size;
  return { x, y, unit, scatter: Math.max(FINEST, rounded, scatterOf(x, y)), rounding: [alongX / 2, alongY / 2] };
}

/** Says so if the throat may be much narrower than the fit has it, or the fit has it narrower than every point. */
function throatWarnings(band: PiecewiseFit, points: readonly Point2D[], size: number, quantity: string): string[] {
  const places = [...band.stations, ...points.slice(1).map(([x], i) => (x + points[i][0]) / 2)];
  const lowestOf = (list: readonly number[], value: (x: number) => number): Point2D =>
    list.map((x): Point2D => [x, size * value(x)]).reduce((lowest, point) => (point[1] < lowest[1] ? point : lowest));
  const throat = lowestOf(places, band.valueAt);
  const [x, least] = lowestOf(band.stations, (at) => band.valueAt(at) - band.marginsAt(at)[0]);
  const warnings: string[] = [];
  if (points.every(([, y]) => throat[1] < (1 - NOTABLE / 10) * y))
    warnings.push(`The fitted throat, at ${showPoint(throat, 4)}, is narrower than every point.`);
  if (least < (1 - NOTABLE) * throat[1])
    warnings.push(
      `The points leave the throat open: near x = ${Number(x.toPrecision(4))} the ${quantity} may be well below the fitted ${Number(throat[1].toPrecision(4))}, and the errors allow for that. Give more points there. It takes three in line to show a straight wall.`,
    );
  return warnings;
}

/** `key` is where the case gives the table. */
export const fitContour = memoised((contour: ContourTable, key: string): ContourFit => {
  const points = inOrder(contour, `${key}.${contour.file === undefined ? "points" : "file"}`);
  const length = points[points.length - 1][0] - points[0][0];
  const size = points.reduce((most, [, y]) => Math.max(most, Math.abs(y)), 0) || length;
  const { kept, strays } = withoutStrays(points, heightsOverChords(...columnsOf(points, size)));
  const band = fitPiecewise(tableOf(contour, kept, size));
  const wallAt = (x: number): number => size * band.valueAt(x);
  const distances = kept.map(([x, y]) => y - wallAt(x));
  const joints = band.pieces.slice(1).map(({ from }): Point2D => [from, wallAt(from)]);
  return {
    ...{ band, size, strays },
    span: [band.pieces[0].from, band.pieces[band.pieces.length - 1].to],
    fit: measureMisfit(distances, joints),
    warnings: [...(contour.notes ?? []), ...strays.map(describeStray)],
    throatWarnings: throatWarnings(band, kept, size, contour.quantity),
  };
});

/** The pieces of a fit that lie in a domain, each with the x at which it ends. `name` is for a message. */
export function formulasOver(
  { band, size, span }: ContourFit,
  [start, end]: Interval,
  name = "the points",
): { formula: string; to: number }[] {
  const slack = 1e-3 * (span[1] - span[0]);
  if (start < span[0] - slack || end > span[1] + slack)
    throw new InputError(
      `reaches beyond ${name}, which run from x = ${span.join(" to ")}. Narrow it, or remove it.`,
      "domain",
    );
  return band.pieces
    .filter(({ from, to }) => (to > start && from < end) || !(end > start))
    .map(({ curve, to }) => ({ formula: formulaOf(curve, size), to }));
}
