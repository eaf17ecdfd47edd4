import { LinearSolver } from "./linear-solver.js";
import { multiplySparse, type SparseMatrix } from "./sparse.js";
import { maxNorm } from "./vector.js";

const WORST_CONDITION = 1e13;

/**
 * Whether a matrix is clear of being singular. The power method finds how far its inverse magnifies relative changes in
 * its entries, which no choice of units alters.
 */
export function isRegular({ size, starts, ends, columns, entries }: SparseMatrix, scale: Float64Array): boolean {
  const matrix = { size, starts, ends, columns, entries };
  const solver = new LinearSolver({ scale }, { factors: "exact" });
  if (!solver.factor(matrix, 0)) return false;
  const changes = { ...matrix, entries: entries.map((entry, k) => entry * Math.sin(1 + k * k)) };
  let [vector, growth] = [scale, 0];
  for (let power = 0; power < 3; power++) {
    const next = solver.precondition(multiplySparse(changes, vector));
    growth = maxNorm(next) / maxNorm(vector);
    vector = next.map((entry) => entry / growth);
  }
  solver.release();
  return growth < WORST_CONDITION;
}
