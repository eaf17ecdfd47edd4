// The march along a body, and what is reported of it.

import { type March, type MarchProblem, type MarchReport, readResults, type TracedResults } from "../../cases/march.js";
import { rowMatrix } from "../../linalg/matrix.js";
import { difference, product, quotient, scaled, sum } from "../../model/arithmetic.js";
import { SolveFailure } from "../../model/failure.js";
import { type Field, first, last, pick } from "../../model/field.js";
import { InputError } from "../../model/input-error.js";
import { byName } from "../../model/kernel.js";
import { pointwise } from "../../model/pointwise.js";
import { recordOf } from "../../model/records.js";
import { Trace } from "../../model/trace.js";
import { budgetsOf } from "../fronts/budgets.js";
import type { MarchLimits } from "../fronts/keys.js";
import { asNodes, MarchFailure, type MediumState } from "../fronts/medium.js";
import {
  errorsOfBirth,
  namedFrontsOf,
  placesOfEvents,
  type Quantities,
  readerOf,
  sizesOfFronts,
} from "../fronts/readings.js";
import { type Ending, FrontRun } from "../fronts/run.js";
import { positionsOf, type Snapshot, tracedPointOf } from "../fronts/snapshot.js";
import { gridOf } from "../interpolant.js";
import { bodyProblem, type Forebody, type MarchedBody } from "./body.js";
import { addMotion } from "./law.js";
import { bodyScene, outlineOf } from "./scene.js";
import { checkSpans, peakOver, pointsOn } from "./wall.js";

/** In the march's units. A longer march takes minutes. */
const LONGEST = 1e4;
/** The place of momentum among the budgets. */
const MOMENTUM = 1;
const DEGREES = 180 / Math.PI;
/** A wave turns the flow by at most about so many degrees times its relative change of pressure, √(M² − 1)/γM² radians. */
const ANGLE_OF_PRESSURE = 20;
const QUANTITIES = ["mach", "pressure", "density", "temperature", "axialVelocity", "radialVelocity"] as const;
/** These decide the status. A state is known only as well as its narrow subdomain needs to be. */
const JUDGED = ["drag", "standoff", "stagnationPressure", "shockRadius"];

const sections = pointwise("section of a marched body", ["r", "axisymmetric"], { area: "axisymmetric ? pi*r^2 : 2*r" });
const dragOf = pointwise("drag of a marched body", ["force", "r", "axisymmetric", "speed"], {
  drag: "force/((axisymmetric ? r^2/2 : r)*speed^2/2)",
});
const inclination = pointwise("angle of a front", ["slope"], { angle: "atan(slope)*180/pi" });

