// A curve y(x) through a table, and the band round it in which the shape that the table was taken from may lie.
// Values are in units of the shape's size.

import { type ArcPolynomial, slopeAt, valueAt } from "./arc.js";
import type { Samples } from "./partition.js";
import { fitSegments, type SegmentFit } from "./segment-fit.js";

export interface RoundedSamples extends Samples {
  /** The most that rounding has changed an x and a y. No number of points averages that away on a level stretch. */
  readonly rounding: readonly [number, number];
}

export interface CurveSpan {
  readonly from: number;
  readonly to: number;
  readonly curve: ArcPolynomial;
}

/** How far the shape may lie below and above the curve. */
export type Margins = readonly [number, number];

export interface PiecewiseFit {
  readonly pieces: readonly CurveSpan[];
  /** Rising, from end to end. The band is nowhere much wider than at these places. */
  readonly stations: readonly number[];
  valueAt(x: number): number;
  marginsAt(x: number): Margins;
}

const STATIONS_PER_SEGMENT = 16;
/** A chord is only a mean of the slope. Where chords turn both ways, the shape may turn so many times as much. */
const HIDDEN_TURNING = 2;
/** A gap that is a share f of the table may hide a dip of this times f³, whatever its neighbours do. */
const HIDDEN_DIP = 2;
/** Segments are carried on to a corner unless it lies this share below the points, where a fillet would differ much. */
const DEEPEST_CORNER = 0.03;
/** Segments are seen to touch only if each is known to this share of how far they part within the gap. */
const TOUCHING = 0.2;

/** Where a function changes sign between two places, if it does. */
function signChange(f: (x: number) => number, from: number, to: number): number | undefined {
  const isPositive = f(from) > 0;
  if (f(to) > 0 === isPositive) return undefined;
  let [low, high] = [from, to];
  for (let step = 0; step < 52; step++) {
    const middle = (low + high) / 2;
    if (f(middle) > 0 === isPositive) low = middle;
    else high = middle;
  }
  return low;
}

/** The segments of a table, with what each knows of its neighbours. */
class Segmentation {
  readonly list: readonly SegmentFit[];
  private readonly bounds: readonly number[];

  constructor(table: RoundedSamples) {
    ({ segments: this.list, bounds: this.bounds } = fitSegments(table));
  }

  /** How far a point of the kth segment may lie from the shape. */
  boundIn(k: number): number {
    return this.bounds[k];
  }

  errorAt(k: number, x: number): number {
    return this.list[k].errorAt(x, this.bounds[k]);
  }

  /** The value at the point where the kth segment begins, weighted by how well each side knows it. */
  valueAtStart(k: number): number {
    const sides = [k - 1, k].filter((side) => this.list[side]);
    const x = this.list[k]?.from ?? this.list[k - 1].to;
    const weights = sides.map((side) => this.errorAt(side, x) ** -2);
    const sum = sides.reduce((all, side, j) => all + weights[j] * valueAt(this.list[side].curve, x), 0);
    return sum / weights.reduce((all, weight) => all + weight);
  }

  /** Where the segments on either side of a gap meet inside it, if they do. Two that touch there are unlikely to by chance. */
  meetingIn(k: number): { x: number; isTangent: boolean } | undefined {
    const [before, gap, after] = [this.list[k - 1], this.list[k], this.list[k + 1]];
    if (!gap.isGap || !before || !after || before.isGap || after.isGap) return undefined;
    const apart = (x: number): number => valueAt(before.curve, x) - valueAt(after.curve, x);
    const error = (x: number): number => this.errorAt(k - 1, x) + this.errorAt(k + 1, x);
    const separation = Math.max(Math.abs(apart(gap.from)), Math.abs(apart(gap.to)));
    const parallel = signChange((x) => slopeAt(before.curve, x) - slopeAt(after.curve, x), gap.from, gap.to);
    if (
      parallel !== undefined &&
      Math.abs(apart(parallel)) < error(parallel) &&
      error(parallel) < TOUCHING * separation
    )
      return { x: parallel, isTangent: true };
    const crossing = signChange(apart, gap.from, gap.to);
    if (crossing === undefined || error(crossing) > separation) return undefined;
    const lowest = Math.min(valueAt(gap.curve, gap.from), valueAt(gap.curve, gap.to));
    return valueAt(before.curve, crossing) > (1 - DEEPEST_CORNER) * lowest
      ? { x: crossing, isTangent: false }
      : undefined;
  }

  /** How much the slope rises from the segment before the kth to that segment. It is NaN at the table's ends. */
  private turnAt(k: number): number {
    const [before, after] = [this.list[k - 1], this.list[k]];
    return before && after ? slopeAt(after.curve, after.from) - slopeAt(before.curve, after.from) : Number.NaN;
  }

