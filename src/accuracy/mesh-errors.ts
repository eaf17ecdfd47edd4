// The errors of a solution on a mesh that adapts. It converges unevenly, so each result has an error of its own.
import type { Discretisation, Grid } from "./discretisation.js";
import { type ErrorEstimate, estimateErrors, marginFor } from "./error-estimate.js";

interface Outputs {
  readonly grid: Grid;
  readonly outputs: Float64Array;
  readonly magnitudes: Float64Array;
  readonly discretisation: Discretisation;
}

// All four are tuned on random airfoils, against finer meshes.
/** The multiple of the last change that is taken as the error: with a change before it to go by, and with none. */
const [MARGIN, FIRST_MARGIN] = [1.5, 3];
/** Two meshes may agree by luck, so a change counts as at least this share of the one before. */
const FASTEST_FALL = 0.2;
/** So may one result, so each takes this share of the worst relative error. */
const POOLING = 0.3;

/** `earliest` is the solution before the secondary, if there was one. */
export function errorsOnMeshes(solution: Outputs, secondary: Outputs, earliest?: Outputs): ErrorEstimate {
  const { derivedOutputs = [], system } = solution.discretisation;
  const quantities = Array.from(solution.outputs, (value, k) => ({
    value,
    difference: Math.max(
      Math.abs(value - secondary.outputs[k]),
      earliest ? FASTEST_FALL * Math.abs(secondary.outputs[k] - earliest.outputs[k]) : 0,
    ),
    size: solution.magnitudes[k],
    isJudged: !derivedOutputs.includes(system.outputNames[k]),
  }));
  const own = marginFor(solution.grid[0] > secondary.grid[0] ? "finer" : "coarser") - 1;
  return estimateErrors(quantities, { margin: own + (earliest ? MARGIN : FIRST_MARGIN), pooling: POOLING });
}
