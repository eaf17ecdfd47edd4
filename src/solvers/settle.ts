import { maxNorm } from "../linalg/vector.js";
import { type StateLike, toState } from "../model/state.js";
import type { System } from "../model/system.js";
import { Integration } from "./integrate/integration.js";
import { type SteadyOptions, solveSteady } from "./steady.js";
import { addWork, noWork, type Work } from "./work.js";

/** A system that is not at rest after this many steps is taken to oscillate. */
const MOST_STEPS = 20000;

/** A steady state, or the last state reached and the reason why it is none. */
export interface SteadyState {
  readonly status: "converged" | "failed";
  readonly message?: string;
  readonly state: Float64Array;
  readonly derivatives: System["derivatives"];
  readonly work: Work;
}

/**
 * Follows a system's own path until doubling the time no longer moves it, or returns undefined if it never comes to
 * rest. Long implicit steps would not do: they damp growing modes too, and so end on states that no solution reaches.
 */
export function settle(
  system: System,
  start: Float64Array,
  rtol: number,
  time = 0,
  work: Work = noWork(),
): Float64Array | undefined {
  const frozen: System = Object.assign(Object.create(system), {
    rate: (_: number, state: Float64Array, out: Float64Array) => system.rate(time, state, out),
    linearise: (_: number, state: Float64Array, floor?: Float64Array) => system.linearise(time, state, floor),
  });
  const run = new Integration(frozen, {
    initial: start,
    span: [0, 1e40],
    rtol,
    atol: system.scale.map((scale) => 1e-3 * rtol * scale),
    maxSteps: MOST_STEPS,
  });
  let mark = { time: 0, state: start, change: 0 };
  let rest: Float64Array | undefined;
  while (!rest && run.step()) {
    if (run.time < 2 * mark.time) continue;
    const { state } = run.trajectory();
    const change = maxNorm(state.map((value, i) => (value - mark.state[i]) / (Math.abs(value) + system.scale[i])));
    // A small change that is still growing is a slow mode, or an instability, that has yet to show.
    if (change < rtol && change <= mark.change) rest = state;
    mark = { time: run.time, state, change };
  }
  addWork(work, run.trajectory().work);
  return rest;
}

/**
 * Finds a state at which q = 0: the one that the system comes to from the guess. If it comes to none, or with `near`,
 * Newton's method starts from the guess itself, and may find an unstable one.
 */
export function steadyState(system: System, guess: StateLike, options: SteadyOptions = {}): SteadyState {
  const [start, work] = [toState(system, guess, "guess"), noWork()];
  const rest = options.near ? undefined : settle(system, start, 1e-9, options.time, work);
  const outcome = solveSteady(system, rest ?? start, { ...options, near: true });
  addWork(work, outcome.work);
  const { status, state } = outcome;
  return {
    status,
    ...(outcome.status === "failed" ? { message: outcome.message } : {}),
    state,
    derivatives: system.derivatives,
    work,
  };
}
