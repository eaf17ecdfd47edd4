// A march of fronts, as one integration whose events replace the system.

import type { March, MarchReport } from "../../cases/march.js";
import { difference, product, sum } from "../../model/arithmetic.js";
import { type Field, join, parted } from "../../model/field.js";
import { pointwise } from "../../model/pointwise.js";
import type { Trace } from "../../model/trace.js";
import { TracedSolution } from "../../solvers/integrate/adjoint.js";
import type { Change, OdeEvent } from "../../solvers/integrate/options.js";
import { encounter, HEAD_START, rotatedTo } from "./encounter.js";
import { FrontEditor, type FrontEvent, faultIn } from "./front-editor.js";
import { MarchFailure } from "./medium.js";
import { closedWidth, type FrontProblem, type MarchContext } from "./problem.js";
import { type Snapshot, snapshotFrom, subdomainFrom } from "./snapshot.js";
import { buildFronts, type FrontSystem, REMAINING } from "./system.js";

/** The resolution and the fronts are reviewed at these intervals of the system's `age`. */
const REVIEW = 0.25;
const MOST_SUBDOMAINS = 150;

const logarithm = pointwise("logarithms of widths", ["width"], { logWidth: "log(width)" });

/** The march from one change of the system to the next. */
interface MarchLeg extends FrontSystem {
  readonly initial: Float64Array;
  readonly solution: TracedSolution;
}

/** A snapshot as a state of the system that was built for it. */
function pack(trace: Trace, { system, layout, fields, values }: FrontSystem): Field {
  const { traced, subdomains, fronts } = layout;
  const { logWidth } = logarithm(trace, { width: join(...subdomains.map((subdomain) => subdomain.traced.width)) });
  return trace.stateOf(system, [
    [fields.speeds, join(...fronts.map(({ speed, tracedSpeed }) => tracedSpeed ?? trace.constant(speed)))],
    [join(...values.flat()), join(...subdomains.flatMap((subdomain) => subdomain.traced.values))],
    [fields.logWidth, logWidth],
    [fields.age, trace.constant(0)],
    [join(fields.time, fields.origin, fields.crossed), join(traced.time, traced.origin, traced.crossed)],
  ]);
}

function unpack(trace: Trace, { system, layout, fields, values }: FrontSystem, state: Field): Snapshot {
  const wanted = [fields.time, fields.origin, fields.crossed, fields.width, fields.speeds];
  const [time, origin, crossed, widths, speeds, ...inside] = trace.call(system, state, [
    ...wanted,
    ...values.map((own) => join(...own)),
  ]);
  const subdomains = layout.subdomains.map((subdomain, k) =>
    subdomainFrom(trace, subdomain, widths.subarray(k, k + 1), parted(inside[k], values[k].length)),
  );
  const fronts = parted(speeds, speeds.length).map((tracedSpeed, k) => ({
    ...layout.fronts[k],
    tracedSpeed,
    speed: trace.value(tracedSpeed),
  }));
  return snapshotFrom(trace, { phase: layout.phase, subdomains, fronts }, { time, origin, crossed });
}

/** A jump that changes by less than this with an input is round-off, or the error of the flow beside it. */
const WAKING = 1e-5;

/** The flow where a run ended, and why that was not at the last deadline, if it was not. */
export interface Ending {
  readonly last: Snapshot;
  readonly failure?: MarchFailure;
}

export class FrontRun {
  readonly context: MarchContext;
  readonly first: Snapshot;
  /** The flow along the way. An event that changes the fronts has a snapshot on either side. */
  readonly snapshots: Snapshot[] = [];
  /** The flow at the times that were asked for. */
  readonly frames: Snapshot[] = [];
  readonly events: FrontEvent[] = [];
  mostUnknowns = 0;
  /** The summed strength of the jumps that were too weak to follow. */
  private dropped = 0;
  private lastId = 0;
  private leg: MarchLeg;
  /** If an event stopped the march. */
  private stop: Ending | undefined;
  private readonly editor: FrontEditor;
  private readonly rtol: number;

