import { InputError, suggest } from "../../model/input-error.js";
import type { StateLike } from "../../model/state.js";
import type { System } from "../../model/system.js";
import type { Work } from "../work.js";
import type { Interpolant, MethodName } from "./stepper.js";

export const METHODS = ["auto", "explicit", "implicit", "extrapolation"] as const;
export const TIGHTEST_RTOL = 1e-14;
export const DEFAULT_RTOL = 1e-6;
export const DEFAULT_ATOL = 1e-12;
export const DEFAULT_MAX_STEPS = 5e6;

/** What an event's `action` may change. The integration goes on from there. */
export interface Change {
  readonly state?: StateLike;
  /** It may differ in size, if `state` is given too. */
  readonly system?: System;
  /** The events to watch from now on. */
  readonly events?: readonly OdeEvent[];
  readonly stop?: boolean;
}

/** Something to do when a function of the solution crosses zero. Every crossing is recorded. */
export interface OdeEvent {
  readonly name?: string;
  /** The name of one of the system's outputs, or a function. */
  readonly when: string | ((time: number, state: Float64Array) => number);
  /** @internal Whether it could occur in a step between these states. A step in which none could is not searched. */
  readonly mayOccur?: (before: Float64Array, after: Float64Array) => boolean;
  /** @internal Whether its action is given the system as it is held on its present branch. */
  readonly takesBranch?: boolean;
  /** Only crossings in this direction count, as the integration proceeds. */
  readonly direction?: "rising" | "falling";
  readonly stop?: boolean;
  /** Sets components of the state, by name, to the values that outputs of the system had at the crossing. */
  readonly set?: Readonly<Record<string, string>>;
  readonly action?: (time: number, state: Float64Array, system: System) => Change | undefined;
}

/** @internal What an adjoint needs of a step. An explicit one has no interpolant, since it can be taken again. */
export interface AcceptedStep {
  readonly time: number;
  readonly state: Float64Array;
  /** Negative in a run backwards. */
  readonly length: number;
  readonly interpolant?: Interpolant;
}

/** Where an integration starts, how far and how finely it goes, and what it keeps. */
export interface IntegrateOptions {
  readonly initial: StateLike;
  /** From and to. It may run backwards. */
  readonly span: readonly [number, number];
  /** Default `auto`. */
  readonly method?: (typeof METHODS)[number];
  /** Each step's error is held to atol + rtol·|x|. One number, or one for each component. Default 1e-6. */
  readonly rtol?: number | StateLike;
  /** Default 1e-12. For formulas 0 holds every variable to `rtol`, however small, down to the round-off in its rate. */
  readonly atol?: number | StateLike;
  /** Times at which to keep the state, in the order in which the span passes them. They do not affect the steps. */
  readonly times?: ArrayLike<number>;
  /** Receives the state at each of `times`, which is then not kept. */
  readonly onOutput?: (time: number, state: Float64Array) => void;
  /** Keep every step's polynomial, so that `at` gives the state at any time. */
  readonly dense?: boolean;
  /** Times at which q jumps. No step crosses one, and q is evaluated only on either side. */
  readonly breakTimes?: readonly number[];
  readonly events?: readonly OdeEvent[];
  readonly firstStep?: number;
  readonly maxStep?: number;
  /** Counting rejected ones. Default five million. */
  readonly maxSteps?: number;
  /** Default 100,000. */
  readonly maxEvents?: number;
  /** @internal Receives each step, before its events. */
  readonly onStep?: (step: AcceptedStep) => void;
  /** @internal Disturb every step, to show how much the errors that are too small to control matter. */
  readonly isPerturbed?: boolean;
  /** @internal The size under which no variable keeps its relative accuracy. Unlike `atol`, it leaves round-off in view. */
  readonly negligible?: number;
  /** @internal Times at which q may hold a narrow pulse. The steps shorten towards each. */
  readonly pulseTimes?: readonly number[];
  /** @internal The fastest rate at which a small disturbance of a state may grow. The steps stay short enough to let it. */
  readonly growthRate?: (time: number, state: Float64Array) => number;
  /** @internal The time at which to hold equations that depend on it. */
  readonly heldTime?: number;
}

