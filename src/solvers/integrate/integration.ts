import { explainUndefined, toState } from "../../model/state.js";
import type { System } from "../../model/system.js";
import { noWork } from "../work.js";
import { Automatic } from "./automatic.js";
import { changeOf, EventWatch } from "./events.js";
import { Explicit } from "./explicit.js";
import { Extrapolation } from "./extrapolation.js";
import { Implicit } from "./implicit.js";
import {
  type Change,
  checkOptions,
  type EventRecord,
  type IntegrateOptions,
  type IntegrationStatus,
  type Trajectory,
} from "./options.js";
import { Recording } from "./recording.js";
import { Course, firstStep, type Interpolant, type MethodName, type Stepper } from "./stepper.js";
import { tolerancesFor } from "./tolerances.js";

const steppers = { auto: Automatic, explicit: Explicit, implicit: Implicit, extrapolation: Extrapolation };
/** Enough to shrink a step by thirty orders of magnitude. */
const MOST_REJECTIONS = 100;
/** This many changes in a row, each sooner than the last and within round-off of it, mean that events are accumulating. */
const MOST_CROWDED_EVENTS = 2;
const DEFAULT_MAX_EVENTS = 1e5;

/** Advances a system over a span. A failure is a status, with the last good state; bad options throw an InputError. */
export function integrate(system: System, options: IntegrateOptions): Trajectory {
  const integration = new Integration(system, options);
  while (integration.step());
  return integration.trajectory();
}

/** The stepping loop, one step at a time, so that a caller can save or show progress between steps. */
export class Integration {
  /** The length of the next step. */
  private length = 0;
  private course: Course;
  private stepper: Stepper;
  private watch: EventWatch;
  private readonly work = noWork();
  private readonly recording: Recording;
  private readonly direction: number;
  /** The break times still ahead and the end of the span, nearest last. */
  private readonly stops: number[];
  private readonly events: EventRecord[] = [];
  private readonly switches: { time: number; to: MethodName }[] = [];
  private outcome: { status: IntegrationStatus; message?: string } | undefined;
  private crowded = { since: Number.NaN, gap: Infinity, count: 0 };

  constructor(
    system: System,
    private readonly options: IntegrateOptions,
  ) {
    checkOptions(options);
    const [start, end] = options.span;
    const direction = end >= start ? 1 : -1;
    const breaks = [...new Set(options.breakTimes)].filter(
      (time) => (time - start) * direction > 0 && (end - time) * direction > 0,
    );
    this.direction = direction;
    this.stops = [end, ...breaks.sort((a, b) => direction * (b - a))];
    this.recording = new Recording(options, direction);
    const state = toState(system, options.initial, "initial");
    [this.course, this.stepper] = this.equip(system, state);
    this.watch = new EventWatch(options.events ?? [], system);
    this.restart(start, state, []);
    this.length = options.firstStep ?? this.length;
    this.recording.keep(start, () => state.slice());
  }

  get time(): number {
    return this.course.time;
  }

  /** Takes one accepted step. Returns false once the integration has ended. */
  step(): boolean {
    const { course, stepper, work, direction } = this;
    const { maxStep = Infinity, maxSteps = 5e6 } = this.options;
    const stop = this.stops[this.stops.length - 1];
    for (let rejections = 0; !this.outcome; rejections++) {
      const distance = Math.abs(stop - course.time);
      const length = Math.min(this.length, maxStep);
      const isLast = 1.001 * length >= distance;
      if (work.steps + work.rejectedSteps >= maxSteps) {
        this.fail(
          "too-many-steps",
          `${maxSteps} steps were not enough. Loosen the tolerance, use the auto method, or raise maxSteps`,
        );
      } else if (rejections > MOST_REJECTIONS || !(isLast || length > 2 * Number.EPSILON * Math.abs(course.time)))
        this.stall();
      else {
        // The step is the difference of two representable times, so that the clock gains no round-off.
        const h = (isLast ? stop : course.time + direction * length) - course.time;
        const method = stepper.name;
        const taken = stepper.attempt(h);
        this.length = stepper.nextStep;
        if (stepper.name !== method) this.switches.push({ time: course.time, to: stepper.name });
        if (taken !== 0) {
          this.accept(isLast && taken === h ? stop : course.time + taken);
          break;
        }
        work.rejectedSteps++;
      }
    }
    return !this.outcome;
  }

  /** The integration so far. */
  trajectory(): Trajectory {
    const { course, recording } = this;
    const { system } = course;
    return {
      ...(this.outcome ?? { status: "stopped" }),
      time: course.time,
      state: course.state.slice(),
      system,
      times: recording.times,
      states: recording.states,
      events: this.events,
      switches: this.switches,
      derivatives: system.derivatives,
      work: { ...this.work },
      at: (time) => recording.at(time),
    };
  }

  private equip(system: System, state: Float64Array): [Course, Stepper] {
    const { rtol, atol } = tolerancesFor(system, state, this.options);
    const course = new Course(system, rtol, atol, this.work);
    course.goal = this.options.span[1];
    return [course, new steppers[this.options.method ?? "auto"](course)];
  }

