import { allocateArena, type SimdKernels } from "./simd.js";

const STRIP = 16;

/** A matrix in single precision, laid out for many products with a vector. Fill `input`, then call `multiply`. */
export class SingleMatrix {
  readonly input: Float32Array;
  private readonly output: Float32Array;
  private readonly entries: Float32Array;
  private readonly kernels: SimdKernels;
  private readonly pointers: readonly [number, number, number];

  constructor(rows: number, columns: number) {
    const padded = STRIP * Math.ceil(rows / STRIP);
    const lengths = [padded * columns, columns, padded];
    const { kernels, arrays } = allocateArena(
      lengths.map((length) => Math.ceil(length / 2)),
      0,
    );
    [this.entries, this.input, this.output] = arrays.map(
      ({ buffer, byteOffset }, k) => new Float32Array(buffer, byteOffset, lengths[k]),
    );
    this.kernels = kernels;
    this.pointers = [this.entries.byteOffset, this.input.byteOffset, this.output.byteOffset];
  }

  setColumn(column: number, values: Float64Array): void {
    const { entries, input } = this;
    for (let i = 0; i < values.length; i++)
      entries[(Math.floor(i / STRIP) * input.length + column) * STRIP + (i % STRIP)] = values[i];
  }

  /** The result holds until the next call. */
  multiply(): Float32Array {
    const { pointers, input, output } = this;
    this.kernels.stripProduct(output.length / STRIP, input.length, pointers[0], pointers[1], pointers[2]);
    return output;
  }
}
