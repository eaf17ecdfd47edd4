import type { System } from "../../model/system.js";
import type { Work } from "../work.js";

/** The least tolerance, a little above where float64 starts to lose digits. */
export const UNDERFLOW = 1e-300;
/** The round-off in q counts this many times over, since an error estimate sums that of several stages. */
const ROUND_OFF_MARGIN = 16;
/** A variable that rises from rest as a high power of time has no relative accuracy, so its first step is this share of the span. */
const ONSET = 1e-10;

/** An initial value problem: where its integration stands, and what every method needs from it. */
export class Ivp {
  time = 0;
  readonly state: Float64Array;
  /** dx/dτ. With a mass matrix that is not q. */
  readonly rate: Float64Array;
  /** Rates are evaluated only between these times, whatever round-off does to the times of a step's stages. */
  earliest = -Infinity;
  latest = Infinity;
  /** The last point at which a rate was not finite. */
  undefinedAt: { time: number; state: Float64Array } | undefined;
  /** Whether the last step was cut short by a switch or an event. */
  wasCut = false;
  /** A bound on the round-off in each rate. It is kept if some `atol` is zero, and stands in for that. */
  readonly roundOff: Float64Array | undefined;
  /** With a mass matrix, the rate at which that gathers in each variable. The implicit method finds it. */
  readonly spreadRoundOff: Float64Array | undefined;
  roundOffMargin = ROUND_OFF_MARGIN;
  /** The rate at which round-off gathered in each variable over the last accepted step. */
  readonly stepRoundOff: Float64Array;
  /** The share of each variable's earlier errors that the step leaves, as last weighed. */
  readonly retention: Float64Array;
  /** The absolute part of each variable's tolerance, as last weighed. */
  readonly floor: Float64Array;

  constructor(
    /** It changes from branch to branch. */
    public system: System,
    readonly rtol: Float64Array,
    readonly atol: Float64Array,
    readonly span: readonly [number, number],
    readonly work: Work,
  ) {
    const vector = (): Float64Array => new Float64Array(system.size);
    [this.state, this.rate, this.stepRoundOff, this.retention] = [vector(), vector(), vector(), vector().fill(1)];
    this.floor = atol.slice();
    this.roundOff = system.formulas && atol.includes(0) ? vector() : undefined;
    this.spreadRoundOff = this.roundOff && system.mass && vector();
  }

  get duration(): number {
    return Math.abs(this.span[1] - this.span[0]);
  }

  clamp(time: number): number {
    return Math.min(Math.max(time, this.earliest), this.latest);
  }

  /** Notes that the step which was last weighed is accepted. */
  accept(): void {
    const { roundOff, retention, stepRoundOff } = this;
    this.work.steps++;
    this.undefinedAt = undefined;
    this.wasCut = false;
    for (let i = 0; roundOff && i < roundOff.length; i++)
      stepRoundOff[i] = this.spreadRoundOff?.[i] ?? retention[i] * roundOff[i];
  }

  moveTo(time: number, state: Float64Array): void {
    this.time = time;
    this.state.set(state);
    if (this.roundOff) this.boundRoundOff(time, this.state, this.roundOff);
  }

  private boundRoundOff(time: number, state: Float64Array, out: Float64Array): Float64Array {
    this.system.formulas?.roundOff(this.clamp(time), state, out);
    for (let i = 0; i < out.length; i++) if (!(out[i] < Infinity)) out[i] = 0;
    return out;
  }

  /** Writes q. Returns whether it is finite. */
  evaluate(time: number, state: Float64Array, out: Float64Array, system: System = this.system): boolean {
    this.work.evaluations++;
    system.rate(this.clamp(time), state, out);
    // In fours, since each addition to the sum has to wait for the last.
    let sum = 0;
    let i = 0;
    for (; i + 3 < out.length; i += 4) sum += out[i] + out[i + 1] + (out[i + 2] + out[i + 3]);
    for (; i < out.length; i++) sum += out[i];
    if (Number.isFinite(sum)) return true;
    // A branch may be undefined beyond its switch, as that of `x > 0 ? sqrt(x) : 0` is.
    if (system.switches && system.switches.free !== system)
      return this.evaluate(time, state, out, system.switches.free);
    this.undefinedAt = { time: this.clamp(time), state: state.slice() };
    return false;
  }

  /**
   * Writes the reciprocal of each component's tolerance, over a step of length h that ends at `end`. `decay` holds the
   * rate at which each component forgets its errors, if the step is long enough for that to count.
   */
  weigh(end: Float64Array, weights: Float64Array, h: number, decay?: Float64Array): Float64Array {
    const { state, rtol, atol, roundOff } = this;
    if (roundOff && this.wasCut) {
      // At a switch the bound may be huge, as that of x/|x| is, and says nothing of the step that leaves it.
      const atEnd = this.boundRoundOff(this.time + h, end, weights);
      this.boundRoundOff(this.time, state, roundOff);
      for (let i = 0; i < state.length; i++) roundOff[i] = Math.min(roundOff[i], atEnd[i] || Infinity);
    }
    if (roundOff) return this.weighAgainstRoundOff(end, weights, Math.abs(h), roundOff, decay);
    for (let i = 0; i < state.length; i++) {
      weights[i] = 1 / (atol[i] + rtol[i] * Math.max(Math.abs(state[i]), Math.abs(end[i])) + UNDERFLOW);
    }
    return weights;
  }

  /** No step is asked for less error than rounding q, or the clock, puts into it. Neither depends on the units. */
  private weighAgainstRoundOff(
    end: Float64Array,
    weights: Float64Array,
    length: number,
    roundOff: Float64Array,
    decay: Float64Array | undefined,
  ): Float64Array {
    const { state, rate, rtol, atol, floor, retention, spreadRoundOff } = this;
    const isOnset = length <= ONSET * this.duration;
    // It counts only in steps so short that the clock can barely tell their stages apart.
    const ofClock = Math.min(0.1, ((50 * Number.EPSILON * this.time) / length) ** 2 || 0);
    for (let i = 0; i < state.length; i++) {
      retention[i] = decay ? 1 / (1 + length * decay[i]) : 1;
      const gathering = spreadRoundOff ? spreadRoundOff[i] : retention[i] * roundOff[i];
      floor[i] = atol[i] + this.roundOffMargin * length * gathering + UNDERFLOW;
      const relative = rtol[i] * Math.max(Math.abs(state[i]), Math.abs(end[i])) + ofClock * Math.abs(end[i] - state[i]);
      const isAtRest = state[i] === 0 && Math.abs(rate[i]) <= ROUND_OFF_MARGIN * roundOff[i];
      weights[i] = isOnset && isAtRest ? 0 : 1 / (floor[i] + relative);
    }
    return weights;
  }
}