/** Each is over the free stream's. */
function quantitiesOf({ stream }: MarchedBody): Quantities {
  return (model, point) => {
    const [gas, nodes] = [stream.addTo(model), asNodes(point)];
    const [flow, moles] = [addMotion(model, gas, nodes), gas.moles?.(nodes.values.slice(3))];
    return {
      ...recordOf(QUANTITIES, (name) => flow[name]),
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

/** Per radian, or per unit span on one side. */
const areaWithin = ({ isAxisymmetric }: MarchedBody, r: number): number => (isAxisymmetric ? r ** 2 / 2 : r);

/** The forebody's own results, with the volume and the greatest radius of the whole body. */
function measuresOf(trace: Trace, body: MarchedBody, forebody: Forebody): NonNullable<Forebody["measures"]> {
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

/** Of each budget of the whole body, nose and all, against what has entered the shock. */
function imbalancesOf(body: MarchedBody, forebody: Forebody, run: FrontRun, end: Snapshot): number[] {
  const [{ unit }, { trace }] = [body, run.context];
  const [r, force, speed] = [forebody.r, forebody.force, body.stream.addTo(trace).speed].map((field) =>
    trace.value(field),
  );
  const captured = speed * areaWithin(body, positionsOf(end).at(body.outerWall === undefined ? -2 : -1) as number);
  return budgetsOf(run.context, run.first, end).map(({ entered, final }, b) =>
    b === MOMENTUM
      ? Math.abs(final - entered + force / (body.isAxisymmetric ? unit ** 2 : unit)) / (speed * captured)
      : Math.abs(final - entered - speed * areaWithin(body, r / unit)) / captured,
  );
}

/** The results on the last plane, and those of the events. */
function wavesAt(
  body: MarchedBody,
  run: FrontRun,
  end: Snapshot,
): { results: Record<string, TracedResults>; lists: MarchReport["lists"] } {
  const { trace } = run.context;
  const [quantities, inUnits] = [quantitiesOf(body), (length: Field): Field => scaled(trace, body.unit, length)];
  const stateOf = (point: MediumState<Field>): Record<string, Field> => {
    const { mach, pressure, density, temperature } = quantities(trace, point);
    return { pressure, density, temperature, mach, angle: scaled(trace, DEGREES, point.values[1]) };
  };
  const named = namedFrontsOf(run.context, end);
  const fronts = named.map(({ x, speed, left, right }) => ({
    ...{ radius: inUnits(x), ...inclination(trace, { slope: speed }) },
    ...{ inner: stateOf(left), outer: stateOf(right) },
  }));
  const bow = body.outerWall === undefined && named.at(-1)?.kind === "shock" ? fronts.pop() : undefined;
  const { birth, collision, arrival, events } = placesOfEvents(run.events, ({ time, x }) => ({
    z: inUnits(time),
    r: inUnits(x),
  }));
  const listed = fronts.map(({ radius }, k) => ({ kind: named[k].kind, at: trace.value(radius) }));
  return {
    results: {
      wallPressure: quantities(trace, tracedPointOf(end.subdomains[0], 0)).pressure,
      ...{ shockRadius: bow?.radius, shockAngle: bow?.angle, birthPosition: birth?.z, birthRadius: birth?.r },
      ...{ collisionPosition: collision?.z, collisionRadius: collision?.r, reflectionPosition: arrival?.z },
      ...{ fronts, events },
    },
    lists: {
      ...(listed.length > 0 ? { fronts: listed } : {}),
      events: events.map(({ z }, k) => ({ kind: run.events[k].name, at: trace.value(z) })),
    },
  };
}

function reportOf(body: MarchedBody, forebody: Forebody, run: FrontRun, { last: end, failure }: Ending): MarchReport {
  const [{ unit, parameters, modelError }, { trace }] = [body, run.context];
  const { frontalRadius, standoff, ...measures } = measuresOf(trace, body, forebody);
  const { results, lists } = wavesAt(body, run, end);
  const pushed = scaled(trace, body.isAxisymmetric ? unit ** 2 : unit, pick(end.traced.crossed, [MOMENTUM]));
  const { drag } = dragOf(trace, {
    ...{ force: difference(trace, forebody.force, pushed), r: frontalRadius },
    ...{ axisymmetric: trace.constant(Number(body.isAxisymmetric)), speed: body.stream.addTo(trace).speed },
  });
  const { values, gradientOf } = readResults(trace, { standoff, drag, ...measures, ...results });
  const [mass, momentum, ...elements] = imbalancesOf(body, forebody, run, end);
  const altered = (modelError?.force ?? 0) / areaWithin(body, trace.value(frontalRadius)) / Math.abs(values.drag) || 0;
  const place = failure?.place.x === undefined ? "" : ` and r = ${shown(unit * failure.place.x)}`;
  const read = readerOf(quantitiesOf(body), parameters);
  return {
    ...{ values, gradientOf, lists },
    failure: failure && `At z = ${shown(unit * end.time)}${place}, ${causeOf(failure, failure.place)}.`,
    isBreakdown: failure?.cause === "breakdown",
    sizes: recordOf(JUDGED, (name) => Math.abs(values[name])),
    leastSizes: sizesOfFronts(lists, ["angle", "inner.angle", "outer.angle"], ANGLE_OF_PRESSURE),
    wakingInputs: run.wakingInputs,
    leastError: Math.max(run.leastError, forebody.error ?? 0, mass, momentum, ...elements, altered),
    ...errorsOfBirth(run.events, { birthPosition: unit, birthRadius: unit }),
    checks: { mass, momentum, ...(elements.length > 0 ? { elements: Math.max(...elements) } : {}) },
    ...{ warnings: forebody.warnings ?? [], unknowns: run.mostUnknowns, work: forebody.work },
    scene: () => bodyScene(body, forebody.patch(read), [...run.snapshots, end], read),
  };
}

function begin(body: MarchedBody, limits: MarchLimits, trace: Trace, accuracy: number): March {
  const forebody = body.forebody(trace, accuracy);
  // Behind a nose that falls far short of the accuracy, a march need not go all the way to it.
  const worthwhile = Math.max(accuracy, 0.3 * Math.sqrt(accuracy * (forebody.error ?? 0)));
  try {
    const run = new FrontRun(bodyProblem(body, forebody, limits), trace, worthwhile);
    return run.asMarch((ending) => reportOf(body, forebody, run, ending));
  } catch (error) {
    if (!(error instanceof MarchFailure)) throw error;
    const [z, r] = [forebody.z, forebody.r].map((field) => shown(trace.value(field)));
    throw new SolveFailure(`At z = ${z} and r = ${r}, ${causeOf(error, { atDeadline: true })}.`);
  }
}

export function bodyMarch(body: MarchedBody, limits: MarchLimits): MarchProblem {
  const { stretches, spans, parameters, modelError } = body;
  checkSpans(stretches, spans);
  const beyond = spans.findIndex(({ to }) => to > LONGEST * body.unit);
  if (beyond >= 0)
    throw new InputError(
      `makes the body over ${LONGEST} times as long as its nose. Give less, or a larger nose.`,
      stretches[beyond].key,
    );
  return {
    tolerance: limits.tolerance,
    rough: modelError && { cause: modelError.cause, aim: 1e-5 },
    inputs: Object.keys(parameters),
    firstAccuracy: (tolerance) => Math.min(4e-4, tolerance),
    tightening: 6,
    begin: (accuracy, isDifferentiated) => begin(body, limits, new Trace(parameters, isDifferentiated), accuracy),
    shape: () => outlineOf(spans),
  };
}
