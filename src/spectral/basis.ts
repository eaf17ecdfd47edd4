import { type Matrix, transpose } from "../linalg/matrix.js";
import { applyOperator, type Operator } from "../linalg/operator.js";

/** The functions of one coordinate that a grid can hold, given by their values at its nodes. */
export interface Basis {
  readonly nodes: Float64Array;
  /** Of its quadrature. */
  readonly weights: Float64Array;
  /** Takes values at the nodes to their derivative there. */
  readonly derivative: Matrix;
  /** The nodes at which every one of the functions is zero. */
  readonly zeros?: readonly number[];
  /** Takes values at the nodes to values at these points. */
  interpolation(points: ArrayLike<number>): Matrix;
  /** One coefficient of the series through these values. */
  coefficient(values: ArrayLike<number>, degree: number): number;
}

/**
 * The size of a series' last two coefficients, which measures what its grid leaves out. Two, since symmetry can make
 * one vanish. The mean and the slope never count.
 */
export function tail(basis: Basis, values: ArrayLike<number>): number {
  const last = basis.nodes.length - 1;
  return Math.hypot(last > 2 ? basis.coefficient(values, last - 1) : 0, basis.coefficient(values, last));
}

/** Values on the product of some bases, the first running fastest, as values on the product of some points. */
export function resample(
  bases: readonly { interpolation(points: ArrayLike<number>): Operator }[],
  values: Float64Array,
  points: readonly ArrayLike<number>[],
): Float64Array {
  // Each product puts its direction last, so that the next comes first.
  return bases.reduce((data, basis, d) => {
    const matrix = basis.interpolation(points[d]);
    return applyOperator(matrix, transpose({ rows: data.length / matrix.columns, columns: matrix.columns, data })).data;
  }, values);
}
