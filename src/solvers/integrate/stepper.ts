import type { System } from "../../model/system.js";
import type { Work } from "../work.js";

export type MethodName = "explicit" | "implicit" | "extrapolation";

/** The solution within one step. It stays valid after the step. */
export type Interpolant = (time: number) => Float64Array;

/** A method of integration. The stepping loop calls `attempt`, and `restart` after anything discontinuous. */
export interface Stepper {
  readonly name: MethodName;
  /** Tries a step of signed length h from the course's present point. Returns the length taken, or 0 if rejected. */
  attempt(h: number): number;
  /** The length to try next, after an attempt of either outcome. */
  readonly nextStep: number;
  /** The state and its rate at the end of the last accepted step. */
  readonly end: Float64Array;
  readonly endRate: Float64Array;
  /** For the last accepted step, before the course moves to its end. */
  interpolant(): Interpolant;
  restart(): void;
}

/** Where an integration stands, and what every method needs from it. */
export class Course {
  time = 0;
  readonly state: Float64Array;
  readonly rate: Float64Array;
  /** Rates are evaluated only between these times, whatever round-off does to the times of a step's stages. */
  earliest = -Infinity;
  latest = Infinity;
  /** The time at which the integration is to end. */
  goal = 0;
  /** The last point at which a rate was not finite. */
  undefinedAt: { time: number; state: Float64Array } | undefined;

  constructor(
    readonly system: System,
    readonly rtol: Float64Array,
    readonly atol: Float64Array,
    readonly work: Work,
  ) {
    this.state = new Float64Array(system.size);
    this.rate = new Float64Array(system.size);
  }

  clamp(time: number): number {
    return Math.min(Math.max(time, this.earliest), this.latest);
  }

  /** Writes q. Returns whether it is finite. */
  evaluate(time: number, state: Float64Array, out: Float64Array): boolean {
    this.work.evaluations++;
    this.system.rate(this.clamp(time), state, out);
    let sum = 0;
    for (let i = 0; i < out.length; i++) sum += out[i];
    if (!Number.isFinite(sum)) this.undefinedAt = { time: this.clamp(time), state: state.slice() };
    return Number.isFinite(sum);
  }

  /** Writes the reciprocal of each component's tolerance, over a step that ends at `end`. */
  weigh(end: Float64Array, weights: Float64Array): Float64Array {
    const { state, rtol, atol } = this;
    for (let i = 0; i < state.length; i++) {
      weights[i] = 1 / (atol[i] + rtol[i] * Math.max(Math.abs(state[i]), Math.abs(end[i])) + 1e-300);
    }
    return weights;
  }
}

/** The largest component in units of its tolerance. A mean would let one node of a large field stray far past it. */
export function weightedNorm(vector: Float64Array, weights: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < vector.length; i++) largest = Math.max(largest, Math.abs(vector[i] * weights[i]));
  return largest;
}

/** What is left of a step after a stage at which q was not finite. */
export const RETREAT = 0.25;

/** A first step from the sizes of the state and its first two derivatives (Hairer, Nørsett and Wanner, §II.4). */
export function firstStep(course: Course, longest: number, direction: number): number {
  const { state, rate, time } = course;
  const weights = course.weigh(state, new Float64Array(state.length));
  const [size, slope] = [weightedNorm(state, weights), weightedNorm(rate, weights)];
  const probe = Math.min(longest, size > 1e-5 && slope > 1e-5 ? (0.01 * size) / slope : 1e-6 * longest);
  const ahead = state.map((value, i) => value + direction * probe * rate[i]);
  const later = new Float64Array(state.length);
  if (!course.evaluate(time + direction * probe, ahead, later)) return probe;
  const change = weightedNorm(
    later.map((value, i) => value - rate[i]),
    weights,
  );
  // The step over which the terms of a fifth-order series would fall to the tolerance, in a time unit of 100 probes.
  const unit = 100 * probe;
  return Math.min(longest, unit * Math.min(1, (0.01 / (unit * Math.max(slope, 100 * change))) ** 0.2));
}
