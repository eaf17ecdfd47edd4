// One wall of a channel: its points, and its corners.

import type { Point2D } from "../../cases/points.js";
import { SAME_PLACE } from "../../model/branch-points.js";
import type { Field, Fields } from "../../model/field.js";
import { InputError, spoken } from "../../model/input-error.js";
import type { Model } from "../../model/model.js";
import { addPieces, type Interval } from "../contours/pieces.js";
import { type CurveChecks, checkContinuous, rounded, sampleCurve } from "../contours/sampled-curve.js";
import type { WallShape } from "./shapes.js";

/** The distance from a joint at which its two sides are read, over the domain's length. */
const BESIDE = SAME_PLACE / 20;
/** A smaller turn, in radians, is round-off. */
const LEAST_TURN = 1e-9;
/** A slope above this counts as vertical. So does a rate of travel this far from the channel's size over its domain. */
const STEEPEST = 1e4;

export interface WallJoint {
  readonly t: number;
  /** In radians, anticlockwise. It is 0 if only the curvature, or a higher derivative, jumps. */
  readonly turn: number;
}

export interface ChannelWall {
  /** Points of the wall, as steps of a model. t is x for a wall given as y(x). On a joint the partials are one-sided. */
  at(model: Model, t: Field): Fields<"x" | "y">;
  point(t: number): Point2D;
  /** In order, and strictly inside the domain. */
  readonly joints: readonly WallJoint[];
}

export interface SampledWall extends ChannelWall {
  /** The derivative of the point by t. */
  tangent(t: number): Point2D;
  /** Places spread over the wall, among which are all those where x or y turns. */
  readonly stations: readonly number[];
}

/** The points at places that stay between `low` and `high`. */
export function addWall(model: Model, { x, y }: WallShape, t: Field, low?: number, high?: number): Fields<"x" | "y"> {
  return { x: x ? addPieces(model, x, t, low, high) : t, y: addPieces(model, y, t, low, high) };
}

/** In order, without those that lie outside the domain, at its ends or on another. */
export function distinctInside(places: readonly number[], [start, end]: Interval): number[] {
  const gap = SAME_PLACE * (end - start);
  const sorted = places.filter((t) => t > start + gap && t < end - gap).sort((a, b) => a - b);
  return sorted.filter((t, k) => !(t - sorted[k - 1] < gap));
}

/** The limit of a smooth function at t, from the side of t + step. */
const limitOf = (f: (t: number) => number, t: number, step: number): number => 2 * f(t + step) - f(t + 2 * step);

function turnAt(tangent: SampledWall["tangent"], t: number, step: number): number {
  const across = (distance: number): number => {
    const [[ax, ay], [bx, by]] = [tangent(t - distance), tangent(t + distance)];
    return Math.atan2(ax * by - ay * bx, ax * bx + ay * by);
  };
  const turn = limitOf(across, 0, step);
  // With no corner the turn grows with the distance, though the curvature be infinite.
  return Math.abs(turn) > Math.max(LEAST_TURN, 0.6 * Math.abs(limitOf(across, 0, 8 * step))) ? turn : 0;
}

/** `size` is that of the whole channel's coordinates. */
export function sampleWall(shape: WallShape, domain: Interval, size: number): SampledWall {
  const [[start, end], variable] = [domain, shape.x ? "t" : "x"];
  const checks: CurveChecks = {
    size,
    variable,
    check(value, t, key) {
      if (Number.isFinite(value)) return;
      const problem = `is ${spoken(value)} at ${variable} = ${rounded(t)}`;
      throw new InputError(`${problem}. It must be finite over the whole domain.`, key);
    },
  };
  const [x, y] = [shape.x && sampleCurve(shape.x, checks), sampleCurve(shape.y, checks)];
  const tangent = (t: number): Point2D => [x ? x.slope(t) : 1, y.slope(t)];
  const stations = [...new Set([...(x?.stations ?? []), ...y.stations])].sort((a, b) => a - b);
  const breaks = distinctInside(shape.breaks, domain);
  const step = Math.max(BESIDE * (end - start), 4 * Number.EPSILON * Math.max(Math.abs(start), Math.abs(end)));

  const speed = (t: number): number => Math.hypot(...tangent(t)) * (x ? (end - start) / size : 1);
  const refuse = (t: number): never => {
    const problem = x
      ? `has no direction at t = ${rounded(t)}, where dx/dt and dy/dt are both zero or one is not finite. Choose another t, such as an angle.`
      : `has a vertical tangent, or no slope, at x = ${rounded(t)}. Give a wall of finite slope, or both walls as curves { x, y } in t.`;
    throw new InputError(problem, shape.name);
  };
  for (const t of [start, ...breaks, end]) {
    const sides = [t > start ? -step : 0, t < end ? step : 0];
    for (const curve of x ? [x, y] : [y]) {
      const [before, after] = sides.map((side) => limitOf(curve.value, t, side));
      // A root's slope grows without limit towards its zero, and its limit cannot be extrapolated.
      if (sides.some((side) => speed(t + side) > 1.05 * speed(t + 8 * side))) refuse(t);
      checkContinuous(before, after, t, shape.name, checks);
    }
  }
  const [steepest] = [...breaks, ...stations]
    .map((t) => [t, speed(t)])
    .reduce((most, next) => (next[1] <= most[1] || Number.isNaN(most[1]) ? most : next));
  if (!(speed(steepest) < STEEPEST)) refuse(steepest);
  // The derivative of abs is 0 at its corner, so a standstill must hold beside the place too.
  for (const t of x ? stations : []) if (Math.max(speed(t), speed(t + step)) < 1 / STEEPEST) refuse(t);
  return {
    at: (model, t) => addWall(model, shape, t),
    point: (t) => [x ? x.value(t) : t, y.value(t)],
    joints: breaks.map((t) => ({ t, turn: turnAt(tangent, t, step) })),
    tangent,
    stations,
  };
}
