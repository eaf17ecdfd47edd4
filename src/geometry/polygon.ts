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

export function encloses(points: readonly Point2D[], point: Point2D): boolean {
  return points.reduce((isInside, a, i) => {
    const b = points[(i + 1) % points.length];
    const isCrossed = a[1] > point[1] !== b[1] > point[1] && turn(a, b, point) * (b[1] - a[1]) > 0;
    return isInside !== isCrossed;
  }, false);
}

/** A point inside that is about as far from the vertices as any. It is the middle of a chord along x or along y. */
export function deepestPoint(points: readonly Point2D[]): Point2D {
  const levels = 31;
  const middles = [0, 1].flatMap((axis) => {
    const sorted = points.map((point) => point[axis]).sort((a, b) => a - b);
    return Array.from({ length: levels }, (_, k) => {
      const level = sorted[0] + ((k + 1) * (sorted[sorted.length - 1] - sorted[0])) / (levels + 1);
      const cuts = points.flatMap((a, i) => {
        const b = points[(i + 1) % points.length];
        const share = (level - a[axis]) / (b[axis] - a[axis]);
        return a[axis] > level === b[axis] > level ? [] : [a[1 - axis] + share * (b[1 - axis] - a[1 - axis])];
      });
      cuts.sort((a, b) => a - b);
      const across = cuts.flatMap((cut, j) => (j % 2 ? [(cut + cuts[j - 1]) / 2] : []));
      return across.map((middle): Point2D => (axis ? [middle, level] : [level, middle]));
    }).flat();
  });
  const depths = middles.map(([x, y]) =>
    points.reduce((least, point) => Math.min(least, (point[0] - x) ** 2 + (point[1] - y) ** 2), Infinity),
  );
  return middles[depths.indexOf(Math.max(...depths))];
}

export const distance = (a: Point2D, b: Point2D): number => Math.hypot(a[0] - b[0], a[1] - b[1]);
