import { type Matrix, matrixFrom, multiplyVector } from "../linalg/matrix.js";
import { dot } from "../linalg/vector.js";
import type { ChebyshevGrid } from "./chebyshev.js";

/** Which of `count` equal shares of [0, 1] a point lies in, and where in it. A joint belongs to the earlier one. */
export function locate(point: number, count: number): { piece: number; local: number } {
  const piece = Math.min(count - 1, Math.max(0, Math.ceil(point * count - 1e-12) - 1));
  return { piece, local: Math.min(1, point * count - piece) };
}

/** Grids on [0, 1], laid end to end on equal shares of [0, 1]. Neighbours share the node at their joint. */
export class PiecewiseGrid {
  readonly nodes: Float64Array;
  readonly weights: Float64Array;
  /** The index of each piece's first node, and last that of the final node. */
  readonly edges: readonly number[];

  constructor(readonly pieces: readonly ChebyshevGrid[]) {
    const edges = [0];
    for (const [k, { nodes }] of pieces.entries()) edges.push(edges[k] + nodes.length - 1);
    this.edges = edges;
    this.nodes = new Float64Array(this.edges[pieces.length] + 1);
    this.weights = this.nodes.slice();
    for (const [k, { nodes, weights }] of pieces.entries()) {
      for (const [i, node] of nodes.entries()) {
        this.nodes[this.edges[k] + i] = (k + node) / pieces.length;
        this.weights[this.edges[k] + i] += weights[i] / pieces.length;
      }
    }
  }

  /** The matrix that takes values at the nodes to values at the given points. */
  interpolation(points: ArrayLike<number>): Matrix {
    const columns = this.nodes.length;
    const data = new Float64Array(points.length * columns);
    for (let i = 0; i < points.length; i++) {
      const { piece, local } = locate(points[i], this.pieces.length);
      data.set(this.pieces[piece].interpolation([local]).data, i * columns + this.edges[piece]);
    }
    return { rows: points.length, columns, data };
  }
}

/** A grid on [0, 1] with its nodes moved by a logistic curve, which crowds them by about exp(atStart) and exp(atEnd). */
export function crowded(grid: ChebyshevGrid, atStart: number, atEnd: number): ChebyshevGrid {
  if (atStart + atEnd === 0) return grid;
  const [low, high, rate] = [Math.tanh(-atStart / 2), Math.tanh(atEnd / 2), (atStart + atEnd) / 2];
  const curve = grid.nodes.map((node) => Math.tanh(rate * node - atStart / 2));
  const nodes = curve.map((value, i) => (i === curve.length - 1 ? 1 : (value - low) / (high - low)));
  const slopes = curve.map((value) => (rate * (1 - value ** 2)) / (high - low));
  const { length } = nodes;
  const derivative = matrixFrom(length, length, (i, j) => grid.derivative.data[i * length + j] / slopes[i]);
  const weights = grid.weights.map((weight, i) => weight * slopes[i]);
  const unmoved = (point: number): number =>
    point === 0 || point === 1 ? point : (Math.atanh(low + point * (high - low)) + atStart / 2) / rate;
  return {
    ...grid,
    nodes,
    derivative,
    weights,
    interpolation: (points) => grid.interpolation(Array.from(points, unmoved)),
    differentiate: (values) => multiplyVector(derivative, values),
    integrate: (values) => dot(weights, values),
    interpolate: (values, point) => grid.interpolate(values, unmoved(point)),
  };
}
