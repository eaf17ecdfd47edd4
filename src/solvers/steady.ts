import { LinearSolver, type Unknowns } from "../linalg/linear-solver.js";
import type { Mass } from "../linalg/mass.js";
import { multiplySparse, type SparseMatrix, scaledNorm } from "../linalg/sparse.js";
import { addScaled, firstNonFinite } from "../linalg/vector.js";
import { explainUndefined } from "../model/state.js";
import { jacobianToSolve, type Linearisable, type System } from "../model/system.js";
import { noWork, type Work } from "./work.js";

/** How `steadyState` searches. */
export interface SteadyOptions {
  /** The largest error to leave in any component, relative to its size plus the system's scale. Default 1e-12. */
  readonly tolerance?: number;
  /** Whether the guess is close to the answer. If so Newton's method is tried first, before following the flow. */
  readonly near?: boolean;
  /** Default 200. */
  readonly maxFactorisations?: number;
  /** The time at which to hold a system that depends on it. Default 0. */
  readonly time?: number;
}

/** As much of a system as Newton's method needs. */
export type SteadyEquations = Linearisable &
  Pick<System, "size" | "nameOf" | "rate" | "fault"> &
  Unknowns & { readonly mass?: Mass };

export type SteadyOutcome =
  | {
      readonly status: "converged";
      readonly state: Float64Array;
      readonly factors: LinearSolver;
      readonly work: Work;
    }
  | {
      readonly status: "failed";
      readonly message: string;
      readonly state: Float64Array;
      readonly factors: LinearSolver;
      readonly work: Work;
    };

// The four constants below are tuned, on cold starts of the blunt body.
/** The step in pseudo-time is chosen so that the part of a step that its linearisation misses is this fraction. */
const TARGET_NONLINEARITY = 0.25;
const WORST_NONLINEARITY = 0.8;
/** Factors are kept for as long as each correction is at most this fraction of the one before. */
const WORST_CONTRACTION = 0.5;
/** The first step in pseudo-time, in units of the system's fastest time scale. */
const FIRST_STEP = 30;
/** Corrections this small that no longer shrink are round-off. */
const ROUND_OFF = 1e-10;
/** So may be these, in equations as ill-conditioned as a fourth derivative, if the rates are within so many roundings of zero. */
const [WORST_ROUND_OFF, ROUNDINGS] = [1e-4, 16];
/** Where linear systems are solved by iteration, the relative error left in a step. */
const FORCING = 1e-3;
const MOST_STEPS_PER_FACTORISATION = 40;
const MOST_STEPS_ON_BORROWED = 6;
const MOST_DAMPED_STEPS = 5;
/** A guess whose Newton step is longer than this is not near. */
const NEAR = 0.3;
const SHARES = Array.from({ length: 60 }, (_, k) => 2 ** -(k + 1));

/**
 * Solves q(x) = 0 by pseudo-transient continuation (Kelley and Keyes, 1998): linearly implicit Euler steps, which
 * follow the system's own dynamics while they are short and become Newton's method as they grow. Their length is
 * set by the measured nonlinearity, which does not depend on how the equations are scaled (Deuflhard, 2004).
 * The factors of a system that differs little are tried first, if given, and are taken over.
 */
export function solveSteady(
  system: SteadyEquations,
  guess: Float64Array,
  options: SteadyOptions = {},
  borrowed?: LinearSolver,
): SteadyOutcome {
  return new Continuation(system, guess, options, borrowed).run();
}

class Continuation {
  private readonly work = noWork();
  private readonly factors: LinearSolver;
  private readonly time: number;
  private state: Float64Array;
  private rate: Float64Array;
  private fastestRate = 1;
  private dampedSteps = 0;
  private obstacle = "the steps did not shrink";

  constructor(
    private readonly system: SteadyEquations,
    guess: Float64Array,
    private readonly options: SteadyOptions,
    private readonly borrowed: LinearSolver | undefined,
  ) {
    this.time = options.time ?? 0;
    this.factors = borrowed ?? new LinearSolver(system);
    this.state = guess.slice();
    this.rate = this.rateAt(this.state);
  }

