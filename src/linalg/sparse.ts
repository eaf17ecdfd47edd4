import type { Complex } from "./eigenvalues.js";
import { maxNorm } from "./vector.js";

/** A square matrix. Row i has the entries from starts[i] up to ends[i], in any order; repeated columns add up. */
export interface SparseMatrix {
  readonly size: number;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  readonly columns: Int32Array;
  readonly entries: Float64Array;
}

/** ∂q/∂x, with what a linear solver can use of its structure. */
export interface Jacobian extends SparseMatrix {
  /** If the entries are only those of a low-order operator on the same nodes: the true matrix, and products with it. */
  readonly exact?: {
    times(x: Float64Array): Float64Array;
    timesTransposed(x: Float64Array): Float64Array;
    matrix(): SparseMatrix;
  };
  /**
   * If the unknowns are several copies of a state, as a state and its sensitivities are: the block that stands all down
   * the diagonal. The entries are then only those by which the first copy drives the others.
   */
  readonly diagonalBlock?: Jacobian;
}

/** αM − J, and the unit in which to take each unknown. */
export interface ShiftedMatrix {
  readonly jacobian: Jacobian;
  /** M. By default the identity. */
  readonly mass?: SparseMatrix;
  readonly shift: Complex;
  readonly scale: Float64Array;
}

export function multiplySparse(
  { size, starts, ends, columns, entries }: SparseMatrix,
  x: Float64Array,
  result: Float64Array = new Float64Array(size),
): Float64Array {
  for (let i = 0; i < size; i++) {
    let sum = 0;
    for (let k = starts[i], end = ends[i]; k < end; k++) sum += entries[k] * x[columns[k]];
    result[i] = sum;
  }
  return result;
}

export function multiplySparseTransposed(
  { size, starts, ends, columns, entries }: SparseMatrix,
  x: Float64Array,
): Float64Array {
  const result = new Float64Array(size);
  for (let i = 0; i < size; i++) {
    for (let k = starts[i], end = ends[i]; k < end; k++) result[columns[k]] += entries[k] * x[i];
  }
  return result;
}

export function diagonalOf(
  { size, starts, ends, columns, entries }: SparseMatrix,
  diagonal: Float64Array = new Float64Array(size),
): Float64Array {
  for (let i = 0; i < size; i++) {
    diagonal[i] = 0;
    for (let k = starts[i], end = ends[i]; k < end; k++) if (columns[k] === i) diagonal[i] += entries[k];
  }
  return diagonal;
}

export function isDiagonal({ size, starts, ends, columns }: SparseMatrix): boolean {
  for (let i = 0; i < size; i++) for (let k = starts[i]; k < ends[i]; k++) if (columns[k] !== i) return false;
  return true;
}

export function countEntries({ size, starts, ends }: SparseMatrix): number {
  let count = 0;
  for (let i = 0; i < size; i++) count += ends[i] - starts[i];
  return count;
}

/** (αM − J) x, or the conjugate transpose times x. A complex x is its real part followed by its imaginary part. */
export function multiplyShifted(
  { jacobian, mass, shift }: ShiftedMatrix,
  x: Float64Array,
  isTransposed: boolean,
): Float64Array {
  const { size, exact } = jacobian;
  const multiply = isTransposed ? multiplySparseTransposed : multiplySparse;
  const result = new Float64Array(x.length);
  for (let at = 0; at < x.length; at += size) {
    const part = x.subarray(at, at + size);
    const product = exact ? exact[isTransposed ? "timesTransposed" : "times"](part) : multiply(jacobian, part);
    const weighted = mass ? multiply(mass, part) : part;
    for (let i = 0; i < size; i++) result[at + i] += shift.real * weighted[i] - product[i];
    const across = (at === 0) === isTransposed ? -shift.imaginary : shift.imaginary;
    if (x.length > size) for (let i = 0; i < size; i++) result[size - at + i] += across * weighted[i];
  }
  return result;
}

/** Adds the matrix to a row-major dense one. */
export function addToDense({ size, starts, ends, columns, entries }: SparseMatrix, dense: Float64Array): void {
  for (let i = 0; i < size; i++) {
    for (let k = starts[i], end = ends[i]; k < end; k++) dense[i * size + columns[k]] += entries[k];
  }
}

/** S⁻¹(αM − J)S for a real α, where S is the diagonal matrix of `scale`. */
export function shiftAndScale({ jacobian, mass, shift, scale }: ShiftedMatrix): SparseMatrix {
  const { size, starts, ends, columns, entries } = jacobian;
  const count = countEntries(jacobian) + (mass ? countEntries(mass) : size);
  const offsets = new Int32Array(size + 1);
  const result = {
    size,
    starts: offsets.subarray(0, size),
    ends: offsets.subarray(1),
    columns: new Int32Array(count),
    entries: new Float64Array(count),
  };
  for (let i = 0, to = 0; i < size; i++) {
    const factor = -1 / scale[i];
    for (let k = starts[i], end = ends[i]; k < end; k++, to++) {
      result.columns[to] = columns[k];
      result.entries[to] = factor * entries[k] * scale[columns[k]];
    }
    for (let k = mass?.starts[i] ?? 0, end = mass?.ends[i] ?? 1; k < end; k++, to++) {
      result.columns[to] = mass?.columns[k] ?? i;
      result.entries[to] = shift.real * (mass ? (mass.entries[k] * scale[mass.columns[k]]) / scale[i] : 1);
    }
    offsets[i + 1] = to;
  }
  return result;
}

