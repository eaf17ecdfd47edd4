import { type Matrix, multiply } from "./matrix.js";
import type { SparseMatrix } from "./sparse.js";

/** A matrix with a few entries in each row, as finite differences have. */
export interface Stencil {
  readonly rows: number;
  readonly columns: number;
  readonly terms: SparseMatrix;
}

/** A dense one may come with finite differences on the same nodes, which precondition it (Orszag, 1980). */
export type Operator = (Matrix & { readonly lowOrder?: Stencil }) | Stencil;

export function applyOperator(operator: Operator, right: Matrix): Matrix {
  if ("data" in operator) return multiply(operator, right);
  const { starts, ends, columns, entries } = operator.terms;
  const width = right.columns;
  const data = new Float64Array(operator.rows * width);
  for (let i = 0; i < operator.rows; i++)
    for (let k = starts[i]; k < ends[i]; k++)
      for (let j = 0; j < width; j++) data[i * width + j] += entries[k] * right.data[columns[k] * width + j];
  return { rows: operator.rows, columns: width, data };
}
