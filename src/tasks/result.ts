import type { Work } from "../solvers/work.js";

export const RESULT_FORMAT_VERSION = 1;

export interface Effort extends Work {
  /** The nodes in each direction of the final grid. */
  readonly grid?: readonly number[];
  readonly unknowns?: number;
  readonly seconds: number;
}

/** The answer to a case, as `--json` prints it. */
export interface Result {
  readonly formatVersion: typeof RESULT_FORMAT_VERSION;
  /**
   * `converged`: the results meet the tolerance. `inaccurate`: they fall short of it, by `errors`.
   * `failed`: there are no results.
   */
  readonly status: "converged" | "inaccurate" | "failed";
  /** Why the status is not `converged`, and what to try. */
  readonly message?: string;
  readonly results: Readonly<Record<string, number>>;
  /** The estimated absolute error of each result. */
  readonly errors: Readonly<Record<string, number>>;
  /** Relative errors in exact properties of the flow that the solver does not impose. */
  readonly checks: Readonly<Record<string, number>>;
  readonly warnings: readonly string[];
  readonly work: Effort;
}

export type Findings = Pick<Result, "status"> &
  Partial<Omit<Result, "formatVersion" | "work">> & { work: Omit<Effort, "seconds"> };

/** Runs a task, times it, and puts what it found in the order and form of a result. */
export function timedResult<Extra>(task: () => Findings & Extra): Result & Omit<Extra, keyof Result> {
  const start = performance.now();
  const { status, message, results = {}, errors = {}, checks = {}, warnings = [], work, ...extra } = task();
  return {
    formatVersion: RESULT_FORMAT_VERSION,
    status,
    ...(message === undefined ? {} : { message }),
    results,
    errors,
    ...(extra as Omit<Extra, keyof Result>),
    checks,
    warnings,
    work: { ...work, seconds: (performance.now() - start) / 1000 },
  };
}
