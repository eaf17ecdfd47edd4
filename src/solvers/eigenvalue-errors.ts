import { balance, irreducibleBlocks } from "../linalg/balance.js";
import { type Complex, distance, eigenvalues } from "../linalg/eigenvalues.js";
import { type Matrix, matrixFrom } from "../linalg/matrix.js";
import { dot } from "../linalg/vector.js";
import { SolveFailure } from "../model/failure.js";

export interface Eigenvalue extends Complex {
  /** How far it may lie from the true one. */
  readonly error: number;
}

/** Tuned on random matrices with known spectra: the perturbed copies, and the margin on the movement that they show. */
const COPIES = 3;
const MARGIN = 4;
/** Eigenvalues within this many times their movement may be one repeated eigenvalue, which rounding has split. */
const CLUSTER = 30;

export function convergedEigenvalues(matrix: Matrix): Complex[] {
  const values = eigenvalues(matrix);
  if (!values) throw new SolveFailure("The eigenvalues did not converge. Change a parameter slightly.");
  return values;
}

/**
 * Every eigenvalue of a matrix whose entries have a relative error, the rightmost first and one of each conjugate pair.
 * Its condition is measured by how far such errors move it (Kenney and Laub, 1994). Unlike the angle between left and
 * right eigenvectors, that also holds for a repeated eigenvalue.
 */
export function allEigenvalues({ rows, data }: Matrix, entryError: number): Eigenvalue[] {
  return irreducibleBlocks({ rows, columns: rows, data })
    .flatMap((members) => {
      const n = members.length;
      const block = balance(matrixFrom(n, n, (i, j) => data[members[i] * rows + members[j]])).matrix;
      const copies = Array.from({ length: COPIES }, (_, k) =>
        convergedEigenvalues(perturbed(block, entryError, k + 1)),
      );
      const least = Math.sqrt(n) * Number.EPSILON * Math.sqrt(dot(block.data, block.data));
      return convergedEigenvalues(block).map((value, _, values) => {
        const move = Math.max(...copies.map((copy) => Math.min(...copy.map((other) => distance(value, other)))));
        const cluster = values.map((other) => distance(value, other)).filter((gap) => gap < CLUSTER * move);
        return { ...value, error: Math.max(MARGIN * move, ...cluster) + least };
      });
    })
    .filter(({ imaginary }) => imaginary >= 0)
    .sort((a, b) => b.real - a.real);
}

/** The variables are reordered too, so that the iteration rounds differently. */
function perturbed({ rows: n, data }: Matrix, share: number, seed: number): Matrix {
  const place = (i: number): number => (seed % 2 === 0 ? i + seed : n - i + seed) % n;
  return matrixFrom(
    n,
    n,
    (i, j) => data[place(i) * n + place(j)] * (1 + share * Math.sin((seed + i * n + j) ** 2 * seed)),
  );
}
