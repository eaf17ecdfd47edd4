// A polynomial plus, perhaps, a circular arc. Walls are drawn with arcs, which no polynomial gives exactly.
import { LeastSquares } from "../../linalg/least-squares.js";
import { type Polynomial, polynomialAt, polynomialSlopeAt } from "../polynomial.js";

/** The circle v = P(x) + bend·v², for the height v above some level. That form stays exact as it flattens to a line. */
export interface Arc {
  readonly parabola: Polynomial;
  readonly bend: number;
}

export interface ArcPolynomial extends Polynomial {
  readonly arc?: Arc;
}

/** The secant of the wall's angle may grow this many times along an arc. A steeper arc would only be fitting scatter. */
const MOST_STEEPENING = 3;

/** 1 − 2·bend·v, which is held above zero beyond the circle's reach. */
function rootAt({ parabola, bend }: Arc, x: number): number {
  return Math.sqrt(Math.max(1e-6, 1 - 4 * bend * polynomialAt(parabola, x)));
}

export function arcAt(arc: Arc | undefined, x: number): number {
  return arc ? (2 * polynomialAt(arc.parabola, x)) / (1 + rootAt(arc, x)) : 0;
}

export function valueAt(curve: ArcPolynomial, x: number): number {
  return polynomialAt(curve, x) + arcAt(curve.arc, x);
}

export function slopeAt(curve: ArcPolynomial, x: number): number {
  const { arc } = curve;
  return polynomialSlopeAt(curve, x) + (arc ? polynomialSlopeAt(arc.parabola, x) / rootAt(arc, x) : 0);
}

/** The nearest circle to points that come one at a time, by linear least squares on its equation. */
export class ArcFit {
  private readonly equations = new LeastSquares(3);
  private readonly row = new Float64Array(4);
  private lowest = 0;
  private highest = 0;

  /** From its first point. `unit` is the length along x that a unit of y stands for. */
  constructor(
    private readonly origin: number,
    private readonly level: number,
    private readonly unit: number,
  ) {
    this.add(origin, level);
  }

  add(x: number, y: number): void {
    const { row } = this;
    const u = (x - this.origin) / this.unit;
    const v = y - this.level;
    row[0] = 1;
    row[1] = u;
    row[2] = u * u + v * v;
    row[3] = v;
    this.equations.add(row);
    this.lowest = Math.min(this.lowest, v);
    this.highest = Math.max(this.highest, v);
  }

  /** An upper bound on the sum of squared residuals in y, which are those of the equation over 1 − 2·bend·v. */
  squares(): number {
    const bend = this.equations.lastCoefficient();
    const least = 1 - 2 * bend * (bend > 0 ? this.highest : this.lowest);
    return least * MOST_STEEPENING > 1 ? this.equations.squares() / least ** 2 : Infinity;
  }

  arc(): Arc {
    const coefficients = this.equations.solution();
    return { parabola: { origin: this.origin, unit: this.unit, coefficients }, bend: coefficients[2] };
  }
}
