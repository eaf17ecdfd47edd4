// A table as polynomials and arcs that are each fitted to a segment of its points, with gaps between them where no segment is shown.
// Values are in units of the shape's size.
import { PolynomialFit } from "../polynomial.js";
import { confidenceBound, type ScatterEstimate } from "../scatter.js";
import { type ArcPolynomial, arcAt, valueAt } from "./arc.js";
import { bestPartition, type Samples, type Segment } from "./partition.js";

/** A table with more segments and gaps than this has its detail taken as scatter. */
const MOST_SEGMENTS = 60;
/** A corner between two points of a curved segment shows in its misfit only if it is about this many bounds high. */
const HIDDEN_CORNER = 4;
/** A segment may dip or swing between two points only by so many times its error there, or more. Less may be chance. */
const CONVINCING = 30;
/** A unit and a half in the last digit, in standard deviations of rounding to it. */
const LAST_DIGIT = 1.5 * Math.sqrt(12);

export class SegmentFit {
  readonly curve: ArcPolynomial;
  readonly scatter: ScatterEstimate;
  readonly from: number;
  readonly to: number;
  readonly isLevel: boolean;
  private readonly fit: PolynomialFit;
  /** A fit of higher degree, which shows what the choice of degree has hidden. */
  private readonly richer: ArcPolynomial;

  constructor(
    readonly x: Float64Array,
    readonly y: Float64Array,
    { degree, arc }: Segment,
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

  /** Two points alone, with nothing to show what lies between them. */
  get isGap(): boolean {
    return this.scatter.freedom === 0;
  }

  /** The error of the curve at x, if each point may be off by `bound`. Rounding errs alike all along a level segment. */
  errorAt(x: number, bound: number): number {
    const spread = this.fit.deviationAt(x, this.richer.coefficients.length - 1);
    return bound * Math.max(spread, Number(this.isLevel)) + Math.abs(valueAt(this.richer, x) - valueAt(this.curve, x));
  }

  /** How far from the curve a joint that the segment has passed over could put the shape, at x. */
  hiddenAt(x: number, bound: number): number {
    const next = this.x.findIndex((at, i) => i > 0 && (at >= x || i === this.x.length - 1));
    return Math.min(Math.abs(this.sagAt(x, next)), HIDDEN_CORNER * Math.max(bound, this.errorAt(x, bound)));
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
      return (isDip || spread > 2) && sag < CONVINCING * bound * Math.max(1, spread);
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

/** The segment itself, or what is left of it with a gap wherever it would invent a shape. */
function withoutUnsupported(segment: SegmentFit, samples: Samples): SegmentFit[] {
  const next = segment.unsupportedInterval();
  if (next < 0) return [segment];
  const parts = [
    [0, next],
    [next - 1, next + 1],
    [next, segment.x.length],
  ];
  return parts
    .flatMap(([from, to]) =>
      segmentsOver({ ...samples, x: segment.x.subarray(from, to), y: segment.y.subarray(from, to) }),
    )
    .flatMap((part) => withoutUnsupported(part, samples));
}

/** The scatter of the segment that has the median point. Gaps and level segments show none. */
function pooledScatter(segments: readonly SegmentFit[]): ScatterEstimate {
  const shown = segments.filter((segment) => !segment.isLevel && !segment.isGap).map((segment) => segment.scatter);
  const half = shown.reduce((sum, { freedom }) => sum + freedom, 0) / 2;
  let pooled: ScatterEstimate = { deviation: 0, freedom: 0 };
  for (const { deviation, freedom } of shown.sort((a, b) => a.deviation - b.deviation))
    if (pooled.freedom < half || deviation === pooled.deviation)
      pooled = { deviation, freedom: pooled.freedom + freedom };
  return pooled;
}

/** With how far the points of each may lie from the shape. */
export function fitSegments(samples: Samples): { segments: SegmentFit[]; bounds: number[] } {
  const { scatter } = samples;
  const likeliest = segmentsOver(samples);
  const segments = likeliest.flatMap((segment) => withoutUnsupported(segment, samples));
  if (segments.length > MOST_SEGMENTS) return fitSegments({ ...samples, scatter: 3 * scatter });
  const pooled = pooledScatter(likeliest);
  // Whoever rounds keeps about one doubtful digit, so fewer points serve to believe a misfit of that size.
  const common = confidenceBound({
    ...pooled,
    freedom: pooled.freedom * (pooled.deviation < LAST_DIGIT * scatter ? 3 : 1),
  });
  const isWorse = (segment: SegmentFit): boolean => !segment.isGap && segment.scatter.deviation > pooled.deviation;
  return {
    segments,
    bounds: segments.map((segment) => Math.max(common, isWorse(segment) ? confidenceBound(segment.scatter) : 0)),
  };
}
