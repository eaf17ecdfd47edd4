// Holds the results of a shape that is given by points against those of the true shape.
import { type Case, InputError, solve } from "shockfit";
import { numbersIn } from "../../src/cases/keys.js";
import type { Quality } from "./drawn-shapes.js";

export interface Trial {
  readonly input: Case;
  readonly quality: Quality;
  readonly points: number;
  /** The true shape's results, and their own errors if they come from a solve. */
  readonly truth: Readonly<Record<string, number>>;
  readonly errorsOfTruth?: Readonly<Record<string, number>>;
}

export interface Outcome {
  readonly status: string;
  readonly message?: string;
  /** Each printed result that the true shape has too: its error in bars, and its bar as a share of it. */
  readonly results: readonly { readonly name: string; readonly bars: number; readonly share: number }[];
}

export function judge({ input, truth, errorsOfTruth = {} }: Trial): Outcome {
  try {
    const { status, message, ...answer } = solve(input);
    const [results, errors] = [numbersIn(answer.results), numbersIn(answer.errors)];
    const comparisons = Object.keys(truth)
      .filter((name) => name in results)
      .map((name) => {
        const [miss, ofTruth] = [Math.abs(results[name] - truth[name]), errorsOfTruth[name] ?? 0];
        return { name, bars: miss / (errors[name] + ofTruth), share: errors[name] / Math.abs(truth[name]) };
      });
    return { status, message, results: comparisons };
  } catch (error) {
    if (error instanceof InputError) return { status: "refused", message: error.message, results: [] };
    throw error;
  }
}

/** So many trials, each with a seed of its own from which it can be drawn again. */
export function* trialsOf(
  draw: (seed: number) => Trial | undefined,
  count: number,
  seed: number,
): Generator<Trial & { seed: number }> {
  for (let own = 1e4 * seed, left = count; left > 0; own++) {
    const trial = draw(own);
    if (!trial) continue;
    left--;
    yield { ...trial, seed: own };
  }
}
