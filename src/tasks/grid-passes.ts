import { type Instant, magnitudesOf } from "../accuracy/discretisation.js";
import { estimateErrors, type Quantity, type Weighting } from "../accuracy/error-estimate.js";
import type { Resolved } from "../accuracy/grid-sequence.js";
import { nextGrid } from "../accuracy/next-grid.js";
import type { TimeProblem } from "../cases/flow.js";
import { maxNorm } from "../linalg/vector.js";
import { hasEnded, marginBetween, type Pass, type PassComparison, type PassPlan, stepTolerances } from "./pass.js";
import { isResult } from "./result.js";
import { accuracyOf } from "./steady-case.js";

/** The chosen grids stop at this size, where a unit of time takes about a minute. */
const MOST_UNKNOWNS = 2500;
const MOST_PASSES = 8;
/** A field's results are compared over this many last rows too, since two waves agree wherever they cross. */
const LAST_ROWS = 4;

/**
 * The passes of a flow on a grid. If the case fixes its grid, the first pass is the answer and a second measures its
 * error. Otherwise each pass is finer than the last. `rest` is the steady flow, on the least grids that will do.
 */
export function gridPasses(problem: TimeProblem, rest: Resolved): PassPlan {
  const isFixed = problem.steady.grid !== undefined;
  return {
    isFixed,
    errorOf: ({ error }) => error,
    // The error of a wave falls unevenly from grid to grid.
    patience: () => 2,
    compare(done) {
      const [answer, secondary] = isFixed ? done : done.slice(-2).reverse();
      return secondary && hasEnded(answer)
        ? compareOnGrids(problem, answer, secondary, { margin: marginBetween(answer, secondary) })
        : undefined;
    },
    next(done, comparison) {
      const last = done.at(-1);
      if (!last) return { grid: (isFixed ? rest.solution : rest.secondary).grid, toleranceFactor: 1 };
      if (!hasEnded(last) || done.length === (isFixed ? 2 : MOST_PASSES)) return undefined;
      if (isFixed)
        return { grid: last.grid.map((nodes) => nodes - Math.max(2, Math.round(nodes / 6))), toleranceFactor: 3 };
      const { tolerance } = accuracyOf(problem.steady);
      const grid = comparison ? nextGrid(problem.steady, comparison, tolerance, MOST_UNKNOWNS) : rest.solution.grid;
      return grid && { grid, toleranceFactor: 1 };
    },
  };
}

/** Each result is judged against the largest size that it reached. */
export function compareOnGrids(
  problem: TimeProblem,
  solution: Pass,
  secondary: Pass,
  weighting: Weighting,
): PassComparison {
  const discretisation = problem.discretise(solution.grid);
  const { system, derivedOutputs = [] } = discretisation;
  const rows = solution.rows.slice(0, secondary.rows.length);
  const rtol = maxNorm(stepTolerances(problem, discretisation, solution.toleranceFactor).rtol);
  const endOf = ({ time, state }: Pass): Instant => ({ time, state: Float64Array.from(state) });
  const magnitudes = magnitudesOf(discretisation, solution.outputs, endOf(solution));
  const columns = system.outputNames.map((name, k): Record<"atEnd" | "throughout", Quantity> => {
    const [value, other] = [solution.outputs[k], hasEnded(secondary) ? secondary.outputs[k] : Infinity];
    // An output may be undefined over part of the run.
    const differences = rows.map((row, i) => row[k] - secondary.rows[i][k] || 0);
    const magnitude = magnitudes[k];
    const size = Math.max(magnitude, maxNorm(rows.map((row) => row[k] || 0)));
    const quantity = { value, size, isJudged: isResult(system, name) && !derivedOutputs.includes(name) };
    const difference = maxNorm([value - other, ...differences.slice(-LAST_ROWS)]);
    return {
      atEnd: { ...quantity, difference, commonError: rtol * magnitude },
      throughout: { ...quantity, difference: maxNorm(differences) },
    };
  });
  const distance = discretisation.distance?.(endOf(solution), problem.discretise(secondary.grid), endOf(secondary));
  const isStopped = solution.status === "stopped";
  const elapsed = Math.abs(solution.time - problem.span[0]);
  const atEnd = estimateErrors(
    [
      { value: 0, difference: distance ?? 0, size: 1 },
      { value: solution.time, difference: solution.time - secondary.time, size: elapsed, isJudged: isStopped },
      ...columns.map((column) => column.atEnd),
    ],
    weighting,
  );
  const [, ofTime, ...errors] = atEnd.errors;
  const throughout = estimateErrors(
    columns.map((column) => column.throughout),
    weighting,
  );
  return {
    ...{ solution, secondary, discretisation, errors, error: atEnd.error, historyError: throughout.error },
    timeError: isStopped ? ofTime + rtol * elapsed : undefined,
  };
}