  run(): SteadyOutcome {
    const { factors, work } = this;
    const { maxFactorisations = 200, near = false } = this.options;
    const fail = (message: string): SteadyOutcome => ({ status: "failed", message, state: this.state, factors, work });
    if (firstNonFinite(this.rate) >= 0)
      return fail(`the first guess is unphysical: ${explainUndefined(this.system, this.time, this.state)}`);

    if (this.borrowed && this.advance(0, MOST_STEPS_ON_BORROWED, 1).isConverged)
      return { status: "converged", state: this.state, factors, work };
    const jacobian = this.jacobian();
    this.fastestRate = scaledNorm(jacobian, this.system.scale) || 1;
    const slowStart = this.fastestRate / FIRST_STEP;
    let shift = near ? 0 : slowStart;
    let isRegular = this.factor(shift, jacobian);
    while (true) {
      const { nonlinearity, isConverged } = isRegular ? this.advance(shift) : { nonlinearity: Infinity };
      if (isConverged) return { status: "converged", state: this.state, factors, work };
      if (work.factorisations >= maxFactorisations || shift > 1e9 * slowStart) {
        return fail(`no steady state was found in ${work.factorisations} steps: ${this.obstacle}`);
      }
      const isTooLong = nonlinearity > WORST_NONLINEARITY;
      if (isTooLong && shift === 0 && isRegular && this.takeStepAtRoundOff())
        return { status: "converged", state: this.state, factors, work };
      // Constraints alone have no dynamics to follow, so only a shorter step of Newton's can help.
      if (this.system.mass?.constraintCount === this.system.size) {
        if (isTooLong && !(isRegular && SHARES.some((share) => this.takePart(share)))) return fail(this.obstacle);
      } else if (isTooLong && shift === 0 && isRegular && this.takeDampedStep(nonlinearity)) shift = 0;
      else if (isTooLong) shift = shift > 0 ? Math.max(4 * shift, 1e-4 * slowStart) : slowStart / 100;
      else shift *= Math.min(2, Math.max(0.03, nonlinearity / TARGET_NONLINEARITY));
      isRegular = this.factor(shift);
    }
  }

  /**
   * Steps with the present factors for as long as they serve. Returns the nonlinearity of the first step.
   */
  private advance(
    shift: number,
    mostSteps = MOST_STEPS_PER_FACTORISATION,
    forcing = FORCING,
  ): { nonlinearity: number; isConverged?: true } {
    const { factors, work } = this;
    const { tolerance = 1e-12 } = this.options;
    const taken: Float64Array[] = [];
    let step = factors.solve(this.rate, forcing);
    let nonlinearity = Infinity;
    while (taken.length < mostSteps) {
      const size = this.norm(step);
      const trial = this.state.map((value, i) => value + step[i]);
      const rate = this.rateAt(trial);
      if (firstNonFinite(rate) >= 0) {
        this.obstacle = explainUndefined(this.system, this.time, trial);
        work.rejectedSteps++;
        break;
      }
      const plain = factors.solve(rate, forcing);
      if (taken.length === 0) {
        // Were the system linear, the new rate would be shift × M × step.
        const linear = this.timesMass(step);
        const missed =
          shift > 0
            ? factors.solve(
                rate.map((value, i) => value - shift * linear[i]),
                FORCING,
              )
            : plain;
        nonlinearity = size > ROUND_OFF ? this.norm(missed) / size : 0;
      }
      const next = this.broydenStep(plain, [...taken, step]);
      const contraction = size > 0 ? this.norm(next) / size : 0;
      if (taken.length === 0 ? !(nonlinearity <= WORST_NONLINEARITY) : !(contraction < 1 || size < ROUND_OFF)) {
        work.rejectedSteps++;
        break;
      }
      work.steps++;
      [this.state, this.rate] = [trial, rate];
      taken.push(step);
      const isContracting = contraction <= WORST_CONTRACTION;
      const isNewton = shift <= 1e-12 * this.fastestRate;
      const isSmall = isContracting ? contraction * size <= tolerance : isNewton && size < ROUND_OFF;
      if (isSmall && (isNewton || !this.isHeldBack(next, shift))) {
        if (isContracting) addScaled(this.state, 1, next);
        return { nonlinearity, isConverged: true };
      }
      if (!isContracting) break;
      step = next;
    }
    return { nonlinearity };
  }

