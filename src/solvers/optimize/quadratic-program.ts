import { CholeskyDecomposition, inverse, Matrix, solve } from "ml-matrix";
import { dot } from "../../linalg/vector.js";

/** normal · d ≥ least. */
export interface Inequality {
  readonly normal: readonly number[];
  readonly least: number;
}

/** The u ≥ 0 that brings Σ uₖ columnₖ nearest to the target (Lawson and Hanson, Solving Least Squares Problems, §23.3). */
function nonNegativeLeastSquares(
  columns: readonly number[][],
  target: readonly number[],
): { u: number[]; residual: number[] } {
  let u = columns.map(() => 0);
  let residual = [...target];
  for (let iteration = 0; iteration < 10 * columns.length; iteration++) {
    const gains = columns.map((column, k) => (u[k] > 0 ? 0 : dot(column, residual)));
    const entering = gains.indexOf(Math.max(...gains));
    if (!(gains[entering] > 1e-13)) break;
    let free = u.flatMap((value, k) => (value > 0 || k === entering ? [k] : []));
    while (free.length > 0) {
      const chosen = new Matrix(free.map((k) => columns[k])).transpose();
      const best = solve(chosen, Matrix.columnVector([...target]), true).getColumn(0);
      const room = free.map((k, i) => (best[i] > 0 ? 1 : u[k] / (u[k] - best[i]) || 0));
      const fraction = Math.min(...room);
      u = u.map((value, k) => {
        const i = free.indexOf(k);
        return i < 0 || (room[i] === fraction && best[i] <= 0) ? 0 : value + fraction * (best[i] - value);
      });
      if (fraction === 1) break;
      free = free.filter((k) => u[k] > 0);
    }
    residual = target.map((value, i) => columns.reduce((left, column, k) => left - u[k] * column[i], value));
  }
  return { u, residual };
}

/**
 * Minimises ½ dᵀBd + gᵀd subject to inequalities, for a positive definite B, or returns undefined if they cannot all
 * hold. In the variables y = Lᵀd + L⁻¹g it is the nearest point of a polyhedron (Lawson and Hanson, §23.4).
 */
export function solveQuadraticProgram(
  hessian: number[][],
  gradient: readonly number[],
  inequalities: readonly Inequality[],
): { step: number[]; multipliers: number[] } | undefined {
  const rows = inverse(new CholeskyDecomposition(hessian).lowerTriangularMatrix).to2DArray();
  const transform = (vector: readonly number[]): number[] => rows.map((row) => dot(row, vector));
  const offset = transform(gradient);
  const raw = inequalities.map(({ normal, least }) => [...transform(normal), least + dot(transform(normal), offset)]);
  const lengths = raw.map((column) => Math.hypot(...column.slice(0, -1)) || 1e-30);
  const n = gradient.length;
  // Distances are taken in units of the largest violation, so that the test for a solution does not depend on scale.
  const unit = Math.max(1e-30, ...raw.map((column, k) => column[n] / lengths[k]));
  const columns = raw.map((column, k) =>
    column.map((value, i) => (i === n ? Math.max(-1e8, value / lengths[k] / unit) : value / lengths[k])),
  );
  const { u, residual } = nonNegativeLeastSquares(columns, [...offset.map(() => 0), 1]);
  if (!(residual[n] > 1e-10)) return undefined;
  const y = offset.map((value, i) => (-unit * residual[i]) / residual[n] - value);
  return {
    step: y.map((_, j) => rows.reduce((sum, row, i) => sum + row[j] * y[i], 0)),
    multipliers: u.map((value, k) => (unit * value) / residual[n] / lengths[k]),
  };
}
