// Polynomials of low degree, and their least-squares fit to a table.
import { LeastSquares } from "../linalg/least-squares.js";

/** Σ coefficients[k] tᵏ, with t = (x − origin)/unit. */
export interface Polynomial {
  readonly origin: number;
  readonly unit: number;
  readonly coefficients: ArrayLike<number>;
}

export function polynomialAt({ origin, unit, coefficients }: Polynomial, x: number): number {
  const t = (x - origin) / unit;
  let sum = 0;
  for (let k = coefficients.length - 1; k >= 0; k--) sum = sum * t + coefficients[k];
  return sum;
}

export function polynomialSlopeAt({ origin, unit, coefficients }: Polynomial, x: number): number {
  const t = (x - origin) / unit;
  let sum = 0;
  for (let k = coefficients.length - 1; k > 0; k--) sum = sum * t + k * coefficients[k];
  return sum / unit;
}

/** The nearest polynomial of each degree up to `highest`, to points that come one at a time. */
export class PolynomialFit {
  private readonly equations: LeastSquares;
  private readonly row: Float64Array;

  constructor(
    highest: number,
    private readonly origin: number,
    private readonly unit: number,
  ) {
    this.equations = new LeastSquares(highest + 1);
    this.row = new Float64Array(highest + 2);
  }

  add(x: number, y: number): void {
    this.powersAt(x)[this.row.length - 1] = y;
    this.equations.add(this.row);
  }

  /** The sum of squared residuals. */
  squares(degree: number): number {
    return this.equations.squares(degree + 1);
  }

  polynomial(degree: number): Polynomial {
    return { origin: this.origin, unit: this.unit, coefficients: this.equations.solution(degree + 1) };
  }

  /** The standard deviation of the polynomial's value at x, over that of a point. */
  deviationAt(x: number, degree: number): number {
    return Math.hypot(...this.equations.whitened(this.powersAt(x).subarray(0, degree + 1)));
  }

  private powersAt(x: number): Float64Array {
    const { row } = this;
    const t = (x - this.origin) / this.unit;
    for (let k = 0, power = 1; k < row.length - 1; k++, power *= t) row[k] = power;
    return row;
  }
}
