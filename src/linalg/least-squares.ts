/**
 * Linear least squares that takes one row at a time, by Givens rotations (Gentleman 1973). The fit on the first few
 * columns alone comes with it, so one pass serves a polynomial of every degree.
 */
export class LeastSquares {
  /** R, with Qᵀb as its last column. */
  private readonly triangle: Float64Array;
  private readonly width: number;
  private unexplained = 0;

  constructor(readonly columns: number) {
    this.width = columns + 1;
    this.triangle = new Float64Array(columns * this.width);
  }

  /** `row` holds an equation's coefficients and then its right-hand side. It is overwritten. */
  add(row: Float64Array): void {
    const { triangle, columns, width } = this;
    for (let k = 0; k < columns; k++) {
      if (row[k] === 0) continue;
      const pivot = triangle[k * width + k];
      const inverse = 1 / Math.sqrt(pivot * pivot + row[k] * row[k]);
      const cos = pivot * inverse;
      const sin = row[k] * inverse;
      for (let j = k; j < width; j++) {
        const above = triangle[k * width + j];
        triangle[k * width + j] = cos * above + sin * row[j];
        row[j] = cos * row[j] - sin * above;
      }
    }
    this.unexplained += row[columns] ** 2;
  }

  /** The sum of squared residuals, with the first `count` columns. */
  squares(count: number = this.columns): number {
    let sum = this.unexplained;
    for (let k = count; k < this.columns; k++) sum += this.triangle[k * this.width + this.columns] ** 2;
    return sum;
  }

  /** Qᵀb, which is R times the solution. */
  projection(): Float64Array {
    return Float64Array.from({ length: this.columns }, (_, k) => this.triangle[k * this.width + this.columns]);
  }

  /** The coefficients of the first `count` columns. */
  solution(count: number = this.columns): Float64Array {
    return this.unwhitened(this.projection().subarray(0, count));
  }

  /** The last entry of the solution, which needs none of the others. */
  lastCoefficient(): number {
    const end = this.triangle.length - 1;
    return this.triangle[end] / this.triangle[end - 1];
  }

  /** R⁻ᵀg. Its length is the standard deviation of g · solution, over that of a right-hand side. */
  whitened(gradient: ArrayLike<number>): Float64Array {
    const { triangle, width } = this;
    const result = new Float64Array(gradient);
    for (let k = 0; k < result.length; k++) {
      for (let j = 0; j < k; j++) result[k] -= triangle[j * width + k] * result[j];
      result[k] /= triangle[k * width + k];
    }
    return result;
  }

  /** R⁻¹v: the change of the coefficients that moves the fitted values by the length of v. */
  unwhitened(vector: ArrayLike<number>): Float64Array {
    const { triangle, width } = this;
    const result = new Float64Array(vector);
    for (let k = result.length - 1; k >= 0; k--) {
      for (let j = k + 1; j < result.length; j++) result[k] -= triangle[k * width + j] * result[j];
      result[k] /= triangle[k * width + k];
    }
    return result;
  }
}
