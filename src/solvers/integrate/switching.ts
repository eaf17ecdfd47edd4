import { findRoot } from "../../linalg/root.js";
import type { Slide, Switches, System } from "../../model/system.js";
import { beyond, marginOf, sideFor } from "./branches.js";
import { remembered, sampleCondition } from "./event-samples.js";
import type { Ivp } from "./ivp.js";
import { type Interpolant, weightedNorm } from "./stepper.js";

/** After a crossing no other is looked for until this many units of round-off have passed on the clock. */
const LEAST_PAUSE = 4;
/** A crossing within this many pauses of the last is a repeat, and makes the next pause four times as long. */
const REPEAT_WITHIN = 64;
/** After this many repeats, a jump that still matters is taken to have no end. */
const MOST_REPEATS = 10;

/**
 * Keeps an integration on the right branch of its system. Each step is taken with the switches held, so that q is smooth, and
 * is cut short where one should have changed (Hairer, Nørsett and Wanner, §II.6).
 */
export class Switching {
  private lastCrossing = Number.NaN;
  private pause = 0;
  private repeats = 0;

  constructor(private readonly ivp: Ivp) {}

  private get switches(): Switches {
    return this.ivp.system.switches as Switches;
  }

  /** The first time in the step up to `to` at which the branch no longer holds, if there is one. */
  firstCrossing(to: number, interpolant: Interpolant): number | undefined {
    const { ivp, switches } = this;
    const from = ivp.time;
    const conditionsAt = remembered((time) => switches.conditions(ivp.clamp(time), interpolant(time)));
    const rounding = LEAST_PAUSE * Number.EPSILON * (Math.abs(from) || 1e-100 * Math.abs(to));
    const pause = Math.min(rounding * 4 ** this.repeats, Math.abs(to - from));
    const start = pause < Math.abs(to - from) ? from + Math.sign(to - from) * pause : to;
    let first: number | undefined;
    for (let index = 0; index < switches.list.length && first !== start; index++) {
      // A margin of zero still holds.
      const marginAt = (time: number): number =>
        marginOf(switches, index, conditionsAt(time)[index]) || Number.MIN_VALUE;
      const points = [{ time: start, value: marginAt(start) }, ...sampleCondition(marginAt, start, to)];
      const outside = points.findIndex(({ value }) => value < 0);
      if (outside < 0) continue;
      const [a, b] = [points[outside - 1], points[outside]];
      const time = a ? findRoot(marginAt, a.time, b.time, a.value, b.value) : start;
      if (first === undefined || Math.abs(time - from) < Math.abs(first - from)) first = time;
    }
    const isRepeat = Math.abs((first ?? to) - this.lastCrossing) <= REPEAT_WITHIN * pause;
    this.repeats = isRepeat ? this.repeats + Number(first !== undefined) : 0;
    this.pause = pause;
    return first;
  }

  /** Moves the integration to the branch beyond a crossing. `state` may jump. Returns false if the crossings have no end. */
  cross(time: number, state: Float64Array): boolean {
    const { ivp } = this;
    const [at, before] = [ivp.clamp(time), ivp.system];
    const jump = this.switches.jumps?.(at, state);
    const crossed = this.outside(at, state);
    const sliding = this.slidingSystem(at, state, crossed);
    if (sliding) {
      ivp.system = sliding.system;
      jump?.(sliding.lead, before, ivp.system);
    }
    for (const index of sliding ? [] : crossed) {
      const from = ivp.system;
      this.follow(at, state, index, crossed);
      jump?.(index, from, ivp.system);
    }
    this.lastCrossing = time;
    return this.repeats <= MOST_REPEATS || !this.matters(at, state, before, this.pause);
  }

  private outside(time: number, state: Float64Array): number[] {
    const { switches } = this;
    const conditions = switches.conditions(time, state);
    return [...conditions.keys()].filter((index) => marginOf(switches, index, conditions[index]) < 0);
  }

  /** Changes one switch, and then any whose conditions that moves past their limits, other than those `crossed`. */
  private follow(time: number, state: Float64Array, index: number, crossed: readonly number[]): void {
    const { ivp } = this;
    const conditions = this.switches.conditions(time, state);
    if (marginOf(this.switches, index, conditions[index]) >= 0) return;
    ivp.system = this.switches.on(beyond(this.switches, index, conditions[index]));
    const moved = this.switches.conditions(time, state);
    const others = this.outside(time, state).filter((k) => !crossed.includes(k) && !Object.is(moved[k], conditions[k]));
    for (const other of others) this.follow(time, state, other, [...crossed, other]);
  }

  /** The motion along some of the switches just crossed, if the far side of one drives the state back on to it. */
  private slidingSystem(
    time: number,
    state: Float64Array,
    crossed: readonly number[],
  ): { system: System; lead: number } | undefined {
    const { switches } = this;
    const { sides, slides } = switches.branch;
    const able = crossed.filter((k) => !slides.some(({ members }) => members.includes(k)) && !Number.isNaN(sides[k]));
    const conditions = switches.conditions(time, state);
    const { formulas, mass } = this.ivp.system;
    for (const lead of formulas && !mass ? able.filter((k) => switches.list[k].kind !== "kink") : []) {
      const members = [lead, ...able.filter((k) => k !== lead && this.areParallel(time, state, lead, k))];
      const farSides = sides.map((side, k) => (members.includes(k) ? sideFor(switches, k, conditions[k]) : side));
      const [near, far] = [sides, farSides].map((held) =>
        this.speedOf(lead, switches.on({ sides: held, slides }), time, state),
      );
      if (!(Math.sign(near) * Math.sign(far) < 0)) continue;
      const slide: Slide = { members, sides: [members.map((k) => sides[k]), members.map((k) => farSides[k])] };
      return { system: switches.on({ sides, slides: [...slides, slide] }), lead };
    }
    return undefined;
  }

  private speedOf(index: number, system: System, time: number, state: Float64Array): number {
    const rate = new Float64Array(state.length);
    this.ivp.evaluate(time, state, rate, system);
    return (system.switches as Switches).slopes(time, state, { state: rate, time: 1 })[index];
  }

  /** Whether two conditions that are zero here mark the same surface, as in `x > 0` and `2*x < 0`. */
  private areParallel(time: number, state: Float64Array, a: number, b: number): boolean {
    const { scale } = this.ivp.system;
    const [u, v] = [1, 2].map((seed) =>
      this.switches.slopes(time, state, { state: scale.map((size, i) => size * Math.sin(seed * (i + 2) ** 1.5)) }),
    );
    return Math.abs(u[a] * v[b] - u[b] * v[a]) <= 1e-8 * Math.abs(u[a] * v[b]);
  }

  /** Whether being on the wrong branch for so long would pass the tolerance. */
  private matters(time: number, state: Float64Array, before: System, duration: number): boolean {
    const { ivp } = this;
    const [old, change] = [new Float64Array(state.length), new Float64Array(state.length)];
    before.rate(time, state, old);
    ivp.system.rate(time, state, change);
    const weights = ivp.weigh(state, new Float64Array(state.length), duration);
    return (
      duration *
        weightedNorm(
          change.map((rate, i) => rate - old[i]),
          weights,
        ) >
      1
    );
  }
}
