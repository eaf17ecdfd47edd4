// The bases on which a user's equations can be put. Each covers the interval from 0 to 1.
import { type Matrix, matrixFrom, multiply, multiplyVector } from "../linalg/matrix.js";
import { applyOperator, type Operator } from "../linalg/operator.js";
import { maxNorm } from "../linalg/vector.js";
import { type Basis, tail } from "./basis.js";
import { chebyshevGrid } from "./chebyshev.js";
import { differences, differenceWeights, type NodeLine, stencilAt } from "./stencils.js";

/** A basis with derivatives of any order, whose operators need not be dense. */
export interface AxisBasis extends Pick<Basis, "nodes" | "weights" | "zeros"> {
  derivativeOf(order: number): Operator;
  interpolation(points: ArrayLike<number>): Operator;
  /** The size of what the grid leaves out of these values. */
  tail(values: Float64Array): number;
}

/** Lines that share an operator are multiplied together, so each order has only one. */
function byOrder(make: (order: number) => Operator): (order: number) => Operator {
  const made: Operator[] = [];
  return (order) => (made[order] ??= make(order));
}

/** With the diagonal that leaves a constant no derivative, which lessens the round-off. */
function withZeroSums(matrix: Matrix): Matrix {
  const sums = multiplyVector(matrix, new Float64Array(matrix.rows).fill(1));
  return {
    ...matrix,
    data: matrix.data.map((entry, at) => (at % (matrix.rows + 1) ? entry : entry - sums[at % matrix.rows])),
  };
}

/** If `isPreconditioned`, each derivative comes with finite differences on the same nodes. */
export function chebyshevAxis(count: number, isPreconditioned: boolean): AxisBasis {
  const grid = chebyshevGrid(count);
  const line = { count, isPeriodic: false, positions: grid.nodes, unit: 1 };
  const power = (order: number): Matrix =>
    order === 1 ? grid.derivative : withZeroSums(multiply(grid.derivative, power(order - 1)));
  return {
    ...{ nodes: grid.nodes, weights: grid.weights, interpolation: grid.interpolation },
    derivativeOf: byOrder((order) => ({
      ...power(order),
      lowOrder: isPreconditioned ? differences(line, order, 2) : undefined,
    })),
    tail: (values) => tail(grid, values),
  };
}

/** Trigonometric interpolation at evenly spaced nodes (Trefethen, 2000, ch. 3). */
export function fourierAxis(count: number, isPreconditioned: boolean): AxisBasis {
  const nodes = Float64Array.from({ length: count }, (_, j) => j / count);
  const cosines = nodes.map((node) => Math.cos(2 * Math.PI * node));
  const sines = nodes.map((node) => Math.sin(2 * Math.PI * node));
  const highest = Math.floor(count / 2);
  const share = (k: number): number => (2 * k === count ? 1 : 2) / count;
  const derivative = (order: number): Matrix => {
    const [wave, sign] = [order % 2 ? sines : cosines, (-1) ** Math.ceil(order / 2)];
    const column = nodes.map((_, j) => {
      let sum = 0;
      for (let k = 1; k <= highest; k++) sum += share(k) * (2 * Math.PI * k) ** order * wave[(k * j) % count];
      return sign * sum;
    });
    return withZeroSums(matrixFrom(count, count, (i, j) => column[(i - j + count) % count]));
  };
  const cardinal = (offset: number): number => {
    const angle = Math.PI * (offset - Math.round(offset));
    return angle === 0 ? 1 : Math.sin(count * angle) / (count * (count % 2 ? Math.sin(angle) : Math.tan(angle)));
  };
  const line = { count, isPeriodic: true, unit: 1 / count };
  return {
    ...{ nodes, weights: nodes.map(() => 1 / count) },
    derivativeOf: byOrder((order) => ({
      ...derivative(order),
      lowOrder: isPreconditioned ? differences(line, order, 2) : undefined,
    })),
    interpolation: (points) => matrixFrom(points.length, count, (i, j) => cardinal(points[i] - nodes[j])),
    // Four wavenumbers, since a pattern that repeats has only every second or third.
    tail(values) {
      let largest = 0;
      for (let k = Math.max(2, highest - 3); k <= highest; k++) {
        let [even, odd] = [0, 0];
        for (let j = 0; j < count; j++) {
          even += values[j] * cosines[(k * j) % count];
          odd += values[j] * sines[(k * j) % count];
        }
        largest = Math.max(largest, share(k) * Math.hypot(even, odd));
      }
      return largest;
    },
  };
}

/** Evenly spaced nodes, with differences of the second or fourth order. Values between them have two orders more. */
export function differenceAxis(count: number, accuracy: number, isPeriodic: boolean): AxisBasis {
  const cells = isPeriodic ? count : count - 1;
  const line: NodeLine = { count, isPeriodic, unit: 1 / cells };
  const width = Math.min(count, accuracy + 2);
  const weights = new Float64Array(count).fill(1 / cells);
  for (const [j, change] of isPeriodic ? [] : endCorrections(accuracy + 1).entries()) {
    weights[j] += change / cells;
    weights[cells - j] += change / cells;
  }
  const derivativeOf = byOrder((order) => differences(line, order, accuracy));
  const finest = byOrder((order) => differences({ ...line, unit: 2 }, order, 2));
  return {
    ...{ nodes: weights.map((_, j) => j / cells), weights, derivativeOf },
    interpolation(points) {
      const places = Float64Array.from(points, (point) => point * cells);
      return stencilAt(line, places, 0, (row) => [Math.floor(places[row]) - accuracy / 2, width]);
    },
    // In units of two cells, a high difference of a sawtooth is its amplitude.
    tail: (data) => maxNorm(applyOperator(finest(accuracy + 2), { rows: count, columns: 1, data }).data),
  };
}

/** Bernoulli's numbers B₂ and B₄. */
const BERNOULLI = [1 / 6, -1 / 30];

/** What the first few of a row of unit weights gain, so that their sum is an integral: Euler and Maclaurin's end terms. */
function endCorrections(count: number): number[] {
  const offsets = Array.from({ length: count }, (_, j) => j);
  const changes = offsets.map((j): number => (j === 0 ? -0.5 : 0));
  for (let order = 1, factorial = 2; order < count; order += 2, factorial *= order * (order + 1))
    for (const [j, weight] of differenceWeights(offsets, order).entries())
      changes[j] += (BERNOULLI[(order - 1) / 2] * weight) / factorial;
  return changes;
}
