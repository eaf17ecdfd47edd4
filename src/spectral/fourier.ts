import { type Matrix, matrixFrom, multiply } from "../linalg/matrix.js";
import { dot } from "../linalg/vector.js";
import type { Basis } from "./basis.js";

/** Cosines or sines, at evenly spaced nodes from 0 to π. They hold a field that is even or odd about both ends. */
export interface HalfCircle extends Basis {
  /** The matrix that multiplies each term by a factor. */
  filter(factor: (degree: number) => number): Matrix;
}

export function halfCircle(count: number, parity: "even" | "odd"): HalfCircle {
  const n = count - 1;
  const nodes = Float64Array.from({ length: count }, (_, j) => (Math.PI * j) / n);
  const half = (j: number): number => (j % n === 0 ? 0.5 : 1);
  const term = parity === "even" ? Math.cos : Math.sin;
  const analysis = matrixFrom(count, count, (k, j) => (2 / n) * half(k) * half(j) * term(k * nodes[j]));
  const through = (points: ArrayLike<number>, image: (degree: number, angle: number) => number): Matrix =>
    multiply(
      matrixFrom(points.length, count, (i, k) => image(k, points[i])),
      analysis,
    );
  // A march asks for the same points at every step.
  const known = new WeakMap<object, Matrix>();
  return {
    nodes,
    // The trapezoidal rule is spectrally accurate here.
    weights: nodes.map((_, j) => (half(j) * Math.PI) / n),
    derivative: through(nodes, (k, angle) => (parity === "even" ? -k * Math.sin(k * angle) : k * Math.cos(k * angle))),
    zeros: parity === "odd" ? [0, n] : undefined,
    coefficient: (values, degree) => dot(analysis.data.subarray(degree * count, (degree + 1) * count), values),
    interpolation(points) {
      const matrix = known.get(points) ?? through(points, (k, angle) => term(k * angle));
      known.set(points, matrix);
      return matrix;
    },
    filter: (factor) => through(nodes, (k, angle) => factor(k) * term(k * angle)),
  };
}
