import { allocateArena, type Parts, type SimdKernels, wholeNumbers } from "./simd.js";
import type { BandAnalysis } from "./sparse-analysis.js";
import type { ScaledSum, SparseLu } from "./sparse-factors.js";

/** The LU of a band too narrow for the panels of `Lu`, real or complex. */
export class BandLu implements SparseLu {
  readonly vector: Float64Array;
  private readonly matrix: Float64Array;
  private readonly lower: Float64Array;
  private readonly lists: Int32Array;
  private readonly kernels: SimdKernels;
  private upperEnd = 0;

  constructor(
    private readonly analysis: BandAnalysis,
    private readonly parts: Parts,
  ) {
    const { below, above } = analysis;
    const size = analysis.placeOf.length;
    const lengths = [1, 2 * below + above + 1, below].map((width) => parts * width * size);
    const { kernels, arrays } = allocateArena([...lengths, size], 0);
    [this.vector, this.matrix, this.lower] = arrays;
    this.lists = wholeNumbers(arrays[3]);
    this.kernels = kernels;
  }

  factor({ summands, rowScale, columnScale }: ScaledSum): boolean {
    const { matrix, lower, lists, parts } = this;
    const { below, above, placeOf } = this.analysis;
    const size = placeOf.length;
    matrix.fill(0);
    for (const summand of summands) {
      const { starts, ends, columns, entries } = summand.matrix;
      const { real, imaginary } = summand.weight;
      for (let i = 0; i < size; i++) {
        const row = placeOf[i] * (2 * below + above) + below;
        for (let k = starts[i], end = ends[i]; k < end; k++) {
          const at = parts * (row + placeOf[columns[k]]);
          const entry = entries[k] * columnScale[columns[k]] * rowScale[i];
          matrix[at] += real * entry;
          if (parts === 2) matrix[at + 1] += imaginary * entry;
        }
      }
    }
    this.upperEnd = this.kernels.factorBand(
      parts,
      size,
      below,
      above,
      matrix.byteOffset,
      lower.byteOffset,
      lists.byteOffset,
    );
    return this.upperEnd !== 0;
  }

  solve(isTransposed: boolean): void {
    const { kernels, analysis, lower, lists, vector } = this;
    const [solve, upper] = isTransposed
      ? [kernels.solveBandTransposed, this.matrix.byteOffset]
      : [kernels.solveBand, this.upperEnd];
    solve(
      this.parts,
      analysis.placeOf.length,
      analysis.below,
      lower.byteOffset,
      upper,
      lists.byteOffset,
      vector.byteOffset,
    );
  }
}