export interface EventRecord {
  /** The event's name, or else its place in the list. */
  readonly name: string;
  readonly time: number;
  /** Before the event changed anything. */
  readonly state: Float64Array;
}

export type IntegrationStatus =
  "reached" | "stopped" | "step-too-small" | "not-finite" | "too-many-steps" | "too-many-events";

/** How an integration ended, and what it kept on the way. */
export interface Trajectory {
  /** `reached` the end of the span, or `stopped` by an event. Any other status is a failure. */
  readonly status: IntegrationStatus;
  /** For a failure: where, why, and what to try. */
  readonly message?: string;
  /** What the caller may not have meant. */
  readonly warnings: readonly string[];
  /** The last good point. */
  readonly time: number;
  readonly state: Float64Array;
  /** The system in force at the end. */
  readonly system: System;
  /** Those of the requested times that were reached, and the states there. */
  readonly times: readonly number[];
  readonly states: readonly Float64Array[];
  readonly events: readonly EventRecord[];
  /** Each change of method by `auto`, which starts with explicit steps. */
  readonly switches: readonly { readonly time: number; readonly to: MethodName }[];
  /** Where the Jacobians of implicit steps came from. */
  readonly derivatives: System["derivatives"];
  readonly work: Work;
  /** The state at any time that was passed. It needs `dense: true`. */
  at(time: number): Float64Array;
}

export const PUBLIC_OPTION_KEYS: (keyof IntegrateOptions)[] = [
  "initial",
  "span",
  "method",
  "rtol",
  "atol",
  "times",
  "onOutput",
  "dense",
  "breakTimes",
  "events",
  "firstStep",
  "maxStep",
  "maxSteps",
  "maxEvents",
];
const EVENT_KEYS: (keyof OdeEvent)[] = ["name", "when", "direction", "stop", "set", "action"];

const INTERNAL_KEYS = [
  "onStep",
  "isPerturbed",
  "negligible",
  "pulseTimes",
  "growthRate",
  "heldTime",
  "mayOccur",
  "takesBranch",
];

function refuseUnknownKeys(given: object, known: readonly string[], path: string): void {
  const unknown = Object.keys(given).find((key) => !known.includes(key) && !INTERNAL_KEYS.includes(key));
  if (unknown) throw new InputError(`unknown option. ${suggest(unknown, known)}`, path + unknown);
}

/** Refuses options that no system could be integrated with. */
export function checkOptions(options: IntegrateOptions): void {
  const { span, method = "auto", times = [], breakTimes = [], events = [] } = options;
  refuseUnknownKeys(options, PUBLIC_OPTION_KEYS, "");
  for (const [k, event] of events.entries()) {
    refuseUnknownKeys(event, EVENT_KEYS, `events.${k}.`);
    if (![undefined, "rising", "falling"].includes(event.direction))
      throw new InputError('must be "rising" or "falling".', `events.${k}.direction`);
  }
  if (span?.length !== 2 || !Number.isFinite(span[1] - span[0])) {
    throw new InputError("needs two finite times, as in [0, 10].", "span");
  }
  if (!METHODS.includes(method))
    throw new InputError(`unknown method "${method}". ${suggest(method, METHODS)}`, "method");
  const direction = span[1] >= span[0] ? 1 : -1;
  for (let k = 0; k < times.length; k++) {
    if (direction * (times[k] - (k > 0 ? times[k - 1] : span[0])) >= 0 && direction * (span[1] - times[k]) >= 0)
      continue;
    throw new InputError(
      `${times[k]} is out of order or outside the span. List times from ${span[0]} to ${span[1]}.`,
      "times",
    );
  }
  if (!breakTimes.every(Number.isFinite)) throw new InputError("must all be finite.", "breakTimes");
  for (const key of ["firstStep", "maxStep", "maxSteps", "maxEvents"] as const) {
    if (!((options[key] ?? 1) > 0)) throw new InputError(`must be positive, got ${options[key]}.`, key);
  }
}
