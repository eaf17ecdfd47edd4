// The march along a body, and what is reported of it.

import type * as z from "zod/mini";
import { numbersIn } from "../../cases/keys.js";
import type { March, MarchProblem, MarchReport } from "../../cases/march.js";
import { SolveFailure } from "../../model/failure.js";
import { InputError } from "../../model/input-error.js";
import { byName } from "../../model/kernel.js";
import { memoised } from "../../model/memoised.js";
import { numeric } from "../../model/numeric.js";
import type { System } from "../../model/system.js";
import type { Trajectory } from "../../solvers/integrate/options.js";
import type { Halt } from "../fronts/front-editor.js";
import type { frontKeys } from "../fronts/keys.js";
import { declare, MarchFailure, type Parameters, type Point } from "../fronts/medium.js";
import { Decisions } from "../fronts/problem.js";
import { budgetsOf, incidentsOf, landmarksOf, sightingsOf } from "../fronts/readings.js";
import { FrontRun } from "../fronts/run.js";
import { pointOf, positionsOf, type Snapshot } from "../fronts/snapshot.js";
import { bodyProblem, type Forebody, freeStreamOf, type MarchedBody } from "./body.js";
import { addMotion } from "./law.js";
import { bodyScene, outlineOf } from "./scene.js";
import { checkSpans, greatestOver, integralOver, spansOf } from "./wall.js";

type Limits = z.output<z.ZodMiniObject<typeof frontKeys, z.core.$strict>>;

/** In the march's units. A longer march takes minutes. */
const LONGEST = 1e4;
const DEGREES = 180 / Math.PI;
/** A wave turns the flow by at most about so many degrees times its relative change of pressure, √(M² − 1)/γM² radians. */
const ANGLE_OF_PRESSURE = 20;
const QUANTITIES = ["mach", "pressure", "density", "temperature", "axialVelocity", "radialVelocity"] as const;

/** A state as the quantities that are reported, over the free stream's. */
function gaugeOf({ stream }: MarchedBody, parameters: Parameters): (point: Point) => Record<string, number> {
  const names = [...QUANTITIES, ...stream.carried.slice(1)];
  const readers = [0, 1].map((material) =>
    numeric(2 + stream.carried.length, (model, values) => {
      declare(model, parameters);
      const [gas, nodes] = [stream.addTo(model), { values, materials: [material] }];
      const flow = addMotion(model, gas, nodes);
      return [
        ...QUANTITIES.map((name) => flow[name]),
        ...values.slice(3),
        gas.moles?.(values.slice(3)) ?? model.constant(1),
      ];
    }),
  );
  return ({ values, material }) => {
    const read = readers[material](values);
    const named: Record<string, number> = byName(names, read);
    return { ...named, temperature: named.temperature / read[names.length] };
  };
}

function causeOf({ failure, atWall, atDeadline }: Halt): string {
  if (failure.cause !== "detachment") return failure.message;
  if (atDeadline)
    return "the corner turns the stream so far that its shock detaches, or leaves it subsonic. Give a smaller angle";
  return atWall
    ? "the shock cannot reflect regularly and leave the stream supersonic. A Mach reflection cannot be marched"
    : "the shocks that meet have no regular crossing that leaves the stream supersonic, so it cannot be marched further";
}

const shown = (value: number): number => Number(value.toPrecision(7));

class BodyMarch implements March {
  readonly system: System;
  readonly options: March["options"];
  private readonly forebody: Forebody;
  private readonly run: FrontRun;
  private readonly gauge = memoised((parameters: Parameters) => gaugeOf(this.body, parameters));

