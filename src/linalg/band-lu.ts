import { allocateArena, type Parts, type SimdKernels, wholeNumbers } from "./simd.js";
import type { BandAnalysis } from "./sparse-analysis.js";
import type { SparseLu } from "./sparse-factors.js";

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
    const { below, above, pattern } = analysis;
    const lengths = [1, 2 * below + above + 1, below].map((width) => parts * width * pattern.size);
    const { kernels, arrays } = allocateArena([...lengths, pattern.size], 0);
    [this.vector, this.matrix, this.lower] = arrays;
    this.lists = wholeNumbers(arrays[3]);
    this.kernels = kernels;
  }

  factor(values: Float64Array): boolean {
    const { matrix, lower, lists, parts } = this;
    const { below, above, pattern } = this.analysis;
    const { size, rows, columns } = pattern;
    matrix.fill(0);
    for (let t = 0; t < rows.length; t++) {
      const at = parts * (rows[t] * (2 * below + above) + below + columns[t]);
      matrix[at] += values[parts * t];
      if (parts === 2) matrix[at + 1] += values[2 * t + 1];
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
      analysis.pattern.size,
      analysis.below,
      lower.byteOffset,
      upper,
      lists.byteOffset,
      vector.byteOffset,
    );
  }
}
