import { addScaled } from "../../linalg/vector.js";
import { attempt, SolveFailure } from "../../model/failure.js";
import { InputError } from "../../model/input-error.js";
import { explainUndefined, toState } from "../../model/state.js";
import type { System } from "../../model/system.js";
import { checkIndex, consistentState, velocityOf } from "../constraints.js";
import { noWork } from "../work.js";
import { Accumulation } from "./accumulation.js";
import { Automatic } from "./automatic.js";
import { freed, heldAt } from "./branches.js";
import { type Crossing, changeOf, EventWatch, type Firing, slopeOf } from "./events.js";
import { Explicit } from "./explicit.js";
import { Extrapolation } from "./extrapolation.js";
import { GrowthLimit } from "./growth-limit.js";
import { Implicit } from "./implicit.js";
import { Ivp } from "./ivp.js";
import {
  type Change,
  checkOptions,
  DEFAULT_MAX_STEPS,
  type EventRecord,
  type IntegrateOptions,
  type IntegrationStatus,
  type OdeEvent,
  type Trajectory,
} from "./options.js";
import { Perturbation } from "./perturbation.js";
import { Recording } from "./recording.js";
import { firstStep, type Interpolant, type MethodName, type Stepper } from "./stepper.js";
import { Switching } from "./switching.js";
import { tolerancesFor } from "./tolerances.js";

const steppers = { auto: Automatic, explicit: Explicit, implicit: Implicit, extrapolation: Extrapolation };
/** Enough to shrink a step by thirty orders of magnitude. */
const MOST_REJECTIONS = 100;
const DEFAULT_MAX_EVENTS = 1e5;
/** The shortest step with which to start, as a share of the time. */
const LEAST_FIRST_STEP = 100 * Number.EPSILON;
/** The narrowest pulse that is sure to be seen, as a share of the span. */
const NARROWEST_PULSE = 1e-10;

/** Advances a system over a span. A failure is a status, with the last good state; bad options throw an InputError. */
export function integrate(system: System, options: IntegrateOptions): Trajectory {
  return new Integration(system, options).finish();
}

/** What an integration needs for one system. An event may replace it. */
interface IntegratorParts {
  readonly ivp: Ivp;
  readonly stepper: Stepper;
  readonly switching: Switching | undefined;
  readonly perturbation: Perturbation | undefined;
  readonly growthLimit: GrowthLimit | undefined;
}

