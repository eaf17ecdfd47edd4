// A curve y(x) through a table, and the band round it in which the shape that the table was taken from may lie.
// Values are in units of the shape's size.
import { findRuns, type Run } from "./runs.js";
import type { Samples } from "./segments.js";
import { type Stroke, slopeAt, valueAt } from "./stroke.js";

export interface Table extends Samples {
  /** The most that rounding has changed an x and a y. No number of points averages that away on a level stretch. */
  readonly rounding: readonly [number, number];
}

export interface BandPiece {
  readonly from: number;
  readonly to: number;
  readonly curve: Stroke;
}

/** How far the shape may lie below and above the curve. */
export type Margins = readonly [number, number];

export interface Band {
  readonly pieces: readonly BandPiece[];
  /** Rising, from end to end. The band is nowhere much wider than at these places. */
  readonly stations: readonly number[];
  valueAt(x: number): number;
  marginsAt(x: number): Margins;
}

const STATIONS_PER_RUN = 16;
/** A chord is only a mean of the slope. Where chords turn both ways, the shape may turn so many times as much. */
const HIDDEN_TURNING = 2;
/** A gap that is a share f of the table may hide a dip of this times f³, whatever its neighbours do. */
const HIDDEN_DIP = 2;
/** Runs are carried on to a corner unless it lies this share below the points, where a fillet would differ much. */
const DEEPEST_CORNER = 0.03;
/** Runs are seen to touch only if each is known to this share of how far they part within the gap. */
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

/** The runs of a table, with what each knows of its neighbours. */
class Runs {
  readonly list: readonly Run[];
  private readonly bounds: readonly number[];

  constructor(table: Table) {
    ({ runs: this.list, bounds: this.bounds } = findRuns(table));
  }

  /** How far a point of the kth run may lie from the shape. */
  boundIn(k: number): number {
    return this.bounds[k];
  }

  errorAt(k: number, x: number): number {
    return this.list[k].errorAt(x, this.bounds[k]);
  }

  /** The value at the point where the kth run begins, weighted by how well each side knows it. */
  valueAtStart(k: number): number {
    const sides = [k - 1, k].filter((side) => this.list[side]);
    const x = this.list[k]?.from ?? this.list[k - 1].to;
    const weights = sides.map((side) => this.errorAt(side, x) ** -2);
    const sum = sides.reduce((all, side, j) => all + weights[j] * valueAt(this.list[side].curve, x), 0);
    return sum / weights.reduce((all, weight) => all + weight);
  }

  /** Where the runs on either side of a gap meet inside it, if they do. Two that touch there are unlikely to by chance. */
  meetingIn(k: number): { x: number; isTangent: boolean } | undefined {
    const [before, gap, after] = [this.list[k - 1], this.list[k], this.list[k + 1]];
    if (!gap.isGap || !before || !after || before.isGap || after.isGap) return undefined;
    const apart = (x: number): number => valueAt(before.curve, x) - valueAt(after.curve, x);
    const doubt = (x: number): number => this.errorAt(k - 1, x) + this.errorAt(k + 1, x);
    const parting = Math.max(Math.abs(apart(gap.from)), Math.abs(apart(gap.to)));
    const parallel = signChange((x) => slopeAt(before.curve, x) - slopeAt(after.curve, x), gap.from, gap.to);
    if (parallel !== undefined && Math.abs(apart(parallel)) < doubt(parallel) && doubt(parallel) < TOUCHING * parting)
      return { x: parallel, isTangent: true };
    const crossing = signChange(apart, gap.from, gap.to);
    if (crossing === undefined || doubt(crossing) > parting) return undefined;
    const lowest = Math.min(valueAt(gap.curve, gap.from), valueAt(gap.curve, gap.to));
    return valueAt(before.curve, crossing) > (1 - DEEPEST_CORNER) * lowest
      ? { x: crossing, isTangent: false }
      : undefined;
  }

  /** How much the slope rises from the run before the kth to that run. It is NaN at the table's ends. */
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
      const run = this.list[side];
      if (!run) return [2 * HIDDEN_TURNING * largest, 2 * HIDDEN_TURNING * largest];
      const beyond = this.turnAt(side + j);
      if (run.isGap && !(isConvex && beyond * turns[j] > 0)) {
        const turning = HIDDEN_TURNING * Math.max(largest, Math.abs(beyond) || 0);
        return [turning, turning];
      }
      const [edge, far] = j === 0 ? [this.list[k].from, this.list[k].to] : [this.list[k].to, this.list[k].from];
      const doubt = this.errorAt(side, far) / Math.abs(far - edge);
      const hidden = doubt + (isConvex ? 0 : HIDDEN_TURNING * largest);
      return [Math.max(0, turns[j]) + hidden, Math.max(0, -turns[j]) + hidden];
    });
    const width = this.list[k].to - this.list[k].from;
    const least = (2 * HIDDEN_DIP * (width / (this.list[this.list.length - 1].to - this.list[0].from)) ** 3) / width;
    return { below: [start[0] + least, end[0] + least], above: [start[1] + least, end[1] + least] };
  }
}

