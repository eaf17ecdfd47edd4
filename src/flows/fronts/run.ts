// A march of fronts, as one integration whose events replace the system.

import type { System } from "../../model/system.js";
import type { TapeSystem } from "../../model/tape-system.js";
import type { Change, IntegrateOptions, OdeEvent, Trajectory } from "../../solvers/integrate/options.js";
import { birthFrom, type Forecast, folding, forecastsOf, zoneToFold } from "./birth.js";
import {
  encounter,
  HEAD_START,
  type Meeting,
  measuredWeight,
  strengthOf,
  turnedTo,
  weakestFan,
  weakestJump,
} from "./encounter.js";
import { Impasse, type Parameters, type Relations } from "./medium.js";
import { type Front, nameOf, nodesOf, type Picture, pointOf, positionsOf } from "./picture.js";
import { closedWidth, Decisions, type FrontProblem, type Setting } from "./problem.js";
import { resolved } from "./resolution.js";
import { buildFronts, type FrontSystem, REMAINING } from "./system.js";

/** The zones are looked over at these intervals of the second clock. */
const REVIEW = 0.25;
/** Beside a zone that has closed, those up to this many times as wide close with it. */
const CROWD = 200;
const MOST_ZONES = 150;
/** Of kinks that have weight, only the heaviest keep it. */
const MOST_KINKS = 30;
/** So many events have their times and places in the state. */
const RECORDED = 20;
const DEFAULT_MAX_EVENTS = 2000;

export interface Incident {
  readonly name: string;
  readonly time: number;
  readonly x: number;
  /** How far off the time may be, if it is a forecast. */
  readonly doubt?: number;
}

/** Why a march ended early, and where. */
export interface Halt {
  readonly impasse: Impasse;
  readonly x?: number;
  /** Whether it came about at a wall, and as a leg began. */
  readonly atWall?: boolean;
  readonly atDeadline?: boolean;
}

type Edit = (setting: Setting, picture: Picture) => Picture | "stop";

export class FrontRun {
  readonly first: Picture;
  readonly system: System;
  readonly options: IntegrateOptions;
  /** The flow along the way. An event that changes the fronts has a picture on either side. */
  readonly pictures: Picture[] = [];
  /** The flow at the times that were asked for. */
  readonly frames: Picture[] = [];
  readonly incidents: Incident[] = [];
  /** The summed strength of the jumps that were too weak to follow. */
  private dropped = 0;
  mostUnknowns = 0;
  halt: Halt | undefined;
  private built: FrontSystem;
  private readonly atStart = new Decisions();
  private readonly relations = new Map<string, Relations>();
  private forecasts: Forecast[] = [];
  private lastId = 0;
  private meetings = 0;
  private place: Omit<Halt, "impasse"> = {};

  /** Throws an Impasse if the first Riemann problems have no solution. `frameCount` times are spread over the span. */
  constructor(
    readonly problem: FrontProblem,
    readonly tolerance: number,
    private readonly frameCount = 0,
  ) {
    this.first = this.begin(problem.parameters);
    this.built = this.adopt(this.first);
    this.system = this.built.system;
    if (frameCount > 0) this.frames.push(this.first);
    const rtol = Math.max(3e-14, tolerance / 100);
    this.options = {
      initial: this.built.pack(this.first),
      span: [0, 1e7],
      rtol,
      atol: rtol,
      events: this.eventsFor(this.built, this.first),
      maxEvents: 1e7,
    };
  }

  /** What the zones' series, the dropped jumps and the first widths of new zones may leave as a relative error. */
  get leastError(): number {
    return this.tolerance + this.dropped + (closedWidth(this, 0) / this.problem.extent(0)) * HEAD_START;
  }

  /** The first state for other parameters, on the same zones. */
  startFor(parameters: Parameters): Float64Array {
    return buildFronts(this.problem, this.first, this.tolerance).pack(this.begin(parameters));
  }

  /** A state of the system in force, which may have other parameters. */
  pictureOf(system: System, state: Float64Array): Picture {
    return this.built.unpack(system as TapeSystem, state);
  }

