// Points of the plane as complex numbers.
import type { Point2D } from "../../cases/points.js";

export const ZERO: Point2D = [0, 0];
export const ONE: Point2D = [1, 0];

export const plus = (a: Point2D, b: Point2D): Point2D => [a[0] + b[0], a[1] + b[1]];
export const minus = (a: Point2D, b: Point2D): Point2D => [a[0] - b[0], a[1] - b[1]];
export const times = (a: Point2D, b: Point2D): Point2D => [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];
export const conjugate = (a: Point2D): Point2D => [a[0], -a[1]];
export const modulus = (a: Point2D): number => Math.hypot(a[0], a[1]);
export const argument = (a: Point2D): number => Math.atan2(a[1], a[0]);
export const polar = (size: number, angle: number): Point2D => [size * Math.cos(angle), size * Math.sin(angle)];

export function over(a: Point2D, b: Point2D): Point2D {
  const [[x, y], square] = [times(a, conjugate(b)), b[0] ** 2 + b[1] ** 2];
  return [x / square, y / square];
}

/** The angle that differs from `angle` by whole turns, and is nearest to `near`. */
export const unwrapped = (angle: number, near: number): number =>
  angle + 2 * Math.PI * Math.round((near - angle) / (2 * Math.PI));

/** A function's value at a point, and its derivative there. */
export type Analytic = (z: Point2D) => readonly [value: Point2D, slope: Point2D];

/** The first is applied first. */
export function composed(...functions: readonly Analytic[]): Analytic {
  return (z) => {
    let [value, slope] = [z, ONE];
    for (const f of functions) {
      const [next, factor] = f(value);
      [value, slope] = [next, times(slope, factor)];
    }
    return [value, slope];
  };
}

/** (az + b)/(cz + d). */
export function moebius(a: Point2D, b: Point2D, c: Point2D, d: Point2D): Analytic {
  const determinant = minus(times(a, d), times(b, c));
  return (z) => {
    const below = plus(times(c, z), d);
    return [over(plus(times(a, z), b), below), over(determinant, times(below, below))];
  };
}

/** Σ cₖzᵏ. */
export function powerSeries(coefficients: readonly Point2D[]): Analytic {
  return (z) => {
    let [value, slope] = [ZERO, ZERO];
    for (let k = coefficients.length - 1; k >= 0; k--) {
      slope = plus(times(slope, z), value);
      value = plus(times(value, z), coefficients[k]);
    }
    return [value, slope];
  };
}
