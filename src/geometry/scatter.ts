// The scatter and the rounding of a table's values, and the likelihood of a fit to them.
// Values are in units of the shape's size.
import { PolynomialFit } from "./polynomial.js";

/** A larger residual is put down to the shape. A careless tracing of a photograph scatters about half as much. */
export const MOST_SCATTER = 0.02;
/** With this many degrees of freedom, an estimate of the scatter is trusted. */
export const AMPLE_FREEDOM = 10;
/** Bounds lie this many standard deviations out. */
const DEVIATIONS = 3;

/** The standard deviation of a table's values, from the residuals of a fit. */
export interface ScatterEstimate {
  readonly deviation: number;
  /** The fit's degrees of freedom: its points less its coefficients. */
  readonly freedom: number;
}

/**
 * How far a point may lie from the true shape, by Wallace's (1959) form of Student's t. With no degrees of freedom
 * the scatter is unknown, and is taken at its greatest.
 */
export function confidenceBound({ deviation, freedom }: ScatterEstimate): number {
  const student = Math.sqrt(freedom * Math.expm1(DEVIATIONS ** 2 / (freedom - 0.2)));
  return freedom > 0 ? Math.min(student * deviation, Math.max(MOST_SCATTER, DEVIATIONS * deviation)) : MOST_SCATTER;
}

/**
 * The negative log-likelihood of a fit with normal errors, relative to points spread evenly over a unit range.
 * The standard deviation is that of the residuals, but at least `least`.
 */
export function likelihoodCost(squares: number, freedom: number, least: number): number {
  const variance = Math.max(squares / freedom, least ** 2);
  return (freedom * Math.log(variance) + squares / variance) / 2;
}

/**
 * The scatter, from the residuals of polynomials fitted to short windows with one degree of freedom. Many windows
 * may hold a joint, so it takes their lower quartile, which for normal errors is 0.32 standard deviations.
 */
export function scatterOf(x: Float64Array, y: Float64Array): number {
  const stride = Math.ceil(x.length / 200);
  const estimates = (x.length > 30 ? [3, 5] : [1, 3, 5]).map((degree) => {
    const misfits: number[] = [];
    for (let first = 0, last = degree + 1; last < x.length; first += stride, last += stride) {
      const fit = new PolynomialFit(degree, x[first], x[last] - x[first]);
      for (let i = first; i <= last; i++) fit.add(x[i], y[i] - y[first]);
      // Rounding leaves a level stretch with no scatter at all.
      if (fit.squares(0) > 0) misfits.push(Math.sqrt(fit.squares(degree)));
    }
    return misfits.length < AMPLE_FREEDOM ? Infinity : misfits.sort((a, b) => a - b)[misfits.length >> 2] / 0.32;
  });
  const least = Math.min(...estimates);
  return least < MOST_SCATTER ? least : 0;
}

/** How far each point lies above the chord between its neighbours. The ends have no such height, and get 0. */
export function heightsOverChords(x: Float64Array, y: Float64Array): Float64Array {
  return y.map(
    (value, i) => value - y[i - 1] - ((y[i + 1] - y[i - 1]) * (x[i] - x[i - 1])) / (x[i + 1] - x[i - 1]) || 0,
  );
}

export function isMultiple(value: number, unit: number): boolean {
  return Math.abs(value / unit - Math.round(value / unit)) < 1e-4;
}

/** The largest power of ten, above `finest`, by whose multiples all the values differ. It is 0 if there is none. */
function lastDigitOf(values: readonly number[], finest: number): number {
  const spread = values.reduce((most, value) => Math.max(most, Math.abs(value - values[0])), 0);
  for (let power = Math.floor(Math.log10(spread)); 10 ** power > finest; power--) {
    const unit = 10 ** power;
    if (values.every((value) => isMultiple(value - values[0], unit))) return unit;
  }
  return 0;
}

/** The step to which values were rounded, perhaps as diameters or in inches; or 0 if it is `finest` or less. */
export function roundingStepOf(values: readonly number[], finest: number): number {
  const stepIn = (unit: number): number => {
    const converted = values.map((value) => value / unit);
    return unit * lastDigitOf(converted, finest / unit);
  };
  return Math.max(...[1, 0.5, 2.54, 1.27].map(stepIn));
}
