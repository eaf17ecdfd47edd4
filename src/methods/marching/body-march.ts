// The march along a body, and what is reported of it.

import type * as z from "zod/mini";
import { type March, type MarchProblem, type MarchReport, readResults, type TracedResults } from "../../cases/march.js";
import { rowMatrix } from "../../linalg/matrix.js";
import { difference, product, quotient, scaled, sum } from "../../model/arithmetic.js";
import { SolveFailure } from "../../model/failure.js";
import { type Field, first, last } from "../../model/field.js";
import { InputError } from "../../model/input-error.js";
import { byName } from "../../model/kernel.js";
import { pointwise } from "../../model/pointwise.js";
import type { System } from "../../model/system.js";
import { Trace } from "../../model/trace.js";
import type { Trajectory } from "../../solvers/integrate/options.js";
import type { FrontEvent } from "../fronts/front-editor.js";
import type { frontKeys } from "../fronts/keys.js";
import { asNodes, MarchFailure, type Point } from "../fronts/medium.js";
import { budgetsOf, firstEventsOf, namedFrontsOf, type Quantities, readerOf } from "../fronts/readings.js";
import { FrontRun } from "../fronts/run.js";
import { positionsOf, type Snapshot, tracedPointOf } from "../fronts/snapshot.js";
import { gridOf } from "../interpolant.js";
import { bodyProblem, type Forebody, type MarchedBody } from "./body.js";
import { addMotion } from "./law.js";
import { bodyScene, outlineOf } from "./scene.js";
import { checkSpans, peakOver, pointsOn } from "./wall.js";

export type MarchLimits = z.output<z.ZodMiniObject<typeof frontKeys, z.core.$strict>>;

/** In the march's units. A longer march takes minutes. */
const LONGEST = 1e4;
const DEGREES = 180 / Math.PI;
/** A wave turns the flow by at most about so many degrees times its relative change of pressure, √(M² − 1)/γM² radians. */
const ANGLE_OF_PRESSURE = 20;
const QUANTITIES = ["mach", "pressure", "density", "temperature", "axialVelocity", "radialVelocity"] as const;
/** These decide the status. A state is known only as well as its narrow subdomain needs to be. */
const DECISIVE = ["drag", "standoff", "stagnationPressure", "shockRadius"];

const sections = pointwise("section of a marched body", ["r", "axisymmetric"], { area: "axisymmetric ? pi*r^2 : 2*r" });
const dragOf = pointwise("drag of a marched body", ["force", "r", "axisymmetric", "speed"], {
  drag: "force/((axisymmetric ? r^2/2 : r)*speed^2/2)",
});
const inclination = pointwise("angle of a front", ["slope"], { angle: "atan(slope)*180/pi" });

/** They are over the free stream's. */
function quantitiesOf({ stream }: MarchedBody): Quantities {
  return (model, point) => {
    const [gas, nodes] = [stream.addTo(model), asNodes(point)];
    const [flow, moles] = [addMotion(model, gas, nodes), gas.moles?.(nodes.values.slice(3))];
    return {
      ...byName(
        QUANTITIES,
        QUANTITIES.map((name) => flow[name]),
      ),
      ...(moles && { temperature: quotient(model, flow.temperature, moles) }),
      ...byName(stream.carried.slice(1), nodes.values.slice(3)),
    };
  };
}

