import { componentIndex, outputIndex, toState } from "../../model/state.js";
import type { System } from "../../model/system.js";
import { findRoot } from "../root.js";
import { sampleCondition } from "./event-samples.js";
import type { Change, OdeEvent } from "./options.js";
import type { Interpolant } from "./stepper.js";

export interface Crossing {
  readonly index: number;
  readonly time: number;
}

/** The fraction of a step after a restart within which an event that has just fired cannot fire again. */
const DEAD_FRACTION = 1e-9;

export function conditionOf({ when }: OdeEvent, system: System): (time: number, state: Float64Array) => number {
  if (typeof when !== "string") return when;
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
  /** Each condition's value at the end of the last step, if it was watched there. Undefined after a restart. */
  private last: (number | undefined)[] | undefined;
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

  /** In the order in which they are met. `ends` holds the states at `from` and `to`. */
  crossings(from: number, to: number, ends: [Float64Array, Float64Array], interpolant: Interpolant): Crossing[] {
    const found: Crossing[] = [];
    // Every condition is first sampled at the same times.
    const states = new Map<number, Float64Array>();
    const stateAt = (time: number): Float64Array =>
      states.get(time) ?? (states.set(time, interpolant(time)).get(time) as Float64Array);
    this.last = this.conditions.map((condition, index) => {
      if (this.events[index].mayOccur?.(...ends) === false) return undefined;
      const valueAt = (time: number): number => condition(time, stateAt(time));
      let start = { time: from, value: this.last?.[index] ?? valueAt(from) };
      if (!this.last && (start.value === 0 || this.justFired.includes(index))) {
        const time =
          from +
          (to - from) * Math.min(0.01, Math.max(DEAD_FRACTION, Math.abs((16 * Number.EPSILON * from) / (to - from))));
        start = { time, value: valueAt(time) };
      }
      const points = [start, ...sampleCondition(valueAt, start.time, to)];
      const { direction } = this.events[index];
      points.slice(1).forEach((b, k) => {
        const a = points[k];
        const isRising = a.value < 0 && b.value >= 0;
        const isFalling = a.value > 0 && b.value <= 0;
        if ((isRising && direction !== "falling") || (isFalling && direction !== "rising")) {
          found.push({ index, time: findRoot(valueAt, a.time, b.time, a.value, b.value) });
        }
      });
      return points[points.length - 1].value;
    });
    return found.sort((a, b) => Math.abs(a.time - from) - Math.abs(b.time - from));
  }
}
