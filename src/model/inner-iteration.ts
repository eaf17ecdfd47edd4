// Newton's method on g(y; x) = 0 at many points at once, and the derivatives of its root.
import type { Tape } from "./tape.js";

/** Newton's method doubles its digits, so a step of this share of the root leaves only round-off. */
const LAST_STEP = 1e-9;
/** Enough for bisection alone to get there. */
const MOST_ITERATIONS = 60;
/** For the cost of a solve: about so many iterations, each with a linearisation that takes two evaluations. */
const USUAL_EVALUATIONS = 12;

/** g, for any number of points. */
export interface InnerEquation {
  /** The names of x. The first guess is given after them, unless g is linear in y. */
  readonly inputs: readonly string[];
  readonly isLinear: boolean;
  /** A typical size of y, for a root that may be zero. */
  readonly scale: number;
  /** A tape whose first block of state is y, with g as its rate. Each input is one more block. */
  tapeFor(count: number): Tape;
  /** g_y y′ + gₓ x′, as an equation for y′. Its inputs are x, then y, then x′. */
  differentiated(): InnerEquation;
}

/** The equation on so many points, with room for its values. */
export class InnerIteration {
  private readonly tape: Tape;
  private readonly values: Float64Array;
  private readonly work: Float64Array;
  /** Of each stage. */
  private readonly partials: Float64Array[] = [];
  /** The last iterates at which g was negative, positive and finite. */
  private readonly below: Float64Array;
  private readonly above: Float64Array;
  private readonly finite: Float64Array;
  private readonly isSettled: Uint8Array;

  constructor(
    private readonly equation: InnerEquation,
    private readonly count: number,
  ) {
    this.tape = equation.tapeFor(count);
    this.values = this.tape.layout.initialValues.slice();
    this.work = new Float64Array(this.values.length);
    [this.below, this.above, this.finite] = [0, 1, 2].map(() => new Float64Array(count));
    this.isSettled = new Uint8Array(count);
    for (const stage of this.tape.fixedStages) stage.evaluate(this.values);
  }

  get cost(): number {
    return USUAL_EVALUATIONS * this.tape.rateStages.reduce((sum, stage) => sum + stage.cost, 0);
  }

  /** Newton's method, with bisection for a step that leaves the bracket or the domain of g. NaN where it does not settle. */
  solve(outer: Float64Array, slots: Int32Array, out: Float64Array, start: number): void {
    const { values, work, count, below, above, finite, isSettled } = this;
    const { isLinear, scale } = this.equation;
    const { state, layout, rateStages } = this.tape;
    this.load(outer, slots);
    for (const array of [below, above, finite]) array.fill(Number.NaN);
    isSettled.fill(0);
    out.fill(Number.NaN, start, start + count);
    for (let iteration = 0, left = count; iteration < MOST_ITERATIONS && left > 0; iteration++) {
      this.linearise();
      for (let i = 0; i < count; i++) work[state[i]] = 1;
      for (let k = 0; k < rateStages.length; k++) rateStages[k].forward(this.partials[k], work);
      for (let i = 0; i < count; i++) {
        if (isSettled[i]) continue;
        const y = values[state[i]];
        const g = values[layout.rates[i]];
        let next = g === 0 ? y : y - g / work[layout.rates[i]];
        if (isLinear || Math.abs(next - y) <= LAST_STEP * (scale + Math.abs(y))) {
          out[start + i] = next;
          next = Number.NaN;
        } else if (Number.isFinite(g)) {
          (g < 0 ? below : above)[i] = finite[i] = y;
          const isBracketed = !Number.isNaN(below[i] + above[i]);
          if (isBracketed && !((next - below[i]) * (above[i] - next) > 0)) next = (below[i] + above[i]) / 2;
        } else next = (y + finite[i]) / 2;
        if (Number.isFinite(next)) values[state[i]] = next;
        else {
          isSettled[i] = 1;
          left--;
        }
      }
    }
  }

  /** Writes ∂y/∂x for each input in turn. The points do not touch, so one sweep backwards serves them all. */
  differentiate(outer: Float64Array, slots: Int32Array, out: Float64Array): void {
    const { values, work, count } = this;
    const { state, layout, rateStages } = this.tape;
    this.solve(outer, slots, out, 0);
    for (let i = 0; i < count; i++) values[state[i]] = out[i];
    this.linearise();
    for (let i = 0; i < count; i++) work[layout.rates[i]] = 1;
    for (let k = rateStages.length - 1; k >= 0; k--) rateStages[k].backward(this.partials[k], work);
    for (let at = count; at < state.length; at++) out[at - count] = -work[state[at]] / work[state[at % count]];
  }

  private load(outer: Float64Array, slots: Int32Array): void {
    const { values, count } = this;
    const { state } = this.tape;
    const { inputs, isLinear } = this.equation;
    const stride = slots.length / count;
    for (let i = 0; i < count; i++) {
      values[state[i]] = isLinear ? 0 : outer[slots[i * stride + inputs.length]];
      for (let k = 0; k < inputs.length; k++) values[state[(k + 1) * count + i]] = outer[slots[i * stride + k]];
    }
  }

  private linearise(): void {
    this.work.fill(0);
    this.tape.rateStages.forEach((stage, k) => {
      stage.evaluate(this.values);
      this.partials[k] = stage.partials(this.values, this.partials[k]);
    });
  }
}
