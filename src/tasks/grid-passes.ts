import type { Grid } from "../accuracy/discretisation.js";
import type { Resolved } from "../accuracy/grid-sequence.js";
import { nextGrid } from "../accuracy/next-grid.js";
import type { TimeProblem } from "../cases/flow.js";
import { type Fidelity, type Pass, type PassPlan, stepTolerances } from "./pass.js";
import { hasEnded, PassComparison } from "./pass-comparison.js";
import { accuracyOf } from "./steady-case.js";

/** The chosen grids stop at this size, where a unit of time takes about a minute. */
const MOST_UNKNOWNS = 2500;
const MOST_PASSES = 8;

/**
 * The passes of a flow on a grid. If the case fixes its grid, the first pass is the answer and a second measures its
 * error. Otherwise each pass is finer than the last, until two agree. `rest` is the steady flow, on the least grids.
 */
export class GridPasses implements PassPlan {
  readonly isFixed: boolean;

  constructor(
    private readonly problem: TimeProblem,
    private readonly rest: Resolved,
  ) {
    this.isFixed = problem.steady.grid !== undefined;
  }

  answer(done: readonly Pass[]): Pass | undefined {
    return this.isFixed ? done[0] : done.at(-1);
  }

  compare(done: readonly Pass[]): PassComparison | undefined {
    const [answer, secondary] = this.isFixed ? done : done.slice(-2).reverse();
    if (!secondary || !hasEnded(answer)) return undefined;
    const discretisation = this.problem.discretise(answer.grid);
    const tolerances = stepTolerances(this.problem, discretisation, answer.toleranceFactor);
    return new PassComparison(answer, secondary, discretisation, tolerances);
  }

  next(done: readonly Pass[]): Fidelity | undefined {
    const { problem, rest, isFixed } = this;
    const { tolerance } = accuracyOf(problem.steady);
    const last = done.at(-1);
    if (!last) return { grid: (isFixed ? rest.solution : rest.secondary).grid, toleranceFactor: 1 };
    if (!hasEnded(last) || done.length === (isFixed ? 2 : MOST_PASSES)) return undefined;
    const comparison = this.compare(done);
    // Finer passes are no use once the error has stopped falling, as in a transient that is not smooth.
    const earlier = this.compare(done.slice(0, -2));
    if (comparison && (comparison.error <= tolerance || comparison.error > 0.5 * (earlier?.error ?? Infinity)))
      return undefined;
    const slightly = (grid: Grid): Grid => grid.map((nodes) => nodes - Math.max(2, Math.round(nodes / 6)));
    if (isFixed) return { grid: slightly(last.grid), toleranceFactor: 3 };
    const grid = comparison ? nextGrid(problem.steady, comparison, tolerance, MOST_UNKNOWNS) : rest.solution.grid;
    return grid && { grid, toleranceFactor: 1 };
  }
}