  /** Why an integration did not reach the last deadline, if it did not. */
  haltOf({ status, system, state }: Pick<Trajectory, "status" | "system" | "state">): Halt | undefined {
    if (status === "stopped") return this.halt;
    const cause = status === "too-many-steps" ? "the limit on steps was reached" : "the steps fell to round-off";
    const picture = this.pictureOf(system, state);
    return (
      this.objectionTo(this.settingFor(system.parameters, new Decisions()), picture) ?? {
        impasse: new Impasse(status === "too-many-steps" ? "limit" : "breakdown", cause),
      }
    );
  }

  settingFor(parameters: Parameters, decisions: Decisions): Setting {
    const { problem, tolerance } = this;
    const key = Object.values(parameters).join();
    if (!this.relations.has(key)) this.relations.set(key, problem.medium.relations(parameters));
    const drop = (strength: number): void => {
      this.dropped += strength;
    };
    return {
      problem,
      parameters,
      tolerance,
      decisions,
      drop,
      relations: this.relations.get(key) as Relations,
      newId: () => ++this.lastId,
    };
  }

  private begin(parameters: Parameters): Picture {
    const setting = this.settingFor(parameters, this.atStart.replay());
    const { picture, unsolved } = this.problem.start(setting);
    const solved = unsolved
      .toSorted((a, b) => b - a)
      .reduce((now, k) => {
        const meeting = { first: k, last: k, weight: picture.fronts[k].weight };
        return k === 0 ? encounter(setting, ...turnedTo(setting, now, meeting)) : encounter(setting, now, meeting);
      }, picture);
    return {
      ...solved,
      time: solved.time + (unsolved.length > 0 ? HEAD_START * closedWidth(setting, solved.time) : 0),
    };
  }

  private adopt(picture: Picture): FrontSystem {
    if (picture.zones.length > MOST_ZONES)
      throw new Impasse(
        "limit",
        `the flow needs more than ${MOST_ZONES} zones. Give a looser tolerance, or a larger weakest`,
      );
    const built = buildFronts(this.problem, picture, this.tolerance);
    this.mostUnknowns = Math.max(this.mostUnknowns, built.system.size);
    this.pictures.push(picture);
    return built;
  }

  private eventsFor(built: FrontSystem, layout: Picture): OdeEvent[] {
    const { problem, frameCount } = this;
    const { timeIndex, ageIndex, logWidthIndices } = built;
    const narrowest = (_: number, state: Float64Array): number =>
      logWidthIndices.reduce((least, i) => Math.min(least, state[i]), Infinity) -
      Math.log(closedWidth(this, layout.time));
    const [start, end] = problem.span;
    const inFrames = (state: Float64Array): number => ((frameCount - 1) * (state[timeIndex] - start)) / (end - start);
    const inReviews = (state: Float64Array): number => state[ageIndex] / REVIEW + 0.1;
    const passesWhole =
      (count: (state: Float64Array) => number): OdeEvent["mayOccur"] =>
      (before, after) =>
        Math.floor(count(before)) !== Math.floor(count(after));
    const deadline = layout.time + built.system.outputs(0, built.pack(layout))[0];
    const frame: OdeEvent = {
      mayOccur: passesWhole(inFrames),
      when: (_, state) => Math.sin(Math.PI * Math.min(inFrames(state), frameCount - 1.5)),
      action: (_, state, system) => {
        if (Math.round(inFrames(state)) === this.frames.length)
          this.frames.push(built.unpack(system as TapeSystem, state));
        return undefined;
      },
    };
    return [
      {
        when: REMAINING,
        mayOccur: (_, after) => after[timeIndex] > deadline - 1e-9 * (end - start),
        direction: "falling",
        action: this.acting(built, (setting, picture) => this.atDeadline(setting, picture)),
      },
      {
        when: narrowest,
        mayOccur: (_, after) => narrowest(0, after) < 1,
        direction: "falling",
        action: this.acting(built, (setting, picture) =>
          this.closeZones(setting, picture, closedWidth(this, layout.time)),
        ),
      },
      {
        when: (_, state) => Math.sin(Math.PI * inReviews(state)),
        mayOccur: passesWhole(inReviews),
        action: this.acting(built, (setting, picture) => this.review(setting, picture, layout)),
      },
      ...(frameCount > 2 ? [frame] : []),
    ];
  }

