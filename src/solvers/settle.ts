import { maxNorm } from "../linalg/vector.js";
import { warnOfUnknownKeys } from "../model/input-error.js";
import { type StateLike, toState } from "../model/state.js";
import type { System } from "../model/system.js";
import { Integration } from "./integrate/integration.js";
import { Magnitudes } from "./integrate/magnitudes.js";
import { growthRateOf } from "./spectrum.js";
import { type SteadyOptions, solveSteady } from "./steady.js";
import { addWork, noWork, type Work } from "./work.js";

/** A system that is not at rest after this many steps is taken to oscillate. */
const MOST_STEPS = 20000;
/** Longer than any time scale, in any units. */
const FOREVER = 1e100;

/** A steady state, or the last state reached and the reason why it is none. */
export interface SteadyState {
  readonly status: "converged" | "failed";
  readonly message?: string;
  /** That it is unstable, that the system does not come to it, or that the equations depend on time. */
  readonly warnings: readonly string[];
  readonly state: Float64Array;
  readonly derivatives: System["derivatives"];
  readonly work: Work;
}

export interface Settling {
  /** Undefined if it never comes to rest. */
  readonly rest: Float64Array | undefined;
  /** The size that each component reached on the way. */
  readonly sizes: Float64Array;
}

/**
 * Follows a system's own path until doubling the time no longer moves it. Long implicit steps would not do: they damp
 * growing modes too, and so end on states that no solution reaches.
 */
export function settle(
  system: System,
  start: Float64Array,
  rtol: number,
  time = 0,
  work: Work = noWork(),
  maxSteps = MOST_STEPS,
): Settling {
  const run = new Integration(system, {
    initial: start,
    span: [0, FOREVER],
    heldTime: time,
    rtol,
    atol: system.formulas ? 0 : system.scale.map((scale) => 1e-3 * rtol * scale),
    maxSteps,
  });
  let mark = { time: 0, state: run.ivp.state.slice(), change: 0 };
  const magnitudes = new Magnitudes(0, mark.state, system.formulas ? mark.state : system.scale);
  let rest: Float64Array | undefined;
  while (!rest && run.step()) {
    magnitudes.add(run.ivp);
    if (run.time < 2 * mark.time) continue;
    const [state, reached] = [run.ivp.state.slice(), magnitudes.sizes()];
    const change = maxNorm(state.map((value, i) => (value - mark.state[i]) / reached[i] || 0));
    // A small change that is still growing is a slow mode, or an instability, that has yet to show.
    if (change < rtol && change <= mark.change) rest = state;
    mark = { time: run.time, state, change };
  }
  addWork(work, run.trajectory().work);
  return { rest, sizes: magnitudes.sizes() };
}

/** What a user should know of a steady state. `hasSettled` is false if the system was followed, and did not come to it. */
export function steadyWarnings(system: System, state: Float64Array, hasSettled: boolean, time = 0): string[] {
  const growth = growthRateOf(system, state, time);
  if (growth !== undefined) {
    const remark = hasSettled ? "" : ", and the system does not settle to it";
    return [`This steady state is unstable: a small disturbance grows at the rate ${growth.toPrecision(4)}${remark}.`];
  }
  return hasSettled ? [] : ["The system did not settle from its start. Newton's method found this steady state."];
}

/**
 * Finds a state at which q = 0: the one that the system comes to from the guess. If it comes to none, or with `near`,
 * Newton's method starts from the guess itself, and may find an unstable one.
 */
export function steadyState(system: System, guess: StateLike, options: SteadyOptions = {}): SteadyState {
  warnOfUnknownKeys("steadyState", options, ["tolerance", "near", "maxFactorisations", "time"]);
  const { near = false, time } = options;
  const [start, work] = [toState(system, guess, "guess"), noWork()];
  const rest = near ? undefined : settle(system, start, 1e-9, time, work).rest;
  const outcome = solveSteady(system, rest ?? start, { ...options, near: true });
  addWork(work, outcome.work);
  const { status, state } = outcome;
  const isHeld = time === undefined && system.formulas?.usesTime;
  return {
    status,
    ...(outcome.status === "failed" ? { message: outcome.message } : {}),
    warnings: [
      ...(isHeld ? ["The equations depend on t, so they have no steady state. This is that of t held at 0."] : []),
      ...(status === "converged" ? steadyWarnings(system, state, near || rest !== undefined, time) : []),
    ],
    state,
    derivatives: system.derivatives,
    work,
  };
}
