import { maxNorm } from "../../linalg/vector.js";
import { InputError, suggest } from "../../model/input-error.js";
import { byName } from "../../model/kernel.js";
import { componentIndex, outputIndex, toState } from "../../model/state.js";
import type { Arguments, System } from "../../model/system.js";
import type { Work } from "../work.js";
import { changeOf, conditionOf } from "./events.js";
import { integrate } from "./integration.js";
import type { Change, IntegrateOptions, IntegrationStatus, OdeEvent } from "./options.js";
import { tolerancesFor } from "./tolerances.js";
import { type Input, VariationalSystem } from "./variational-system.js";

/** A derivative by each of the inputs. */
type Gradient = Record<string, number>;

export interface Sensitivities {
  readonly status: IntegrationStatus;
  readonly message?: string;
  readonly time: number;
  readonly state: Float64Array;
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

export type SensitivityOptions = Omit<IntegrateOptions, "times" | "onOutput" | "dense">;

/** An input, with the rates at which the first state and the last time change with it. */
export interface SeededInput extends Input {
  readonly start: Float64Array;
  readonly end: number;
}

/** Integrates a system together with its derivatives. Each of `wrt` is a parameter, or `initial.` and a variable. */
export function sensitivities(
  system: System,
  options: SensitivityOptions & { readonly wrt: readonly string[] },
): Sensitivities {
  const starts = Array.from({ length: system.size }, (_, i) => `initial.${system.nameOf(i)}`);
  const known = [...Object.keys(system.parameters), ...starts];
  const inputs = options.wrt.map((name) => {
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
  const first = new VariationalSystem(system, inputs);
  const initial = toState(system, options.initial, "initial");
  const { rtol, atol } = tolerancesFor(system, initial, options);
  const shifts: number[][] = [];
  const run = integrate(first, {
    ...options,
    initial: [...initial, ...inputs.flatMap(({ start }) => [...start])],
    rtol: uniformOr(Float64Array.from({ length: first.size }, (_, i) => rtol[i % system.size])),
    // A derivative often starts at zero, so its absolute tolerance cannot be.
    atol:
      typeof options.atol === "object"
        ? first.spread(atol.map((value, i) => value || rtol[i] * system.scale[i]))
        : atol[0] || rtol[0],
    events: options.events?.map((event) => withShift(event, system.size, shifts)),
  });
  const last = run.system as VariationalSystem;
  const [state, ...changes] = last.split(run.state);
  const endShift = run.status === "stopped" ? shifts[shifts.length - 1] : inputs.map(({ end }) => end);
  const paths = changes.map((_, k) => alongPath(last, run.time, run.state, k, endShift[k]));
  const linear = last.base.linearise(run.time, state);
  const columns = paths.map((path) => linear.forward(path).outputs);
  const names = inputs.map(({ name }) => name);
  const { status, message, time, derivatives, work } = run;
  return {
    ...{ status, message, time, state, derivatives, work },
    stateGradients: byName(
      names,
      paths.map((path) => path.state),
    ),
    outputs: byName(last.outputNames, last.base.outputs(time, state)),
    gradients: byName(
      last.outputNames,
      last.outputNames.map((_, output) =>
        byName(
          names,
          columns.map((column) => column[output]),
        ),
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

function rateAt(system: System, time: number, state: Float64Array): Float64Array {
  const rate = new Float64Array(system.size);
  system.rate(time, state, rate);
  return rate;
}

/** How a point of the solution moves with input k, when its time moves by `shift`. */
function alongPath(system: VariationalSystem, time: number, all: Float64Array, k: number, shift: number): Arguments {
  const [state, ...changes] = system.split(all);
  const rate = rateAt(system.base, time, state);
  return {
    state: changes[k].map((value, i) => value + shift * rate[i]),
    parameters: system.directions[k],
    time: shift,
  };
}

/** The derivative of a plain function along a direction, by central differences. */
function differenced(
  values: (system: System, time: number, state: Float64Array) => ArrayLike<number>,
  [system, time, state]: [System, number, Float64Array],
  direction: Arguments,
): Float64Array {
  const parameters = Object.values(system.parameters);
  const step =
    1e-5 /
    (maxNorm([
      ...direction.state.map((change, i) => change / (Math.abs(state[i]) + system.scale[i])),
      ...direction.parameters.map((change, j) => change / (parameters[j] || 1)),
      direction.time / (Math.abs(time) || 1),
    ]) || 1);
  const [ahead, behind] = [step, -step].map((distance) => {
    const moved = system.withParameters(
      byName(
        Object.keys(system.parameters),
        parameters.map((value, j) => value + distance * direction.parameters[j]),
      ),
    );
    return values(
      moved,
      time + distance * direction.time,
      state.map((value, i) => value + distance * direction.state[i]),
    );
  });
  return Float64Array.from(ahead, (value, i) => (value - behind[i]) / (2 * step));
}

/**
 * An event of the base system as one of the variational system. Its condition g stays zero as an input changes, so
 * its time shifts by −(dg/d input)/(dg/dτ). Then s jumps by the change that the shift makes on either side.
 */
function withShift(event: OdeEvent, size: number, shifts: number[][]): OdeEvent {
  const { name, when, direction } = event;
  const action = (time: number, all: Float64Array, variational: System): Change | undefined => {
    const system = variational as VariationalSystem;
    const { base, inputs } = system;
    const [state] = system.split(all);
    const point: [System, number, Float64Array] = [base, time, state];
    const exactly = (path: Arguments): Float64Array => base.linearise(time, state).forward(path).outputs;
    const slope = (path: Arguments): number =>
      typeof when === "string"
        ? exactly(path)[outputIndex(base, when, "when")]
        : differenced((at, t, x) => [conditionOf(event, at)(t, x)], point, path)[0];
    const speed = slope({ state: rateAt(base, time, state), parameters: system.directions[0].map(() => 0), time: 1 });
    const shift = inputs.map((_, k) => -slope(alongPath(system, time, all, k, 0)) / speed);
    shifts.push(shift);

    const change = changeOf(event, base, time, state);
    if (!change) return undefined;
    const [next, after] = [change.system ?? base, change.state as Float64Array];
    const rate = rateAt(next, time, after);
    const changes = inputs.flatMap((_, k) => {
      const path = alongPath(system, time, all, k, shift[k]);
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
      system: change.system && new VariationalSystem(next, inputs),
      events: change.events?.map((later) => withShift(later, next.size, shifts)),
    };
  };
  return {
    name,
    direction,
    action,
    when: typeof when === "string" ? when : (time, all) => when(time, all.subarray(0, size)),
  };
}