  /** Throws a MarchFailure if the first Riemann problems have no solution. `frameCount` times are spread over the span. */
  constructor(
    problem: FrontProblem,
    trace: Trace,
    tolerance: number,
    private readonly frameCount = 0,
  ) {
    this.context = {
      ...{ problem, trace, tolerance },
      equations: problem.medium.addTo(trace),
      relations: problem.medium.relations(trace),
      dormant: [],
      newId: () => ++this.lastId,
      drop: (strength) => {
        this.dropped += strength;
      },
    };
    this.rtol = Math.max(3e-14, tolerance / 100);
    this.editor = new FrontEditor(this.context, this.events);
    this.first = this.begin();
    this.leg = this.legFrom(this.first);
    if (frameCount > 0) this.frames.push(this.first);
  }

  asMarch(report: (ending: Ending) => MarchReport): March {
    const { context, rtol, leg } = this;
    const { span, limits } = context.problem;
    return {
      system: leg.system,
      options: {
        ...{ initial: leg.initial, span: [0, 1e7], rtol, atol: rtol, maxEvents: 1e7 },
        ...{ method: limits.method, maxSteps: limits.maxSteps, events: this.eventsFor(leg) },
        onStep: context.trace.isDifferentiated ? (step) => this.leg.solution.onStep(step) : undefined,
      },
      progress: () => (this.snapshots.at(-1) as Snapshot).time / span[1],
      report: (end) => report(this.stop ?? this.endingAt(end)),
    };
  }

  /** What the subdomains' series, the dropped jumps and the first widths of new subdomains may leave as a relative error. */
  get leastError(): number {
    const { context } = this;
    return context.tolerance + this.dropped + (closedWidth(context, 0) / context.problem.extent(0)) * HEAD_START;
  }

  /** The inputs that would start a wave which this run has not followed. Its gradients lack that wave's share. */
  readonly wakingInputs = (): string[] => {
    const { trace, dormant } = this.context;
    const jumps = join(...dormant);
    // Uneven weights, so that no two jumps cancel.
    const slopes = trace.gradient(
      jumps.length > 0
        ? product(trace, jumps, trace.constant(Array.from(jumps, (_, i) => 2 + Math.sin(1 + i * i))))
        : jumps,
    );
    return Object.keys(slopes).filter((name) => Math.abs(slopes[name] * (trace.inputs[name] || 1)) > WAKING);
  };

  private endingAt({ status, time, state }: Parameters<March["report"]>[0]): Ending {
    const last = this.snapshotAt(time, state);
    if (status === "stopped") return { last };
    const failure =
      status === "too-many-steps"
        ? new MarchFailure("limit", "the limit on steps was reached")
        : new MarchFailure("breakdown", "the steps fell to round-off");
    return { last, failure: faultIn(this.context, last) ?? failure };
  }

  private begin(): Snapshot {
    const { context } = this;
    const { problem, trace } = context;
    const { snapshot, unsolved } = problem.start(context);
    const solved = unsolved
      .toSorted((a, b) => b - a)
      .reduce((now, k) => {
        const meeting = { first: k, last: k, weight: snapshot.fronts[k].weight };
        return k === 0 ? encounter(context, ...rotatedTo(context, now, meeting)) : encounter(context, now, meeting);
      }, snapshot);
    const headStart = trace.constant(unsolved.length > 0 ? HEAD_START * closedWidth(context, solved.time) : 0);
    return snapshotFrom(trace, solved, { ...solved.traced, time: sum(trace, solved.traced.time, headStart) });
  }

  private legFrom(snapshot: Snapshot): MarchLeg {
    const { problem, trace, tolerance } = this.context;
    if (snapshot.subdomains.length > MOST_SUBDOMAINS)
      throw new MarchFailure(
        "limit",
        `the flow needs more than ${MOST_SUBDOMAINS} subdomains. Give a looser tolerance, or a larger weakest`,
      );
    const built = buildFronts(problem, snapshot, tolerance);
    const initial = pack(trace, built);
    this.mostUnknowns = Math.max(this.mostUnknowns, built.system.size);
    this.snapshots.push(snapshot);
    return {
      ...built,
      initial: trace.read(initial),
      solution: new TracedSolution(trace, built.system, initial, this.rtol),
    };
  }