/** Σⱼ |aᵢⱼ| for each row. */
export function rowSums({ starts, ends, entries }: SparseMatrix): Float64Array {
  return Float64Array.from(starts, (start, i) => {
    let sum = 0;
    for (let k = start; k < ends[i]; k++) sum += Math.abs(entries[k]);
    return sum;
  });
}

/** An estimate of the largest |λ| of a linear map, from the growth of a vector. */
export function radiusOf(size: number, times: (x: Float64Array) => Float64Array): number {
  let vector: Float64Array = new Float64Array(size).map((_, i) => Math.sin(1 + i * i));
  let logGrowth = 0;
  for (let power = 0; power < 10; power++) {
    vector = times(vector);
    const largest = maxNorm(vector);
    if (largest === 0) return 0;
    for (let i = 0; i < size; i++) vector[i] /= largest;
    if (power >= 4) logGrowth += Math.log(largest);
  }
  return Math.exp(logGrowth / 6);
}

/** The same of a Jacobian. Given groups, only the entries between them count. */
export function spectralRadius(jacobian: Jacobian, groups: readonly Int32Array[] = []): number {
  const { size, starts, ends, columns, entries, exact, diagonalBlock } = jacobian;
  if (diagonalBlock) return spectralRadius(diagonalBlock, groups);
  if (exact && groups.length === 0) return radiusOf(size, (x) => exact.times(x));
  const groupOf = new Int32Array(size);
  for (const [group, members] of groups.entries()) for (const i of members) groupOf[i] = group;
  let spare: Float64Array = new Float64Array(size);
  return radiusOf(size, (x) => {
    const product = spare;
    for (let i = 0; i < size; i++) {
      const own = groups.length > 0 ? groupOf[i] : -1;
      let sum = 0;
      for (let k = starts[i]; k < ends[i]; k++) if (groupOf[columns[k]] !== own) sum += entries[k] * x[columns[k]];
      product[i] = sum;
    }
    spare = x;
    return product;
  });
}

/** A row-major dense matrix, whose entries it shares. */
export function fromDense(size: number, entries: Float64Array): SparseMatrix {
  const starts = new Int32Array(size).map((_, i) => i * size);
  const columns = new Int32Array(size * size).map((_, k) => k % size);
  return { size, starts, ends: starts.map((start) => start + size), columns, entries };
}

export function sparseIdentity(size: number): SparseMatrix {
  const offsets = new Int32Array(size + 1).map((_, i) => i);
  const starts = offsets.subarray(0, size);
  return { size, starts, ends: offsets.subarray(1), columns: starts, entries: new Float64Array(size).fill(1) };
}

/** From each row's list of columns and entries. */
export function fromRows(rows: readonly (readonly (readonly [number, number])[])[]): SparseMatrix {
  const ends = new Int32Array(rows.length);
  for (const [i, row] of rows.entries()) ends[i] = (ends[i - 1] ?? 0) + row.length;
  const terms = rows.flat();
  const [columns, entries] = [
    Int32Array.from(terms, ([column]) => column),
    Float64Array.from(terms, ([, entry]) => entry),
  ];
  return { size: rows.length, starts: ends.map((end, i) => end - rows[i].length), ends, columns, entries };
}

/** From a function that adds the entries of each row in turn. */
export function byRows(
  size: number,
  fill: (row: number, add: (column: number, entry: number) => void) => void,
): SparseMatrix {
  const [offsets, columns, entries] = [new Int32Array(size + 1), [] as number[], [] as number[]];
  const add = (column: number, entry: number): void => {
    columns.push(column);
    entries.push(entry);
  };
  for (let i = 0; i < size; i++) {
    fill(i, add);
    offsets[i + 1] = columns.length;
  }
  const [starts, ends] = [offsets.subarray(0, size), offsets.subarray(1)];
  return { size, starts, ends, columns: Int32Array.from(columns), entries: Float64Array.from(entries) };
}

export function transposeSparse({ size, starts, ends, columns, entries }: SparseMatrix): SparseMatrix {
  const offsets = new Int32Array(size + 1);
  for (let i = 0; i < size; i++) for (let k = starts[i]; k < ends[i]; k++) offsets[columns[k] + 1]++;
  for (let j = 0; j < size; j++) offsets[j + 1] += offsets[j];
  const [filled, rows, moved] = [
    offsets.slice(0, size),
    new Int32Array(offsets[size]),
    new Float64Array(offsets[size]),
  ];
  for (let i = 0; i < size; i++) {
    for (let k = starts[i]; k < ends[i]; k++) {
      rows[filled[columns[k]]] = i;
      moved[filled[columns[k]]++] = entries[k];
    }
  }
  return { size, starts: offsets.subarray(0, size), ends: filled, columns: rows, entries: moved };
}

export function forRow(matrix: SparseMatrix, row: number, visit: (column: number, entry: number) => void): void {
  for (let k = matrix.starts[row]; k < matrix.ends[row]; k++) visit(matrix.columns[k], matrix.entries[k]);
}

/** The largest row sum of S⁻¹ A S, which bounds the size of its eigenvalues. */
export function scaledNorm({ size, starts, ends, columns, entries }: SparseMatrix, scale: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < size; i++) {
    let sum = 0;
    for (let k = starts[i], end = ends[i]; k < end; k++) sum += Math.abs(entries[k]) * scale[columns[k]];
    largest = Math.max(largest, sum / scale[i]);
  }
  return largest;
}
