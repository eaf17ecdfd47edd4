import { maxNorm } from "../../linalg/vector.js";
import { differenced } from "../../model/differences.js";
import { InputError, suggest, warnOfUnknownKeys } from "../../model/input-error.js";
import { byName } from "../../model/kernel.js";
import { recordOf } from "../../model/records.js";
import { componentIndex, outputIndex, toState } from "../../model/state.js";
import type { Arguments, System } from "../../model/system.js";
import { consistentState, velocityOf } from "../constraints.js";
import type { Work } from "../work.js";
import { heldAt } from "./branches.js";
import { changeOf, slopeOf } from "./events.js";
import { Integration } from "./integration.js";
import {
  type Change,
  checkOptions,
  type IntegrateOptions,
  type IntegrationStatus,
  type OdeEvent,
  PUBLIC_OPTION_KEYS,
} from "./options.js";
import { tolerancesFor } from "./tolerances.js";
import { type Input, VariationalSystem } from "./variational-system.js";

/** A derivative by each of the inputs. */
type Gradient = Record<string, number>;

/** A trajectory, with the derivatives of its end and of its events' times. */
export interface Sensitivities {
  readonly status: IntegrationStatus;
  readonly message?: string;
  readonly time: number;
  readonly state: Float64Array;
  /** The system in force at the end. */
  readonly system: System;
  /** By input, the derivative of the final state. If an event stopped the run, this includes the shift of its time. */
  readonly stateGradients: Readonly<Record<string, Float64Array>>;
  /** The final outputs, and their derivatives as `[output][input]`. */
  readonly outputs: Readonly<Record<string, number>>;
  readonly gradients: Readonly<Record<string, Gradient>>;
  /** The derivatives of the time at which the run ended. */
  readonly timeGradient: Gradient;
  readonly events: readonly { readonly name: string; readonly time: number; readonly timeGradient: Gradient }[];
  readonly derivatives: System["derivatives"];
  readonly work: Work;
}

/** The options of `integrate` that `sensitivities` takes. */
export type SensitivityOptions = Omit<IntegrateOptions, "times" | "onOutput" | "dense">;

const SENSITIVITY_KEYS = PUBLIC_OPTION_KEYS.filter((key) => !["times", "onOutput", "dense"].includes(key));

/** An input, with the rates at which the first state and the last time change with it. */
export interface SeededInput extends Input {
  readonly start: Float64Array;
  readonly end: number;
}

/** How the time of each event so far shifts with each input. */
interface EventLog {
  readonly direction: number;
  readonly shifts: number[][];
  lastTime: number;
  hasDifferenced?: boolean;
}

/** Integrates a system together with its derivatives. Each of `wrt` is a parameter, or `initial.` and a variable. */
export function sensitivities(
  system: System,
  { wrt, ...options }: SensitivityOptions & { readonly wrt: readonly string[] },
): Sensitivities {
  checkOptions(options);
  warnOfUnknownKeys("sensitivities", options, SENSITIVITY_KEYS);
  const starts = Array.from({ length: system.size }, (_, i) => `initial.${system.nameOf(i)}`);
  const known = [...Object.keys(system.parameters), ...starts];
  const inputs = wrt.map((name) => {
    if (!known.includes(name)) throw new InputError(`unknown input "${name}". ${suggest(name, known)}`, "wrt");
    const size = starts.includes(name) ? system.scale[starts.indexOf(name)] : Math.abs(system.parameters[name]) || 1;
    return { name, size, start: Float64Array.from(starts, (key) => Number(key === name)), end: 0 };
  });
  return seededSensitivities(system, options, inputs);
}

export function seededSensitivities(
  system: System,
  options: SensitivityOptions,
  inputs: readonly SeededInput[],
): Sensitivities {
  const first = new VariationalSystem(system, inputs, options.span[0]);
  const initial = toState(system, options.initial, "initial");
  const { rtol, atol } = tolerancesFor(system, initial, options);
  const log: EventLog = { direction: Math.sign(options.span[1] - options.span[0]), shifts: [], lastTime: Number.NaN };
  const { shifts } = log;
  // A derivative often starts at zero, where only formulas can do without an absolute tolerance.
  const floors = system.formulas ? atol : atol.map((value, i) => value || rtol[i] * system.scale[i]);
  // A constrained variable near zero may hold the round-off of large terms, which reaches the rates of the derivatives.
  const least = (i: number): number => (system.mass && i >= system.size ? Number.EPSILON * first.scale[i] : 0);
  const integration = new Integration(first, {
    ...options,
    initial: [...initial, ...inputs.flatMap(({ start }) => [...start])],
    rtol: uniformOr(Float64Array.from({ length: first.size }, (_, i) => rtol[i % system.size])),
    atol:
      typeof options.atol === "object" ? first.spread(floors).map((floor, i) => Math.max(floor, least(i))) : floors[0],
    events: options.events?.map((event) => withShift(event, system.size, log)),
  });
  const run = integration.finish();
  const last = run.system as VariationalSystem;
  const [state, ...changes] = last.split(run.state);
  const endShift = run.status === "stopped" ? shifts[shifts.length - 1] : inputs.map(({ end }) => end);
  const endRate = last.switches
    ? last.split(integration.ivp.rate)[0]
    : rateBeside(last.base, run.time, state, run.status === "stopped" ? log.direction : -log.direction);
  const paths = changes.map((_, k) => alongPath(last, run.state, k, endShift[k], endRate));
  const linear = last.base.linearise(run.time, state);
  const columns = paths.map((path) => linear.forward(path).outputs);
  const names = inputs.map(({ name }) => name);
  const { status, message, time, work } = run;
  const derivatives = log.hasDifferenced ? "finite-difference" : run.derivatives;
  return {
    ...{ status, message, time, state, system: last.base, derivatives, work },
    stateGradients: byName(
      names,
      paths.map((path) => path.state),
    ),
    outputs: byName(last.outputNames, last.base.outputs(time, state)),
    gradients: recordOf(last.outputNames, (_, output) =>
      byName(
        names,
        columns.map((column) => column[output]),
      ),
    ),
    timeGradient: byName(names, endShift),
    events: run.events.map((event, k) => ({
      name: event.name,
      time: event.time,
      timeGradient: byName(names, shifts[k]),
    })),
  };
}