  /** An edit of the picture as an event's action. Called again at about the same point, it repeats its choices. */
  private acting(built: FrontSystem, edit: Edit): OdeEvent["action"] {
    let last = { age: Number.NaN, decisions: new Decisions() };
    return (_, state, system): Change | undefined => {
      const age = state[built.ageIndex];
      if (!(Math.abs(age - last.age) < REVIEW / 10)) last = { age, decisions: new Decisions() };
      const setting = this.settingFor(system.parameters, last.decisions.replay());
      const picture = built.unpack(system as TapeSystem, state);
      setting.decisions.take(() => this.keep(picture));
      try {
        const changed = edit(setting, picture);
        if (changed === picture) return undefined;
        if (changed === "stop") return { stop: true };
        const { next, events } = setting.decisions.take(() => {
          this.pictures.push(picture);
          this.built = this.adopt(changed);
          return { next: this.built, events: this.eventsFor(this.built, changed) };
        });
        return { system: next.system, state: next.pack(changed), events };
      } catch (error) {
        if (!(error instanceof Impasse)) throw error;
        this.halt = { impasse: error, ...this.place };
        return { stop: true };
      }
    };
  }

  /** While a zone opens or closes the time stands almost still, and one picture will do. */
  private keep(picture: Picture): void {
    const latest = this.pictures[this.pictures.length - 1];
    if (picture.time - latest.time > 0.02 * this.problem.pace(picture.time)) this.pictures.push(picture);
  }

  private atDeadline(setting: Setting, picture: Picture): Picture | "stop" {
    const next = this.problem.legs[picture.leg + 1];
    if (!next) return "stop";
    return (next.kinks ?? []).reduce(
      (now, weight, side) => {
        const k = side * now.zones.length;
        this.place = { x: positionsOf(now)[k], atWall: true, atDeadline: true };
        return weight > 0 ? encounter(setting, now, { first: k, last: k, weight }) : now;
      },
      { ...picture, leg: picture.leg + 1 },
    );
  }

  private closeZones(setting: Setting, start: Picture, closed: number): Picture {
    const nextMeeting = ({ zones, fronts }: Picture): Meeting | undefined => {
      const k = zones.findIndex(({ width }, i) => width < 1.5 * closed && fronts[i + 1].speed < fronts[i].speed);
      if (k < 0) return undefined;
      const isNarrow = (i: number): boolean =>
        ((fronts[0].kind === "end" ? zones[i] : zones.at(i % zones.length))?.width as number) < CROWD * closed;
      let [first, last] = [k, k + 1];
      while (isNarrow(first - 1)) first--;
      while (isNarrow(last)) last++;
      return { first, last };
    };
    let picture = start;
    for (
      let meeting = setting.decisions.take(() => nextMeeting(picture));
      meeting;
      meeting = setting.decisions.take(() => nextMeeting(picture))
    )
      picture = this.meet(setting, picture, meeting);
    return picture === start ? start : resolved(setting, this.withFewKinks(picture), true);
  }

  private meet(setting: Setting, given: Picture, asked: Meeting): Picture {
    const [picture, meeting] = turnedTo(setting, given, asked);
    const met = picture.fronts.slice(meeting.first, meeting.last + 1);
    const x = (positionsOf(picture)[meeting.first] + positionsOf(picture)[meeting.last]) / 2;
    const end = met.some(({ kind }) => kind === "end")
      ? this.problem.legs[picture.leg].ends?.[Math.sign(meeting.first)]
      : undefined;
    this.place = { x, atWall: end?.kind === "wall" };
    const { maxEvents = DEFAULT_MAX_EVENTS } = this.problem;
    if (setting.decisions.take(() => ++this.meetings) > maxEvents)
      throw new Impasse("limit", `fronts have met ${maxEvents} times. Raise maxEvents, or weakest`);
    const after = encounter(setting, picture, meeting);

    const incident = setting.decisions.take(() => {
      const made = after.fronts.filter((front) => !picture.fronts.some(({ id }) => id === front.id));
      const born = met.every(({ kind }) => kind === "kink") ? made.find(({ kind }) => kind === "jump") : undefined;
      const name = born ? "shock is born" : describeMeeting(met, made, end?.kind);
      const place = born ? birthFrom(this.forecasts, born.family, picture.time, x, setting) : { time: picture.time, x };
      if (name) this.incidents.push({ name, ...place });
      return name && this.incidents.length <= RECORDED ? [place.time - picture.time, place.x - x] : undefined;
    });
    return incident ? { ...after, records: [...after.records, picture.time + incident[0], x + incident[1]] } : after;
  }

