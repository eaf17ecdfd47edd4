// Holds the results of a shape that is given by points against those of the true shape.
import { type Case, InputError, solve } from "shockfit";
import { numbersIn } from "../../src/cases/keys.js";
import type { Quality } from "./drawn-shapes.js";

interface Front {
  readonly kind: string;
  readonly radius: number;
  readonly angle: number;
  readonly inner: { readonly angle: number };
}

/** Its kind, and whether it runs inwards through the flow. */
function familyOf({ kind, angle, inner }: Front): string {
  return kind !== "slip-line" && angle < inner.angle ? `inward ${kind}` : kind;
}

export interface Trial {
  readonly input: Case;
  readonly quality: Quality;
  readonly points: number;
  /** The true shape's results, and their own errors if they come from a solve. */
  readonly truth: Readonly<Record<string, number>>;
  readonly errorsOfTruth?: Readonly<Record<string, number>>;
  readonly fronts?: readonly Front[];
}

export interface Outcome {
  readonly status: string;
  readonly message?: string;
  /** Each printed result that the true shape has too: its error in bars, and its bar as a share of it. */
  readonly results: readonly { readonly name: string; readonly bars: number; readonly share: number }[];
  /** How many fronts were printed that the true shape does not have. */
  readonly falseFronts: number;
}

export function frontsIn(results: object): readonly Front[] {
  return "fronts" in results ? (results.fronts as Front[]) : [];
}

/** For each front, the index of the true one: of its family, and each the other's nearest. Weak fronts come and go. */
function pairFronts(own: readonly Front[], truth: readonly Front[]): number[] {
  const nearest = (front: Front, among: readonly Front[]): number => {
    const distances = among.map((other) =>
      familyOf(other) === familyOf(front) ? Math.abs(other.radius - front.radius) : Infinity,
    );
    return distances.some(Number.isFinite) ? distances.indexOf(Math.min(...distances)) : -1;
  };
  return own
    .map((front) => nearest(front, truth))
    .map((match, k) => (match >= 0 && nearest(truth[match], own) === k ? match : -1));
}

export function judge({ input, truth, errorsOfTruth = {}, fronts = [] }: Trial): Outcome {
  try {
    const { status, message, ...answer } = solve(input);
    const [results, errors] = [numbersIn(answer.results), numbersIn(answer.errors)];
    const pairs = pairFronts(frontsIn(answer.results ?? {}), fronts);
    const comparisons = Object.keys(results).flatMap((name) => {
      const key = name.replace(/(?<=^fronts\.)\d+/, (index) => String(pairs[Number(index)]));
      if (!(key in truth)) return [];
      const [miss, ofTruth] = [Math.abs(results[name] - truth[key]), errorsOfTruth[key] ?? 0];
      return [{ name, bars: miss / (errors[name] + ofTruth), share: errors[name] / Math.abs(truth[key]) }];
    });
    return { status, message, results: comparisons, falseFronts: pairs.filter((match) => match < 0).length };
  } catch (error) {
    if (error instanceof InputError) return { status: "refused", message: error.message, results: [], falseFronts: 0 };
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
