import { totalTail } from "../accuracy/discretisation.js";
import { marginFor } from "../accuracy/error-estimate.js";
import type { EvolvingField, TimeProblem } from "../cases/flow.js";
import { compareOnGrids } from "./grid-passes.js";
import { hasEnded, type Pass, type PassComparison, type PassPlan, stepTolerances } from "./pass.js";
import { accuracyOf } from "./steady-case.js";
import { COARSE_ERROR } from "./verdict.js";

/** Each pass takes its steps at least this much more tightly than the last, so that their difference shows those errors too. */
const TIGHTENING = 3;
/** The tolerance of a step, as a share of the last error found. A coarse grid is worth no more. */
const SHARE_OF_ERROR = 1e-4;
/** What that error is taken to be at first. */
const FIRST_ERROR = 0.03;
/** One result can agree by luck, so each takes at least this share of the worst error. */
const POOLING = 0.03;
/** No finer pass follows one that took more nanoseconds than these, by its count of work: with no tolerance given, and with one. */
const MOST_COST = { usual: 1.5e9, withTolerance: 3e10 };
/** What the solves of an implicit step add to an evaluation, for each unknown. Fitted to differences on a line. */
const SOLVE_COST = 40;

/** The passes of a field that has no steady flow behind it. Space and time are refined together. */
export function fieldPasses(problem: TimeProblem, field: EvolvingField): PassPlan {
  const { steady } = problem;
  const { tolerance } = accuracyOf(steady);
  const isFixed = steady.grid !== undefined;
  // A factor of 1 holds each step to a tenth of the tolerance.
  const factorFor = (error: number): number =>
    problem.rtol === undefined ? Math.max(TIGHTENING, (10 * SHARE_OF_ERROR * error) / tolerance) : 1;
  const isAffordable = ({ grid, work }: Pass): boolean => {
    const { cost = 0, size } = problem.discretise(grid).system;
    const each = cost + (work.factorisations > 0 ? SOLVE_COST * size : 0);
    return work.evaluations * each < MOST_COST[steady.tolerance === undefined ? "usual" : "withTolerance"];
  };
  return {
    isFixed,
    errorOf: ({ error }) => error,
    // Until a front is resolved, its error need not fall at all.
    patience: (error) => (error < COARSE_ERROR ? 2 : Infinity),
    compare(done) {
      const [answer, secondary] = isFixed ? done : done.slice(-2).reverse();
      return secondary && hasEnded(answer) ? compare(problem, field, answer, secondary) : undefined;
    },
    next(done, comparison) {
      const [last, before] = [done.at(-1), done.at(-2)];
      if (steady.grid) {
        // With no tolerance to meet, the steps need be no tighter than the usual one.
        const isFree = steady.tolerance === undefined && problem.rtol === undefined;
        if (!last) return { grid: steady.grid, toleranceFactor: isFree ? 10 : 1 };
        return before || !hasEnded(last)
          ? undefined
          : { grid: field.beside(last.grid), toleranceFactor: TIGHTENING * last.toleranceFactor };
      }
      if (!last) return { grid: steady.coarsest, toleranceFactor: TIGHTENING * factorFor(FIRST_ERROR) };
      if (before && (!isAffordable(last) || breakTogether(problem, done) || isUnstable(problem, done)))
        return undefined;
      const grid = field.finer(last);
      const wanted = factorFor(comparison?.error ?? FIRST_ERROR);
      // The errors of the steps hardly count beside those of a grid that is far too coarse.
      const rtol = stepTolerances(problem, problem.discretise(last.grid), last.toleranceFactor).rtol[0];
      const isCoarse = !hasEnded(last) || totalTail(last) > 1000 * rtol;
      return grid && { grid, toleranceFactor: Math.min(last.toleranceFactor / (isCoarse ? 1 : TIGHTENING), wanted) };
    },
  };
}

/** A grid that is too coarse may break down by itself. Three that do so at the same time show that the solution does. */
function breakTogether({ span }: TimeProblem, done: readonly Pass[]): boolean {
  const [{ time }] = done.slice(-1);
  const isAlike = (pass: Pass): boolean =>
    !hasEnded(pass) && Math.abs(pass.time - time) <= 0.01 * Math.abs(time - span[0]);
  return done.slice(-3).filter(isAlike).length === 3;
}

/** Where coarse grids reach the end and finer ones break down ever sooner, refinement is itself the cause. */
function isUnstable({ span }: TimeProblem, done: readonly Pass[]): boolean {
  const [ended, first, second] = done.slice(-3);
  if (!second || !hasEnded(ended) || hasEnded(first) || hasEnded(second)) return false;
  return Math.abs(second.time - span[0]) < 0.6 * Math.abs(first.time - span[0]);
}

/** A corner or a kink may leave any basis with only second order, so no more is assumed. */
function compare(problem: TimeProblem, field: EvolvingField, solution: Pass, secondary: Pass): PassComparison {
  const growth = Math.min(...solution.grid.map((nodes, d) => nodes / secondary.grid[d]));
  const comparison = compareOnGrids(problem, solution, secondary, {
    margin: growth > 1 ? Math.max(1, marginFor("finer", growth ** -2)) : marginFor("coarser", growth ** 2),
    pooling: POOLING,
    floor: field.leastError(problem.discretise(solution.grid)),
  });
  const { error, historyError } = comparison;
  const isHistoryRough = historyError > Math.max(COARSE_ERROR, 10 * error);
  return {
    ...comparison,
    warnings: isHistoryRough
      ? [`The history is less accurate than the end: its relative error reaches ${historyError.toExponential(0)}.`]
      : [],
    advice: hasEnded(secondary) ? undefined : `The run that should have checked it failed. ${secondary.message}`,
  };
}
