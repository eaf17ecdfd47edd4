import { type Factors, factorDense } from "./lu.js";
import { Product } from "./product.js";
import { lease } from "./simd.js";
import { addScaled, dot } from "./vector.js";

/** A dense row-major matrix. */
export interface Matrix {
  readonly rows: number;
  readonly columns: number;
  readonly data: Float64Array;
}

export function matrixFrom(rows: number, columns: number, entry: (row: number, column: number) => number): Matrix {
  const data = new Float64Array(rows * columns);
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) data[i * columns + j] = entry(i, j);
  return { rows, columns, data };
}

export function rowMatrix(entries: ArrayLike<number>): Matrix {
  return { rows: 1, columns: entries.length, data: Float64Array.from(entries) };
}

/** Rows [first, end), sharing storage with the matrix. */
export function rowsOf({ rows, columns, data }: Matrix, first: number, end: number = rows): Matrix {
  return { rows: end - first, columns, data: data.subarray(first * columns, end * columns) };
}

export function transpose(a: Matrix): Matrix {
  return matrixFrom(a.columns, a.rows, (i, j) => a.data[j * a.columns + i]);
}

export function multiply(a: Matrix, b: Matrix): Matrix {
  if (a.columns !== b.rows) throw new RangeError(`multiply: ${a.columns} columns meet ${b.rows} rows`);
  const { value: product, giveBack } = lease(() => new Product(a.rows, a.columns, b.columns));
  product.left.set(a.data);
  product.right.set(b.data);
  const data = product.multiply().slice();
  giveBack();
  return { rows: a.rows, columns: b.columns, data };
}

export function multiplyVector({ rows, columns, data }: Matrix, x: ArrayLike<number>): Float64Array {
  const result = new Float64Array(rows);
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) result[i] += data[i * columns + j] * x[j];
  return result;
}

/**
 * Gram-Schmidt on the rows, in place, twice over for accuracy. Returns each row's length outside those before it.
 * Columns past those `counted` are carried along.
 */
export function orthonormalise({ rows, columns, data }: Matrix, counted: number = columns): number[] {
  const vectors = Array.from({ length: rows }, (_, i) => data.subarray(i * columns, (i + 1) * columns));
  return vectors.map((vector, i) => {
    const head = vector.subarray(0, counted);
    for (let k = 0; k < 2 * i; k++) addScaled(vector, -dot(head, vectors[k % i]), vectors[k % i]);
    const length = Math.sqrt(dot(head, head));
    for (let j = 0; j < columns; j++) vector[j] /= length || 1;
    return length;
  });
}

/** Of a matrix that is known to have one. */
export function inverse(a: Matrix): Matrix {
  const factors = factorDense(a) as Factors;
  const columns = matrixFrom(a.rows, a.rows, (i, j) => Number(i === j));
  for (let j = 0; j < a.rows; j++) factors.solve(columns.data.subarray(j * a.rows, (j + 1) * a.rows));
  return transpose(columns);
}
