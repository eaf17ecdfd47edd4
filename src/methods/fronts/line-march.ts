// Unsteady flow along a line as a march, and what is reported of it, in the case's own units.

import { type March, type MarchProblem, type MarchReport, readResults } from "../../cases/march.js";
import { columnsFrom, type Figure, patchAlong, profileFigures } from "../../cases/scene.js";
import { scaled, sum } from "../../model/arithmetic.js";
import type { Field } from "../../model/field.js";
import { InputError } from "../../model/input-error.js";
import type { System } from "../../model/system.js";
import { Trace } from "../../model/trace.js";
import type { Trajectory } from "../../solvers/integrate/options.js";
import { frontCurves, pathsOf, pathTable, sampleAcross } from "./diagram.js";
import type { FrontEvent } from "./front-editor.js";
import type { Line, Units } from "./line-case.js";
import { MarchFailure } from "./medium.js";
import type { FrontProblem } from "./problem.js";
import { type Budget, budgetsOf, firstEventsOf, namedFrontsOf, type Quantities, readerOf } from "./readings.js";
import { FrontRun } from "./run.js";
import { positionsOf, type Snapshot } from "./snapshot.js";

const DEFAULT_FRAMES = 21;
const PROFILE_POINTS = 400;

/** How a medium's state reads in a case's units. */
export interface Readout {
  /** Of each quantity, by its name. */
  readonly labels: Readonly<Record<string, string>>;
  readonly quantities: Quantities;
  /** The quantity that is the velocity. It may be zero, so its error is judged against the unit of speed. */
  readonly velocity: string;
  /** The unit of each conserved density. */
  readonly densityUnits: readonly number[];
  /** The size to judge each budget by, if not that of its own terms. */
  budgetSizes?(budgets: readonly Budget[]): number[];
}

class LineMarch implements March {
  readonly system: System;
  readonly options: March["options"];
  private readonly run: FrontRun;
  private readonly timeUnit: number;
  private readonly read: ReturnType<typeof readerOf>;

  constructor(
    private readonly line: Line,
    private readonly problem: FrontProblem,
    private readonly units: Units,
    private readonly readout: Readout,
    private readonly trace: Trace,
    accuracy: number,
  ) {
    const { frames = DEFAULT_FRAMES, method, maxSteps } = line.spec;
    this.run = new FrontRun(problem, trace, accuracy, frames);
    [this.system, this.options] = [this.run.system, { ...this.run.options, method, maxSteps }];
    this.timeUnit = units.length / units.speed;
    this.read = readerOf(readout.quantities, problem.parameters);
  }

  progress(): number {
    return (this.run.snapshots.at(-1) as Snapshot).time / this.problem.span[1];
  }

  report(end: Pick<Trajectory, "status" | "state" | "time">): MarchReport {
    const { run, problem, units, readout, line, trace } = this;
    const { last, failure } = run.outcomeOf(end);
    const time = failure || last.time < 0.999999 * problem.span[1] ? last.time * this.timeUnit : line.spec.time;
    const budgets = budgetsOf(run.context, run.first, last);
    const sizes = readout.budgetSizes?.(budgets) ?? budgets.map(({ size }) => size || 1);
    const imbalances = budgets.map(({ initial, entered, final }, b) => Math.abs(final - initial - entered) / sizes[b]);
    const byBudget = <T>(value: (b: number) => T): Record<string, T> =>
      Object.fromEntries(problem.medium.budgets.map((name, b) => [name, value(b)]));
    const extent = units.length * problem.extent(0);
    const { kinds, results } = this.resultsOf(last);
    const { error = 0, slopeError = 0 } = firstEventsOf(run.events).birth ?? {};
    const speeds = kinds.flatMap((_, k) =>
      ["speed", `left.${readout.velocity}`, `right.${readout.velocity}`].map((name) => `fronts.${k}.${name}`),
    );
    const place = failure?.place.x === undefined ? "" : ` and x = ${Number(this.xOf(failure.place.x).toPrecision(7))}`;
    return {
      ...readResults(trace, results),
      failure: failure && `At t = ${Number(time.toPrecision(7))}${place}, ${failure.message}.`,
      isBreakdown: failure?.cause === "breakdown",
      ...{ time, unknowns: run.mostUnknowns, warnings: [] },
      lists: {
        fronts: results.fronts.map(({ position }, k) => ({ kind: kinds[k], at: trace.value(position) })),
        events: results.events.map(({ time: at }, k) => ({ kind: run.events[k].name, at: trace.value(at) })),
      },
      // The birth of a shock is a forecast. A speed or a state is known only as well as its narrow subdomain needs to be.
      sizes: {
        ...{ collisionTime: line.spec.time, collisionPosition: extent, arrivalTime: line.spec.time },
        ...Object.fromEntries(kinds.map((_, k) => [`fronts.${k}.position`, extent])),
      },
      leastSizes: Object.fromEntries(speeds.map((name) => [name, units.speed])),
      leastError: Math.max(run.leastError, ...imbalances),
      leastErrors: { birthTime: error * this.timeUnit, birthPosition: error * units.length },
      leastSlopeErrors: { birthTime: slopeError, birthPosition: slopeError },
      checks: byBudget((b) => imbalances[b]),
      budgets: byBudget((b) => {
        const [{ initial, entered, final }, unit] = [budgets[b], readout.densityUnits[b] * units.length];
        return { initial: unit * initial, entered: unit * entered, final: unit * final };
      }),
      profile: () => this.profileOf(last),
      scene: () => this.sceneOf(last),
    };
  }