  constructor(
    private readonly body: MarchedBody,
    private readonly end: number,
    limits: Limits,
    accuracy: number,
    followsBirths?: boolean,
  ) {
    this.forebody = body.forebody(accuracy);
    // Behind a nose that falls far short of the accuracy, a march need not go all the way to it.
    const worthwhile = Math.max(accuracy, 0.3 * Math.sqrt(accuracy * (this.forebody.error ?? 0)));
    try {
      this.run = new FrontRun(bodyProblem(body, this.forebody, end, limits), worthwhile, followsBirths);
    } catch (error) {
      if (!(error instanceof MarchFailure)) throw error;
      const { z, r } = this.forebody.handover(body.parameters);
      throw new SolveFailure(
        `At z = ${shown(z)} and r = ${shown(r)}, ${causeOf({ failure: error, atDeadline: true })}.`,
      );
    }
    [this.system, this.options] = [
      this.run.system,
      { ...this.run.options, method: limits.method, maxSteps: limits.maxSteps },
    ];
  }

  startFor(parameters: Parameters): Float64Array {
    return this.run.startFor(parameters);
  }

  progress(): number {
    return ((this.run.snapshots.at(-1) as Snapshot).time * this.body.unit) / this.end;
  }

  read(system: System, state: Float64Array): Record<string, number> {
    return numbersIn(this.readingOf(this.run.snapshotOf(system, state), system.parameters));
  }

  report(end: Pick<Trajectory, "status" | "system" | "state">): MarchReport {
    const { run, body, forebody } = this;
    const { unit, parameters, alteration } = body;
    const last = run.snapshotOf(end.system, end.state);
    const halt = run.haltOf(end);
    const { fronts, events, drag } = this.readingOf(last, parameters);
    const [mass, momentum, ...elements] = this.imbalances(last);
    const altered = (alteration?.force ?? 0) / this.areaWithin(this.measuresOf(parameters).frontalRadius);
    const { doubt = 0, slopeDoubt = 0 } = landmarksOf(run.incidents).birth ?? {};
    const place = halt?.x === undefined ? "" : ` and r = ${shown(unit * halt.x)}`;
    const [snapshots, gauge] = [[...run.snapshots, last], this.gauge(parameters)];
    return {
      failure: halt && `At z = ${shown(unit * last.time)}${place}, ${causeOf(halt)}.`,
      isBreakdown: halt?.failure.cause === "breakdown",
      lists: {
        ...(fronts.length > 0 ? { fronts: fronts.map(({ kind, radius }) => ({ kind, at: radius })) } : {}),
        events: events.map(({ name, z: at }) => ({ kind: name, at })),
      },
      // A state is known only as well as its narrow subdomain needs to be, and two weak shocks meet at a grazing angle.
      sizeOf: (name, value) =>
        /^(drag|standoff|stagnationPressure|shockRadius)$/.test(name) ? Math.abs(value) : undefined,
      leastSizeOf: (name) => (name.endsWith(".angle") ? ANGLE_OF_PRESSURE : 0),
      leastError: Math.max(
        run.leastError,
        forebody.error ?? 0,
        mass,
        momentum,
        ...elements,
        altered / Math.abs(drag) || 0,
      ),
      leastErrors: { birthPosition: unit * doubt, birthRadius: unit * doubt },
      leastSlopeErrors: { birthPosition: slopeDoubt, birthRadius: slopeDoubt },
      checks: { mass, momentum, ...(elements.length > 0 ? { elements: Math.max(...elements) } : {}) },
      ...{ warnings: forebody.warnings ?? [], unknowns: run.mostUnknowns, work: forebody.work },
      scene: () => bodyScene(body, forebody.patch(gauge), snapshots, gauge),
    };
  }

  /** Per radian, or per unit span on one side. */
  private areaWithin(r: number): number {
    return this.body.isAxisymmetric ? r ** 2 / 2 : r;
  }

  private measuresOf(parameters: Parameters): Record<string, number> {
    const { stretches, isAxisymmetric, start } = this.body;
    const spans = spansOf(stretches, parameters, start(parameters));
    const { volume = 0, frontalRadius = 0, ...own } = this.forebody.measures?.(parameters) ?? {};
    return {
      ...own,
      volume: volume + integralOver(spans, (_, r) => (isAxisymmetric ? Math.PI * r ** 2 : 2 * r)),
      frontalRadius: Math.max(
        frontalRadius,
        greatestOver(spans, (_, r) => r),
      ),
    };
  }

