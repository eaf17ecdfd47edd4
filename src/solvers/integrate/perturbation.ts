import { matrixFrom } from "../../linalg/matrix.js";
import { attempt, SolveFailure } from "../../model/failure.js";
import { allEigenvalues } from "../eigenvalue-errors.js";
import { denseJacobian, ENTRY_ERRORS } from "../spectrum.js";
import type { Ivp } from "./ivp.js";

/** The share of a variable's absolute tolerance by which it is moved. More would upset the control of the steps. */
const SHARE = 0.03;
/** Two runs whose steps were both set by round-off would make the same errors, so this one allows more of it. */
const COARSENING = 4;
/** In units of round-off. */
const DELAY = 3;
/** Growing modes are looked for this many times in a run, and only in systems small enough for that to be cheap. */
const LOOKS = 64;
const MOST_VARIABLES = 40;

/**
 * Makes a run show what its tolerances would hide, so that comparing it with another reveals that. After each step,
 * every variable is moved at random by about the least error that the step could see (Vignes, 1993). If the
 * equations magnify such errors, the run goes another way.
 */
export class Perturbation {
  /** The variables that the equations have changed since the last event. Those they leave alone are exact. */
  private readonly hasMoved: Uint8Array;
  private readonly trial: Float64Array;
  private readonly trialRate: Float64Array;
  private random: number;
  private lastLook = { time: Infinity, step: Infinity };

  constructor(private readonly ivp: Ivp) {
    const { length } = ivp.state;
    [this.hasMoved, this.trial, this.trialRate] = [new Uint8Array(length), ivp.state.slice(), ivp.state.slice()];
    ivp.roundOffMargin *= COARSENING;
    this.random = Math.round(-1e6 * Math.log(ivp.rtol[0]));
  }

  restart(): void {
    this.hasMoved.fill(0);
  }

  /** Moves the end of a step, and its rate, unless that would leave q's domain. The integration is still at its start. */
  disturb(time: number, end: Float64Array, endRate: Float64Array): void {
    const { ivp, hasMoved, trial, trialRate } = this;
    for (let i = 0; i < end.length; i++) {
      if (end[i] !== ivp.state[i]) hasMoved[i] = 1;
      this.random = (Math.imul(this.random, 1664525) + 1013904223) | 0;
      const size = hasMoved[i] * (2 * Number.EPSILON * Math.abs(end[i]) + SHARE * ivp.floor[i]);
      // A trace of something is not made negative.
      trial[i] = end[i] + size * (size > Math.abs(end[i]) ? Math.sign(end[i]) || 1 : this.random / 2 ** 31);
    }
    if (!ivp.evaluate(time, trial, trialRate)) return;
    end.set(trial);
    if (!ivp.system.mass) endRate.set(trialRate);
  }

  /** A switch or an event is taken a little late, since a plain run takes it up to one unit of round-off late. */
  delayed(time: number, stepEnd: number): number {
    const delay = DELAY * Number.EPSILON * Math.abs(time);
    return delay < Math.abs(stepEnd - time) ? time + Math.sign(stepEnd - time) * delay : stepEnd;
  }

  /** The longest implicit step that lets a growing mode grow. A longer one would damp it. */
  longestStep(): number {
    const { ivp, hasMoved, lastLook } = this;
    const { duration } = ivp;
    if (Math.abs(ivp.time - lastLook.time) < duration / LOOKS) return lastLook.step;
    const moved = [...hasMoved.keys()].filter((i) => hasMoved[i]);
    if (moved.length === 0 || hasMoved.length > MOST_VARIABLES) return Infinity;
    const { data, columns } = denseJacobian(ivp.system, ivp.clamp(ivp.time), ivp.state);
    ivp.work.jacobians++;
    const jacobian = matrixFrom(moved.length, moved.length, (i, j) => data[moved[i] * columns + moved[j]]);
    const values = data.every(Number.isFinite) ? attempt(() => allEigenvalues(jacobian, ENTRY_ERRORS.autodiff)) : [];
    const growing = (values instanceof SolveFailure ? [] : values).filter(
      ({ real, error }) => (real - error) * duration > 1,
    );
    const step = 2 / Math.max(0, ...growing.map(({ real, imaginary }) => Math.hypot(real, imaginary)));
    this.lastLook = { time: ivp.time, step };
    return step;
  }
}
