// Autodiff gives one side of a kink and says nothing of the other, so a case whose formulas could have one is tried on both.
import { valueAt } from "../cases/keys.js";
import type { CheckedCase } from "../flows/registry.js";
import { dot, maxNorm } from "../linalg/vector.js";
import { SolveFailure } from "../model/failure.js";
import { InputError } from "../model/input-error.js";
import { byName } from "../model/kernel.js";
import { changedCase, type Differentiated } from "./differentiable-case.js";

/** A relative move that is well clear of round-off, and too small to change a smooth derivative. */
const NUDGE = 1e-13;

export interface Kinks {
  /** By input, the most that its derivative changes. */
  readonly bends: readonly number[];
  /** The most that the value changes beyond what its derivatives explain. */
  readonly jump: number;
  /** Whether the case has no solution on one side. */
  readonly isOneSided: boolean;
}

/** What happens to one output and its derivatives when every input is moved very slightly up, and then down. */
export function findKinks(
  checked: CheckedCase,
  keys: readonly string[],
  { values: [value], gradients: [slopes] }: Differentiated,
  differentiate: (moved: CheckedCase) => Differentiated,
): Kinks {
  const inputs = keys.map((key) => Number(valueAt(checked.spec, key) ?? 0));
  // The moves are unequal, or a kink along p = q would be followed and not crossed.
  const moves = inputs.map(
    (input, k) => NUDGE * (2 + Math.sin(k)) * (Math.abs(input) || Math.min(1, Math.abs(value / slopes[k])) || 1),
  );
  let isOneSided = false;
  const sides = [1, -1].flatMap((side) => {
    const moved = inputs.map((input, k) => input + side * moves[k]);
    try {
      return [differentiate(changedCase(checked, byName(keys, moved)))];
    } catch (error) {
      // An input at the end of its allowed range, as an amount of zero is, needs no warning.
      if (!(error instanceof InputError || error instanceof SolveFailure)) throw error;
      isOneSided ||= error instanceof SolveFailure;
      return [];
    }
  });
  const explained = (row: readonly number[]): number => 10 * dot(moves, row.map(Math.abs));
  return {
    bends: slopes.map((slope, k) => maxNorm(sides.map(({ gradients: [row] }) => row[k] - slope))),
    jump: Math.max(
      0,
      ...sides.map(({ values, gradients: [row] }) => Math.abs(values[0] - value) - explained(row) - explained(slopes)),
    ),
    isOneSided,
  };
}
