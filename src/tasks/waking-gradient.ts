// A march's trace holds only the waves that it followed. An input that would start another is differenced.
import { valueAt } from "../cases/keys.js";
import type { CheckedCase } from "../flows/registry.js";
import { changedCase } from "./differentiable-case.js";
import { resultNamed } from "./result.js";
import { solveChecked } from "./solve.js";

/** As a share of the input, or of 1 if that is zero. A much weaker wave would be dropped. */
const STEP = 0.01;
/** The weak waves make many fronts, so a tight tolerance would be slow. */
const TOLERANCE = 1e-5;

/** A central difference. Its error counts the results' own, and spans the slopes on its two sides. */
export function wakingSlope(
  checked: CheckedCase,
  of: string,
  key: string,
  middle: number,
): { slope: number; error: number } {
  const value = Number(valueAt(checked.spec, key) ?? 0);
  const step = STEP * (Math.abs(value) || 1);
  const tolerance = Math.max(TOLERANCE, Number(valueAt(checked.spec, "tolerance") ?? 0));
  const [below, above] = [-step, step].map((change) => {
    const { result } = solveChecked(changedCase(checked, { tolerance, [key]: value + change }));
    return { value: resultNamed(result, of), error: Number(valueAt(result.errors, of)) || 0 };
  });
  const gap = Math.abs(above.value - 2 * middle + below.value) / step;
  return { slope: (above.value - below.value) / (2 * step), error: gap / 2 + (above.error + below.error) / (2 * step) };
}
