import { InputError } from "../../model/input-error.js";
import { perComponent } from "../../model/state.js";
import type { System } from "../../model/system.js";
import { DEFAULT_ATOL, DEFAULT_RTOL, type IntegrateOptions, TIGHTEST_RTOL } from "./options.js";

/** Each component's tolerances, refused if no step could meet them. */
export function tolerancesFor(
  system: System,
  state: Float64Array,
  options: Pick<IntegrateOptions, "rtol" | "atol">,
): { rtol: Float64Array; atol: Float64Array } {
  const rtol = perComponent(system, options.rtol ?? DEFAULT_RTOL, "rtol", DEFAULT_RTOL);
  const atol = perComponent(system, options.atol ?? DEFAULT_ATOL, "atol", DEFAULT_ATOL);
  state.forEach((value, i) => {
    if (!(rtol[i] >= TIGHTEST_RTOL && rtol[i] < 1)) {
      throw new InputError(
        `got ${rtol[i]}. Give at least ${TIGHTEST_RTOL}, the limit of float64, and less than 1.`,
        "rtol",
      );
    }
    if (!(atol[i] >= 0 && atol[i] < Infinity))
      throw new InputError(`got ${atol[i]}. Give a finite number, zero or more.`, "atol");
    if (atol[i] === 0 && value === 0 && !system.formulas) {
      throw new InputError(
        `is 0, but ${system.nameOf(i)} starts at 0, where no relative error can be met. Give a small positive atol.`,
        "atol",
      );
    }
  });
  return { rtol, atol };
}