/** The stepping loop, one step at a time, so that a caller can save or show progress between steps. */
export class Integration {
  /** The length of the next step. */
  private length = 0;
  private parts: IntegratorParts;
  private watch: EventWatch;
  private readonly warnings: readonly string[];
  private readonly work = noWork();
  private readonly recording: Recording;
  private readonly accumulation: Accumulation;
  private readonly direction: number;
  /** The break times still ahead and the end of the span, nearest last. */
  private readonly stops: number[];
  private readonly events: EventRecord[] = [];
  private readonly switches: { time: number; to: MethodName }[] = [];
  private outcome: { status: IntegrationStatus; message?: string } | undefined;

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
    this.accumulation = new Accumulation(start);
    const state = toState(system, options.initial, "initial");
    this.parts = this.partsFor(system, state);
    checkIndex(system, options.heldTime ?? start, state);
    this.watch = new EventWatch(options.events ?? [], system);
    this.warnings = this.watch.warnings;
    this.restart(start, state, true);
    this.length = options.firstStep ?? this.length;
    const consistent = this.ivp.state.slice();
    this.recording.keep(start, () => consistent.slice());
  }

  get time(): number {
    return this.parts.ivp.time;
  }

  /** Where it stands. Its arrays change with each step. */
  get ivp(): Readonly<Ivp> {
    return this.parts.ivp;
  }

  /** Takes one accepted step. Returns false once the integration has ended. */
  step(): boolean {
    const { work, direction } = this;
    const { ivp, stepper } = this.parts;
    const { maxSteps = DEFAULT_MAX_STEPS } = this.options;
    const stop = this.stops[this.stops.length - 1];
    const longest = this.longestStep();
    for (let rejections = 0; !this.outcome; rejections++) {
      const distance = Math.abs(stop - ivp.time);
      const length = Math.min(this.length, longest);
      const isLast = 1.001 * length >= distance;
      if (work.steps + work.rejectedSteps >= maxSteps) {
        this.fail(
          "too-many-steps",
          `${maxSteps} steps were not enough. Loosen the tolerance, use the auto method, or raise maxSteps`,
        );
      } else if (rejections > MOST_REJECTIONS || !(isLast || length > 2 * Number.EPSILON * Math.abs(ivp.time))) {
        if (!this.parts.switching || !this.hopOverSwitch(stop)) this.stall();
        break;
      } else {
        // The step is the difference of two representable times, so that the clock gains no round-off.
        const h = (isLast ? stop : ivp.time + direction * length) - ivp.time;
        const method = stepper.name;
        const taken = stepper.attempt(h);
        this.length = stepper.nextStep;
        if (stepper.name !== method) this.switches.push({ time: ivp.time, to: stepper.name });
        if (taken !== 0) {
          this.accept(isLast && taken === h ? stop : ivp.time + taken);
          break;
        }
        work.rejectedSteps++;
      }
    }
    return !this.outcome;
  }

  /** Takes all the steps that are left. */
  finish(): Trajectory {
    while (this.step());
    return this.trajectory();
  }

  /** The integration so far. */
  trajectory(): Trajectory {
    const { recording } = this;
    const { ivp } = this.parts;
    const system = freed(ivp.system);
    return {
      ...(this.outcome ?? { status: "stopped" }),
      warnings: this.warnings,
      time: ivp.time,
      state: ivp.state.slice(),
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

  private partsFor(system: System, state: Float64Array): IntegratorParts {
    const { options } = this;
    const { method = "auto" } = options;
    if (system.mass && method !== "auto" && method !== "implicit")
      throw new InputError(`${method} steps cannot keep constraints or a mass matrix. Use auto or implicit.`, "method");
    const { rtol, atol } = tolerancesFor(system, state, options);
    const ivp = new Ivp(system, rtol, atol, options.span, this.work);
    if (options.negligible) addScaled(ivp.atol, options.negligible, rtol);
    return {
      ivp,
      stepper: new steppers[system.mass ? "implicit" : method](ivp),
      switching: system.switches && new Switching(ivp),
      perturbation: options.isPerturbed ? new Perturbation(ivp) : undefined,
      growthLimit: options.growthRate && new GrowthLimit(options.growthRate),
    };
  }

  private longestStep(): number {
    const { ivp, stepper, perturbation, growthLimit } = this.parts;
    const { maxStep = Infinity, pulseTimes } = this.options;
    let longest = perturbation && stepper.name === "implicit" ? Math.min(maxStep, perturbation.longestStep()) : maxStep;
    for (let k = 0; pulseTimes && k < pulseTimes.length; k++) {
      const ahead = this.direction * (pulseTimes[k] - ivp.time);
      const least = Math.max(NARROWEST_PULSE * ivp.duration, LEAST_FIRST_STEP * Math.abs(ivp.time));
      longest = Math.min(longest, Math.max(least, ahead > 0 ? 0.75 * ahead : -3 * ahead));
    }
    return Math.min(longest, growthLimit?.longestStep(ivp, Math.min(longest, this.length)) ?? Infinity);
  }

  /** Starts afresh from a point, as at the beginning and after anything discontinuous. A new state finds its own branch. */
  private restart(time: number, given: Float64Array, isNewState: boolean): void {
    const { stops, direction } = this;
    const { ivp, stepper } = this.parts;
    const { breakTimes, heldTime } = this.options;
    if (time === stops.at(-1)) stops.pop();
    const stop = stops.at(-1) ?? time;
    // q is ambiguous at a break, so the times at which it is evaluated stay just clear of one.
    const margin = (end: number): number =>
      breakTimes?.includes(end) ? Math.min(Math.abs(stop - time) / 2, Math.abs(end) * Number.EPSILON || 1e-300) : 0;
    const [earliest, latest] = direction > 0 ? [time, stop] : [stop, time];
    [ivp.earliest, ivp.latest] = [heldTime ?? earliest + margin(earliest), heldTime ?? latest - margin(latest)];
    const system = isNewState ? freed(ivp.system) : ivp.system;
    const consistent = attempt(() => consistentState(system, ivp.clamp(time), given, this.work));
    const state = consistent instanceof SolveFailure ? given : consistent;
    if (isNewState) ivp.system = heldAt(ivp.system, heldTime ?? time, state);
    ivp.moveTo(time, state);
    if (!state.every(Number.isFinite) || !ivp.evaluate(time, ivp.state, ivp.rate)) {
      const cause = explainUndefined(freed(ivp.system), ivp.clamp(time), state);
      this.fail("not-finite", `${cause}. Check the state and the equations there`);
    } else if (consistent instanceof SolveFailure) this.fail("not-finite", consistent.message);
    else if (stops.length === 0) this.outcome ??= { status: "reached" };
    if (ivp.system.mass && !this.outcome?.message) {
      // A rate that the constraints leave open is only a guide to the first step.
      ivp.rate.set(velocityOf(ivp.system, ivp.clamp(time), state).map((rate) => (Number.isFinite(rate) ? rate : 0)));
    }
    if (this.outcome) return;
    stepper.restart();
    this.length = Math.max(firstStep(ivp, Math.abs(stop - time), direction), LEAST_FIRST_STEP * Math.abs(time));
  }

  private accept(stepEnd: number): void {
    const { recording } = this;
    const { ivp, stepper, switching, perturbation } = this.parts;
    ivp.accept();
    this.options.onStep?.({
      ...{ time: ivp.time, state: ivp.state.slice(), length: stepEnd - ivp.time },
      interpolant: stepper.name === "explicit" ? undefined : stepper.interpolant(),
    });
    if (switching || this.watch.events.length > 0 || recording.wants(stepEnd)) {
      let made: Interpolant | undefined;
      const interpolant: Interpolant = (time) => {
        made ??= stepper.interpolant();
        return made(time);
      };
      const { crossing, events } = this.crossingsIn(stepEnd, stepper.end, interpolant);
      const end = crossing ?? stepEnd;
      if (events.length > 0 || recording.wants(end)) made ??= stepper.interpolant();
      if (made && this.record(end, events, made)) return;
      if (crossing !== undefined) {
        this.changeBranch(crossing, interpolant(crossing));
        return;
      }
    }
    if (stepEnd !== this.stops[this.stops.length - 1]) {
      perturbation?.disturb(stepEnd, stepper.end, stepper.endRate);
      ivp.moveTo(stepEnd, stepper.end);
      ivp.rate.set(stepper.endRate);
    } else this.restart(stepEnd, stepper.end, false);
  }

  /** When a step first leaves its branch, if it does, and its events up to then. */
  private crossingsIn(
    stepEnd: number,
    endState: Float64Array,
    interpolant: Interpolant,
  ): { crossing: number | undefined; events: Crossing[] } {
    const { ivp, switching, perturbation } = this.parts;
    const found = switching?.firstCrossing(stepEnd, interpolant);
    const crossing = found === undefined ? found : (perturbation?.delayed(found, stepEnd) ?? found);
    const end = crossing ?? stepEnd;
    const events = this.watch.crossings(ivp.time, end, [ivp.state, endState], interpolant);
    return {
      crossing,
      events: events.map((event) => ({ ...event, time: perturbation?.delayed(event.time, end) ?? event.time })),
    };
  }

  private changeBranch(time: number, state: Float64Array): void {
    const { length } = this;
    this.parts.ivp.wasCut = true;
    const canGoOn = this.parts.switching?.cross(time, state);
    this.restart(time, state, false);
    // The last step is a better guide than a guess from a state that may be zero to round-off.
    this.length = Math.max(this.length, Math.min(length, Math.abs(time - this.options.span[0])));
    if (!canGoOn)
      this.fail("too-many-events", "a formula switches back and forth without end. Smooth it, as with tanh");
  }

  /** Where a branch ends in a singularity, as that of √max(x, 0) does, the steps only creep up to it. One of Euler's passes it. */
  private hopOverSwitch(stop: number): boolean {
    const { time, state, rate } = this.parts.ivp;
    const end = time + this.direction * Math.min(Math.abs(stop - time), 10 * LEAST_FIRST_STEP * Math.abs(time));
    const start = state.slice();
    const slope = rate.slice();
    const line: Interpolant = (at) => start.map((value, i) => value + (at - time) * slope[i]);
    const { crossing, events } = this.crossingsIn(end, line(end), line);
    if (crossing === undefined) return false;
    this.work.steps++;
    if (!this.record(crossing, events, line)) this.changeBranch(crossing, line(crossing));
    return true;
  }

  /** Keeps a step, and its events up to the first that changes something. Returns whether one did, or ended the run. */
  private record(end: number, crossings: readonly Crossing[], interpolant: Interpolant): boolean {
    const { watch } = this;
    const { ivp } = this.parts;
    let change: (Change & { time: number }) | undefined;
    const fired: Firing[] = [];
    for (const { index, time, from, trouble } of crossings) {
      // Events at the very same time all act, in turn, unless one of them has replaced the system or the events.
      if (change && (time !== change.time || change.system || change.events || trouble)) break;
      const event = watch.events[index];
      const state = (change?.state as Float64Array | undefined) ?? interpolant(time);
      if (trouble) {
        this.recording.keep(time, interpolant);
        ivp.moveTo(time, state);
        if (trouble === "lost") this.fail("too-many-events", this.accumulation.describe());
        else
          this.fail(
            "not-finite",
            `the condition of the event "${watch.nameOf(index)}" is not a number. Check its formula`,
          );
        return true;
      }
      this.events.push({ name: watch.nameOf(index), time, state });
      const made = changeOf(event, ivp.system, time, state);
      fired.push(made && !made.system && from ? this.firingOf(index, event, from) : { index });
      if (made) change = { ...made, stop: made.stop || change?.stop, time };
      else if (this.events.length >= (this.options.maxEvents ?? DEFAULT_MAX_EVENTS)) change = { state, time };
    }
    if (this.recording.wants(change?.time ?? end)) this.recording.keep(change?.time ?? end, interpolant);
    if (change) this.apply(change, change.events ? change.events.map((_, index) => ({ index })) : fired);
    return change !== undefined;
  }

  /** It is asked about while the integration still stands just after the change. */
  private firingOf(index: number, event: OdeEvent, from: number): Firing {
    const isTurnedBack = (): boolean => {
      const { system, time, state, rate } = this.parts.ivp;
      const parameters = new Float64Array(Object.keys(system.parameters).length);
      return this.direction * from * slopeOf(event, [system, time, state], { state: rate, parameters, time: 1 }) > 0;
    };
    return { index, from, isTurnedBack };
  }

  private apply({ time, state, system, events, stop }: Change & { time: number }, fired: readonly Firing[]): void {
    const { accumulation } = this;
    const { maxEvents = DEFAULT_MAX_EVENTS } = this.options;
    const isAccumulating = accumulation.add(time);
    if (system) this.parts = this.partsFor(system, state as Float64Array);
    if (system || events) this.watch = new EventWatch(events ?? this.watch.events, freed(this.parts.ivp.system));
    this.parts.ivp.wasCut = true;
    if (stop) this.outcome = { status: "stopped" };
    this.restart(time, state as Float64Array, true);
    this.watch.restart(fired);
    this.parts.perturbation?.restart();
    // The next event may come sooner still, and must not fall in the first instant of a long step.
    this.length = Math.min(this.length, Math.max(accumulation.gap, LEAST_FIRST_STEP * Math.abs(time)));
    if (isAccumulating) this.fail("too-many-events", accumulation.describe());
    else if (this.events.length >= maxEvents)
      this.fail("too-many-events", `${maxEvents} events have occurred. Raise maxEvents`);
  }

  private stall(): void {
    const { ivp } = this.parts;
    const { undefinedAt, state, rate } = ivp;
    const system = freed(ivp.system);
    if (undefinedAt) {
      const cause = explainUndefined(system, undefinedAt.time, undefinedAt.state);
      this.fail(
        "not-finite",
        `every step, however short, ends where ${cause}. The equations have no solution past here`,
      );
      return;
    }
    const weights = ivp.weigh(state, new Float64Array(state.length), 0);
    const speeds = rate.map((value, i) => Math.abs(value) * weights[i]);
    const fastest = speeds.indexOf(speeds.reduce((most, speed) => Math.max(most, speed)));
    const place = `${system.nameOf(fastest)} is ${state[fastest].toPrecision(3)} and changing at ${rate[fastest].toPrecision(3)}`;
    this.fail(
      "step-too-small",
      `the step fell to round-off, where ${place}. The solution may blow up here, or ${system.mass ? "a constraint may cease to fix its variable" : "q may jump"}`,
    );
  }

  private fail(status: IntegrationStatus, cause: string): void {
    this.outcome ??= { status, message: `At t = ${this.time}, ${cause}.` };
  }
}
