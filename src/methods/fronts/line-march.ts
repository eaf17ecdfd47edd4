// Unsteady flow along a line as a march, and what is reported of it, in the case's own units.

import { numbersIn } from "../../cases/keys.js";
import type { March, MarchProblem, MarchReport } from "../../cases/march.js";
import { columnsFrom, type Figure, patchAlong, profileFigures } from "../../cases/scene.js";
import { InputError } from "../../model/input-error.js";
import type { System } from "../../model/system.js";
import type { Trajectory } from "../../solvers/integrate/options.js";
import { frontCurves, pathsOf, pathTable, sampleAcross } from "./diagram.js";
import type { Line, Units } from "./line-case.js";
import { MarchFailure, type Parameters, type Point } from "./medium.js";
import { Decisions, type FrontProblem } from "./problem.js";
import { type Budget, budgetsOf, incidentsOf, landmarksOf, sightingsOf } from "./readings.js";
import { FrontRun } from "./run.js";
import { positionsOf, type Snapshot } from "./snapshot.js";

const DEFAULT_FRAMES = 21;
const PROFILE_POINTS = 400;

/** How a medium's state reads in a case's units. */
export interface Gauge {
  /** By name, with the label of each. */
  readonly quantities: Readonly<Record<string, string>>;
  read(point: Point, parameters: Parameters): Record<string, number>;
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

  constructor(
    private readonly line: Line,
    private readonly problem: FrontProblem,
    private readonly units: Units,
    private readonly gauge: Gauge,
    accuracy: number,
    followsBirths?: boolean,
  ) {
    const { frames = DEFAULT_FRAMES, method, maxSteps } = line.spec;
    this.run = new FrontRun(problem, accuracy, followsBirths, frames);
    [this.system, this.options] = [this.run.system, { ...this.run.options, method, maxSteps }];
    this.timeUnit = units.length / units.speed;
  }

  startFor(parameters: Parameters): Float64Array {
    return this.run.startFor(parameters);
  }

  progress(): number {
    return (this.run.snapshots.at(-1) as Snapshot).time / this.problem.span[1];
  }

  read(system: System, state: Float64Array): Record<string, number> {
    return numbersIn(this.readingOf(this.run.snapshotOf(system, state), system.parameters));
  }

  report(end: Pick<Trajectory, "status" | "system" | "state">): MarchReport {
    const { run, problem, units, gauge, line } = this;
    const last = run.snapshotOf(end.system, end.state);
    const halt = run.haltOf(end);
    const time = halt || last.time < 0.999999 * problem.span[1] ? last.time * this.timeUnit : line.spec.time;
    const { fronts, events } = this.readingOf(last, problem.parameters);
    const budgets = budgetsOf(run.settingFor(problem.parameters, new Decisions()).relations, run.first, last);
    const sizes = gauge.budgetSizes?.(budgets) ?? budgets.map(({ size }) => size || 1);
    const imbalances = budgets.map(({ initial, entered, final }, b) => Math.abs(final - initial - entered) / sizes[b]);
    const byBudget = <T>(value: (b: number) => T): Record<string, T> =>
      Object.fromEntries(problem.medium.budgets.map((name, b) => [name, value(b)]));
    const extent = units.length * problem.extent(0);
    const { doubt = 0, slopeDoubt = 0 } = landmarksOf(run.incidents).birth ?? {};
    const place = halt?.x === undefined ? "" : ` and x = ${Number(this.xOf(halt.x).toPrecision(7))}`;
    return {
      failure: halt && `At t = ${Number(time.toPrecision(7))}${place}, ${halt.failure.message}.`,
      isBreakdown: halt?.failure.cause === "breakdown",
      ...{ time, unknowns: run.mostUnknowns, warnings: [] },
      lists: {
        fronts: fronts.map(({ kind, position }) => ({ kind, at: position })),
        events: events.map(({ name, time: at }) => ({ kind: name, at })),
      },
      // The birth of a shock is a forecast. A speed or a state is known only as well as its narrow subdomain needs to be.
      sizeOf: (name) =>
        /^birth|^events/.test(name)
          ? undefined
          : /osition$/.test(name)
            ? extent
            : /Time$/.test(name)
              ? line.spec.time
              : undefined,
      leastError: Math.max(run.leastError, ...imbalances),
      leastErrors: { birthTime: doubt * this.timeUnit, birthPosition: doubt * units.length },
      leastSlopeErrors: { birthTime: slopeDoubt, birthPosition: slopeDoubt },
      checks: byBudget((b) => imbalances[b]),
      budgets: byBudget((b) => {
        const [{ initial, entered, final }, unit] = [budgets[b], gauge.densityUnits[b] * units.length];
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

  private readingOf(snapshot: Snapshot, parameters: Parameters): Reading {
    const { gauge, units, timeUnit } = this;
    const fronts = sightingsOf(snapshot)
      .map(({ kind, x, speed, left, right }) => ({
        ...{ kind, position: this.xOf(x), speed: speed * units.speed },
        ...{ left: gauge.read(left, parameters), right: gauge.read(right, parameters) },
      }))
      .sort((a, b) => a.position - b.position);
    const incidents = incidentsOf(this.run, snapshot);
    const landmarks = Object.entries(landmarksOf(incidents)).flatMap(([name, { time, x }]) => [
      [`${name}Time`, time * timeUnit],
      ...(name === "arrival" ? [] : [[`${name}Position`, this.xOf(x)]]),
    ]);
    return {
      ...Object.fromEntries(landmarks),
      fronts,
      events: incidents.map(({ name, time, x }) => ({ name, time: time * timeUnit, position: this.xOf(x) })),
    };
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
      .map(({ x, point }) => ({ x: this.xOf(x), ...this.gauge.read(point, this.problem.parameters) }));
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
    const { run, timeUnit, line, gauge } = this;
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
      figures: [diagram, ...profileFigures(profile, "x", { x: "x", ...gauge.quantities })],
      frames: [...run.frames, last].map((snapshot, k) => ({
        time: k === 0 ? 0 : snapshot.time * timeUnit,
        patches: () => [patchAlong(this.profileOf(snapshot), "x")],
      })),
    };
  }
}

interface Reading {
  readonly fronts: readonly { readonly kind: string; readonly position: number }[];
  readonly events: readonly { readonly name: string; readonly time: number }[];
}

export function lineMarch(line: Line, problem: FrontProblem, units: Units, gauge: Gauge): MarchProblem {
  return {
    tolerance: line.spec.tolerance,
    inputs: Object.keys(problem.parameters),
    firstAccuracy: (tolerance) => Math.min(1e-4, 0.3 * tolerance),
    tightening: 15,
    begin(accuracy, followsBirths) {
      try {
        return new LineMarch(line, problem, units, gauge, accuracy, followsBirths);
      } catch (error) {
        if (!(error instanceof MarchFailure)) throw error;
        const remedy = error.cause === "vacuum" ? " Lower the speed at which it parts, or raise its pressure." : "";
        throw new InputError(`at the start ${error.message}.${remedy}`, line.regions[0].key.split(".")[0]);
      }
    },
  };
}
