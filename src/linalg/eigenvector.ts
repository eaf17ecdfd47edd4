import type { Complex } from "./eigenvalues.js";
import { LinearSolver } from "./linear-solver.js";
import type { Matrix } from "./matrix.js";
import { fromDense } from "./sparse.js";
import { dot, maxNorm } from "./vector.js";

export interface ComplexVector {
  readonly real: Float64Array;
  readonly imaginary: Float64Array;
}

export function lengthOf({ real, imaginary }: ComplexVector): number {
  return Math.sqrt(dot(real, real) + dot(imaginary, imaginary));
}

/** The eigenvector of a known eigenvalue, by inverse iteration. Different seeds give different vectors of a repeated one. */
export function eigenvector({ rows: n, data }: Matrix, { real, imaginary }: Complex, seed: number): ComplexVector {
  const isComplex = imaginary !== 0;
  const unit = Math.hypot(real, imaginary) || maxNorm(data) || 1;
  const matrix = fromDense(
    n,
    data.map((entry) => entry / unit),
  );
  const solver = new LinearSolver({ scale: new Float64Array(n).fill(1) }, { isComplex, factors: "exact" });
  let vector = new Float64Array(isComplex ? 2 * n : n).fill(Number.NaN);
  // The shift moves off the eigenvalue for as long as the matrix is exactly singular, or the solution overflows.
  for (let offset = Number.EPSILON; offset < 1e3 && !vector.every(Number.isFinite); offset *= 16) {
    if (!solver.factor(matrix, { real: real / unit + offset, imaginary: imaginary / unit })) continue;
    vector = vector.map((_, i) => Math.sin((seed + 1) * (i + 1) ** 1.5));
    for (let iteration = 0; iteration < 3; iteration++) {
      const largest = maxNorm(solver.precondition(vector));
      vector = vector.map((value) => value / largest);
    }
  }
  solver.release();
  return { real: vector.slice(0, n), imaginary: isComplex ? vector.slice(n) : new Float64Array(n) };
}