  /** With a `condition` the snapshot is at an event, whose time moves with the inputs. Any other could be at any time. */
  private snapshotAt(tau: number, state: Float64Array, condition?: (state: Field) => Field): Snapshot {
    const { solution } = this.leg;
    const traced = condition ? solution.atEvent(tau, state, condition) : solution.at([tau], [state])[0];
    return unpack(this.context.trace, this.leg, traced);
  }

  private eventsFor({ system, layout, fields, initial }: MarchLeg): OdeEvent[] {
    const { context, editor, frameCount } = this;
    const { problem, trace } = context;
    const [[timeIndex], [ageIndex], logWidthIndices] = [fields.time, fields.age, fields.logWidth].map((field) =>
      Array.from(field, (slot) => system.tape.state.indexOf(slot)),
    );
    const closed = closedWidth(context, layout.time);
    const narrowest = (state: Float64Array): number =>
      logWidthIndices.reduce((least, i) => (state[i] < state[least] ? i : least));
    const margin = (_: number, state: Float64Array): number => state[narrowest(state)] - Math.log(closed);
    const [start, end] = problem.span;
    const inFrames = (state: Float64Array): number => ((frameCount - 1) * (state[timeIndex] - start)) / (end - start);
    const inReviews = (state: Float64Array): number => state[ageIndex] / REVIEW + 0.1;
    const passesWhole =
      (count: (state: Float64Array) => number): OdeEvent["mayOccur"] =>
      (before, after) =>
        Math.floor(count(before)) !== Math.floor(count(after));
    const deadline = layout.time + system.outputs(0, initial)[0];
    const remaining = (state: Field): Field =>
      difference(trace, problem.phases[layout.phase].deadline(trace), state.subarray(timeIndex, timeIndex + 1));
    const frame: OdeEvent = {
      mayOccur: passesWhole(inFrames),
      when: (_, state) => Math.sin(Math.PI * Math.min(inFrames(state), frameCount - 1.5)),
      action: (tau, state) => {
        if (Math.round(inFrames(state)) === this.frames.length) this.frames.push(this.snapshotAt(tau, state));
        return undefined;
      },
    };
    return [
      {
        when: REMAINING,
        mayOccur: (_, after) => after[timeIndex] > deadline - 1e-9 * (end - start),
        direction: "falling",
        action: (tau, state) => this.apply(this.snapshotAt(tau, state, remaining), (now) => editor.atDeadline(now)),
      },
      {
        when: margin,
        mayOccur: (_, after) => margin(0, after) < 1,
        direction: "falling",
        action: (tau, state) => {
          const snapshot = this.snapshotAt(tau, state, (traced) => Int32Array.of(traced[narrowest(state)]));
          return this.apply(snapshot, (now) => editor.closeSubdomains(now, closed));
        },
      },
      {
        when: (_, state) => Math.sin(Math.PI * inReviews(state)),
        mayOccur: passesWhole(inReviews),
        action: (tau, state) => this.apply(this.snapshotAt(tau, state), (now) => editor.review(now, layout)),
      },
      ...(frameCount > 2 ? [frame] : []),
    ];
  }

  /** An edit of a snapshot, as the change that an event makes. */
  private apply(snapshot: Snapshot, edit: (snapshot: Snapshot) => Snapshot | "stop"): Change | undefined {
    // While a subdomain opens or closes the time stands almost still, and one snapshot will do.
    const latest = this.snapshots[this.snapshots.length - 1];
    if (snapshot.time - latest.time > 0.02 * this.context.problem.pace(snapshot.time)) this.snapshots.push(snapshot);
    try {
      const changed = edit(snapshot);
      if (changed === snapshot) return undefined;
      if (changed !== "stop") {
        this.snapshots.push(snapshot);
        this.leg = this.legFrom(changed);
        return { system: this.leg.system, state: this.leg.initial, events: this.eventsFor(this.leg) };
      }
      this.stop = { last: snapshot };
    } catch (error) {
      if (!(error instanceof MarchFailure)) throw error;
      this.stop = { last: snapshot, failure: new MarchFailure(error.cause, error.message, this.editor.place) };
    }
    return { stop: true };
  }
}