/** One number where they are all equal, which also suits a replacement system of another size. */
function uniformOr(values: Float64Array): number | Float64Array {
  return values.every((value) => value === values[0]) ? values[0] : values;
}

/** dx/dτ just before a point of the solution (side −1) or just after it. It differs from q there only if a plain function jumps. */
function rateBeside(system: System, time: number, state: Float64Array, side: number): Float64Array {
  if (system.mass) return velocityOf(system, time, consistentState(system, time, state));
  const [here, beside] = [new Float64Array(system.size), new Float64Array(system.size)];
  system.rate(time, state, here);
  if (system.switches || system.formulas) return here;
  const speed = maxNorm(here.map((rate, i) => rate / (Math.abs(state[i]) + system.scale[i])));
  const step = side * 1e-11 * Math.max(Math.abs(time), 1 / speed < Infinity ? 1 / speed : 0);
  system.rate(
    time + step,
    state.map((value, i) => value + step * here[i]),
    beside,
  );
  return maxNorm(beside.map((rate, i) => rate - here[i])) > 1e-6 * maxNorm(here) ? beside : here;
}

/** How a point of the solution moves with input k, when its time moves by `shift`. */
function alongPath(
  system: VariationalSystem,
  all: Float64Array,
  k: number,
  shift: number,
  rate: Float64Array,
): Arguments {
  const change = system.split(all)[k + 1];
  return { state: change.map((value, i) => value + shift * rate[i]), parameters: system.directions[k], time: shift };
}

/**
 * An event of the base system as one of the variational system. Its condition g stays zero as an input changes, so
 * its time shifts by −(dg/d input)/(dg/dτ). Then s jumps by the change that the shift makes on either side.
 */
function withShift(event: OdeEvent, size: number, log: EventLog): OdeEvent {
  const { name, when, direction, mayOccur } = event;
  const action = (time: number, all: Float64Array, variational: System): Change | undefined => {
    const system = variational as VariationalSystem;
    const { base, inputs } = system;
    const [state] = system.split(all);
    const point: [System, number, Float64Array] = [base, time, state];
    const exactly = (path: Arguments): Float64Array => base.linearise(time, state).forward(path).outputs;
    const slope = (path: Arguments): number => slopeOf(event, point, path);
    log.hasDifferenced ||= typeof when !== "string" || event.action !== undefined;
    // An event at the same instant as the last moves with it, and finds s as that one left it.
    const isTied = time === log.lastTime;
    const before = rateBeside(base, time, state, isTied ? log.direction : -log.direction);
    const speed = slope({ state: before, parameters: system.directions[0].map(() => 0), time: 1 });
    const shift = isTied
      ? log.shifts[log.shifts.length - 1]
      : inputs.map((_, k) => -slope(alongPath(system, all, k, 0, before)) / speed);
    log.shifts.push(shift);
    log.lastTime = time;

    const made = changeOf(event, base, time, state);
    const change: Change = made ?? { state };
    const [next, after] = [change.system ?? base, change.state as Float64Array];
    const rate = rateBeside(made ? heldAt(next, time, after) : base, time, after, log.direction);
    if (!made && rate.every((value, i) => value === before[i])) return undefined;
    const changes = inputs.flatMap((_, k) => {
      const path = alongPath(system, all, k, shift[k], before);
      const moved = event.action
        ? differenced((at, t, x) => (changeOf(event, at, t, x)?.state as Float64Array) ?? x, point, path)
        : path.state.slice();
      for (const [target, output] of Object.entries(event.action ? {} : (event.set ?? {}))) {
        moved[componentIndex(base, target, "set")] = exactly(path)[outputIndex(base, output, "set")];
      }
      return [...moved.map((value, i) => value - shift[k] * rate[i])];
    });
    return {
      state: [...after, ...changes],
      stop: change.stop,
      system: change.system && system.over(next),
      events: change.events?.map((later) => withShift(later, next.size, log)),
    };
  };
  return {
    name,
    direction,
    action,
    takesBranch: true,
    mayOccur: mayOccur && ((before, after) => mayOccur(before.subarray(0, size), after.subarray(0, size))),
    when: typeof when === "string" ? when : (time, all) => when(time, all.subarray(0, size)),
  };
}
