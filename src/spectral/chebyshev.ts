import { inverse, type Matrix, matrixFrom, multiplyVector } from "../linalg/matrix.js";
import { dot } from "../linalg/vector.js";

/** Collocation at the Chebyshev-Lobatto nodes of an interval. Every array runs in the order of the nodes. */
export interface ChebyshevGrid {
  /** Ascending, with both ends of the interval among them. */
  readonly nodes: Float64Array;
  /** Takes values at the nodes to the derivative of their interpolant there. */
  readonly derivative: Matrix;
  /** Clenshaw-Curtis quadrature weights. */
  readonly weights: Float64Array;
  /** The matrix that takes values at the nodes to values at the given points. */
  interpolation(points: ArrayLike<number>): Matrix;
  /** The interpolant's coefficients on T₀, T₁, … Their decay shows whether the grid resolves the function. */
  coefficients(values: ArrayLike<number>): Float64Array;
  /** @internal One of those coefficients. */
  coefficient(values: ArrayLike<number>, degree: number): number;
  /** The derivative at the nodes. */
  differentiate(values: ArrayLike<number>): Float64Array;
  /** The integral over the interval. */
  integrate(values: ArrayLike<number>): number;
  /** The value at any point of the interval. */
  interpolate(values: ArrayLike<number>, point: number): number;
}

function once<Value>(make: () => Value): () => Value {
  let value: Value | undefined;
  return () => (value ??= make());
}

/** A grid of `count` nodes on an interval. */
export function chebyshevGrid(count: number, interval: readonly [number, number] = [0, 1]): ChebyshevGrid {
  const [start, end] = interval;
  const length = end - start;
  if (!Number.isInteger(count) || count < 2)
    throw new RangeError(`chebyshevGrid: needs at least 2 nodes, got ${count}`);
  if (!(length > 0 && length < Infinity)) throw new RangeError(`chebyshevGrid: [${interval}] is not an interval`);
  const n = count - 1;
  const sines = Float64Array.from({ length: count }, (_, j) => Math.sin((Math.PI * j) / (2 * n)));
  const cosines = Float64Array.from({ length: 2 * n }, (_, j) => Math.cos((Math.PI * j) / n));
  const ends = sines.map((_, j) => (j === 0 || j === n ? 0.5 : 1));
  const barycentric = ends.map((factor, j) => (j % 2 ? -factor : factor));
  const nodes = sines.map((sine, j) => (j === n ? end : start + length * sine ** 2));
  /** The share of the value at node j in the coefficient of Tₖ. */
  const transform = (k: number, j: number): number => (2 / n) * ends[k] * ends[j] * cosines[(k * (n - j)) % (2 * n)];
  const weights = nodes.map((_, j) => {
    let sum = 0;
    for (let k = n - (n % 2); k >= 0; k -= 2) sum += transform(k, j) / (1 - k * k);
    return length * sum;
  });

  // Each matrix is made when it is first needed.
  const analysis = once(() => matrixFrom(count, count, transform));
  const derivative = once(() => {
    // Differences of nodes as products of sines, which do not cancel near the ends (Don and Solomonoff, 1995).
    const gap = (i: number, j: number): number =>
      length * sines[Math.min(i + j, 2 * n - i - j)] * (i > j ? sines[i - j] : -sines[j - i]);
    const matrix = matrixFrom(count, count, (i, j) => (i === j ? 0 : barycentric[j] / barycentric[i] / gap(i, j)));
    // The diagonal makes each row sum to zero, so that a constant has no derivative.
    for (const [i, sum] of multiplyVector(matrix, new Float64Array(count).fill(1)).entries())
      matrix.data[i * count + i] = -sum;
    return matrix;
  });

  return {
    nodes,
    get derivative() {
      return derivative();
    },
    weights,
    interpolation: (points) => barycentricInterpolation(nodes, barycentric, points),
    coefficients: (values) => multiplyVector(analysis(), values),
    coefficient(values, degree) {
      const { data } = analysis();
      let sum = 0;
      for (let j = 0; j < count; j++) sum += data[degree * count + j] * values[j];
      return sum;
    },
    differentiate: (values) => multiplyVector(derivative(), values),
    integrate: (values) => dot(weights, values),
    interpolate: (values, point) => barycentricValue(nodes, barycentric, values, point),
  };
}

/** The second barycentric formula (Berrut and Trefethen, 2004, eq. 4.2). */
function barycentricValue(
  nodes: Float64Array,
  weights: Float64Array,
  values: ArrayLike<number>,
  point: number,
): number {
  let [sum, total] = [0, 0];
  for (let j = 0; j < nodes.length; j++) {
    if (point === nodes[j]) return values[j];
    const share = weights[j] / (point - nodes[j]);
    sum += share * values[j];
    total += share;
  }
  return sum / total;
}

/** The same as a matrix. */
export function barycentricInterpolation(
  nodes: Float64Array,
  weights: Float64Array,
  points: ArrayLike<number>,
): Matrix {
  const data = new Float64Array(points.length * nodes.length);
  for (let i = 0; i < points.length; i++) {
    const row = data.subarray(i * nodes.length, (i + 1) * nodes.length);
    const hit = nodes.indexOf(points[i]);
    let total = 0;
    for (let j = 0; j < row.length; j++) {
      row[j] = hit < 0 ? weights[j] / (points[i] - nodes[j]) : Number(j === hit);
      total += row[j];
    }
    for (let j = 0; j < row.length; j++) row[j] /= total;
  }
  return { rows: points.length, columns: nodes.length, data };
}

/** The matrix that takes values at a grid's nodes to their integral from its first node, or from its last. */
export function antiderivative({ derivative }: ChebyshevGrid, from: "first" | "last" = "first"): Matrix {
  const { rows, data } = derivative;
  const fixed = from === "first" ? 0 : rows - 1;
  const solved = inverse(matrixFrom(rows, rows, (i, j) => (i === fixed ? Number(i === j) : data[i * rows + j])));
  return matrixFrom(rows, rows, (i, j) => (j === fixed ? 0 : solved.data[i * rows + j]));
}