  private withFewKinks(picture: Picture): Picture {
    const weights = picture.fronts
      .filter(({ kind }) => kind === "kink")
      .map(({ weight }) => weight)
      .sort((a, b) => b - a);
    const isLight = ({ kind, weight, role }: Front): boolean =>
      kind === "kink" && !role && weight <= (weights[MOST_KINKS] ?? 0);
    return { ...picture, fronts: picture.fronts.map((front) => (isLight(front) ? { ...front, weight: 0 } : front)) };
  }

  private objectionTo({ relations }: Setting, picture: Picture): Halt | undefined {
    for (const [k, zone] of picture.zones.entries()) {
      for (let node = 0; relations.objection && node < nodesOf(zone); node++) {
        const objection = relations.objection(pointOf(zone, node));
        if (objection)
          return {
            impasse: new Impasse("breakdown", objection),
            x: positionsOf(picture)[k] + zone.width * Math.sin((Math.PI * node) / (2 * nodesOf(zone) - 2)) ** 2,
          };
      }
    }
    return undefined;
  }

  private review(setting: Setting, start: Picture, layout: Picture): Picture {
    const { decisions } = setting;
    const halt = decisions.take(() => this.objectionTo(setting, start));
    this.place = { x: halt?.x };
    if (halt) throw halt.impasse;
    decisions.take(() => {
      const latest = this.forecasts.at(-1);
      if (!latest || start.time - (latest.time - latest.lead) > 0.02 * latest.lead)
        this.forecasts = [...this.forecasts.slice(-400), ...forecastsOf(setting, start)];
    });
    const faded = decisions.take(() =>
      start.fronts.findIndex(({ kind, family }, k) => {
        const strength = kind === "jump" && family !== 0 ? strengthOf(start, k) : 1;
        return Math.abs(strength) < weakestJump(setting) / 2 || strength < -3 * weakestFan(setting);
      }),
    );
    if (faded >= 0) return resolved(setting, this.meet(setting, start, { first: faded, last: faded }), true);
    const folded = decisions.take(() => zoneToFold(setting, start));
    if (folded === undefined) {
      const weighed = decisions.take(() => start.fronts.map((_, k) => measuredWeight(setting, start, k)));
      const isBlunted = weighed.some((weight, k) => weight === 0 && start.fronts[k].weight > 0);
      const fronts = start.fronts.map((front, k) => ({ ...front, weight: weighed[k] }));
      // A system is built for one size of flow.
      const isOutgrown = decisions.take(() => this.problem.pace(start.time) > 2 * this.problem.pace(layout.time));
      return resolved(setting, isBlunted ? { ...start, fronts } : start, isOutgrown);
    }
    return resolved(setting, this.meet(setting, start, folding(setting, start, folded)), true);
  }
}

/** Undefined for a meeting that involves no two things with names. */
function describeMeeting(
  met: readonly Front[],
  made: readonly Front[],
  end: "wall" | "open" | undefined,
): string | undefined {
  const names = met.map(nameOf).filter((name) => name !== undefined);
  if (met.length === 1) return made.some(({ kind }) => kind === "jump") ? undefined : "shock fades";
  if (end && names.length > 0) return `${names.join(" and ")} ${end === "wall" ? "reaches the wall" : "leaves"}`;
  return names.length > 1 ? `${names[0]} meets ${names.slice(1).join(" and ")}` : undefined;
}
