import type { Ivp } from "./ivp.js";

export type MethodName = "explicit" | "implicit" | "extrapolation";

/** The solution within one step. It stays valid after the step. */
export type Interpolant = (time: number) => Float64Array;

/** A method of integration. The stepping loop calls `attempt`, and `restart` after anything discontinuous. */
export interface Stepper {
  readonly name: MethodName;
  /** Tries a step of signed length h from the integration's present point. Returns the length taken, or 0 if rejected. */
  attempt(h: number): number;
  /** The length to try next, after an attempt of either outcome. */
  readonly nextStep: number;
  /** The state and its rate at the end of the last accepted step. */
  readonly end: Float64Array;
  readonly endRate: Float64Array;
  /** For the last accepted step, before the integration moves to its end. */
  interpolant(): Interpolant;
  restart(): void;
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
export function firstStep(ivp: Ivp, longest: number, direction: number): number {
  const { state, rate, time } = ivp;
  // A variable at zero with no absolute tolerance says nothing of the step.
  const weights = ivp
    .weigh(state, new Float64Array(state.length), 0)
    .map((weight, i) => (state[i] === 0 && ivp.atol[i] === 0 ? 0 : weight));
  const [size, slope] = [weightedNorm(state, weights), weightedNorm(rate, weights)];
  const hasScale = size > 1e-5 && slope > 1e-5;
  let probe = Math.min(longest, hasScale ? (0.01 * size) / slope : 1e-6 * longest);
  // With a mass matrix q is not the slope, so only the time in which a variable moves by its own scale is known.
  const { mass, scale } = ivp.system;
  if (mass) return rate.reduce((least, value, i) => Math.min(least, (0.01 * scale[i]) / Math.abs(value)), probe);
  const later = new Float64Array(state.length);
  const isDefined = (): boolean =>
    ivp.evaluate(
      time + direction * probe,
      state.map((value, i) => value + direction * probe * rate[i]),
      later,
    );
  // A variable at zero has no time scale but that over which its rate changes.
  const isLeavingZero = size === 0 || weights.some((weight, i) => weight === 0 && rate[i] !== 0);
  const isSteady = (): boolean =>
    rate.every((value, i) => value === 0 || Math.abs(later[i] - value) <= Math.abs(value));
  for (let tries = 0; isLeavingZero && tries < 60 && !(isDefined() && isSteady()); tries++) probe *= 0.01;
  if (!isDefined()) return probe;
  const change = weightedNorm(
    later.map((value, i) => value - rate[i]),
    weights,
  );
  // The step over which the terms of a fifth-order series would fall to the tolerance, in a time unit of 100 probes.
  const unit = 100 * probe;
  return (
    Math.min(longest, unit * Math.min(1, (0.01 / (unit * Math.max(slope, 100 * change))) ** 0.2)) || 1e-6 * longest
  );
}
