import { type Discretisation, magnitudeOf } from "../accuracy/discretisation.js";
import { maxNorm } from "../linalg/vector.js";
import type { Pass } from "./pass.js";
import { isResult } from "./result.js";

/** A field's results are compared over this many last rows too, since two waves agree wherever they cross. */
const LAST_ROWS = 4;

export function hasEnded({ status }: Pass): boolean {
  return status === "reached" || status === "stopped";
}

/** The errors of one pass, from its differences with another. */
export interface PassErrors {
  readonly solution: Pass;
  readonly secondary: Pass;
  readonly discretisation: Discretisation;
  /** Absolute, for each output at the end. */
  readonly errors: readonly number[];
  /** The largest of those, relative to the size that its output reached. */
  readonly error: number;
  /** Likewise over the whole history. */
  readonly historyError: number;
  /** The differences are multiplied by this: by 2 if the secondary is the better pass, which has its own error too. */
  readonly margin: number;
  /** Of the time at which an event stopped the run. */
  readonly timeError?: number;
  /** Warnings for an answer that meets its tolerance, and what to try for one that does not. */
  readonly doubts?: readonly string[];
  readonly advice?: string;
}

/** For a flow on a grid. */
export class PassComparison implements PassErrors {
  readonly errors: number[];
  readonly error: number;
  readonly historyError: number;
  readonly margin: number;

  constructor(
    readonly solution: Pass,
    readonly secondary: Pass,
    readonly discretisation: Discretisation,
    tolerances: Record<"rtol" | "atol", Float64Array>,
  ) {
    const { system, derivedOutputs = [] } = discretisation;
    const rows = solution.rows.slice(0, secondary.rows.length);
    const rtol = maxNorm(tolerances.rtol);
    this.margin = secondary.toleranceFactor < solution.toleranceFactor ? 2 : 1;
    const columns = system.outputNames.map((name, k) => {
      const [value, other] = [solution.outputs[k], hasEnded(secondary) ? secondary.outputs[k] : Infinity];
      // An output may be undefined over part of the run.
      const differences = rows.map((row, i) => row[k] - secondary.rows[i][k] || 0);
      const size = magnitudeOf(discretisation, k, value);
      const atEnd = this.margin * maxNorm([value - other, ...differences.slice(-LAST_ROWS)]) + rtol * size;
      const reach =
        isResult(name) && !derivedOutputs.includes(name)
          ? Math.max(size, maxNorm(rows.map((row) => row[k])))
          : Infinity;
      const relative = (error: number): number => (error === 0 || reach === Infinity ? 0 : error / reach);
      return { atEnd, relative: relative(atEnd), history: relative(this.margin * maxNorm(differences)) };
    });
    this.errors = columns.map(({ atEnd }) => atEnd);
    this.error = maxNorm(columns.map(({ relative }) => relative));
    this.historyError = maxNorm(columns.map(({ history }) => history));
  }
}
