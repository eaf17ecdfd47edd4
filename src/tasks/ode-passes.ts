import type { Discretisation } from "../accuracy/discretisation.js";
import type { TimeProblem } from "../cases/flow.js";
import { maxNorm } from "../linalg/vector.js";
import { TIGHTEST_RTOL } from "../solvers/integrate/options.js";
import { compareOdePasses } from "./ode-comparison.js";
import { type Fidelity, hasEnded, type PassPlan, stepTolerances } from "./pass.js";
import { COARSE_ERROR } from "./verdict.js";

/** From one pass to the next. */
const TIGHTENING = 30;

/**
 * The passes of a system that has no grid. The answer is a plain one, and its secondary is perturbed. If the case fixes
 * rtol, the answer comes first. Otherwise each pass is tighter than the last, until the answer meets the tolerance.
 */
export function odePasses(problem: TimeProblem, discretisation: Discretisation): PassPlan {
  const isFixed = problem.rtol !== undefined;
  // The factor at which the steps reach the limit of float64.
  const tightest = maxNorm(stepTolerances(problem, discretisation, 1).rtol.map((rtol) => TIGHTEST_RTOL / rtol));
  const plain = (factor: number): Fidelity => ({ grid: [], toleranceFactor: Math.max(factor, tightest) });
  // A perturbed pass stays clear of the limit, so that the answer can be tighter.
  const perturbed = (factor: number): Fidelity => ({ ...plain(Math.max(factor, 5 * tightest)), isPerturbed: true });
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
