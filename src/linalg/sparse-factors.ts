import { BandLu } from "./band-lu.js";
import type { Factors } from "./lu.js";
import { MultifrontalLu } from "./multifrontal-lu.js";
import type { Parts } from "./simd.js";
import type { ShiftedMatrix } from "./sparse.js";
import type { SparseAnalysis } from "./sparse-analysis.js";

/** An LU in the numbering of its analysis. The two parts of a complex number are adjacent. */
export interface SparseLu {
  /** The right side, which `solve` overwrites. */
  readonly vector: Float64Array;
  /** Takes the value of each term of the pattern. False if the matrix is singular. */
  factor(values: Float64Array): boolean;
  solve(isTransposed: boolean): void;
}

/** Factors of αM − J that are renewed in place, for any matrix with the pattern that was analysed. */
export class SparseFactors implements Factors {
  private readonly parts: Parts;
  private readonly lu: SparseLu;
  private readonly values: Float64Array;
  /** The LU is of RAC. These are the diagonals of R and C. */
  private readonly rowScale: Float64Array;
  private readonly columnScale: Float64Array;

  constructor(
    private readonly analysis: SparseAnalysis,
    isComplex: boolean,
  ) {
    const { size, rows } = analysis.pattern;
    this.parts = isComplex ? 2 : 1;
    this.lu = analysis.kind === "band" ? new BandLu(analysis, this.parts) : new MultifrontalLu(analysis, this.parts);
    this.values = new Float64Array(this.parts * rows.length);
    [this.rowScale, this.columnScale] = [new Float64Array(size), new Float64Array(size)];
  }

  /** Returns false if the matrix is singular or not finite. */
  refactor(matrix: ShiftedMatrix): boolean {
    if (!this.setValues(matrix)) return false;
    // A band's pivots are chosen down a column, whose scale does not matter. The others are chosen along a row.
    if (this.analysis.kind === "multifrontal") this.scaleColumns();
    return this.lu.factor(this.values);
  }

  solve(b: Float64Array): void {
    this.substitute(b, this.rowScale, this.columnScale, false);
  }

  solveTransposed(b: Float64Array): void {
    this.substitute(b, this.columnScale, this.rowScale, true);
  }

  /** With the unknowns in their units, and the magnitudes in each row summing to 1. False if a row's cannot. */
  private setValues({
    jacobian: { size, starts, ends, columns, entries },
    mass,
    shift,
    scale,
  }: ShiftedMatrix): boolean {
    const { values, parts, rowScale } = this;
    const { real, imaginary } = shift;
    const alpha = Math.abs(real) + Math.abs(imaginary);
    for (let i = 0, to = 0; i < size; i++) {
      const first = to;
      let sum = 0;
      for (let k = starts[i], end = ends[i]; k < end; k++, to += parts) {
        const entry = entries[k] * scale[columns[k]];
        values[to] = -entry;
        sum += Math.abs(entry);
      }
      for (let k = mass ? mass.starts[i] : 0, end = mass ? mass.ends[i] : 1; k < end; k++, to += parts) {
        const entry = mass ? mass.entries[k] * scale[mass.columns[k]] : scale[i];
        values[to] = real * entry;
        if (parts === 2) values[to + 1] = imaginary * entry;
        sum += alpha * Math.abs(entry);
      }
      if (!(sum > 0 && sum < Infinity)) return false;
      const factor = 1 / sum;
      rowScale[i] = factor;
      for (let k = first; k < to; k++) values[k] *= factor;
    }
    this.columnScale.set(scale);
    return true;
  }

  /** Brings each column to a unit sum too, or one that is large in every row would delay every pivot. */
  private scaleColumns(): void {
    const { values, parts, columnScale } = this;
    const { placeOf, pattern } = this.analysis;
    const { size, columns } = pattern;
    const factors = this.lu.vector.fill(0);
    for (let k = 0; k < values.length; k++) factors[columns[k >> (parts - 1)]] += Math.abs(values[k]);
    // The bound keeps the scale within the range of float64.
    for (let j = 0; j < size; j++) factors[j] = 1 / Math.max(factors[j], 1e-100);
    for (let j = 0; j < size; j++) columnScale[j] *= factors[placeOf[j]];
    for (let k = 0; k < values.length; k++) values[k] *= factors[columns[k >> (parts - 1)]];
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
