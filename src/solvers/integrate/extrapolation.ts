import { Solver } from "#odex";
import type { Ivp } from "./ivp.js";
import { type Interpolant, RETREAT, type Stepper } from "./stepper.js";

/** Thrown through odex to end its run. */
const HALT = Symbol("halt");
/** Several times what a step of the highest order needs. odex has no bound of its own on a step's retries. */
const MOST_EVALUATIONS = 2000;
const MOST_GROWTH = 4;
/** A step that odex cuts further than this is tried again, since the tolerances were set for its whole length. */
const LEAST_FRACTION = 1e-3;

interface AcceptedStep {
  readonly fraction: number;
  readonly dense: (component: number, fraction: number) => number;
}

/**
 * Gragg-Bulirsch-Stoer extrapolation, by odex. odex runs its own loop, accepts NaN and has a least first step, so it
 * is given one step at a time, in units of that step, and halted as it starts the next.
 */
export class Extrapolation implements Stepper {
  readonly name = "extrapolation";
  nextStep = 0;
  readonly end: Float64Array;
  readonly endRate: Float64Array;
  private readonly solver: Solver;
  private h = 0;
  private accepted: AcceptedStep | undefined;

  constructor(private readonly ivp: Ivp) {
    const { length } = ivp.state;
    this.end = new Float64Array(length);
    this.endRate = new Float64Array(length);
    this.solver = Object.assign(new Solver(length), {
      denseOutput: true,
      initialStepSize: 1,
      maxStepSize: MOST_GROWTH,
      relativeTolerance: Array.from(ivp.rtol),
    });
  }

  restart(): void {}

  attempt(h: number): number {
    this.h = h;
    Object.assign(this.solver, { absoluteTolerance: this.absoluteTolerances(h) });
    const { accepted, nextFraction } = this.runOneStep(h);
    this.accepted = accepted;
    const isGood =
      accepted &&
      accepted.fraction >= LEAST_FRACTION &&
      this.ivp.evaluate(this.ivp.time + accepted.fraction * h, this.end, this.endRate);
    this.nextStep = Math.abs(h) * (isGood ? nextFraction : RETREAT);
    return isGood ? accepted.fraction * h : 0;
  }

  interpolant(): Interpolant {
    const { h, end } = this;
    const { time } = this.ivp;
    const { dense } = this.accepted as AcceptedStep;
    return (at) => end.map((_, i) => dense(i, (at - time) / h));
  }

  /** odex knows of no tolerance but these, so where round-off sets them they are judged by an Euler step. */
  private absoluteTolerances(h: number): number[] {
    const { ivp } = this;
    if (!ivp.roundOff) return Array.from(ivp.atol, (atol) => atol + 1e-300);
    const ahead = ivp.state.map((value, i) => value + h * ivp.rate[i]);
    return Array.from(ivp.weigh(ahead, this.end, h), (weight) => 1 / weight);
  }

  private runOneStep(h: number): { accepted?: AcceptedStep; nextFraction: number } {
    const { ivp, end, endRate } = this;
    let accepted: AcceptedStep | undefined;
    let nextFraction = 1;
    let evaluations = 0;
    const rate = (fraction: number, state: number[]): number[] => {
      // Every step of odex begins by evaluating at its midpoint, which shows the length that it chose.
      if (accepted) nextFraction = 2 * (fraction - accepted.fraction);
      if (accepted || ++evaluations > MOST_EVALUATIONS) throw HALT;
      end.set(state);
      if (!ivp.evaluate(ivp.time + fraction * h, end, endRate)) throw HALT;
      return state.map((_, i) => h * endRate[i]);
    };
    try {
      this.solver.solve(rate, 0, Array.from(ivp.state), 3 * MOST_GROWTH, (_count, _from, fraction, state, dense) => {
        if (!dense) return;
        end.set(state);
        accepted = { fraction, dense };
      });
    } catch (signal) {
      if (signal !== HALT) throw signal;
    }
    return { accepted, nextFraction };
  }
}