  /**
   * A good guess may still be poor at a few nodes, as beside a singular point. Part of Newton's step mends that sooner
   * than following the flow would. Returns whether the step that is then left is shorter (Deuflhard, 2004, §3.3).
   */
  private takeDampedStep(nonlinearity: number): boolean {
    const step = this.factors.solve(this.rate, FORCING);
    if (this.dampedSteps++ >= MOST_DAMPED_STEPS || !(this.norm(step) < NEAR)) return false;
    return this.takePart(Math.max(0.15, 0.5 / Math.max(1, nonlinearity)), step);
  }

  private takePart(share: number, step: Float64Array = this.factors.solve(this.rate, FORCING)): boolean {
    const trial = this.state.map((value, i) => value + share * step[i]);
    const rate = this.rateAt(trial);
    const left = firstNonFinite(rate) < 0 ? this.factors.solve(rate, FORCING) : rate;
    if (!(this.inner(left, left) < this.inner(step, step))) return false;
    this.work.steps++;
    [this.state, this.rate] = [trial, rate];
    return true;
  }

  /**
   * Whether Newton's step is short, and every rate is no more than the round-off of its own terms. The step is then
   * taken, so that a guess from another grid shows that round-off as a difference from it.
   */
  private takeStepAtRoundOff(): boolean {
    const { state, rate } = this;
    const step = this.factors.solve(rate, FORCING);
    if (!(this.norm(step) < WORST_ROUND_OFF)) return false;
    const jacobian = this.jacobian();
    const sizes = state.map((value, i) => Math.abs(value) + (this.system.sites ? this.system.scale[i] : 0));
    const terms = multiplySparse({ ...jacobian, entries: jacobian.entries.map(Math.abs) }, sizes);
    if (!rate.every((value, i) => Math.abs(value) <= ROUNDINGS * Number.EPSILON * terms[i])) return false;
    addScaled(state, 1, step);
    return true;
  }

  /** Whether a step on a grid is small only because of the shift, which on a fine one far exceeds the slowest rate. */
  private isHeldBack(step: Float64Array, shift: number): boolean {
    // A rate that is only round-off shows nothing, as along a direction in which the Jacobian is singular.
    if (!this.system.sites || shift * this.norm(step) < Number.EPSILON * this.fastestRate) return false;
    return shift * this.norm(this.factors.solve(this.timesMass(step), FORCING)) > WORST_NONLINEARITY * this.norm(step);
  }

  private timesMass(vector: Float64Array): Float64Array {
    return this.system.mass ? multiplySparse(this.system.mass.matrix, vector) : vector;
  }

  /** Improves a step made with old factors by Broyden's update over the steps taken since (Kelley, 1995, §7.3). */
  private broydenStep(plain: Float64Array, taken: readonly Float64Array[]): Float64Array {
    if (!plain.some((value) => value !== 0)) return plain;
    const along = (step: Float64Array): number => this.inner(step, plain) / this.inner(step, step);
    for (let k = 0; k + 1 < taken.length; k++) addScaled(plain, along(taken[k]), taken[k + 1]);
    const gain = 1 / (1 - along(taken[taken.length - 1]));
    return plain.map((value) => gain * value);
  }

  private jacobian(): SparseMatrix {
    this.work.jacobians++;
    return jacobianToSolve(this.system, this.time, this.state);
  }

  private factor(shift: number, jacobian: SparseMatrix = this.jacobian()): boolean {
    this.work.factorisations++;
    const isRegular = this.factors.factor(jacobian, shift);
    if (!isRegular) this.obstacle = "the Jacobian is singular or not finite";
    return isRegular;
  }

  private rateAt(state: Float64Array): Float64Array {
    const rate = new Float64Array(state.length);
    this.work.evaluations++;
    this.system.rate(this.time, state, rate);
    return rate;
  }

  private inner(a: Float64Array, b: Float64Array): number {
    const { scale } = this.system;
    let sum = 0;
    for (let i = 0; i < a.length; i++) sum += (a[i] * b[i]) / scale[i] ** 2;
    return sum;
  }

  private norm(change: Float64Array): number {
    const { scale } = this.system;
    let largest = 0;
    for (let i = 0; i < change.length; i++)
      largest = Math.max(largest, Math.abs(change[i]) / (scale[i] + Math.abs(this.state[i])));
    return largest;
  }
}
