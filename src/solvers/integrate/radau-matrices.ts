import { Lu } from "../../linalg/lu.js";
import type { SparseMatrix } from "../../linalg/sparse.js";

/** The eigenvalues of the inverse of Radau IIA's matrix: γ, and α ± iβ. */
export const GAMMA = 3 + Math.cbrt(9) - Math.cbrt(3);
export const ALPHA = 3 + (Math.cbrt(3) - Math.cbrt(9)) / 2;
export const BETA = (3 ** (5 / 6) + 3 ** (7 / 6)) / 2;

/**
 * The two systems into which Newton's method for the three stages splits: γ/h − J, and (α + iβ)/h − J. The complex
 * one is held as a real one of twice the size, with the real parts first, so that the one LU serves both.
 */
export class RadauMatrices {
  readonly real: Lu;
  readonly complex: Lu;
  /** −J, dense. */
  private readonly negated: Float64Array;

  constructor(private readonly size: number) {
    this.complex = new Lu(2 * size);
    this.real = new Lu(size);
    this.negated = new Float64Array(size * size);
  }

  setJacobian({ size, starts, ends, columns, entries }: SparseMatrix): void {
    const { negated } = this;
    negated.fill(0);
    for (let i = 0; i < size; i++)
      for (let k = starts[i]; k < ends[i]; k++) negated[i * size + columns[k]] -= entries[k];
  }

  factor(h: number): boolean {
    const { size: n, negated } = this;
    const [real, complex] = [this.real.matrix, this.complex.matrix];
    real.set(negated);
    complex.fill(0);
    for (let i = 0; i < n; i++) {
      const upper = 2 * n * i;
      const lower = 2 * n * (n + i);
      for (let j = 0; j < n; j++) complex[upper + j] = complex[lower + n + j] = negated[i * n + j];
      real[i * n + i] += GAMMA / h;
      complex[upper + i] += ALPHA / h;
      complex[lower + n + i] += ALPHA / h;
      complex[upper + n + i] = -BETA / h;
      complex[lower + i] = BETA / h;
    }
    return this.real.factor() && this.complex.factor();
  }

  /** An estimate of the largest |λ| of J, from the growth of a vector under its powers. */
  spectralRadius(): number {
    const { size: n, negated } = this;
    let vector = new Float64Array(n).map((_, i) => Math.sin(1 + i * i));
    let next = new Float64Array(n);
    let logGrowth = 0;
    for (let power = 0; power < 10; power++) {
      let largest = 0;
      for (let i = 0; i < n; i++) {
        let sum = 0;
        for (let j = 0; j < n; j++) sum += negated[i * n + j] * vector[j];
        next[i] = sum;
        largest = Math.max(largest, Math.abs(sum));
      }
      if (largest === 0) return 0;
      for (let i = 0; i < n; i++) next[i] /= largest;
      if (power >= 4) logGrowth += Math.log(largest);
      [vector, next] = [next, vector];
    }
    return Math.exp(logGrowth / 6);
  }
}
