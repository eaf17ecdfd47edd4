import { allocateArena, type SimdKernels } from "./simd.js";

/** WebAssembly addresses 4 GB, and the pointers that cross into it must stay below half of that. */
export const LARGEST_LU = 16000;

/** A blocked LU with partial pivoting. Fill `matrix`, call `factor`, then solve as often as needed. */
export class Lu {
  /** Row-major. `factor` overwrites it with L and U. */
  readonly matrix: Float64Array;
  private readonly vector: Float64Array;
  private readonly kernels: SimdKernels;
  private readonly at: { matrix: number; vector: number; pivots: number; scratch: number };

  constructor(readonly size: number) {
    if (size > LARGEST_LU)
      throw new RangeError(`Lu: a dense factorisation takes at most ${LARGEST_LU} unknowns, got ${size}`);
    const { kernels, arrays, scratch } = allocateArena([size * size, size, size], size);
    [this.matrix, this.vector] = arrays;
    this.kernels = kernels;
    this.at = { matrix: arrays[0].byteOffset, vector: arrays[1].byteOffset, pivots: arrays[2].byteOffset, scratch };
  }

  /** Returns false if a pivot is zero or not finite; the factors are then unusable. */
  factor(): boolean {
    const { size, at } = this;
    return this.kernels.factor(size, at.matrix, at.pivots, 0, size, at.scratch) !== 0;
  }

  /** Overwrites b with the solution of A x = b. */
  solve(b: Float64Array): void {
    this.vector.set(b);
    this.kernels.solve(this.size, this.at.matrix, this.at.pivots, this.at.vector);
    b.set(this.vector);
  }

  /** Overwrites b with the solution of Aᵀ x = b. */
  solveTransposed(b: Float64Array): void {
    this.vector.set(b);
    this.kernels.solveTransposed(this.size, this.at.matrix, this.at.pivots, this.at.vector);
    b.set(this.vector);
  }
}
