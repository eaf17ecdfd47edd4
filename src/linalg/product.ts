import { allocateArena, type SimdKernels } from "./simd.js";

/** C = A B for row-major matrices of fixed sizes. Fill `left` and `right`, call `multiply`, read `result`. */
export class Product {
  readonly left: Float64Array;
  readonly right: Float64Array;
  readonly result: Float64Array;
  private readonly kernels: SimdKernels;
  private readonly scratch: number;

  constructor(
    readonly rows: number,
    readonly inner: number,
    readonly columns: number,
  ) {
    const arena = allocateArena([rows * inner, inner * columns, rows * columns], Math.max(rows, inner, columns));
    [this.left, this.right, this.result] = arena.arrays;
    this.kernels = arena.kernels;
    this.scratch = arena.scratch;
  }

  /** Saying that `left` is as it was at the last call saves repacking it. */
  multiply(isLeftUnchanged = false): Float64Array {
    const { rows, inner, columns, left, right, result } = this;
    result.fill(0);
    this.kernels.addProduct(
      rows,
      inner,
      columns,
      left.byteOffset,
      right.byteOffset,
      result.byteOffset,
      this.scratch,
      Number(isLeftUnchanged),
    );
    return result;
  }
}
