import type { Complex } from "./eigenvalues.js";
import { Lu } from "./lu.js";
import type { Matrix } from "./matrix.js";
import { lease } from "./simd.js";
import { dot, maxNorm } from "./vector.js";

export interface ComplexVector {
  readonly real: Float64Array;
  readonly imaginary: Float64Array;
}

export function lengthOf({ real, imaginary }: ComplexVector): number {
  return Math.sqrt(dot(real, real) + dot(imaginary, imaginary));
}

/**
 * The eigenvector of a known eigenvalue, by inverse iteration. Different seeds give different vectors of a repeated one.
 * A complex system is held as a real one of twice the size.
 */
export function eigenvector({ rows: n, data }: Matrix, { real, imaginary }: Complex, seed: number): ComplexVector {
  const size = imaginary === 0 ? n : 2 * n;
  const unit = Math.hypot(real, imaginary) || maxNorm(data) || 1;
  const { value: lu, giveBack } = lease(() => new Lu(size));
  let vector = new Float64Array(size).fill(Number.NaN);
  // The shift moves off the eigenvalue for as long as the matrix is exactly singular, or the solution overflows.
  for (let offset = Number.EPSILON; offset < 1e3 && !vector.every(Number.isFinite); offset *= 16) {
    lu.matrix.fill(0);
    for (let i = 0; i < size; i++) {
      const [row, corner] = [i % n, i < n ? 0 : n];
      for (let j = 0; j < n; j++) lu.matrix[i * size + corner + j] = data[row * n + j] / unit;
      lu.matrix[i * size + i] -= real / unit + offset;
      if (size > n) lu.matrix[i * size + ((i + n) % size)] = (i < n ? imaginary : -imaginary) / unit;
    }
    if (!lu.factor()) continue;
    vector = vector.map((_, i) => Math.sin((seed + 1) * (i + 1) ** 1.5));
    for (let iteration = 0; iteration < 3; iteration++) {
      lu.solve(vector);
      const largest = maxNorm(vector);
      vector = vector.map((value) => value / largest);
    }
  }
  giveBack();
  return { real: vector.slice(0, n), imaginary: size > n ? vector.slice(n) : new Float64Array(n) };
}
