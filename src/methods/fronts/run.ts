// A march of fronts, as one integration whose events replace the system.

import type { System } from "../../model/system.js";
import type { TapeSystem } from "../../model/tape-system.js";
import type { Change, IntegrateOptions, OdeEvent, Trajectory } from "../../solvers/integrate/options.js";
import { encounter, HEAD_START, turnedTo } from "./encounter.js";
import { FrontEditor, type FrontEvent, type Halt, objectionTo } from "./front-editor.js";
import { MarchFailure, type Parameters, type Relations } from "./medium.js";
import { closedWidth, Decisions, type FrontProblem, type MarchContext } from "./problem.js";
import type { Snapshot } from "./snapshot.js";
import { buildFronts, type FrontSystem, REMAINING } from "./system.js";

/** The subdomains are looked over at these intervals of the second clock. */
const REVIEW = 0.25;
const MOST_SUBDOMAINS = 150;

type Edit = (context: MarchContext, snapshot: Snapshot) => Snapshot | "stop";

const indicesOf = ({ system, fields }: FrontSystem, name: keyof FrontSystem["fields"]): number[] =>
  Array.from(fields[name], (slot) => system.tape.state.indexOf(slot));

function pack({ system, fields, values }: FrontSystem, snapshot: Snapshot): Float64Array {
  return system.stateFrom([
    [fields.speeds, snapshot.fronts.map((front) => front.speed)],
    ...values.flatMap((own, k) => own.map((field, v) => [field, snapshot.subdomains[k].values[v]] as const)),
    [fields.time, [snapshot.time]],
    [fields.origin, [snapshot.origin]],
    [fields.logWidth, snapshot.subdomains.map((subdomain) => Math.log(subdomain.width))],
    [fields.crossed, snapshot.crossed],
    [fields.records, snapshot.records],
    [fields.forecasts, snapshot.forecasts ?? []],
  ]);
}

/** `system` is the built one, perhaps with other parameters. */
function unpack({ layout, fields, values }: FrontSystem, system: TapeSystem, state: Float64Array): Snapshot {
  const read = system.inspect(0, state);
  const [[time], [origin], widths, speeds] = [fields.time, fields.origin, fields.width, fields.speeds].map(read);
  return {
    ...{ ...layout, time, origin, crossed: [...read(fields.crossed)], records: [...read(fields.records)] },
    forecasts: [...read(fields.forecasts)],
    subdomains: layout.subdomains.map((subdomain, k) => ({
      ...subdomain,
      width: widths[k],
      values: values[k].map(read),
    })),
    fronts: layout.fronts.map((front, k) => ({ ...front, speed: speeds[k] })),
  };
}

export class FrontRun {
  readonly first: Snapshot;
  readonly system: System;
  readonly options: IntegrateOptions;
  /** The flow along the way. An event that changes the fronts has a snapshot on either side. */
  readonly snapshots: Snapshot[] = [];
  /** The flow at the times that were asked for. */
  readonly frames: Snapshot[] = [];
  /** The summed strength of the jumps that were too weak to follow. */
  private dropped = 0;
  mostUnknowns = 0;
  halt: Halt | undefined;
  private built: FrontSystem;
  private readonly atStart = new Decisions();
  private readonly relations = new Map<string, Relations>();
  private lastId = 0;
  private readonly editor: FrontEditor;

  /** Throws a MarchFailure if the first Riemann problems have no solution. `frameCount` times are spread over the span. */
  constructor(
    readonly problem: FrontProblem,
    readonly tolerance: number,
    followsBirths = false,
    private readonly frameCount = 0,
  ) {
    this.editor = new FrontEditor(problem, followsBirths);
    this.first = this.begin(problem.parameters);
    this.built = this.adopt(this.first);
    this.system = this.built.system;
    if (frameCount > 0) this.frames.push(this.first);
    const rtol = Math.max(3e-14, tolerance / 100);
    this.options = {
      initial: pack(this.built, this.first),
      span: [0, 1e7],
      rtol,
      atol: rtol,
      events: this.eventsFor(this.built, this.first),
      maxEvents: 1e7,
    };
  }

  get incidents(): readonly FrontEvent[] {
    return this.editor.incidents;
  }

  /** What the subdomains' series, the dropped jumps and the first widths of new subdomains may leave as a relative error. */
  get leastError(): number {
    return this.tolerance + this.dropped + (closedWidth(this, 0) / this.problem.extent(0)) * HEAD_START;
  }

  /** The first state for other parameters, on the same subdomains. */
  startFor(parameters: Parameters): Float64Array {
    return pack(buildFronts(this.problem, this.first, this.tolerance), this.begin(parameters));
  }

  /** A state of the system in force, which may have other parameters. */
  snapshotOf(system: System, state: Float64Array): Snapshot {
    return unpack(this.built, system as TapeSystem, state);
  }