function causeOf({ cause, message }: MarchFailure, { atWall, atDeadline }: MarchFailure["place"]): string {
  if (cause !== "detachment") return message;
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

  constructor(
    private readonly body: MarchedBody,
    private readonly trace: Trace,
    limits: MarchLimits,
    accuracy: number,
  ) {
    this.forebody = body.forebody(trace, accuracy);
    // Behind a nose that falls far short of the accuracy, a march need not go all the way to it.
    const worthwhile = Math.max(accuracy, 0.3 * Math.sqrt(accuracy * (this.forebody.error ?? 0)));
    try {
      this.run = new FrontRun(bodyProblem(body, this.forebody, limits), trace, worthwhile);
    } catch (error) {
      if (!(error instanceof MarchFailure)) throw error;
      const [z, r] = [this.forebody.z, this.forebody.r].map((field) => shown(trace.value(field)));
      throw new SolveFailure(`At z = ${z} and r = ${r}, ${causeOf(error, { atDeadline: true })}.`);
    }
    this.system = this.run.system;
    this.options = { ...this.run.options, method: limits.method, maxSteps: limits.maxSteps };
  }

  progress(): number {
    return (this.run.snapshots.at(-1) as Snapshot).time / this.run.context.problem.span[1];
  }

  report(ending: Pick<Trajectory, "status" | "state" | "time">): MarchReport {
    const { run, body, forebody, trace } = this;
    const { unit, parameters, alteration } = body;
    const { last: end, failure } = run.outcomeOf(ending);
    const { frontalRadius, standoff, ...measures } = this.measures();
    const { kinds, results: waves } = this.wavesAt(end);
    const pushed = scaled(trace, body.isAxisymmetric ? unit ** 2 : unit, end.traced.crossed.subarray(1, 2));
    const { drag } = dragOf(trace, {
      ...{ force: difference(trace, forebody.force, pushed), r: frontalRadius },
      ...{ axisymmetric: trace.constant(Number(body.isAxisymmetric)), speed: body.stream.addTo(trace).speed },
    });
    const { values, gradientOf } = readResults(trace, { standoff, drag, ...measures, ...waves });
    const [mass, momentum, ...elements] = this.imbalances(end);
    const altered = (alteration?.force ?? 0) / this.areaWithin(trace.value(frontalRadius)) / Math.abs(values.drag) || 0;
    const { error = 0, slopeError = 0 } = firstEventsOf(run.events).birth ?? {};
    const angles = kinds.flatMap((_, k) =>
      ["angle", "inner.angle", "outer.angle"].map((name) => `fronts.${k}.${name}`),
    );
    const place = failure?.place.x === undefined ? "" : ` and r = ${shown(unit * failure.place.x)}`;
    const [snapshots, read] = [[...run.snapshots, end], readerOf(quantitiesOf(body), parameters)];
    return {
      ...{ values, gradientOf },
      failure: failure && `At z = ${shown(unit * end.time)}${place}, ${causeOf(failure, failure.place)}.`,
      isBreakdown: failure?.cause === "breakdown",
      lists: {
        ...(kinds.length > 0 ? { fronts: kinds.map((kind, k) => ({ kind, at: values[`fronts.${k}.radius`] })) } : {}),
        events: run.events.map(({ name }, k) => ({
          kind: name.replaceAll("contact", "slip-line"),
          at: values[`events.${k}.z`],
        })),
      },
      sizes: byName(
        DECISIVE,
        DECISIVE.map((name) => Math.abs(values[name])),
      ),
      leastError: Math.max(run.leastError, forebody.error ?? 0, mass, momentum, ...elements, altered),
      leastSizes: Object.fromEntries(angles.map((name) => [name, ANGLE_OF_PRESSURE])),
      leastErrors: { birthPosition: unit * error, birthRadius: unit * error },
      leastSlopeErrors: { birthPosition: slopeError, birthRadius: slopeError },
      checks: { mass, momentum, ...(elements.length > 0 ? { elements: Math.max(...elements) } : {}) },
      ...{ warnings: forebody.warnings ?? [], unknowns: run.mostUnknowns, work: forebody.work },
      scene: () => bodyScene(body, forebody.patch(read), snapshots, read),
    };
  }

  /** Per radian, or per unit span on one side. */
  private areaWithin(r: number): number {
    return this.body.isAxisymmetric ? r ** 2 / 2 : r;
  }

  /** Of the whole body. */
  private measures(): NonNullable<Forebody["measures"]> {
    const { trace, body, forebody } = this;
    const wall = { stretches: body.stretches, start: forebody.start };
    const [zero, axisymmetric] = [0, Number(body.isAxisymmetric)].map((value) => trace.constant(value));
    const { volume = zero, frontalRadius = zero, ...own } = forebody.measures ?? {};
    const { nodes, weights } = gridOf(65);
    const volumes = body.stretches.map((_, k) => {
      const { z, r } = pointsOn(trace, wall, k, nodes);
      const meanArea = trace.applyToColumns(rowMatrix(weights), sections(trace, { r, axisymmetric }).area);
      return product(trace, meanArea, difference(trace, last(z), first(z)));
    });
    const { value, stretch, share } = peakOver(body.spans, (_, r) => r);
    const widest = value > trace.value(frontalRadius) ? pointsOn(trace, wall, stretch, share).r : frontalRadius;
    return { ...own, volume: sum(trace, volume, ...volumes), frontalRadius: widest };
  }

  /** Of the whole body, nose and all, against what has entered the shock. */
  private imbalances(end: Snapshot): number[] {
    const { run, body, forebody, trace } = this;
    const { parameters, unit } = body;
    const [r, force, speed] = [forebody.r, forebody.force, body.stream.addTo(trace).speed].map((field) =>
      trace.value(field),
    );
    const captured = speed * this.areaWithin(positionsOf(end).at("outerWall" in parameters ? -1 : -2) as number);
    return budgetsOf(run.context, run.first, end).map(({ entered, final }, b) =>
      b === 1
        ? Math.abs(final - entered + force / (body.isAxisymmetric ? unit ** 2 : unit)) / (speed * captured)
        : Math.abs(final - entered - speed * this.areaWithin(r / unit)) / captured,
    );
  }

  /** The results that tell of the flow on the last plane and of the events, with the kind of each of the `fronts`. */
  private wavesAt(end: Snapshot): { kinds: string[]; results: Record<string, TracedResults> } {
    const { run, trace, body } = this;
    const [quantities, inUnits] = [quantitiesOf(body), (length: Field): Field => scaled(trace, body.unit, length)];
    const stateOf = (point: Point<Field>): Record<string, Field> => {
      const { mach, pressure, density, temperature } = quantities(trace, point);
      return { pressure, density, temperature, mach, angle: scaled(trace, DEGREES, point.values[1]) };
    };
    const named = namedFrontsOf(run.context, end);
    const fronts = named.map(({ x, speed, left, right }) => ({
      ...{ radius: inUnits(x), ...inclination(trace, { slope: speed }) },
      ...{ inner: stateOf(left), outer: stateOf(right) },
    }));
    const bow = "outerWall" in body.parameters || named.at(-1)?.kind !== "shock" ? undefined : fronts.pop();
    const placeOf = ({ time, x }: FrontEvent): Record<"z" | "r", Field> => ({ z: inUnits(time), r: inUnits(x) });
    const [birth, collision, arrival] = Object.values(firstEventsOf(run.events)).map(
      (event) => event && placeOf(event),
    );
    const results = {
      wallPressure: quantities(trace, tracedPointOf(end.subdomains[0], 0)).pressure,
      ...{ shockRadius: bow?.radius, shockAngle: bow?.angle, birthPosition: birth?.z, birthRadius: birth?.r },
      ...{ collisionPosition: collision?.z, collisionRadius: collision?.r, reflectionPosition: arrival?.z },
      ...{ fronts, events: run.events.map(placeOf) },
    };
    return { results, kinds: fronts.map((_, k) => named[k].kind.replace("contact", "slip-line")) };
  }
}

export function bodyMarch(body: MarchedBody, limits: MarchLimits): MarchProblem {
  const { stretches, spans, parameters, alteration } = body;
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
    begin: (accuracy, isDifferentiated) =>
      new BodyMarch(body, new Trace(parameters, isDifferentiated), limits, accuracy),
    shape: () => outlineOf(spans),
  };
}
