// A first guess that needs none itself. The images of evenly spaced points part a curve into arcs of equal harmonic
// measure σ, which solves Symm's (1966) linear equation: ∫ log|z − ζ| dσ(ζ) + c = log|z − centre| on the curve.
import type { Point2D } from "../../cases/points.js";
import { factorDense } from "../../linalg/lu.js";
import { matrixFrom } from "../../linalg/matrix.js";
import { intervalOf } from "../../linalg/root.js";
import type { ClosedCurve } from "./closed-curve.js";
import { minus, modulus } from "./complex.js";

export interface HarmonicMeasure {
  readonly centre: Point2D;
  /** Where so many points lie, as shares of the perimeter. */
  shares(count: number): Float64Array;
}

const PANELS = 384;
/** Round-off may leave a far panel with less, or with a negative measure. */
const LEAST_MEASURE = 1e-12;

/** About the one of some centres from which the least seen part of the curve is seen best, so the points crowd least. */
export function evenestMeasure(curve: ClosedCurve, centres: readonly Point2D[]): HarmonicMeasure {
  const middles = Array.from({ length: PANELS }, (_, k) => curve.along((k + 0.5) / PANELS));
  const logarithm = (a: Point2D, b: Point2D): number => Math.log(modulus(minus(a, b)) / curve.perimeter);
  // A panel's effect on itself is that which makes the midpoint rule exact on a circle.
  const own = -Math.log(2 * Math.PI * PANELS);
  const factors = factorDense(
    matrixFrom(PANELS + 1, PANELS + 1, (i, j) =>
      Math.max(i, j) === PANELS ? Number(i !== j) : i === j ? own : logarithm(middles[i], middles[j]),
    ),
  );
  const [{ centre, measures }] = centres
    .map((centre) => {
      const solution = Float64Array.of(...middles.map((middle) => logarithm(middle, centre)), 1);
      factors?.solve(solution);
      return { centre, measures: solution.subarray(0, PANELS) };
    })
    .sort((a, b) => Math.min(...b.measures) - Math.min(...a.measures));
  const sums = [0];
  for (const [k, measure] of measures.entries()) sums.push(sums[k] + Math.max(measure, LEAST_MEASURE));
  return {
    centre,
    shares: (count) =>
      Float64Array.from({ length: count }, (_, j) => {
        const sum = (sums[PANELS] * j) / count;
        const k = intervalOf(sums, sum);
        return (k + (sum - sums[k]) / (sums[k + 1] - sums[k])) / PANELS;
      }),
  };
}