  /** Why an integration did not reach the last deadline, if it did not. */
  haltOf({ status, system, state }: Pick<Trajectory, "status" | "system" | "state">): Halt | undefined {
    if (status === "stopped") return this.halt;
    const cause = status === "too-many-steps" ? "the limit on steps was reached" : "the steps fell to round-off";
    const snapshot = this.snapshotOf(system, state);
    return (
      objectionTo(this.settingFor(system.parameters, new Decisions()), snapshot) ?? {
        failure: new MarchFailure(status === "too-many-steps" ? "limit" : "breakdown", cause),
      }
    );
  }

  settingFor(parameters: Parameters, decisions: Decisions): MarchContext {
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

  private begin(parameters: Parameters): Snapshot {
    const context = this.settingFor(parameters, this.atStart.replay());
    const { snapshot, unsolved } = this.problem.start(context);
    const solved = unsolved
      .toSorted((a, b) => b - a)
      .reduce((now, k) => {
        const meeting = { first: k, last: k, weight: snapshot.fronts[k].weight };
        return k === 0 ? encounter(context, ...turnedTo(context, now, meeting)) : encounter(context, now, meeting);
      }, snapshot);
    return {
      ...solved,
      time: solved.time + (unsolved.length > 0 ? HEAD_START * closedWidth(context, solved.time) : 0),
    };
  }

  private adopt(snapshot: Snapshot): FrontSystem {
    if (snapshot.subdomains.length > MOST_SUBDOMAINS)
      throw new MarchFailure(
        "limit",
        `the flow needs more than ${MOST_SUBDOMAINS} subdomains. Give a looser tolerance, or a larger weakest`,
      );
    const built = buildFronts(this.problem, snapshot, this.tolerance);
    this.mostUnknowns = Math.max(this.mostUnknowns, built.system.size);
    this.snapshots.push(snapshot);
    return built;
  }

  private eventsFor(built: FrontSystem, layout: Snapshot): OdeEvent[] {
    const { problem, frameCount } = this;
    const [[timeIndex], [ageIndex], logWidthIndices] = (["time", "age", "logWidth"] as const).map((name) =>
      indicesOf(built, name),
    );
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
    const deadline = layout.time + built.system.outputs(0, pack(built, layout))[0];
    const frame: OdeEvent = {
      mayOccur: passesWhole(inFrames),
      when: (_, state) => Math.sin(Math.PI * Math.min(inFrames(state), frameCount - 1.5)),
      action: (_, state, system) => {
        if (Math.round(inFrames(state)) === this.frames.length)
          this.frames.push(unpack(built, system as TapeSystem, state));
        return undefined;
      },
    };
    return [
      {
        when: REMAINING,
        mayOccur: (_, after) => after[timeIndex] > deadline - 1e-9 * (end - start),
        direction: "falling",
        action: this.acting(built, (context, snapshot) => this.editor.atDeadline(context, snapshot)),
      },
      {
        when: narrowest,
        mayOccur: (_, after) => narrowest(0, after) < 1,
        direction: "falling",
        action: this.acting(built, (context, snapshot) =>
          this.editor.closeSubdomains(context, snapshot, closedWidth(this, layout.time)),
        ),
      },
      {
        when: (_, state) => Math.sin(Math.PI * inReviews(state)),
        mayOccur: passesWhole(inReviews),
        action: this.acting(built, (context, snapshot) => this.editor.review(context, snapshot, layout)),
      },
      ...(frameCount > 2 ? [frame] : []),
    ];
  }

  /** An edit of the snapshot as an event's action. Called again at about the same point, it repeats its choices. */
  private acting(built: FrontSystem, edit: Edit): OdeEvent["action"] {
    let last = { age: Number.NaN, decisions: new Decisions() };
    return (_, state, system): Change | undefined => {
      const age = state[indicesOf(built, "age")[0]];
      if (!(Math.abs(age - last.age) < REVIEW / 10)) last = { age, decisions: new Decisions() };
      const context = this.settingFor(system.parameters, last.decisions.replay());
      const snapshot = unpack(built, system as TapeSystem, state);
      context.decisions.take(() => this.keep(snapshot));
      try {
        const changed = edit(context, snapshot);
        if (changed === snapshot) return undefined;
        if (changed === "stop") return { stop: true };
        const { next, events } = context.decisions.take(() => {
          this.snapshots.push(snapshot);
          this.built = this.adopt(changed);
          return { next: this.built, events: this.eventsFor(this.built, changed) };
        });
        return { system: next.system, state: pack(next, changed), events };
      } catch (error) {
        if (!(error instanceof MarchFailure)) throw error;
        this.halt = { failure: error, ...this.editor.place };
        return { stop: true };
      }
    };
  }

  /** While a subdomain opens or closes the time stands almost still, and one snapshot will do. */
  private keep(snapshot: Snapshot): void {
    const latest = this.snapshots[this.snapshots.length - 1];
    if (snapshot.time - latest.time > 0.02 * this.problem.pace(snapshot.time)) this.snapshots.push(snapshot);
  }
}
