// Least-squares fits of a polynomial or an arc to each segment of a table, with their errors.
// Values are in units of the shape's size.
// The constants are empirical, and scripts/studies/shapes-from-points.ts tests the error bars that follow from them.
import { PolynomialFit } from "../polynomial.js";
import { confidenceBound, type ScatterEstimate } from "../scatter.js";
import { type ArcPolynomial, arcAt, valueAt } from "./arc.js";
import { bestPartition, type PointRange, type Samples } from "./partition.js";

/** A table that needs more segments than this is fitted again, with a larger scatter assumed. */
const MOST_SEGMENTS = 60;
/** A corner between two points of a curved segment shows in its misfit only if it is about this many bounds high. */
const HIDDEN_CORNER = 4;
/** A dip or a swing between two points is believed only if it is this many times the curve's error there. */
const SIGNIFICANT = 30;
/** A unit and a half in the last digit, in standard deviations of rounding to it. */
const LAST_DIGIT = 1.5 * Math.sqrt(12);

export class SegmentFit {
  readonly curve: ArcPolynomial;
  readonly scatter: ScatterEstimate;
  readonly from: number;
  readonly to: number;
  readonly isLevel: boolean;
  /** How far a point may lie from the true shape. `fitSegments` sets it, from the scatter of the whole table. */
  bound = 0;
  private readonly fit: PolynomialFit;
  /** A fit of higher degree. Its difference from `curve` estimates the error of truncation. */
  private readonly richer: ArcPolynomial;

  constructor(
    readonly x: Float64Array,
    readonly y: Float64Array,
    { degree, arc }: PointRange,
    leastScatter: number,
  ) {
    [this.from, this.to] = [x[0], x[x.length - 1]];
    const freedom = x.length - 1 - degree;
    const higher = degree + Math.min(2, freedom >> 1);
    this.fit = new PolynomialFit(higher, (this.from + this.to) / 2, (this.to - this.from) / 2);
    for (let i = 0; i < x.length; i++) this.fit.add(x[i], y[i] - arcAt(arc, x[i]));
    [this.curve, this.richer] = [degree, higher].map((each) => ({ ...this.fit.polynomial(each), arc }));
    this.scatter = { deviation: Math.max(leastScatter, Math.sqrt(this.fit.squares(degree) / (freedom || 1))), freedom };
    this.isLevel = y.every((value) => value === y[0]);
  }

  /** A gap is a chord between two points, with no others to check it. */
  get isGap(): boolean {
    return this.scatter.freedom === 0;
  }

  /** The error of the curve at x. On a level segment every point is rounded alike, so their errors do not average out. */
  errorAt(x: number): number {
    const spread = this.fit.deviationAt(x, this.richer.coefficients.length - 1);
    const truncation = Math.abs(valueAt(this.richer, x) - valueAt(this.curve, x));
    return this.bound * Math.max(spread, Number(this.isLevel)) + truncation;
  }

  /** How far an undetected corner between two points could put the shape from the curve, at x. */
  hiddenAt(x: number): number {
    const next = this.x.findIndex((at, i) => i > 0 && (at >= x || i === this.x.length - 1));
    return Math.min(Math.abs(this.sagAt(x, next)), HIDDEN_CORNER * Math.max(this.bound, this.errorAt(x)));
  }

  /** The index of a point before which the curve dips, or crosses a wide space, on too little evidence; or −1. */
  unsupportedInterval(): number {
    const { x, curve } = this;
    const bound = confidenceBound(this.scatter);
    return x.findIndex((after, next) => {
      if (next === 0) return false;
      const middle = (x[next - 1] + after) / 2;
      const sag = Math.abs(this.sagAt(middle, next));
      if (sag <= bound) return false;
      const isDip = valueAt(curve, middle) < Math.min(valueAt(curve, x[next - 1]), valueAt(curve, after)) - bound;
      const spread = this.fit.deviationAt(middle, curve.coefficients.length - 1);
      return (isDip || spread > 2) && sag < SIGNIFICANT * bound * Math.max(1, spread);
    });
  }

  /** How far the curve is below its chord between a point and the one before. */
  private sagAt(x: number, next: number): number {
    const [{ curve }, before, after] = [this, this.x[next - 1], this.x[next]];
    const chord = (valueAt(curve, before) * (after - x) + valueAt(curve, after) * (x - before)) / (after - before);
    return chord - valueAt(curve, x);
  }
}

function segmentsOver(samples: Samples): SegmentFit[] {
  return bestPartition(samples).map((segment) => {
    const [x, y] = [samples.x, samples.y].map((column) => column.subarray(segment.first, segment.last + 1));
    return new SegmentFit(x, y, segment, samples.scatter);
  });
}

/** The segment itself, or its parts, with a gap at each interval where the points do not support its curve. */
function withoutUnsupported(segment: SegmentFit, samples: Samples): SegmentFit[] {
  const next = segment.unsupportedInterval();
  if (next < 0) return [segment];
  const part = (from: number, to?: number): SegmentFit[] =>
    segmentsOver({ ...samples, x: segment.x.subarray(from, to), y: segment.y.subarray(from, to) });
  return [...part(0, next), ...part(next - 1, next + 1), ...part(next)].flatMap((fit) =>
    withoutUnsupported(fit, samples),
  );
}

/** The median of the segments' scatters, weighted by their degrees of freedom. Gaps and level segments have none. */
function pooledScatter(segments: readonly SegmentFit[]): ScatterEstimate {
  const shown = segments.filter((segment) => !segment.isLevel && !segment.isGap).map((segment) => segment.scatter);
  const half = shown.reduce((sum, { freedom }) => sum + freedom, 0) / 2;
  let pooled: ScatterEstimate = { deviation: 0, freedom: 0 };
  for (const { deviation, freedom } of shown.sort((a, b) => a.deviation - b.deviation))
    if (pooled.freedom < half || deviation === pooled.deviation)
      pooled = { deviation, freedom: pooled.freedom + freedom };
  return pooled;
}

/** The segments of a table, each with its `bound`. */
export function fitSegments(samples: Samples): SegmentFit[] {
  const { scatter } = samples;
  const likeliest = segmentsOver(samples);
  const segments = likeliest.flatMap((segment) => withoutUnsupported(segment, samples));
  if (segments.length > MOST_SEGMENTS) return fitSegments({ ...samples, scatter: 3 * scatter });
  const { deviation, freedom } = pooledScatter(likeliest);
  // A scatter within the table's last digit is to be expected, so it needs fewer points to confirm it.
  const common = confidenceBound({ deviation, freedom: deviation < LAST_DIGIT * scatter ? 3 * freedom : freedom });
  for (const segment of segments) {
    const isWorse = !segment.isGap && segment.scatter.deviation > deviation;
    segment.bound = Math.max(common, isWorse ? confidenceBound(segment.scatter) : 0);
  }
  return segments;
}
