// A march of fronts, as one integration whose events replace the system.

import type { System } from "../../model/system.js";
import type { TapeSystem } from "../../model/tape-system.js";
import type { Change, IntegrateOptions, OdeEvent, Trajectory } from "../../solvers/integrate/options.js";
import { encounter, HEAD_START, turnedTo } from "./encounter.js";
import { FrontEditor, type Halt, type Incident, objectionTo } from "./front-editor.js";
import { Impasse, type Parameters, type Relations } from "./medium.js";
import type { Picture } from "./picture.js";
import { closedWidth, Decisions, type FrontProblem, type Setting } from "./problem.js";
import { buildFronts, type FrontSystem, REMAINING } from "./system.js";

/** The zones are looked over at these intervals of the second clock. */
const REVIEW = 0.25;
const MOST_ZONES = 150;

type Edit = (setting: Setting, picture: Picture) => Picture | "stop";

export class FrontRun {
  readonly first: Picture;
  readonly system: System;
  readonly options: IntegrateOptions;
  /** The flow along the way. An event that changes the fronts has a picture on either side. */
  readonly pictures: Picture[] = [];
  /** The flow at the times that were asked for. */
  readonly frames: Picture[] = [];
  /** The summed strength of the jumps that were too weak to follow. */
  private dropped = 0;
  mostUnknowns = 0;
  halt: Halt | undefined;
  private built: FrontSystem;
  private readonly atStart = new Decisions();
  private readonly relations = new Map<string, Relations>();
  private lastId = 0;
  private readonly editor: FrontEditor;

  /** Throws an Impasse if the first Riemann problems have no solution. `frameCount` times are spread over the span. */
  constructor(
    readonly problem: FrontProblem,
    readonly tolerance: number,
    private readonly frameCount = 0,
  ) {
    this.editor = new FrontEditor(problem);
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

  get incidents(): readonly Incident[] {
    return this.editor.incidents;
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
      objectionTo(this.settingFor(system.parameters, new Decisions()), picture) ?? {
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
        action: this.acting(built, (setting, picture) => this.editor.atDeadline(setting, picture)),
      },
      {
        when: narrowest,
        mayOccur: (_, after) => narrowest(0, after) < 1,
        direction: "falling",
        action: this.acting(built, (setting, picture) =>
          this.editor.closeZones(setting, picture, closedWidth(this, layout.time)),
        ),
      },
      {
        when: (_, state) => Math.sin(Math.PI * inReviews(state)),
        mayOccur: passesWhole(inReviews),
        action: this.acting(built, (setting, picture) => this.editor.review(setting, picture, layout)),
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
        this.halt = { impasse: error, ...this.editor.place };
        return { stop: true };
      }
    };
  }

  /** While a zone opens or closes the time stands almost still, and one picture will do. */
  private keep(picture: Picture): void {
    const latest = this.pictures[this.pictures.length - 1];
    if (picture.time - latest.time > 0.02 * this.problem.pace(picture.time)) this.pictures.push(picture);
  }
}
