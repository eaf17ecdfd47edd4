// Cases whose answers are known, and how their error bars fare against the true errors.
import { type Case, solve } from "shockfit";
import { seededRandom } from "./random-cases.js";

export interface Draw {
  /** A number evenly between two limits. */
  between(low: number, high: number): number;
  /** A number evenly in its logarithm. */
  spread(low: number, high: number): number;
  oneOf<Value>(values: readonly Value[]): Value;
}

export interface Trial {
  readonly family: string;
  readonly input: Case;
  readonly exact: Record<string, number>;
}

export function drawsFrom(seed: number): Draw {
  const random = seededRandom(seed);
  return {
    between: (low, high) => low + (high - low) * random(),
    spread: (low, high) => low * (high / low) ** random(),
    oneOf: (values) => values[Math.floor(values.length * random())],
  };
}

export function mapValues<From, To>(
  group: Record<string, From>,
  change: (value: From, name: string) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(group).map(([name, value]) => [name, change(value, name)]));
}

/** The status of a trial, and the largest of its true errors in units of their bars. */
export function runTrial({ input, exact }: Trial): {
  status: string;
  message?: string;
  bars: number;
  seconds: number;
} {
  const { status, message, results, errors, time, work } = solve(input);
  const found: Record<string, number | undefined> = { time, ...results };
  const bars = Object.entries(exact).map(([name, value]) =>
    found[name] === value ? 0 : Math.abs(Number(found[name]) - value) / errors[name],
  );
  return { status, message, bars: Math.max(...bars), seconds: work.seconds };
}

/** Prints each trial that fails, and then a summary. Returns whether the bars held, and a given share converged. */
export function runStudy(trials: readonly Trial[], leastConverged: number): boolean {
  const outcomes = trials.map((trial) => {
    const outcome = runTrial(trial);
    const { status, message, bars } = outcome;
    if (status !== "converged" || !(bars <= 1))
      console.log(
        `${trial.family}: ${status}, ${bars.toPrecision(2)} bars out. ${message ?? ""}\n  ${JSON.stringify(trial.input)}`,
      );
    return outcome;
  });

  const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];
  const bars = outcomes.flatMap((outcome) => (outcome.status === "converged" ? [outcome.bars] : []));
  const seconds = outcomes.map((outcome) => outcome.seconds);
  const [within, worst] = [bars.filter((out) => out <= 1).length, Math.max(...bars)];
  console.log(
    `${bars.length} of ${trials.length} converged: median ${(1000 * median(seconds)).toFixed(0)} ms, longest ${Math.max(...seconds).toFixed(2)} s`,
  );
  console.log(
    `${within} within their bars; true error over bar: median ${median(bars).toPrecision(2)}, worst ${worst.toPrecision(2)}`,
  );
  return bars.length >= leastConverged * trials.length && within >= 0.99 * bars.length && worst <= 3;
}
