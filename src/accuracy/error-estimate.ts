// The one error estimate. Steady states, runs in time and marches all compare two solutions, and differ only in its terms.

/** One number of an answer. */
export interface Quantity {
  readonly value: number;
  /** From the same number in the second solution. Undefined if that has none. */
  readonly difference: number | undefined;
  /** The size against which its error is judged. */
  readonly size: number;
  /** Whether its error counts towards that of the whole answer. Default true. */
  readonly isJudged?: boolean;
  /** An error that it is seen to have, whatever the second solution says. */
  readonly leastError?: number;
  /** An error that both solutions have, so that no difference shows it, such as round-off or that of a fitted shape. */
  readonly commonError?: number;
}

export interface Weighting {
  /** The error is this many times the difference. Default 1. */
  readonly margin?: number;
  /** One number can agree by luck, so each takes at least this share of the worst relative error. Default 0. */
  readonly pooling?: number;
  /** A relative error that every number is seen to have. Default 0. */
  readonly floor?: number;
}

export interface ErrorEstimate {
  /** Absolute, for each quantity. */
  readonly errors: readonly number[];
  /** The largest relative error of those that are judged. */
  readonly error: number;
}

/** A number that the second solution lacks takes the worst relative error of the rest. */
export function estimateErrors(
  quantities: readonly Quantity[],
  { margin = 1, pooling = 0, floor = 0 }: Weighting = {},
): ErrorEstimate {
  // A value that is not finite has no error to speak of, and is the caller's to report.
  const largestRelative = (errors: readonly (number | undefined)[]): number =>
    quantities.reduce((largest, { value, size, isJudged = true }, k) => {
      const error = isJudged && Number.isFinite(value) ? errors[k] : 0;
      return error ? Math.max(largest, error / size) : largest;
    }, floor);
  const own = quantities.map(({ difference }) =>
    Number.isNaN(difference) ? Infinity : difference && margin * Math.abs(difference),
  );
  const worst = largestRelative(own);
  const least = pooling > 0 ? Math.max(floor, pooling * worst) : floor;
  const errors = quantities.map(
    ({ size, leastError = 0, commonError = 0 }, k) =>
      Math.max(own[k] ?? size * worst, size && size * least, leastError) + commonError,
  );
  return { errors, error: largestRelative(errors.map((error) => (Number.isNaN(error) ? Infinity : error))) };
}

/** Tuned on random blunt bodies: the safety factors on an extrapolated error and on a difference, and the least share left. */
const EXTRAPOLATED = 3;
const MEASURED = 1.5;
const LEAST_SHARE = 0.1;
const LARGEST_RATIO = 0.8;

/**
 * The margin on the difference between two solutions. If errors fall by a known ratio ρ from one to the other, the
 * finer is left with ρ/(1 − ρ) of it (Richardson), and otherwise with all of it. The coarser has the difference besides.
 */
export function marginFor(answer: "finer" | "coarser", ratio?: number): number {
  if (ratio === undefined) return answer === "finer" ? 1 : 2;
  const rho = Math.min(LARGEST_RATIO, ratio);
  return Math.max(LEAST_SHARE, (EXTRAPOLATED * rho) / (1 - rho)) + (answer === "finer" ? 0 : MEASURED);
}