  /** Starts afresh from a point, as at the beginning and after anything discontinuous. */
  private restart(time: number, state: Float64Array, justFired?: readonly number[]): void {
    const { course, stops, direction } = this;
    course.time = time;
    course.state.set(state);
    if (time === stops.at(-1)) stops.pop();
    const stop = stops.at(-1) ?? time;
    // q is ambiguous at a break, so the times at which it is evaluated stay just clear of one.
    const margin = (end: number): number =>
      this.options.breakTimes?.includes(end)
        ? Math.min(Math.abs(stop - time) / 2, Math.abs(end) * Number.EPSILON || 1e-300)
        : 0;
    const [earliest, latest] = direction > 0 ? [time, stop] : [stop, time];
    [course.earliest, course.latest] = [earliest + margin(earliest), latest - margin(latest)];
    if (!state.every(Number.isFinite) || !course.evaluate(time, course.state, course.rate)) {
      this.fail(
        "not-finite",
        `${explainUndefined(course.system, course.clamp(time), state)}. Check the state and the equations there`,
      );
    } else if (stops.length === 0) this.outcome ??= { status: "reached" };
    if (this.outcome) return;
    this.stepper.restart();
    if (justFired) this.watch.restart(justFired);
    this.length = Math.max(firstStep(course, Math.abs(stop - time), direction), 100 * Number.EPSILON * Math.abs(time));
  }

  private accept(end: number): void {
    const { course, stepper, recording } = this;
    this.work.steps++;
    course.undefinedAt = undefined;
    if (this.watch.events.length > 0 || recording.wants(end)) {
      let made: Interpolant | undefined;
      const interpolant = (): Interpolant => (made ??= stepper.interpolant());
      if (this.handleEvents(end, interpolant)) return;
      if (recording.wants(end)) recording.keep(end, interpolant());
    }
    if (end !== this.stops[this.stops.length - 1]) {
      course.time = end;
      course.state.set(stepper.end);
      course.rate.set(stepper.endRate);
    } else this.restart(end, stepper.end);
  }

  /** Records the step's events up to the first that changes something. Returns whether one did. */
  private handleEvents(end: number, interpolant: () => Interpolant): boolean {
    const { watch, course, stepper } = this;
    let change: (Change & { time: number }) | undefined;
    const fired: number[] = [];
    for (const { index, time } of watch.crossings(course.time, end, [course.state, stepper.end], (at) =>
      interpolant()(at),
    )) {
      // Events at the very same time all act, in turn, unless one of them has replaced the system or the events.
      if (change && (time !== change.time || change.system || change.events)) break;
      const event = watch.events[index];
      const state = (change?.state as Float64Array | undefined) ?? interpolant()(time);
      this.events.push({ name: event.name ?? String(index), time, state });
      fired.push(index);
      const made = changeOf(event, course.system, time, state);
      if (made) change = { ...made, stop: made.stop || change?.stop, time };
      else if (this.events.length >= (this.options.maxEvents ?? DEFAULT_MAX_EVENTS)) change = { state, time };
    }
    if (!change) return false;
    this.recording.keep(change.time, interpolant());
    this.apply(change, change.events ? change.events.map((_, index) => index) : fired);
    return true;
  }

  private apply({ time, state, system, events, stop }: Change & { time: number }, fired: readonly number[]): void {
    const { span, maxEvents = DEFAULT_MAX_EVENTS } = this.options;
    const gap = Math.abs(time - this.crowded.since) || Infinity;
    const isCrowded = gap < this.crowded.gap && gap <= 1e-8 * Math.abs(time - span[0]);
    this.crowded = { since: time, gap, count: isCrowded ? this.crowded.count + 1 : 0 };
    if (system) [this.course, this.stepper] = this.equip(system, state as Float64Array);
    if (system || events) this.watch = new EventWatch(events ?? this.watch.events, this.course.system);
    if (stop) this.outcome = { status: "stopped" };
    this.restart(time, state as Float64Array, fired);
    // The next event may come sooner still, and must not fall in the first instant of a long step.
    this.length = Math.min(this.length, Math.max(gap, 100 * Number.EPSILON * Math.abs(time)));
    if (this.crowded.count >= MOST_CROWDED_EVENTS) {
      this.fail(
        "too-many-events",
        "events follow each other ever faster. Add one that stops the run, or changes the system, before then",
      );
    } else if (this.events.length >= maxEvents)
      this.fail("too-many-events", `${maxEvents} events have occurred. Raise maxEvents`);
  }

  private stall(): void {
    const { system, undefinedAt, state, rate } = this.course;
    if (undefinedAt) {
      const cause = explainUndefined(system, undefinedAt.time, undefinedAt.state);
      this.fail(
        "not-finite",
        `every step, however short, ends where ${cause}. The equations have no solution past here`,
      );
      return;
    }
    const weights = this.course.weigh(state, new Float64Array(state.length));
    const speeds = rate.map((value, i) => Math.abs(value) * weights[i]);
    const fastest = speeds.indexOf(speeds.reduce((most, speed) => Math.max(most, speed)));
    const place = `${system.nameOf(fastest)} is ${state[fastest].toPrecision(3)} and changing at ${rate[fastest].toPrecision(3)}`;
    this.fail(
      "step-too-small",
      `the step fell to round-off, where ${place}. The solution may blow up here, or q may jump`,
    );
  }

  private fail(status: IntegrationStatus, cause: string): void {
    this.outcome ??= { status, message: `At t = ${this.course.time}, ${cause}.` };
  }
}
