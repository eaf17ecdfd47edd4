// A curve y(x) through a table of points, and the band round it in which the true shape may lie.
// Values are in units of the shape's size.
// The constants are empirical, and scripts/studies/shapes-from-points.ts tests the error bars that follow from them.
import type { Point2D } from "../../cases/points.js";
import { findRoot } from "../../linalg/root.js";
import { type ArcPolynomial, slopeAt, valueAt } from "./arc.js";
import type { Samples } from "./partition.js";
import { fitSegments, type SegmentFit } from "./segment-fit.js";

export interface RoundedSamples extends Samples {
  /** The most that rounding has changed an x and a y. On a level stretch it does not average out. */
  readonly rounding: Point2D;
}

/** How far the shape may lie below and above the curve. */
type Margins = readonly [below: number, above: number];

export interface PiecewiseFit {
  readonly pieces: readonly Pick<SegmentFit, "from" | "to" | "curve">[];
  /** Rising, from end to end. The band is nowhere much wider than at these places. */
  readonly stations: readonly number[];
  valueAt(x: number): number;
  marginsAt(x: number): Margins;
}

type Segments = readonly SegmentFit[];

const STATIONS_PER_SEGMENT = 16;
/** Where successive chords turn in both directions, the true slope may turn this many times as much as they do. */
const HIDDEN_TURNING = 2;
/** A gap that spans a share f of the table may hide a dip of this times f³. */
const HIDDEN_DIP = 2;
/** Two segments are not extended to a corner that lies this share below the points, since a fillet would differ much. */
const DEEPEST_CORNER = 0.03;
/** Two segments count as tangent only if their errors are under this share of their separation at the gap's ends. */
const TANGENCY = 0.2;

/** The value where the kth segment begins: the mean of the two sides, weighted by their inverse variances. */
function valueAtStart(segments: Segments, k: number): number {
  const sides = segments.slice(Math.max(0, k - 1), k + 1);
  const x = segments[k]?.from ?? segments[k - 1].to;
  const weights = sides.map((side) => side.errorAt(x) ** -2);
  const sum = sides.reduce((all, { curve }, j) => all + weights[j] * valueAt(curve, x), 0);
  return sum / weights.reduce((all, weight) => all + weight);
}

/** Where the segments on either side of a gap touch or cross inside it, if they do. */
function meetingIn(segments: Segments, k: number): { x: number; isTangent: boolean } | undefined {
  const [before, { from, to, curve, isGap }, after] = [segments[k - 1], segments[k], segments[k + 1]];
  if (!isGap || !before || !after || before.isGap || after.isGap) return undefined;
  const rootInGap = (f: (x: number) => number): number | undefined =>
    f(from) > 0 === f(to) > 0 ? undefined : findRoot(f, to, from);
  const apart = (x: number): number => valueAt(before.curve, x) - valueAt(after.curve, x);
  const error = (x: number): number => before.errorAt(x) + after.errorAt(x);
  const separation = Math.max(Math.abs(apart(from)), Math.abs(apart(to)));
  const isTangentAt = (x: number): boolean => Math.abs(apart(x)) < error(x) && error(x) < TANGENCY * separation;
  const parallel = rootInGap((x) => slopeAt(before.curve, x) - slopeAt(after.curve, x));
  if (parallel !== undefined && isTangentAt(parallel)) return { x: parallel, isTangent: true };
  const x = rootInGap(apart);
  if (x === undefined || error(x) > separation) return undefined;
  const lowest = Math.min(valueAt(curve, from), valueAt(curve, to));
  return valueAt(before.curve, x) > (1 - DEEPEST_CORNER) * lowest ? { x, isTangent: false } : undefined;
}

/** How much the slope rises from the segment before the kth to that segment. It is NaN at the table's ends. */
function turnAt(segments: Segments, k: number): number {
  const [before, after] = [segments[k - 1], segments[k]];
  return before && after ? slopeAt(after.curve, after.from) - slopeAt(before.curve, after.from) : Number.NaN;
}

/**
 * How steeply the shape may leave the chord across a gap, below it and above it, at the gap's start and at its end.
 * A shape that bends one way stays between the chord and the tangents of its neighbours.
 */
function departuresIn(segments: Segments, k: number): Record<"below" | "above", [number, number]> {
  const { from, to } = segments[k];
  const turns = [turnAt(segments, k), turnAt(segments, k + 1)];
  const largest = Math.max(...turns.map((turn) => Math.abs(turn) || 0));
  const isConvex = !(turns[0] * turns[1] < 0);
  const [start, end] = [k - 1, k + 1].map((side, j): Margins => {
    const neighbour = segments[side];
    if (!neighbour) return [2 * HIDDEN_TURNING * largest, 2 * HIDDEN_TURNING * largest];
    const beyond = turnAt(segments, side + j);
    if (neighbour.isGap && !(isConvex && beyond * turns[j] > 0)) {
      const turning = HIDDEN_TURNING * Math.max(largest, Math.abs(beyond) || 0);
      return [turning, turning];
    }
    const hidden = neighbour.errorAt(j === 0 ? to : from) / (to - from) + (isConvex ? 0 : HIDDEN_TURNING * largest);
    return [Math.max(0, turns[j]) + hidden, Math.max(0, -turns[j]) + hidden];
  });
  const least = (2 * HIDDEN_DIP * (to - from) ** 2) / (segments[segments.length - 1].to - segments[0].from) ** 3;
  return { below: [start[0] + least, end[0] + least], above: [start[1] + least, end[1] + least] };
}

