import { findRoot } from "../../linalg/root.js";
import { differenced } from "../../model/differences.js";
import { componentIndex, outputIndex, toState } from "../../model/state.js";
import type { Arguments, System } from "../../model/system.js";
import { freed } from "./branches.js";
import { remembered, type Sample, sampleCondition } from "./event-samples.js";
import type { Change, OdeEvent } from "./options.js";
import type { Interpolant } from "./stepper.js";

export interface Crossing {
  readonly index: number;
  readonly time: number;
  /** The sign that the condition leaves. */
  readonly from?: number;
  /** Why the event can be followed no further: its condition is NaN, or its bounces have shrunk to round-off. */
  readonly trouble?: "undefined" | "lost";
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
  const change = event.action?.(time, state.slice(), event.takesBranch ? system : freed(system));
  if (!change && !event.set && !event.stop) return undefined;
  return {
    ...change,
    state: toState(change?.system ?? system, change?.state ?? state, "state"),
    stop: change?.stop ?? event.stop,
  };
}

/** How fast an event's condition changes along a direction. */
export function slopeOf(event: OdeEvent, point: [System, number, Float64Array], direction: Arguments): number {
  const [system, time, state] = point;
  if (typeof event.when !== "string")
    return differenced((at, t, x) => [conditionOf(event, at)(t, x)], point, direction)[0];
  return system.linearise(time, state).forward(direction).outputs[outputIndex(system, event.when, "when")];
}

/** An event that has just changed the state. */
export interface Firing {
  readonly index: number;
  /** The sign that its condition was leaving, and whether the change sends it back there, as a bounce does. */
  readonly from?: number;
  isTurnedBack?(): boolean;
}

/** Finds the crossings within each step, even several of one event, or a pair that leaves the sign unchanged. */
export class EventWatch {
  readonly warnings: string[] = [];
  private readonly conditions: ReturnType<typeof conditionOf>[];
  /** Each condition's value at the end of the last step, if it was watched there. Undefined after a restart. */
  private last: (number | undefined)[] | undefined;
  /** The events that caused the restart. Their conditions are zero there to round-off, with no reliable sign. */
  private justFired: readonly Firing[] = [];
  /** Those that were turned back and have not yet shown it, with the sign to which each should return. */
  private readonly bounces = new Map<number, number>();
  private isAtStart = true;

  constructor(
    readonly events: readonly OdeEvent[],
    system: System,
  ) {
    this.conditions = events.map((event) => conditionOf(event, system));
  }

  nameOf(index: number): string {
    return this.events[index].name ?? String(index);
  }

  restart(justFired: readonly Firing[]): void {
    this.last = undefined;
    this.justFired = justFired;
    this.bounces.clear();
    this.isAtStart = false;
  }

  /** In the order in which they are met. `ends` holds the states at `from` and at the end of the step. */
  crossings(from: number, to: number, ends: [Float64Array, Float64Array], interpolant: Interpolant): Crossing[] {
    const stateAt = remembered(interpolant);
    const found: Crossing[] = [];
    this.last = this.conditions.map((condition, index) => {
      if (this.events[index].mayOccur?.(...ends) === false) return undefined;
      const valueAt = (time: number): number => condition(time, stateAt(time));
      const start = this.firstSample(index, valueAt, from, to);
      if (!start) {
        found.push({ index, time: from, trouble: "lost" });
        return undefined;
      }
      const points = [start, ...sampleCondition(valueAt, start.time, to)];
      found.push(...this.crossingsAmong(index, points, valueAt));
      return points[points.length - 1].value;
    });
    this.isAtStart = false;
    return found.sort((a, b) => Math.abs(a.time - from) - Math.abs(b.time - from));
  }

  /** Where to begin looking. Undefined if a bounce is too small for the condition to show it. */
  private firstSample(index: number, valueAt: (time: number) => number, from: number, to: number): Sample | undefined {
    const { bounces } = this;
    const value = this.last?.[index] ?? valueAt(from);
    const firing = this.last ? undefined : this.justFired.find((fired) => fired.index === index);
    if (!bounces.has(index) && (this.last || (value !== 0 && !firing))) return { time: from, value };
    const dead = Math.min(0.01, Math.max(DEAD_FRACTION, Math.abs((16 * Number.EPSILON * from) / (to - from))));
    const sampleAt = (fraction: number): Sample => {
      const time = from + (to - from) * Math.min(1, fraction);
      return { time, value: valueAt(time) };
    };
    const start = sampleAt(dead);
    if (this.isAtStart && this.counts(index, Math.sign(start.value || valueAt(to)))) {
      this.warnings.push(
        `The event "${this.nameOf(index)}" does not occur at t = ${from}, where its condition starts at zero. Only a crossing counts.`,
      );
    }
    if (firing?.from && Math.sign(start.value) !== firing.from && firing.isTurnedBack?.())
      bounces.set(index, firing.from);
    if (!bounces.has(index)) return start;
    for (let fraction = dead; fraction < 2; fraction *= 2) {
      const later = sampleAt(fraction);
      if (Math.sign(later.value) === bounces.get(index) && bounces.delete(index)) return later;
    }
    // A step too short to move the condition shows nothing yet.
    return Math.abs(valueAt(to)) > Math.abs(value) ? undefined : start;
  }

  private counts(index: number, heading: number): boolean {
    return heading !== 0 && this.events[index].direction !== (heading > 0 ? "falling" : "rising");
  }

  private crossingsAmong(index: number, points: readonly Sample[], valueAt: (time: number) => number): Crossing[] {
    const found: Crossing[] = [];
    for (const [k, b] of points.entries()) {
      const a = points[k - 1] ?? b;
      if (Number.isNaN(b.value)) {
        const time = a === b ? b.time : findRoot((t) => (Number.isNaN(valueAt(t)) ? -1 : 1), a.time, b.time, 1, -1);
        return [...found, { index, time, trouble: "undefined" }];
      }
      const from = Math.sign(a.value);
      if (Math.sign(b.value) !== from && this.counts(index, -from))
        found.push({ index, time: findRoot(valueAt, a.time, b.time, a.value, b.value), from });
    }
    return found;
  }
}
