import { byRows, forRow, fromRows, type SparseMatrix } from "./sparse.js";

/** The constant matrix of M dx/dτ = q. If it is singular, some combinations of the equations are constraints. */
export interface Mass {
  readonly matrix: SparseMatrix;
  /** Row i is empty, unless row i of M follows from the others. It then holds weights y with yᵀM = 0, and so yᵀq = 0. */
  readonly constraints: SparseMatrix;
  readonly constraintCount: number;
}

/** What elimination leaves of an entry is round-off if it is under this share of the terms that made it. */
const CANCELLED = 1e-13;

/** Finds the rows that depend on earlier ones, by Gaussian elimination. */
export function massOf(matrix: SparseMatrix): Mass {
  const { size, starts, ends, columns, entries } = matrix;
  /** For each independent row: what is left of it, its pivot's column, and the multiples of earlier rows that it lost. */
  const reduced = new Map<number, { row: Map<number, number>; pivot: number; multiples: Map<number, number> }>();
  const rowOfPivot = new Int32Array(size).fill(size);
  const weights: [number, number][][] = [];
  for (let i = 0; i < size; i++) {
    const [row, multiples] = [new Map<number, number>(), new Map<number, number>()];
    for (let k = starts[i]; k < ends[i]; k++) addTo(row, columns[k], entries[k]);
    const earliest = (): number => [...row.keys()].reduce((least, j) => Math.min(least, rowOfPivot[j]), size);
    for (let k = earliest(), above = reduced.get(k); above; k = earliest(), above = reduced.get(k)) {
      const multiple = (row.get(above.pivot) as number) / (above.row.get(above.pivot) as number);
      for (const [j, entry] of above.row) addTo(row, j, -multiple * entry);
      multiples.set(k, multiple);
    }
    if (row.size > 0) {
      const [pivot] = [...row].reduce((best, next) => (Math.abs(next[1]) > Math.abs(best[1]) ? next : best));
      reduced.set(i, { row, pivot, multiples });
      rowOfPivot[pivot] = i;
      weights.push([]);
      continue;
    }
    // Row i is a sum of reduced rows, and back substitution gives it in the original ones.
    for (let k = i - 1; multiples.size > 0 && k >= 0; k--)
      for (const [j, multiple] of multiples.has(k) ? (reduced.get(k)?.multiples ?? []) : [])
        addTo(multiples, j, -multiple * (multiples.get(k) as number));
    weights.push([[i, 1], ...Array.from(multiples, ([k, multiple]): [number, number] => [k, -multiple])]);
  }
  return { matrix, constraints: fromRows(weights), constraintCount: size - reduced.size };
}

function addTo(row: Map<number, number>, column: number, term: number): void {
  const sum = (row.get(column) ?? 0) + term;
  if (Math.abs(sum) > CANCELLED * Math.abs(term)) row.set(column, sum);
  else row.delete(column);
}

/** The mass of a system whose equations are either rates or, where `isConstraint` is set, constraints. */
export function semiExplicitMass(isConstraint: Uint8Array): Mass {
  const diagonal = (flag: number): SparseMatrix =>
    byRows(isConstraint.length, (i, add) => isConstraint[i] === flag && add(i, 1));
  const constraints = diagonal(1);
  return { matrix: diagonal(0), constraints, constraintCount: constraints.columns.length };
}

export function isConstraint({ constraints }: Mass, row: number): boolean {
  return constraints.ends[row] > constraints.starts[row];
}

/** The same matrix, so many times down a diagonal. */
export function repeatedMass({ matrix, constraints, constraintCount }: Mass, copies: number): Mass {
  const { size } = matrix;
  const repeated = (block: SparseMatrix): SparseMatrix =>
    byRows(copies * size, (i, add) => forRow(block, i % size, (column, entry) => add(i - (i % size) + column, entry)));
  return { matrix: repeated(matrix), constraints: repeated(constraints), constraintCount: copies * constraintCount };
}
