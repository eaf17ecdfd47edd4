import { BandLu } from "./band-lu.js";
import type { Complex } from "./eigenvalues.js";
import type { Factors } from "./lu.js";
import { MultifrontalLu } from "./multifrontal-lu.js";
import type { Parts } from "./simd.js";
import { type ShiftedMatrix, type SparseMatrix, sparseIdentity } from "./sparse.js";
import type { SparseAnalysis } from "./sparse-analysis.js";

/** RAC, where R and C are diagonal, and A is a weighted sum: of J, and then of M. */
export interface ScaledSum {
  readonly summands: readonly { readonly matrix: SparseMatrix; readonly weight: Complex }[];
  readonly rowScale: Float64Array;
  readonly columnScale: Float64Array;
}

/** An LU in the numbering of its analysis. The two parts of a complex number are adjacent. */
export interface SparseLu {
  /** The right side, which `solve` overwrites. */
  readonly vector: Float64Array;
  /** False if the matrix is singular. */
  factor(sum: ScaledSum): boolean;
  solve(isTransposed: boolean): void;
}

/** Factors of αM − J that are renewed in place, for any matrix with the pattern that was analysed. */
export class SparseFactors implements Factors {
  private readonly parts: Parts;
  private readonly lu: SparseLu;
  private identity: SparseMatrix | undefined;
  /** The LU is of RAC. These are the diagonals of R and C. */
  private readonly rowScale: Float64Array;
  private readonly columnScale: Float64Array;

  constructor(
    private readonly analysis: SparseAnalysis,
    isComplex: boolean,
  ) {
    const size = analysis.placeOf.length;
    this.parts = isComplex ? 2 : 1;
    this.lu = analysis.kind === "band" ? new BandLu(analysis, this.parts) : new MultifrontalLu(analysis, this.parts);
    [this.rowScale, this.columnScale] = [new Float64Array(size), new Float64Array(size)];
  }

  /** Returns false if the matrix is singular or not finite. */
  refactor({ jacobian, mass, shift, scale }: ShiftedMatrix): boolean {
    const { rowScale, columnScale } = this;
    this.identity ??= sparseIdentity(mass ? 0 : jacobian.size);
    const summands = [
      { matrix: jacobian, weight: { real: -1, imaginary: 0 } },
      { matrix: mass ?? this.identity, weight: shift },
    ];
    if (!this.scaleRows(summands, scale)) return false;
    // A band's pivots are chosen down a column, whose scale does not matter. The others are chosen along a row.
    if (this.analysis.kind === "multifrontal") this.scaleColumns(summands, scale);
    else columnScale.set(scale);
    return this.lu.factor({ summands, rowScale, columnScale });
  }

  solve(b: Float64Array): void {
    this.substitute(b, this.rowScale, this.columnScale, false);
  }

  solveTransposed(b: Float64Array): void {
    this.substitute(b, this.columnScale, this.rowScale, true);
  }

  /** With the unknowns in their units, and the magnitudes in each row summing to 1. False if a row's cannot. */
  private scaleRows(summands: ScaledSum["summands"], scale: Float64Array): boolean {
    const sums = this.rowScale.fill(0);
    for (const { matrix, weight } of summands) {
      const { size, starts, ends, columns, entries } = matrix;
      const factor = Math.abs(weight.real) + Math.abs(weight.imaginary);
      for (let i = 0; i < size; i++) {
        let sum = 0;
        for (let k = starts[i], end = ends[i]; k < end; k++) sum += Math.abs(entries[k] * scale[columns[k]]);
        sums[i] += factor * sum;
      }
    }
    for (let i = 0; i < sums.length; i++) {
      if (!(sums[i] > 0 && sums[i] < Infinity)) return false;
      sums[i] = 1 / sums[i];
    }
    return true;
  }

  /** Brings each column to a unit sum too, or one that is large in every row would delay every pivot. */
  private scaleColumns(summands: ScaledSum["summands"], scale: Float64Array): void {
    const { rowScale } = this;
    const sums = this.columnScale.fill(0);
    for (const { matrix, weight } of summands) {
      const { size, starts, ends, columns, entries } = matrix;
      for (let i = 0; i < size; i++) {
        const factor = (Math.abs(weight.real) + Math.abs(weight.imaginary)) * rowScale[i];
        for (let k = starts[i], end = ends[i]; k < end; k++) sums[columns[k]] += factor * Math.abs(entries[k]);
      }
    }
    // The bound keeps the scale within the range of float64.
    for (let j = 0; j < sums.length; j++) sums[j] = scale[j] / Math.max(sums[j] * scale[j], 1e-100);
  }

  private substitute(b: Float64Array, before: Float64Array, after: Float64Array, isTransposed: boolean): void {
    const { vector } = this.lu;
    const { placeOf } = this.analysis;
    const n = placeOf.length;
    if (this.parts === 1) {
      for (let i = 0; i < n; i++) vector[placeOf[i]] = before[i] * b[i];
      this.lu.solve(isTransposed);
      for (let i = 0; i < n; i++) b[i] = after[i] * vector[placeOf[i]];
      return;
    }
    // The conjugate transpose is the plain one, between two conjugations.
    const sign = isTransposed ? -1 : 1;
    for (let i = 0; i < n; i++) {
      const place = placeOf[i];
      vector[2 * place] = before[i] * b[i];
      vector[2 * place + 1] = sign * before[i] * b[n + i];
    }
    this.lu.solve(isTransposed);
    for (let i = 0; i < n; i++) {
      const place = placeOf[i];
      b[i] = after[i] * vector[2 * place];
      b[n + i] = sign * after[i] * vector[2 * place + 1];
    }
  }
}