  /**
   * How steeply the shape may leave the chord across a gap: at the gap's start and at its end, below it and above it.
   * A shape that bends one way stays between the chord and the tangents of its neighbours.
   */
  departuresIn(k: number): Record<"below" | "above", [number, number]> {
    const turns = [this.turnAt(k), this.turnAt(k + 1)];
    const largest = Math.max(...turns.map((turn) => Math.abs(turn) || 0));
    const isConvex = !(turns[0] * turns[1] < 0);
    const [start, end] = [k - 1, k + 1].map((side, j): Margins => {
      const segment = this.list[side];
      if (!segment) return [2 * HIDDEN_TURNING * largest, 2 * HIDDEN_TURNING * largest];
      const beyond = this.turnAt(side + j);
      if (segment.isGap && !(isConvex && beyond * turns[j] > 0)) {
        const turning = HIDDEN_TURNING * Math.max(largest, Math.abs(beyond) || 0);
        return [turning, turning];
      }
      const [edge, far] = j === 0 ? [this.list[k].from, this.list[k].to] : [this.list[k].to, this.list[k].from];
      const error = this.errorAt(side, far) / Math.abs(far - edge);
      const hidden = error + (isConvex ? 0 : HIDDEN_TURNING * largest);
      return [Math.max(0, turns[j]) + hidden, Math.max(0, -turns[j]) + hidden];
    });
    const width = this.list[k].to - this.list[k].from;
    const least = (2 * HIDDEN_DIP * (width / (this.list[this.list.length - 1].to - this.list[0].from)) ** 3) / width;
    return { below: [start[0] + least, end[0] + least], above: [start[1] + least, end[1] + least] };
  }
}

/** A segment's curve, tilted to take given values at two places. */
function through(curve: ArcPolynomial, [x0, y0]: Margins, [x1, y1]: Margins): ArcPolynomial {
  const [start, end] = [y0 - valueAt(curve, x0), y1 - valueAt(curve, x1)];
  const slope = (end - start) / (x1 - x0);
  const change = [start + slope * (curve.origin - x0), slope * curve.unit];
  return { ...curve, coefficients: Array.from(curve.coefficients, (value, k) => value + (change[k] ?? 0)) };
}

/** The least and the greatest value that the shape may have over one segment, and the places where those are extreme. */
function rangeOver(segments: Segmentation, k: number): { peaks: number[]; at(x: number): [number, number] } {
  const { curve, from, to, isGap } = segments.list[k];
  const about = (side: number, x: number, error: number): [number, number] => {
    const value = valueAt(segments.list[side].curve, x);
    return [value - error, value + error];
  };
  const meeting = segments.meetingIn(k);
  if (meeting?.isTangent) {
    const sideOf = (x: number): number => (x < meeting.x ? k - 1 : k + 1);
    return { peaks: [], at: (x) => about(sideOf(x), x, segments.errorAt(k - 1, x) + segments.errorAt(k + 1, x)) };
  }
  if (!isGap) {
    // A fillet that is lower than the scatter can hide at a joint, so there a segment knows no more than one point does.
    const nearJoint = (x: number): number =>
      Math.max(k > 0 ? from - x : -Infinity, k < segments.list.length - 1 ? x - to : -Infinity) / (to - from);
    const error = (x: number): number =>
      Math.max(segments.errorAt(k, x), segments.boundIn(k) * (1 + 4 * nearJoint(x))) +
      segments.list[k].hiddenAt(x, segments.boundIn(k));
    return { peaks: [], at: (x) => about(k, x, error(x)) };
  }
  const { below, above } = segments.departuresIn(k);
  const depth = ([start, end]: number[], x: number): number => Math.min(start * (x - from), end * (to - x));
  const bound = Math.max(...[k - 1, k, k + 1].map((side) => segments.boundIn(side) ?? 0));
  return {
    peaks: [below, above].map(([start, end]) => from + (to - from) * (end / (start + end) || 0)),
    at: (x) => [valueAt(curve, x) - depth(below, x) - bound, valueAt(curve, x) + depth(above, x) + bound],
  };
}

function piecesOf(segments: Segmentation): CurveSpan[] {
  const meetings = segments.list.map((_, k): Margins | undefined => {
    const x = segments.meetingIn(k)?.x;
    if (x === undefined) return undefined;
    return [x, (valueAt(segments.list[k - 1].curve, x) + valueAt(segments.list[k + 1].curve, x)) / 2];
  });
  return segments.list.flatMap(({ curve, from, to }, k) => {
    if (meetings[k]) return [];
    const start = meetings[k - 1] ?? [from, segments.valueAtStart(k)];
    const end = meetings[k + 1] ?? [to, segments.valueAtStart(k + 1)];
    return [{ from: start[0], to: end[0], curve: through(curve, start, end) }];
  });
}

/** Polynomials and arcs where the points show them, and straight lines between the points where they do not. */
export function fitPiecewise(table: RoundedSamples): PiecewiseFit {
  const segments = new Segmentation(table);
  const pieces = piecesOf(segments);
  const ranges = segments.list.map((_, k) => rangeOver(segments, k));
  const indexAt = (list: readonly { to: number }[], x: number): number =>
    list.findIndex(({ to }, k) => x <= to || k === list.length - 1);
  const stations = segments.list.flatMap(({ from, to, isGap }, k) => {
    const count = isGap ? 2 : STATIONS_PER_SEGMENT;
    return [...ranges[k].peaks, ...Array.from({ length: count }, (_, j) => from + ((to - from) * j) / count)];
  });
  return {
    pieces,
    stations: [...new Set([...stations, ...pieces.map(({ to }) => to)])].sort((a, b) => a - b),
    valueAt: (x) => valueAt(pieces[indexAt(pieces, x)].curve, x),
    marginsAt(x) {
      const { curve } = pieces[indexAt(pieces, x)];
      const [value, [low, high]] = [valueAt(curve, x), ranges[indexAt(segments.list, x)].at(x)];
      const rounding = table.rounding[0] * Math.abs(slopeAt(curve, x)) + table.rounding[1];
      return [Math.hypot(Math.max(0, value - low), rounding), Math.hypot(Math.max(0, high - value), rounding)];
    },
  };
}
