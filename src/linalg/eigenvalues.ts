// All the eigenvalues of a real matrix, by Francis's QR iteration (Golub and Van Loan, §7.4 and §7.5).
// ml-matrix's has no limit on its iterations, and on some matrices of small integers it never ends.
import type { Matrix } from "./matrix.js";
import { maxNorm } from "./vector.js";

export interface Complex {
  readonly real: number;
  readonly imaginary: number;
}

/** LAPACK's limits: on the sweeps for each row, and on those that may pass before a cycle is suspected. */
const MOST_SWEEPS_PER_ROW = 30;
const SWEEPS_PER_CYCLE = 10;

export function distance(a: Complex, b: Complex): number {
  return Math.hypot(a.real - b.real, a.imaginary - b.imaginary);
}

/** In no order, and with both of each conjugate pair. Undefined if the iteration does not converge. */
export function eigenvalues({ rows: n, data }: Matrix): Complex[] | undefined {
  // In this unit no product overflows.
  const unit = 2 ** Math.round(Math.log2(maxNorm(data) || 1));
  const h = Array.from({ length: n }, (_, i) => data.slice(i * n, (i + 1) * n).map((entry) => entry / unit));
  for (let k = 1; k + 1 < n; k++) reflect(h, column(h, k - 1, k, n - 1), k, 0, n - 1);
  const found: Complex[] = [];
  for (let last = n - 1, sweeps = 0; last >= 0; ) {
    // A slow block is split where its coupling is negligible beside the whole matrix, and not just its neighbours.
    const first = startOfBlock(h, last, sweeps > 2 * SWEEPS_PER_CYCLE ? 1 : 0);
    if (last - first < 2) {
      found.push(...(first === last ? [{ real: h[last][last], imaginary: 0 }] : trailingPair(h, last)));
      [last, sweeps] = [first - 1, 0];
    } else if (++sweeps > MOST_SWEEPS_PER_ROW * Math.max(10, n)) return undefined;
    else
      sweep(
        h,
        first,
        last,
        sweeps % SWEEPS_PER_CYCLE === 0 ? exceptionalShifts(h, last, sweeps) : trailingPair(h, last),
      );
  }
  return found.map(({ real, imaginary }) => ({ real: real * unit, imaginary: imaginary * unit }));
}

function column(h: readonly Float64Array[], j: number, from: number, to: number): number[] {
  return h.slice(from, to + 1).map((row) => row[j]);
}

/** Applies, on both sides of the block from `first` to `last`, the reflection that turns x, in rows k on, to row k. */
function reflect(h: readonly Float64Array[], x: number[], k: number, first: number, last: number): void {
  if (x.every((value, i) => i === 0 || value === 0)) return;
  const head = x[0] + (x[0] < 0 ? -1 : 1) * Math.hypot(...x);
  const v = x.map((value, i) => (i === 0 ? 1 : value / head));
  const beta = 2 / v.reduce((sum, value) => sum + value * value, 0);
  for (let j = Math.max(first, k - 1); j <= last; j++) {
    let sum = 0;
    for (let i = 0; i < v.length; i++) sum += v[i] * h[k + i][j];
    for (let i = 0; i < v.length; i++) h[k + i][j] -= beta * sum * v[i];
  }
  for (let i = 1; k > first && i < v.length; i++) h[k + i][k - 1] = 0;
  for (let i = first; i <= Math.min(last, k + v.length); i++) {
    const row = h[i];
    let sum = 0;
    for (let j = 0; j < v.length; j++) sum += row[k + j] * v[j];
    for (let j = 0; j < v.length; j++) row[k + j] -= beta * sum * v[j];
  }
}

/** The first row of the trailing block that has no negligible entry under its diagonal. */
function startOfBlock(h: readonly Float64Array[], last: number, leastSize: number): number {
  for (let i = last; i > 0; i--) {
    const size = Math.abs(h[i - 1][i - 1]) + Math.abs(h[i][i]);
    if (Math.abs(h[i][i - 1]) > Number.EPSILON * Math.max(size, leastSize)) continue;
    h[i][i - 1] = 0;
    return i;
  }
  return 0;
}

/** The eigenvalues of the 2×2 block that ends on this row. */
function trailingPair(h: readonly Float64Array[], last: number): Complex[] {
  const d = h[last][last];
  const half = (h[last - 1][last - 1] - d) / 2;
  const product = h[last - 1][last] * h[last][last - 1];
  const discriminant = half * half + product;
  const root = Math.sqrt(Math.abs(discriminant));
  if (discriminant < 0) return [root, -root].map((imaginary) => ({ real: d + half, imaginary }));
  // The smaller offset from d comes from the larger, without cancellation.
  const larger = half + (half < 0 ? -root : root);
  return [larger, -product / larger || 0].map((offset) => ({ real: d + offset, imaginary: 0 }));
}

/** Shifts that have nothing to do with the matrix's symmetries, and so break a cycle. */
function exceptionalShifts(h: readonly Float64Array[], last: number, seed: number): Complex[] {
  const size = Math.abs(h[last][last - 1]) + Math.abs(h[last - 1][last - 2]);
  return [size, -size].map((side) => ({
    real: h[last][last] + size * Math.cos(seed),
    imaginary: side * Math.sin(seed),
  }));
}

/** One double-shift step: the first column of (H − a)(H − b) makes a bulge, which is chased off the block. */
function sweep(h: readonly Float64Array[], first: number, last: number, [a, b]: readonly Complex[]): void {
  const [top, next, third] = h.slice(first, first + 3);
  const bulge = [
    (top[first] - a.real) * (top[first] - b.real) - a.imaginary * b.imaginary + top[first + 1] * next[first],
    next[first] * (top[first] - a.real + (next[first + 1] - b.real)),
    next[first] * third[first + 1],
  ];
  reflect(h, bulge, first, first, last);
  for (let k = first + 1; k < last; k++) reflect(h, column(h, k - 1, k, Math.min(k + 2, last)), k, first, last);
}
