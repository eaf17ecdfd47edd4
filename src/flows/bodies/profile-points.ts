// From a profile as people give it to one side of the body, in order from the nose.
import { InputError } from "../../model/input-error.js";
import type { Point } from "../points.js";
import { LARGEST_ANGLE, type ProfileSpec } from "./schema.js";

export interface Side {
  /** The distance downstream of the nose, and from the axis. */
  readonly points: readonly Point[];
  /** The larger of its length and its radius. */
  readonly size: number;
  readonly warnings: readonly string[];
  /** A point as the user gave it, give or take the side that it was on. */
  asGiven(point: Point): Point;
}

const FEWEST_POINTS = 4;

function range(values: readonly number[]): [number, number] {
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

/** The r of the axis. With both sides given, the end of the body that is narrowest lies midway between them. */
function findAxis({ points }: ProfileSpec): { axis: number; warning?: string } {
  const [[front, back], [low, high]] = [0, 1].map((k) => range(points.map((point) => point[k])));
  const middle = (low + high) / 2;
  const [above, below] = [high, low].map((edge) =>
    range(points.filter(([, r]) => Math.abs(r - edge) < 0.02 * (high - low)).map(([x]) => x)),
  );
  const slack = 0.1 * Math.max(back - front, high - low);
  // One side that is closed by a base meets the axis at both ends.
  const isClosed = [above, below].some(([first, last]) => last - first > 0.999 * (back - front));
  const isTwoSided = !isClosed && above[0] < below[1] + slack && below[0] < above[1] + slack;
  if (isTwoSided) return { axis: Math.abs(middle) < 0.01 * (high - low) ? 0 : middle };
  const nearest = Math.abs(low) < Math.abs(high) ? low : high;
  const [, next] = [...new Set(points.map(([, r]) => Math.abs(r - nearest)))].sort((a, b) => a - b);
  if (Math.abs(nearest) <= Math.max(1e-3 * (high - low), Math.min(1.5 * next, 0.1 * (high - low)))) return { axis: 0 };
  const axis = low < 0 && high > 0 ? points.reduce((a, b) => (b[0] < a[0] ? b : a))[1] : nearest;
  return {
    axis,
    warning: `The points do not start at r = 0, so the axis is taken to pass through the nose, at r = ${axis}. Give body.axis to settle it.`,
  };
}

export function sideOf(spec: ProfileSpec, key: string): Side {
  const { axis, warning } = spec.axis === undefined ? findAxis(spec) : { axis: spec.axis, warning: undefined };
  const warnings = warning ? [warning] : [];
  const folded = spec.points.map(([x, r]): Point => [x, Math.abs(r - axis)]);
  const [[front, back], [, radius]] = [0, 1].map((k) => range(folded.map((point) => point[k])));
  const size = Math.max(back - front, radius);
  if (!(back > front && radius > 0))
    throw new InputError("its points lie on one line, which is no body. Check which columns hold x and r.", key);

  // A body that is open at its front and closed at its back was drawn flying the other way.
  const reach = (end: number): number =>
    range(folded.filter(([x]) => Math.abs(x - end) <= 0.02 * (back - front)).map(([, r]) => r))[0];
  const sign = reach(front) > 0.5 * radius && reach(back) < 0.5 * reach(front) ? -1 : 1;
  const tip = sign > 0 ? front : back;
  const all = folded.map(([x, r]): Point => [sign * (x - tip), r]);

  // An arc turns twice as far as its chord.
  const [, widest] = range(all.filter(([, r]) => r >= (1 - 1e-9) * radius).map(([x]) => x));
  const isRear = ([x, r]: Point): boolean => x > widest || (x > 0.999 * widest && r < 0.9 * radius);
  const isClosed = all.some(
    ([x, r]) =>
      isRear([x, r]) && r < 0.98 * radius && (360 / Math.PI) * Math.atan2(radius - r, x - widest) > LARGEST_ANGLE - 89,
  );
  if (isClosed) warnings.push("The points behind the widest are left out: the flow separates there.");

  // Seen from a point on the axis inside it, a body's points come in the order of their bearings.
  const bearing = ([x, r]: Point): number => Math.atan2(r, Math.max(widest, 0.5 * radius) - x);
  const sorted = all.filter((point) => !(isClosed && isRear(point))).sort((a, b) => bearing(a) - bearing(b));
  const points = sorted.filter(
    ([x, r], i) => i === 0 || Math.hypot(x - sorted[i - 1][0], r - sorted[i - 1][1]) > 1e-9 * size,
  );
  if (points.length < FEWEST_POINTS)
    throw new InputError(`has ${points.length} different points on one side. Give at least ${FEWEST_POINTS}.`, key);
  return { points, size, warnings, asGiven: ([x, r]) => [tip + sign * x, axis + r] };
}
