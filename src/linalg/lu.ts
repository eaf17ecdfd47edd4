import type { Matrix } from "./matrix.js";
import { allocateArena, MOST_BYTES, type SimdKernels } from "./simd.js";

/** Columns of a banded matrix eliminated together. Tuned. */
const PANEL = 96;

/** The inverse of a matrix, exact or approximate. Both methods overwrite their argument. */
export interface Factors {
  solve(b: Float64Array): void;
  solveTransposed(b: Float64Array): void;
}

export type Precision = "single" | "double";

export interface LuOptions {
  /** No entry lies further than this from the diagonal. */
  readonly band?: number;
  /** Single precision takes half the time and memory, and makes a preconditioner rather than an inverse. */
  readonly precision?: Precision;
}

/** A blocked LU with partial pivoting, dense or banded. Fill `matrix`, call `factor`, then solve as often as needed. */
export class Lu implements Factors {
  /** Entry (i, j) is at i · stride + j, so a dense matrix is row-major. `factor` overwrites it with L and U. */
  readonly matrix: Float64Array | Float32Array;
  readonly stride: number;
  /** A right side that is put here is solved for without being copied. */
  readonly vector: Float64Array;
  private readonly vectorAt: number;
  private readonly isSingle: number;
  /** Points the kernels, which other matrices may share, at this one. */
  private readonly select: () => SimdKernels;

  constructor(
    readonly size: number,
    { band = size, precision = "double" }: LuOptions = {},
  ) {
    // Pivoting can double the band above the diagonal.
    const stride = Math.min(size, 3 * band + 2 * PANEL);
    const entries = (size - 1) * stride + size;
    const entryBytes = precision === "single" ? 4 : 8;
    if (entries * entryBytes > MOST_BYTES) throw new RangeError(`Lu: ${size} unknowns are too many to factor in 2 GB`);
    const { kernels, arrays, scratch } = allocateArena([Math.ceil((entries * entryBytes) / 8), size, 2 * size], size);
    const [matrix, vector, lists] = arrays;
    const [at, listsAt, panel] = [matrix.byteOffset, lists.byteOffset, band < size ? PANEL : size];
    this.matrix = precision === "single" ? new Float32Array(matrix.buffer, at, entries) : matrix;
    // A fresh page that is first read and then written, as adding to an entry does, faults twice.
    this.matrix.fill(0);
    this.stride = stride;
    [this.vector, this.vectorAt] = [vector, vector.byteOffset];
    this.isSingle = Number(precision === "single");
    this.select = () => {
      kernels.select(size, band, panel, at, stride * entryBytes, listsAt, scratch);
      return kernels;
    };
  }

  /** Returns false if a pivot is zero or not finite; the factors are then unusable. */
  factor(): boolean {
    return this.select().factor(this.isSingle) !== 0;
  }

  /** Overwrites b with the solution of A x = b. */
  solve(b: Float64Array): void {
    const { vector } = this;
    if (b !== vector) vector.set(b);
    this.select().solve(this.isSingle, this.vectorAt);
    if (b !== vector) b.set(vector);
  }

  /** Overwrites b with the solution of Aᵀ x = b. */
  solveTransposed(b: Float64Array): void {
    this.vector.set(b);
    this.select().solveTransposed(this.isSingle, this.vectorAt);
    b.set(this.vector);
  }
}

/** The factors of a square matrix, or undefined if it is singular. */
export function factorDense({ rows, data }: Matrix): Factors | undefined {
  const lu = new Lu(rows);
  lu.matrix.set(data);
  return lu.factor() ? lu : undefined;
}
