import type { Discretisation } from "../accuracy/discretisation.js";
import type { TimeProblem } from "../cases/flow.js";
import { maxNorm } from "../linalg/vector.js";
import { TIGHTEST_RTOL } from "../solvers/integrate/options.js";
import { compareOdePasses } from "./ode-comparison.js";
import {
  hasEnded,
  mayWaitForAnyLevel,
  type Pass,
  type PassComparison,
  type PassPlan,
  type Resolution,
  stepTolerances,
} from "./pass.js";
import { accuracyOf } from "./steady-case.js";
import { COARSE_ERROR } from "./verdict.js";

/** From one pass to the next. */
const TIGHTENING = 30;
/** The shares of the largest first value that are tried in turn as negligible. Tuned on heat that enters a cold rod. */
const NEGLIGIBLE_SHARES = [1e-5, 1e-15, 1e-40];
/** Fewer variables than this can all be followed from zero at little cost. */
const LONG_CHAIN = 40;
/** A trial may be tightened once more after its first three passes, if that could be enough. */
const MOST_TRIAL_PASSES = 5;

/**
 * The kth variable of a chain that starts at rest rises as tᵏ, so keeping the relative accuracy of each takes short steps
 * through 300 decades. Such a system is first tried with small values taken as negligible. The perturbed pass moves
 * every variable by what that hides, so if it matters the passes disagree, and all begins again further down.
 */
export function odePasses(problem: TimeProblem, discretisation: Discretisation): PassPlan {
  const plan = tighteningPasses(problem, discretisation);
  const levels = negligibleLevels(problem, discretisation);
  const { tolerance } = accuracyOf(problem.steady);
  const latest = (done: readonly Pass[]): Pass[] => done.filter((pass) => pass.negligible === done.at(-1)?.negligible);
  const errorOf = (comparison: PassComparison): number => {
    const error = plan.errorOf(comparison);
    // A trial that fails is no sign that the error has stopped falling.
    return comparison.solution.negligible && error > tolerance ? Infinity : error;
  };
  return {
    ...plan,
    errorOf,
    compare: (done) => plan.compare(latest(done)),
    next(done, comparison) {
      const [own, last] = [latest(done), done.at(-1)];
      const negligible = last ? last.negligible : levels[0];
      const resolution = plan.next(own, comparison);
      const isFarOff = comparison && plan.errorOf(comparison) > TIGHTENING ** 2 * tolerance;
      const isGivenUp = !resolution || isFarOff || own.length === MOST_TRIAL_PASSES;
      if (negligible && isGivenUp && last?.status !== "too-many-steps")
        return { ...(plan.next([], undefined) as Resolution), negligible: levels.find((level) => level < negligible) };
      return resolution && { ...resolution, negligible };
    },
  };
}

function negligibleLevels(problem: TimeProblem, discretisation: Discretisation): number[] {
  if (problem.rtol !== undefined || problem.atol !== undefined || mayWaitForAnyLevel(problem, discretisation))
    return [];
  const start = discretisation.firstGuess();
  const levels = NEGLIGIBLE_SHARES.map((share) => share * (maxNorm(start) || 1));
  return start.filter((value) => Math.abs(value) < levels[0]).length < LONG_CHAIN ? [] : levels;
}

/**
 * The passes of a system that has no grid. The answer is a plain one, and its secondary is perturbed. If the case fixes
 * rtol, the answer comes first. Otherwise each pass is tighter than the last, until the answer meets the tolerance.
 */
function tighteningPasses(problem: TimeProblem, discretisation: Discretisation): PassPlan {
  const isFixed = problem.rtol !== undefined;
  // The factor at which the steps reach the limit of float64.
  const tightest = maxNorm(stepTolerances(problem, discretisation, 1).rtol.map((rtol) => TIGHTEST_RTOL / rtol));
  const plain = (factor: number): Resolution => ({ grid: [], toleranceFactor: Math.max(factor, tightest) });
  // A perturbed pass stays clear of the limit, so that the answer can be tighter.
  const perturbed = (factor: number): Resolution => ({ ...plain(Math.max(factor, 5 * tightest)), isPerturbed: true });
  return {
    isFixed,
    // The passes of an old checkpoint are all plain, and so may share a blind spot.
    errorOf: ({ secondary, error, historyError }) => (secondary.isPerturbed ? Math.max(error, historyError) : Infinity),
    // Passes that have parted altogether may yet come together.
    patience: (error) => (error < COARSE_ERROR ? 1 : Infinity),
    compare(done) {
      const [answer, secondary, loose] = isFixed ? done : done.slice(-3).reverse();
      if (!(isFixed ? loose : secondary) || answer.isPerturbed || !hasEnded(answer)) return undefined;
      return compareOdePasses(problem, discretisation, answer, secondary, loose);
    },
    next(done, comparison) {
      const last = done.at(-1);
      if (!last) return isFixed ? plain(1) : perturbed(TIGHTENING);
      if (isFixed)
        return hasEnded(done[0]) && done.length < 3
          ? perturbed(done.length === 1 ? 1 / TIGHTENING : TIGHTENING)
          : undefined;
      // A failure of a perturbed pass may be its own, but a tighter one would need still more steps.
      if (last.status === "too-many-steps" || (!last.isPerturbed && !hasEnded(last))) return undefined;
      if (comparison?.secondary.isPerturbed && last.toleranceFactor <= 2 * tightest) return undefined;
      return (last.isPerturbed && done.length > 1 ? plain : perturbed)(last.toleranceFactor / TIGHTENING);
    },
  };
}
