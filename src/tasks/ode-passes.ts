import type { Discretisation } from "../accuracy/discretisation.js";
import type { TimeProblem } from "../cases/flow.js";
import { TIGHTEST_RTOL } from "../solvers/integrate/options.js";
import { OdeComparison } from "./ode-comparison.js";
import { type Fidelity, type Pass, type PassPlan, stepTolerances } from "./pass.js";
import { hasEnded } from "./pass-comparison.js";
import { accuracyOf } from "./steady-case.js";

/** From one pass to the next. */
const TIGHTENING = 30;

/**
 * The passes of a system that has no grid. The answer is a plain one, and its secondary is perturbed. If the case fixes
 * rtol, the answer comes first. Otherwise each pass is tighter than the last, until the answer meets the tolerance.
 */
export class OdePasses implements PassPlan {
  readonly isFixed: boolean;
  /** The toleranceFactor at which the steps reach the limit of float64. */
  private readonly tightest: number;

  constructor(
    private readonly problem: TimeProblem,
    private readonly discretisation: Discretisation,
  ) {
    this.isFixed = problem.rtol !== undefined;
    this.tightest = stepTolerances(problem, discretisation, 1).rtol.reduce(
      (most, rtol) => Math.max(most, TIGHTEST_RTOL / rtol),
      0,
    );
  }

  answer(done: readonly Pass[]): Pass | undefined {
    return this.isFixed ? done[0] : (done.findLast(({ isPerturbed }) => !isPerturbed) ?? done.at(-1));
  }

  compare(done: readonly Pass[]): OdeComparison | undefined {
    const [answer, secondary, loose] = this.isFixed ? done : done.slice(-3).reverse();
    if (!secondary || answer.isPerturbed || !hasEnded(answer)) return undefined;
    return new OdeComparison(this.problem, this.discretisation, answer, secondary, loose);
  }

  next(done: readonly Pass[]): Fidelity | undefined {
    const last = done.at(-1);
    const plain = (toleranceFactor: number): Fidelity => ({
      grid: [],
      toleranceFactor: Math.max(toleranceFactor, this.tightest),
    });
    // A perturbed pass stays clear of the limit, so that the answer can be tighter.
    const perturbed = (toleranceFactor: number): Fidelity => ({
      ...plain(Math.max(toleranceFactor, 5 * this.tightest)),
      isPerturbed: true,
    });
    if (this.isFixed) {
      if (!last) return plain(1);
      if (!hasEnded(done[0]) || done.length > 2) return undefined;
      return perturbed(done.length === 1 ? 1 / TIGHTENING : TIGHTENING);
    }
    if (!last) return perturbed(TIGHTENING);
    // A failure of a perturbed pass may be its own, but a tighter one would need still more steps.
    if (last.status === "too-many-steps" || (!last.isPerturbed && !hasEnded(last))) return undefined;
    const tighter = last.toleranceFactor / TIGHTENING;
    if (last.isPerturbed && done.length > 1) return plain(tighter);
    return last.isPerturbed || this.isWorthTightening(done) ? perturbed(tighter) : undefined;
  }

  private isWorthTightening(done: readonly Pass[]): boolean {
    const [now, before] = [done, done.slice(0, -2)].map((passes) => this.compare(passes));
    if (!now?.secondary.isPerturbed) return true;
    const worst = ({ error, historyError }: OdeComparison): number => Math.max(error, historyError);
    // Tighter passes are no use once the error has stopped falling, unless all its digits are still to be won.
    const hasStalled = before !== undefined && worst(now) > 0.5 * worst(before) && worst(now) < 1e-3;
    return (
      !(worst(now) <= accuracyOf(this.problem.steady).tolerance) &&
      !hasStalled &&
      now.solution.toleranceFactor > 2 * this.tightest
    );
  }
}