  /** Of the whole body, nose and all, against what has entered the shock. */
  private imbalances(last: Snapshot): number[] {
    const { run, body } = this;
    const { parameters, unit } = body;
    const { r, force } = this.forebody.handover(parameters);
    const { speed } = freeStreamOf(body.stream, parameters);
    const captured = speed * this.areaWithin(positionsOf(last).at("outerWall" in parameters ? -1 : -2) as number);
    const { relations } = run.settingFor(parameters, new Decisions());
    return budgetsOf(relations, run.first, last).map(({ entered, final }, b) =>
      b === 1
        ? Math.abs(final - entered + force / (body.isAxisymmetric ? unit ** 2 : unit)) / (speed * captured)
        : Math.abs(final - entered - speed * this.areaWithin(r / unit)) / captured,
    );
  }

  private readingOf(snapshot: Snapshot, parameters: Parameters): Reading {
    const { unit, stream, isAxisymmetric } = this.body;
    const gauge = this.gauge(parameters);
    const stateOf = (point: Point): Record<string, number> => {
      const { mach, pressure, density, temperature } = gauge(point);
      return { pressure, density, temperature, mach, angle: DEGREES * point.values[1] };
    };
    const fronts = sightingsOf(snapshot).map(({ kind, x, speed, left, right }) => ({
      ...{ kind: kind.replace("contact", "slip-line"), radius: unit * x, angle: DEGREES * Math.atan(speed) },
      ...{ inner: stateOf(left), outer: stateOf(right) },
    }));
    const bow = "outerWall" in parameters || fronts.at(-1)?.kind !== "shock" ? undefined : fronts.pop();
    const incidents = incidentsOf(this.run, snapshot);
    const landmarks = Object.entries(landmarksOf(incidents)).flatMap(([name, { time, x }]) =>
      name === "arrival"
        ? [["reflectionPosition", unit * time]]
        : [
            [`${name}Position`, unit * time],
            [`${name}Radius`, unit * x],
          ],
    );
    const { frontalRadius, standoff, ...measures } = this.measuresOf(parameters);
    const force = this.forebody.handover(parameters).force - snapshot.crossed[1] * (isAxisymmetric ? unit ** 2 : unit);
    return {
      ...(standoff === undefined ? {} : { standoff }),
      drag: force / ((this.areaWithin(frontalRadius) * freeStreamOf(stream, parameters).speed ** 2) / 2),
      ...measures,
      wallPressure: gauge(pointOf(snapshot.subdomains[0], 0)).pressure,
      ...(bow && { shockRadius: bow.radius, shockAngle: bow.angle }),
      ...Object.fromEntries(landmarks),
      fronts,
      events: incidents.map(({ name, time, x }) => ({
        name: name.replaceAll("contact", "slip-line"),
        z: unit * time,
        r: unit * x,
      })),
    };
  }
}

interface Reading {
  readonly drag: number;
  readonly fronts: readonly { readonly kind: string; readonly radius: number }[];
  readonly events: readonly { readonly name: string; readonly z: number }[];
}

export function bodyMarch(body: MarchedBody, limits: Limits): MarchProblem {
  const { stretches, parameters, start, alteration } = body;
  const spans = spansOf(stretches, parameters, start(parameters));
  checkSpans(stretches, spans);
  const beyond = spans.findIndex(({ to }) => to > LONGEST * body.unit);
  if (beyond >= 0)
    throw new InputError(
      `makes the body over ${LONGEST} times as long as its nose. Give less, or a larger nose.`,
      stretches[beyond].key,
    );
  return {
    tolerance: limits.tolerance,
    rough: alteration && { cause: alteration.cause, aim: 1e-5 },
    inputs: Object.keys(parameters),
    firstAccuracy: (tolerance) => Math.min(4e-4, tolerance),
    tightening: 6,
    begin: (accuracy, followsBirths) =>
      new BodyMarch(body, spans[spans.length - 1].to, limits, accuracy, followsBirths),
    shape: () => outlineOf(spans),
  };
}
