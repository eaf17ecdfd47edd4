import { multiplyVector } from "../../linalg/matrix.js";
import { componentIndex, outputIndex, toState } from "../../model/state.js";
import type { System } from "../../model/system.js";
import { chebyshevGrid } from "../../spectral/chebyshev.js";
import { findPeak, findRoot } from "../root.js";
import type { Change, OdeEvent } from "./options.js";
import type { Interpolant } from "./stepper.js";

export interface Crossing {
  readonly index: number;
  readonly time: number;
}

/** Nine samples of a step hold a function that is linear in the state exactly, for methods up to order 8. */
const samples = chebyshevGrid(9);
const fineFractions = chebyshevGrid(65).nodes;
const toFine = samples.interpolation(fineFractions);
/** The fraction of a step after a restart within which an event that has just fired cannot fire again. */
const DEAD_FRACTION = 1e-9;

export function conditionOf({ when }: OdeEvent, system: System): (time: number, state: Float64Array) => number {
  if (typeof when !== "string") return (time, state) => when(time, state.slice());
  const index = outputIndex(system, when, "when");
  return (time, state) => system.outputs(time, state)[index];
}

/** What an event changes, or undefined if it only records. */
export function changeOf(event: OdeEvent, system: System, time: number, before: Float64Array): Change | undefined {
  const state = before.slice();
  const outputs = event.set ? system.outputs(time, before) : [];
  for (const [name, output] of Object.entries(event.set ?? {})) {
    state[componentIndex(system, name, "set")] = outputs[outputIndex(system, output, "set")];
  }
  const change = event.action?.(time, state.slice(), system);
  if (!change && !event.set && !event.stop) return undefined;
  return {
    ...change,
    state: toState(change?.system ?? system, change?.state ?? state, "state"),
    stop: change?.stop ?? event.stop,
  };
}

/** Finds the crossings within each step, even several of one event, or a pair that leaves the sign unchanged. */
export class EventWatch {
  private readonly conditions: ReturnType<typeof conditionOf>[];
  /** Each condition's value at the end of the last step. Undefined after a restart. */
  private last: number[] | undefined;
  /** The events that caused the restart. Their conditions are zero there to round-off, with no reliable sign. */
  private justFired: readonly number[] = [];

  constructor(
    readonly events: readonly OdeEvent[],
    system: System,
  ) {
    this.conditions = events.map((event) => conditionOf(event, system));
  }

  restart(justFired: readonly number[]): void {
    this.last = undefined;
    this.justFired = justFired;
  }

  /** In the order in which they are met. */
  crossings(from: number, to: number, interpolant: Interpolant): Crossing[] {
    const timeAt = (fraction: number): number => (fraction === 1 ? to : from + fraction * (to - from));
    const states = Array.from(samples.nodes, (fraction) => interpolant(timeAt(fraction)));
    const found: Crossing[] = [];
    this.last = this.conditions.map((condition, index) => {
      const valueAt = (time: number): number => condition(time, interpolant(time));
      const values = samples.nodes.map((fraction, k) => condition(timeAt(fraction), states[k]));
      const points = Array.from(samples.nodes, (fraction, k) => ({ time: timeAt(fraction), value: values[k] }));
      if (this.last) points[0].value = this.last[index];
      else if (values[0] === 0 || this.justFired.includes(index)) {
        const time = timeAt(
          Math.min(0.01, Math.max(DEAD_FRACTION, Math.abs((16 * Number.EPSILON * from) / (to - from)))),
        );
        points[0] = { time, value: valueAt(time) };
      }
      for (const [before, after, sign] of dips(values)) {
        const time = findPeak((t) => -sign * valueAt(t), timeAt(before), timeAt(after));
        if (Math.abs(time - from) > Math.abs(points[0].time - from)) points.push({ time, value: valueAt(time) });
      }
      points.sort((a, b) => Math.abs(a.time - from) - Math.abs(b.time - from));
      const { direction } = this.events[index];
      points.slice(1).forEach((b, k) => {
        const a = points[k];
        const isRising = a.value < 0 && b.value >= 0;
        const isFalling = a.value > 0 && b.value <= 0;
        if ((isRising && direction !== "falling") || (isFalling && direction !== "rising")) {
          found.push({ index, time: findRoot(valueAt, a.time, b.time, a.value, b.value) });
        }
      });
      return values[values.length - 1];
    });
    return found.sort((a, b) => Math.abs(a.time - from) - Math.abs(b.time - from));
  }
}

/** Brackets of the interpolant's minima (sign 1) and maxima (sign −1) that may reach past zero between samples. */
function dips(values: Float64Array): [number, number, number][] {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  if (least > most - least || -most > most - least) return [];
  const fine = multiplyVector(toFine, values);
  const found: [number, number, number][] = [];
  for (let k = 1; k + 1 < fine.length; k++) {
    const [fall, rise] = [fine[k - 1] - fine[k], fine[k + 1] - fine[k]];
    const sign = Math.sign(rise);
    if (fall * rise > 0 && sign * fine[k] < Math.abs(fall + rise))
      found.push([fineFractions[k - 1], fineFractions[k + 1], sign]);
  }
  return found;
}
