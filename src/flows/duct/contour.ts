// A duct's area from a table of points, as the pieces that a case could have given as formulas.

import {
  COARSEST_ROUNDING,
  describeStray,
  type Misfit,
  measureMisfit,
  type Point2D,
  showPoint,
  withoutStrays,
} from "../../cases/points.js";
import type { ArcPolynomial } from "../../geometry/contours/arc.js";
import { fitPiecewise, type PiecewiseFit, type RoundedSamples } from "../../geometry/contours/piecewise-fit.js";
import type { Polynomial } from "../../geometry/polynomial.js";
import { heightsOverChords, isMultiple, MOST_SCATTER, roundingStepOf, scatterOf } from "../../geometry/scatter.js";
import { InputError } from "../../model/input-error.js";
import { memoised } from "../../model/memoised.js";
import type { ContourSpec, DuctCase, DuctSpec } from "./schema.js";

/** Closer than this share of the largest value, a fit gains nothing. */
export const FINEST = 1e-9;
/** The band's lower edge is never under this share of the fitted radius. */
const NARROWEST = 0.15;
/** An uncertainty of this share in the throat earns a warning. */
const NOTABLE = 0.02;

export interface FittedContour {
  readonly fit: Misfit;
  readonly size: number;
  readonly warnings: readonly string[];
  /** Rising. The places at which the least and the greatest areas are most extreme are among them. */
  readonly stations: readonly number[];
  /** The least and the greatest area that the points allow. */
  areasAt(x: number): readonly [number, number];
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
function inOrder({ points, quantity }: ContourSpec, key: string): Point2D[] {
  const valuesByX = new Map<number, number[]>();
  let size = 0;
  for (const [x, given] of points) {
    const y = quantity === "radius" ? Math.abs(given) : given;
    if (!(y > 0)) throw new InputError(`has the ${quantity} ${y} at x = ${x}. It must be positive everywhere.`, key);
    if (!valuesByX.get(x)?.push(y)) valuesByX.set(x, [y]);
    size = Math.max(size, y);
  }
  if (valuesByX.size < 2) throw new InputError("has only one x. Give at least two.", key);
  return Array.from(valuesByX, ([x, values]): Point2D => {
    const other = values.find((y) => Math.abs(y - values[0]) > 3 * MOST_SCATTER * size);
    if (other)
      throw new InputError(`has both ${values[0]} and ${other} at x = ${x}. Give one ${quantity} at each x.`, key);
    return [x, values.reduce((sum, y) => sum + y) / values.length];
  }).sort((a, b) => a[0] - b[0]);
}

/** The unit to which each column was rounded, or 0 if it is exact. The second is over `size`, as `y` is. */
function roundingOf(
  { points, quantity }: ContourSpec,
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

function tableOf(given: ContourSpec, points: readonly Point2D[], size: number): RoundedSamples {
  const [x, y] = columnsOf(points, size);
  const [alongX, alongY] = roundingOf(given, { x, y }, size);
  const slopes = y.subarray(1).map((next, i) => Math.abs(next - y[i]) / (x[i + 1] - x[i]));
  const rounded = Math.hypot(alongY, alongX && alongX * slopes.sort()[slopes.length >> 1]) / Math.sqrt(12);
  const unit = given.quantity === "radius" ? size : undefined;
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

const fitContour = memoised((contour: ContourSpec): FittedContour & Pick<PiecewiseFit, "pieces"> => {
  const points = inOrder(contour, contour.file === undefined ? "area.points" : "area.file");
  const size = points.reduce((most, [, y]) => Math.max(most, y), 0);
  const { kept, strays } = withoutStrays(points, heightsOverChords(...columnsOf(points, size)));
  const band = fitPiecewise(tableOf(contour, kept, size));
  const wallAt = (x: number): number => size * band.valueAt(x);
  const distances = kept.map(([x, y]) => y - wallAt(x));
  const joints = band.pieces.slice(1).map(({ from }): Point2D => [from, wallAt(from)]);
  // A point that was left out may have been the throat.
  const leftOut = new Map(strays);
  const isRadius = contour.quantity === "radius";
  return {
    pieces: band.pieces,
    size,
    fit: measureMisfit(distances, joints),
    warnings: [
      ...(contour.notes ?? []),
      ...strays.map(describeStray),
      ...throatWarnings(band, kept, size, contour.quantity),
    ],
    stations: [...new Set([...band.stations, ...leftOut.keys()])].sort((a, b) => a - b),
    areasAt(x) {
      const [wall, [below, above]] = [wallAt(x), band.marginsAt(x)];
      const least = Math.max(wall - size * below, wall * NARROWEST ** (isRadius ? 1 : 2));
      const [low, high] = [Math.min(least, leftOut.get(x) ?? least), wall + size * above];
      return isRadius ? [Math.PI * low ** 2, Math.PI * high ** 2] : [low, high];
    },
  };
});

/** The case with its area as formulas, and what is known of their fit if it gives points. */
export function shapeDuct(given: DuctCase): { spec: DuctSpec; fitted?: FittedContour } {
  const { area } = given;
  if (typeof area !== "object" || Array.isArray(area)) {
    if (!given.domain)
      throw new InputError("is missing. Give the x of the inlet and of the outlet, such as [0, 1].", "domain");
    return { spec: { ...given, area, domain: given.domain } };
  }
  const { pieces, ...fitted } = fitContour(area);
  const span = [pieces[0].from, pieces[pieces.length - 1].to];
  const [start, end] = given.domain ?? span;
  const slack = 1e-3 * (span[1] - span[0]);
  if (start < span[0] - slack || end > span[1] + slack)
    throw new InputError(
      `reaches beyond the points, which run from x = ${span.join(" to ")}. Narrow it, or remove it.`,
      "domain",
    );
  const formulas = pieces
    .filter(({ from, to }) => (to > start && from < end) || !(end > start))
    .map(({ curve, to }) => {
      const wall = formulaOf(curve, fitted.size);
      return { area: area.quantity === "radius" ? `pi*(${wall})^2` : wall, to };
    });
  return { spec: { ...given, domain: [start, end], area: formulas }, fitted };
}