/** The least and the greatest value that the shape may have over one segment, and the places where those are extreme. */
function bandOver(segments: Segments, k: number): { peaks: number[]; at(x: number): [number, number] } {
  const [before, segment, after] = [segments[k - 1], segments[k], segments[k + 1]];
  const { curve, from, to, isGap, bound } = segment;
  const about = (side: SegmentFit, x: number, error: number): [number, number] => {
    const value = valueAt(side.curve, x);
    return [value - error, value + error];
  };
  const meeting = meetingIn(segments, k);
  if (meeting?.isTangent)
    return { peaks: [], at: (x) => about(x < meeting.x ? before : after, x, before.errorAt(x) + after.errorAt(x)) };
  if (!isGap) {
    // A fillet lower than the scatter can hide at a joint, so there the error rises to that of a single point.
    const nearJoint = (x: number): number => Math.max(before ? from - x : -Infinity, after ? x - to : -Infinity);
    const least = (x: number): number => bound * (1 + (4 * nearJoint(x)) / (to - from));
    return { peaks: [], at: (x) => about(segment, x, Math.max(segment.errorAt(x), least(x)) + segment.hiddenAt(x)) };
  }
  const { below, above } = departuresIn(segments, k);
  const widest = Math.max(bound, before?.bound ?? 0, after?.bound ?? 0);
  const depth = ([start, end]: number[], x: number): number => Math.min(start * (x - from), end * (to - x)) + widest;
  return {
    peaks: [below, above].map(([start, end]) => from + (to - from) * (end / (start + end) || 0)),
    at: (x) => [valueAt(curve, x) - depth(below, x), valueAt(curve, x) + depth(above, x)],
  };
}

/** A curve with a straight line added, so that it passes through two points. */
function through(curve: ArcPolynomial, [x0, y0]: Point2D, [x1, y1]: Point2D): ArcPolynomial {
  const [start, end] = [y0 - valueAt(curve, x0), y1 - valueAt(curve, x1)];
  const slope = (end - start) / (x1 - x0);
  const change = [start + slope * (curve.origin - x0), slope * curve.unit];
  return { ...curve, coefficients: Array.from(curve.coefficients, (value, k) => value + (change[k] ?? 0)) };
}

/** The segments made continuous. A gap in which its neighbours meet is shared between them. */
function piecesOf(segments: Segments): PiecewiseFit["pieces"] {
  const meetings = segments.map((_, k): Point2D | undefined => {
    const x = meetingIn(segments, k)?.x;
    if (x === undefined) return undefined;
    return [x, (valueAt(segments[k - 1].curve, x) + valueAt(segments[k + 1].curve, x)) / 2];
  });
  return segments.flatMap(({ curve, from, to }, k) => {
    if (meetings[k]) return [];
    const start = meetings[k - 1] ?? [from, valueAtStart(segments, k)];
    const end = meetings[k + 1] ?? [to, valueAtStart(segments, k + 1)];
    return [{ from: start[0], to: end[0], curve: through(curve, start, end) }];
  });
}

/** Polynomials and arcs where the points support them, and straight lines between the points where they do not. */
export function fitPiecewise(table: RoundedSamples): PiecewiseFit {
  const segments = fitSegments(table);
  const pieces = piecesOf(segments);
  const bands = segments.map((_, k) => bandOver(segments, k));
  const indexAt = (list: readonly { to: number }[], x: number): number =>
    list.findIndex(({ to }, k) => x <= to || k === list.length - 1);
  const stations = segments.flatMap(({ from, to, isGap }, k) => {
    const count = isGap ? 2 : STATIONS_PER_SEGMENT;
    return [...bands[k].peaks, ...Array.from({ length: count }, (_, j) => from + ((to - from) * j) / count)];
  });
  return {
    pieces,
    stations: [...new Set([...stations, ...pieces.map(({ to }) => to)])].sort((a, b) => a - b),
    valueAt: (x) => valueAt(pieces[indexAt(pieces, x)].curve, x),
    marginsAt(x) {
      const { curve } = pieces[indexAt(pieces, x)];
      const [value, [low, high]] = [valueAt(curve, x), bands[indexAt(segments, x)].at(x)];
      const rounding = table.rounding[0] * Math.abs(slopeAt(curve, x)) + table.rounding[1];
      return [Math.hypot(Math.max(0, value - low), rounding), Math.hypot(Math.max(0, high - value), rounding)];
    },
  };
}