  /** In a ring, within the domain. */
  private xOf(x: number): number {
    return this.line.spec.domain[0] + this.units.length * (this.line.ends ? x : x - Math.floor(x));
  }

  private resultsOf(last: Snapshot): { kinds: string[]; results: LineResults } {
    const { run, trace, units, readout, timeUnit } = this;
    const positionOf = (x: Field): Field => {
      const offset = this.xOf(trace.value(x)) - units.length * trace.value(x);
      return sum(trace, trace.constant(offset), scaled(trace, units.length, x));
    };
    const placeOf = ({ time, x }: FrontEvent): LineResults["events"][number] => ({
      time: scaled(trace, timeUnit, time),
      position: positionOf(x),
    });
    const named = namedFrontsOf(run.context, last).sort(
      (a, b) => this.xOf(trace.value(a.x)) - this.xOf(trace.value(b.x)),
    );
    const fronts = named.map(({ x, speed, left, right }) => ({
      ...{ position: positionOf(x), speed: scaled(trace, units.speed, speed) },
      ...{ left: readout.quantities(trace, left), right: readout.quantities(trace, right) },
    }));
    const [birth, collision, arrival] = Object.values(firstEventsOf(run.events)).map(
      (event) => event && placeOf(event),
    );
    const results = {
      ...{ birthTime: birth?.time, birthPosition: birth?.position },
      ...{ collisionTime: collision?.time, collisionPosition: collision?.position, arrivalTime: arrival?.time },
      ...{ fronts, events: run.events.map(placeOf) },
    };
    return { kinds: named.map(({ kind }) => kind), results };
  }

  private profileOf(snapshot: Snapshot): Record<string, number[]> {
    const positions = positionsOf(snapshot);
    const rows = snapshot.subdomains
      .flatMap((subdomain, k) =>
        sampleAcross(
          positions[k],
          [subdomain],
          2 + Math.ceil(Math.max(PROFILE_POINTS * subdomain.width, subdomain.values[0].length > 4 ? 10 : 0)),
        ),
      )
      .map(({ x, point }) => ({ x: this.xOf(x), ...this.read(point) }));
    if (!this.line.ends)
      rows.push(
        ...rows.splice(
          0,
          Math.max(
            0,
            rows.findIndex((row, i) => i > 0 && row.x < rows[i - 1].x - 0.5 * this.units.length),
          ),
        ),
      );
    return columnsFrom(rows);
  }

  private sceneOf(last: Snapshot): ReturnType<MarchReport["scene"]> {
    const { run, timeUnit, line, readout } = this;
    const profile = this.profileOf(last);
    const paths = pathsOf([...run.snapshots, last]);
    const curves = frontCurves(paths, (time, x) => [this.xOf(x), time * timeUnit]).map((curve) => ({
      ...curve,
      // A path that goes round a ring is broken where it leaves.
      x: Array.from(curve.x, (x, i) =>
        !line.ends && Math.abs(x - curve.x[i - 1]) > this.units.length / 2 ? Number.NaN : x,
      ),
    }));
    const ends = line.ends
      ? paths.filter(({ front }) => front.kind === "end")
      : line.spec.domain.map((_, side) => ({ x: [0, 0].fill(side * (1 - 1e-12)), time: [0, last.time] }));
    const frame = ends.map(({ x, time }) => ({
      x: x.map((at) => this.xOf(at)),
      y: time.map((at) => at * timeUnit),
      style: "thin" as const,
    }));
    const diagram: Figure = {
      name: "waves",
      title: "Wave diagram",
      x: { label: "x" },
      y: { label: "t" },
      curves: [...frame, ...curves],
    };
    return {
      tables: { profile, paths: pathTable(paths, (time, x) => ({ t: time * timeUnit, x: this.xOf(x) })) },
      patches: [patchAlong(profile, "x")],
      figures: [diagram, ...profileFigures(profile, "x", { x: "x", ...readout.labels })],
      frames: [...run.frames, last].map((snapshot, k) => ({
        time: k === 0 ? 0 : snapshot.time * timeUnit,
        patches: () => [patchAlong(this.profileOf(snapshot), "x")],
      })),
    };
  }
}

type LineResults = {
  readonly fronts: readonly Record<"position", Field>[];
  readonly events: readonly Record<"time" | "position", Field>[];
};

export function lineMarch(line: Line, problem: FrontProblem, units: Units, readout: Readout): MarchProblem {
  return {
    tolerance: line.spec.tolerance,
    inputs: Object.keys(problem.parameters),
    firstAccuracy: (tolerance) => Math.min(1e-4, 0.3 * tolerance),
    tightening: 15,
    begin(accuracy, isDifferentiated) {
      try {
        return new LineMarch(line, problem, units, readout, new Trace(problem.parameters, isDifferentiated), accuracy);
      } catch (error) {
        if (!(error instanceof MarchFailure)) throw error;
        const remedy = error.cause === "vacuum" ? " Lower the speed at which it parts, or raise its pressure." : "";
        throw new InputError(`at the start ${error.message}.${remedy}`, line.regions[0].key.split(".")[0]);
      }
    },
  };
}
