// Fourier collocation on half a circle, for fields that are even or odd about its ends.
import { type Matrix, matrixFrom, multiply } from "../linalg/matrix.js";

export type Parity = "even" | "odd";

export interface HalfCircle {
  /** From 0 to π, evenly spaced. */
  readonly nodes: Float64Array;
  /** Of the trapezoidal rule, which is spectrally accurate here. */
  readonly weights: Float64Array;
  /** The matrix that takes values to the coefficients of their cosines, or of their sines. */
  analysis(parity: Parity): Matrix;
  derivative(parity: Parity): Matrix;
  interpolation(parity: Parity, points: ArrayLike<number>): Matrix;
  /** The matrix that multiplies each term by a factor. */
  filter(parity: Parity, factor: (degree: number) => number): Matrix;
}

export function halfCircle(count: number): HalfCircle {
  const n = count - 1;
  const nodes = Float64Array.from({ length: count }, (_, j) => (Math.PI * j) / n);
  const half = (j: number): number => (j % n === 0 ? 0.5 : 1);
  const term = { even: Math.cos, odd: Math.sin };
  const analysis = (parity: Parity): Matrix =>
    matrixFrom(count, count, (k, j) => (2 / n) * half(k) * half(j) * term[parity](k * nodes[j]));
  const through = (
    parity: Parity,
    points: ArrayLike<number>,
    image: (degree: number, angle: number) => number,
  ): Matrix =>
    multiply(
      matrixFrom(points.length, count, (i, k) => image(k, points[i])),
      analysis(parity),
    );
  // A march asks for the same points at every step.
  const known = { even: new WeakMap<object, Matrix>(), odd: new WeakMap<object, Matrix>() };
  return {
    nodes,
    weights: nodes.map((_, j) => (half(j) * Math.PI) / n),
    analysis,
    derivative: (parity) =>
      through(parity, nodes, (k, angle) => (parity === "even" ? -k * Math.sin(k * angle) : k * Math.cos(k * angle))),
    interpolation(parity, points) {
      const matrix = known[parity].get(points) ?? through(parity, points, (k, angle) => term[parity](k * angle));
      known[parity].set(points, matrix);
      return matrix;
    },
    filter: (parity, factor) => through(parity, nodes, (k, angle) => factor(k) * term[parity](k * angle)),
  };
}