/** A run's curve, tilted to take given values at two places. */
function through(curve: Stroke, [x0, y0]: Margins, [x1, y1]: Margins): Stroke {
  const [start, end] = [y0 - valueAt(curve, x0), y1 - valueAt(curve, x1)];
  const slope = (end - start) / (x1 - x0);
  const change = [start + slope * (curve.origin - x0), slope * curve.unit];
  return { ...curve, coefficients: Array.from(curve.coefficients, (value, k) => value + (change[k] ?? 0)) };
}

/** The least and the greatest value that the shape may have over one run, and the places where those are extreme. */
function rangeOver(runs: Runs, k: number): { peaks: number[]; at(x: number): [number, number] } {
  const { curve, from, to, isGap } = runs.list[k];
  const about = (side: number, x: number, error: number): [number, number] => {
    const value = valueAt(runs.list[side].curve, x);
    return [value - error, value + error];
  };
  const meeting = runs.meetingIn(k);
  if (meeting?.isTangent) {
    const sideOf = (x: number): number => (x < meeting.x ? k - 1 : k + 1);
    return { peaks: [], at: (x) => about(sideOf(x), x, runs.errorAt(k - 1, x) + runs.errorAt(k + 1, x)) };
  }
  if (!isGap) {
    // A fillet that is lower than the scatter can hide at a joint, so there a run knows no more than one point does.
    const nearJoint = (x: number): number =>
      Math.max(k > 0 ? from - x : -Infinity, k < runs.list.length - 1 ? x - to : -Infinity) / (to - from);
    const error = (x: number): number =>
      Math.max(runs.errorAt(k, x), runs.boundIn(k) * (1 + 4 * nearJoint(x))) +
      runs.list[k].hiddenAt(x, runs.boundIn(k));
    return { peaks: [], at: (x) => about(k, x, error(x)) };
  }
  const { below, above } = runs.departuresIn(k);
  const depth = ([start, end]: number[], x: number): number => Math.min(start * (x - from), end * (to - x));
  const bound = Math.max(...[k - 1, k, k + 1].map((side) => runs.boundIn(side) ?? 0));
  return {
    peaks: [below, above].map(([start, end]) => from + (to - from) * (end / (start + end) || 0)),
    at: (x) => [valueAt(curve, x) - depth(below, x) - bound, valueAt(curve, x) + depth(above, x) + bound],
  };
}

function piecesOf(runs: Runs): BandPiece[] {
  const meetings = runs.list.map((_, k): Margins | undefined => {
    const x = runs.meetingIn(k)?.x;
    if (x === undefined) return undefined;
    return [x, (valueAt(runs.list[k - 1].curve, x) + valueAt(runs.list[k + 1].curve, x)) / 2];
  });
  return runs.list.flatMap(({ curve, from, to }, k) => {
    if (meetings[k]) return [];
    const start = meetings[k - 1] ?? [from, runs.valueAtStart(k)];
    const end = meetings[k + 1] ?? [to, runs.valueAtStart(k + 1)];
    return [{ from: start[0], to: end[0], curve: through(curve, start, end) }];
  });
}

/** Polynomials and arcs where the points show them, and straight lines between the points where they do not. */
export function fitBand(table: Table): Band {
  const runs = new Runs(table);
  const pieces = piecesOf(runs);
  const ranges = runs.list.map((_, k) => rangeOver(runs, k));
  const indexAt = (list: readonly { to: number }[], x: number): number =>
    list.findIndex(({ to }, k) => x <= to || k === list.length - 1);
  const stations = runs.list.flatMap(({ from, to, isGap }, k) => {
    const count = isGap ? 2 : STATIONS_PER_RUN;
    return [...ranges[k].peaks, ...Array.from({ length: count }, (_, j) => from + ((to - from) * j) / count)];
  });
  return {
    pieces,
    stations: [...new Set([...stations, ...pieces.map(({ to }) => to)])].sort((a, b) => a - b),
    valueAt: (x) => valueAt(pieces[indexAt(pieces, x)].curve, x),
    marginsAt(x) {
      const { curve } = pieces[indexAt(pieces, x)];
      const [value, [low, high]] = [valueAt(curve, x), ranges[indexAt(runs.list, x)].at(x)];
      const rounding = table.rounding[0] * Math.abs(slopeAt(curve, x)) + table.rounding[1];
      return [Math.hypot(Math.max(0, value - low), rounding), Math.hypot(Math.max(0, high - value), rounding)];
    },
  };
}
