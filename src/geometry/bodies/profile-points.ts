// From a profile as people give it to one side of the body, in order from the nose.

import { type Point2D, showPoint } from "../../cases/points.js";
import { InputError } from "../../model/input-error.js";
import { LARGEST_ANGLE, type ProfileSpec } from "./schema.js";

export interface HalfProfile {
  /** The distance downstream of the nose, and from the axis. */
  readonly points: readonly Point2D[];
  /** The greatest of the points. */
  readonly radius: number;
  readonly warnings: readonly string[];
  /** A point in the user's own coordinates, on the side of greater r. */
  asGiven(point: Point2D): Point2D;
}

const FEWEST_POINTS = 3;
/** So many times the radius of any other point. */
const WILD = 3;
/** A share of the body's width that a tracing's scatter can account for. */
const NEGLIGIBLE = 0.025;

function range(values: readonly number[]): [number, number] {
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

/** Whether both halves of a body are given: the points of least and of greatest r then both lie well behind the rest. */
function isTwoSided(points: readonly Point2D[], low: number, high: number): boolean {
  const bands = [0, 0.5, 1].map((middle) =>
    points.filter(([, r]) => Math.abs((r - low) / (high - low) - middle) < (middle === 0.5 ? 0.3 : 0.03)),
  );
  return [1, -1].some((way) => {
    const [below, between, above] = bands.map((band) =>
      band.reduce((least, [x]) => Math.min(least, way * x), Infinity),
    );
    const [nearer, further] = range([below - between, above - between]);
    return nearer > Math.max(0.2 * further, NEGLIGIBLE * (high - low));
  });
}

/** The r of the axis. With both sides given, it lies midway between them. */
function findAxis({ points }: ProfileSpec): { axis: number; warning?: string } {
  const [low, high] = range(points.map(([, r]) => r));
  const [middle, slack] = [(low + high) / 2, NEGLIGIBLE * (high - low)];
  if (isTwoSided(points, low, high)) return { axis: Math.abs(middle) < slack ? 0 : middle };
  const nearest = Math.abs(low) < Math.abs(high) ? low : high;
  const [, next] = [...new Set(points.map(([, r]) => Math.abs(r - nearest)))].sort((a, b) => a - b);
  if (Math.abs(nearest) <= Math.max(slack, Math.min(1.5 * next, 0.1 * (high - low)))) return { axis: 0 };
  const axis = low < 0 && high > 0 ? points.reduce((a, b) => (b[0] < a[0] ? b : a))[1] : nearest;
  return {
    axis,
    warning: `The points do not start at r = 0, so the axis is taken to pass through the nose, at r = ${axis}. Give body.axis to settle it.`,
  };
}

/** A misplaced decimal point would set the body's size, and so hide from the search for strays. */
function refuseWildRadius({ points, axis = 0 }: ProfileSpec, key: string): void {
  const [wild, next] = points.toSorted((a, b) => Math.abs(b[1] - axis) - Math.abs(a[1] - axis));
  if (!next || !(Math.abs(wild[1] - axis) > WILD * Math.abs(next[1] - axis))) return;
  const beside = points.filter(([, r]) => Math.abs(r - axis) > Math.abs(next[1] - axis) / 2);
  if (beside.some(([x]) => x < wild[0]) && beside.some(([x]) => x > wild[0]))
    throw new InputError(
      `the point ${showPoint(wild)} lies far outside those on both sides of it. Mend it, or remove it.`,
      key,
    );
}

export function halfProfileOf(spec: ProfileSpec, key: string): HalfProfile {
  refuseWildRadius(spec, key);
  const { axis, warning } = spec.axis === undefined ? findAxis(spec) : { axis: spec.axis, warning: undefined };
  const warnings = warning ? [warning] : [];
  const folded = spec.points.map(([x, r]): Point2D => [x, Math.abs(r - axis)]);
  const [[front, back], [, radius]] = [0, 1].map((k) => range(folded.map((point) => point[k])));
  const size = Math.max(back - front, radius);
  if (!(back > front && radius > 0))
    throw new InputError("its points lie on one line, which is no body. Check which columns hold x and r.", key);

  // A body that is open at its front and closed at its back was drawn flying the other way.
  const reach = (end: number): number =>
    range(folded.filter(([x]) => Math.abs(x - end) <= 0.02 * (back - front)).map(([, r]) => r))[0];
  const sign = reach(front) > 0.5 * radius && reach(back) < 0.5 * reach(front) ? -1 : 1;
  const tip = sign > 0 ? front : back;
  const all = folded.map(([x, r]): Point2D => [sign * (x - tip), r]);

  // A closed body turns too far behind its widest point. The turn of an arc is twice the angle of its chord.
  const [, widest] = range(all.filter(([, r]) => r >= (1 - 1e-9) * radius).map(([x]) => x));
  const isRear = ([x, r]: Point2D): boolean => x > widest || (x > 0.999 * widest && r < 0.9 * radius);
  const isClosed = all.some(
    ([x, r]) =>
      isRear([x, r]) &&
      r < (1 - 3 * NEGLIGIBLE) * radius &&
      (360 / Math.PI) * Math.atan2(radius - r, x - widest) > LARGEST_ANGLE - 89,
  );
  if (isClosed) warnings.push("The points behind the widest are left out: the flow separates there.");

  // Seen from a point on the axis inside it, a body's points come in the order of their bearings.
  const bearing = ([x, r]: Point2D): number => Math.atan2(r, Math.max(widest, 0.5 * radius) - x);
  const sorted = all.filter((point) => !(isClosed && isRear(point))).sort((a, b) => bearing(a) - bearing(b));
  const points = sorted.filter(
    ([x, r], i) => i === 0 || Math.hypot(x - sorted[i - 1][0], r - sorted[i - 1][1]) > 1e-9 * size,
  );
  if (points.length < FEWEST_POINTS)
    throw new InputError(`has ${points.length} different points on one side. Give at least ${FEWEST_POINTS}.`, key);
  return { points, radius, warnings, asGiven: ([x, r]) => [tip + sign * x, axis + r] };
}

/** How far each point lies to one side of the chord between its neighbours, over the body's radius. */
export function bendsOf({ points, radius }: HalfProfile): Float64Array {
  return Float64Array.from(points, ([x, y], i) => {
    const [[ax, ay], [bx, by]] = [points[i - 1] ?? points[i], points[i + 1] ?? points[i]];
    return ((x - ax) * (by - ay) - (y - ay) * (bx - ax)) / (radius * Math.hypot(bx - ax, by - ay));
  });
}
