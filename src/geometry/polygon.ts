// Closed polygons, whose last point is joined to their first.
import type { Point2D } from "../cases/points.js";

/** Twice the area of a triangle, positive if it runs anticlockwise. */
const turn = (a: Point2D, b: Point2D, c: Point2D): number =>
  (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);

/** Positive if the points run anticlockwise. */
export function signedArea(points: readonly Point2D[]): number {
  return points.reduce((sum, point, i) => sum + turn(points[0], point, points[(i + 1) % points.length]) / 2, 0);
}

/** A place where two sides cross, if any do. Sides that only touch do not count. */
export function crossingOf(points: readonly Point2D[]): Point2D | undefined {
  const sides = points
    .map((a, i) => [a, points[(i + 1) % points.length]])
    .map(([a, b]) => (a[0] <= b[0] ? [a, b] : [b, a]))
    .sort(([a], [b]) => a[0] - b[0]);
  for (const [i, [a, b]] of sides.entries()) {
    for (let j = i + 1; j < sides.length && sides[j][0][0] <= b[0]; j++) {
      const [c, d] = sides[j];
      const [ofA, ofB] = [turn(c, d, a), turn(c, d, b)];
      if (ofA * ofB >= 0 || turn(a, b, c) * turn(a, b, d) >= 0) continue;
      const share = ofA / (ofA - ofB);
      return [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])];
    }
  }
  return undefined;
}
