// A state and its sensitivities make αM − J block triangular, with one block all down the diagonal.
import type { Factors } from "./lu.js";
import { byRows, forRow, type SparseMatrix } from "./sparse.js";

/** The first `size` rows, of a matrix in which they have no other columns. */
export function leadingBlock({ starts, ends, columns, entries }: SparseMatrix, size: number): SparseMatrix {
  return { size, starts: starts.subarray(0, size), ends: ends.subarray(0, size), columns, entries };
}

/** The whole matrix, with its block written out all down the diagonal. */
export function withCopies(drive: SparseMatrix, block: SparseMatrix): SparseMatrix {
  return byRows(drive.size, (i, add) => {
    const row = i % block.size;
    forRow(block, row, (column, entry) => add(i - row + column, entry));
    forRow(drive, i, add);
  });
}

/**
 * Overwrites b with the solution, by block substitution. `drive` holds the entries of J by which the first copy drives
 * the others, and `solveBlock` solves with the diagonal block, of `size` unknowns, in place or not. `own` has room
 * for one copy.
 */
export function solveCopies(
  drive: SparseMatrix,
  size: number,
  own: Float64Array,
  b: Float64Array,
  method: keyof Factors,
  solveBlock: (b: Float64Array) => Float64Array,
): Float64Array {
  const { size: whole, starts, ends, columns, entries } = drive;
  const parts = b.length / whole;
  const solveCopy = (first: number): void => {
    for (let part = 0; part < parts; part++)
      for (let i = 0; i < size; i++) own[part * size + i] = b[part * whole + first + i];
    const x = solveBlock(own);
    for (let part = 0; part < parts; part++)
      for (let i = 0; i < size; i++) b[part * whole + first + i] = x[part * size + i];
  };
  if (method === "solve") {
    solveCopy(0);
    for (let at = 0; at < b.length; at += whole)
      for (let i = size; i < whole; i++)
        for (let k = starts[i], end = ends[i]; k < end; k++) b[at + i] += entries[k] * b[at + columns[k]];
  }
  for (let first = size; first < whole; first += size) solveCopy(first);
  if (method === "solveTransposed") {
    for (let at = 0; at < b.length; at += whole)
      for (let i = size; i < whole; i++)
        for (let k = starts[i], end = ends[i]; k < end; k++) b[at + columns[k]] += entries[k] * b[at + i];
    solveCopy(0);
  }
  return b;
}
