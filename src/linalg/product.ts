import { allocateArena, type SimdKernels } from "./simd.js";

/** Up to this many entries in the right matrix, it stays in the first-level cache and need not be packed. */
const SMALL = 3000;

/** C = A B for row-major matrices of fixed sizes. Fill `left` and `right`, call `multiply`, read `result`. */
export class Product {
  readonly left: Float64Array;
  readonly right: Float64Array;
  readonly result: Float64Array;
  private readonly kernels: SimdKernels;
  private readonly scratch: number;
  private readonly isSmall: boolean;
  /** Reading `byteOffset` is as slow as a small product. */
  private readonly pointers: readonly number[];

  constructor(
    readonly rows: number,
    readonly inner: number,
    readonly columns: number,
  ) {
    this.isSmall = inner * columns <= SMALL || rows <= 4;
    const packed = this.isSmall ? 0 : Math.max(rows, inner, columns);
    const arena = allocateArena([rows * inner, inner * columns, rows * columns], packed);
    [this.left, this.right, this.result] = arena.arrays;
    this.pointers = arena.arrays.map((array) => array.byteOffset);
    this.kernels = arena.kernels;
    this.scratch = arena.scratch;
  }

  multiply(): Float64Array {
    const { rows, inner, columns, pointers, kernels } = this;
    if (this.isSmall) kernels.smallProduct(rows, inner, columns, pointers[0], pointers[1], pointers[2]);
    else kernels.packedProduct(rows, inner, columns, pointers[0], pointers[1], pointers[2], this.scratch);
    return this.result;
  }
}
