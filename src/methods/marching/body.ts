// A body that is marched, as a problem of moving fronts.

import type { Patch } from "../../cases/scene.js";
import { difference, product, quotient } from "../../model/arithmetic.js";
import type { Field } from "../../model/field.js";
import { pointwise } from "../../model/pointwise.js";
import type { Trace } from "../../model/trace.js";
import type { Work } from "../../solvers/work.js";
import { acousticMedium } from "../fronts/acoustic.js";
import type { MarchLimits } from "../fronts/keys.js";
import type { EndCondition } from "../fronts/medium.js";
import type { FrontProblem, MarchContext, Phase } from "../fronts/problem.js";
import type { PointReader } from "../fronts/readings.js";
import { FEWEST_NODES, subdomainsFor } from "../fronts/resolution.js";
import { type Front, snapshotFrom, subdomainFrom } from "../fronts/snapshot.js";
import { type CaseParameters, declared } from "../parameters.js";
import { STEEPEST, steadyLaw } from "./law.js";
import { freeStreamOf, type StreamGas } from "./stream.js";
import type { Span, Stretch } from "./wall.js";

/** The flow on the plane from which the march starts, in the march's trace. Lengths are the case's. */
export interface Handover {
  readonly z: Field;
  readonly r: Field;
  /** On the body ahead of it: ∫(p − p∞) r dr, or ∫(p − p∞) dr if planar. */
  readonly force: Field;
  /** The variables are at shares of the way from the wall to the shock. A planar tip has no layer yet. */
  readonly layer?: { readonly shockRadius: Field; readonly shockSlope: Field; at(shares: ArrayLike<number>): Field[] };
  /** Whether the wall's slope or curvature jumps here. */
  readonly isCorner: boolean;
}

/** What comes before the march, solved to some accuracy. */
export interface Forebody extends Handover {
  /** The z at which the first stretch begins. */
  readonly start: Field;
  /** Of the part of the body that no stretch covers: its volume and greatest radius, and its own results. */
  readonly measures?: Record<"volume" | "frontalRadius", Field> & Record<string, Field | undefined>;
  /** Relative. */
  readonly error?: number;
  readonly work?: Work;
  readonly warnings?: readonly string[];
  /** Its rows run from the wall to the shock. */
  patch(read: PointReader): Patch | undefined;
}

export interface MarchedBody {
  readonly stream: StreamGas;
  readonly isAxisymmetric: boolean;
  readonly stretches: readonly Stretch[];
  readonly parameters: CaseParameters;
  /** The march's unit of length, in the case's: about that of the nose. */
  readonly unit: number;
  readonly spans: readonly Span[];
  /** The r of a wall round the flow, if it has one. */
  readonly outerWall?: number;
  forebody(trace: Trace, accuracy: number): Forebody;
  /** An absolute error in ∫(p − p∞) dA / q∞ that comes of changing the body, and why. */
  readonly modelError?: { readonly force: number; readonly cause: string };
}

export const wallAngle = pointwise("angle of a wall", ["slope"], { theta: "atan(slope)" });

/** The flow grows in proportion to its distance from a point a little ahead of the nose. */
const reach = (time: number): number => 0.5 + time;

function startOf(
  { stream, unit, outerWall }: MarchedBody,
  forebody: Forebody,
  context: MarchContext,
): ReturnType<FrontProblem["start"]> {
  const { trace, problem, tolerance, newId } = context;
  const { z, r, layer, isCorner } = forebody;
  const inUnits = (length: Field): Field => quotient(trace, length, trace.constant(unit));
  const [zero, time, top] = [trace.constant(0), trace.value(z) / unit, layer?.shockRadius ?? r];
  const front = (kind: Front["kind"], tracedSpeed: Field): Front => ({
    ...{ id: newId(), kind, family: 1, weight: 1 },
    ...{ tracedSpeed, speed: trace.value(tracedSpeed) },
  });
  // A weak shock would be lost among the errors that its narrow layer is allowed.
  const maxError = Math.max(tolerance, layer ? 0.002 * trace.value(layer.at([1])[0]) : 0);
  const inner = layer
    ? subdomainsFor(context, {
        ...{ material: stream.shockedMaterial, maxError: isCorner ? undefined : maxError },
        ...{ width: inUnits(difference(trace, top, r)), at: layer.at, mostPlaces: 41 },
        limitFor: (width) => Math.max(1e-12, Math.min(maxError, (tolerance * problem.extent(time)) / width) / 3),
      })
    : { subdomains: [], joints: [] };
  const outerWidth =
    outerWall !== undefined
      ? inUnits(difference(trace, declared(trace, "outerWall"), top))
      : trace.constant(STEEPEST * reach(time));
  const free = subdomainFrom(trace, { material: 0 }, outerWidth, freeStreamOf(trace, stream).values, FEWEST_NODES);
  const bow = layer ? [front("jump", layer.shockSlope)] : [];
  const fronts = [front("end", zero), ...inner.joints, ...bow, front("end", zero)];
  const crossed = trace.constant(new Float64Array(2 * problem.medium.budgets.length));
  return {
    snapshot: snapshotFrom(
      trace,
      { phase: 0, subdomains: [...inner.subdomains, free], fronts },
      { time: inUnits(z), origin: inUnits(r), crossed },
    ),
    unsolved: isCorner ? [0] : [],
  };
}

/** The free stream is a subdomain like any other. Its open end outruns every shock. */
export function bodyProblem(body: MarchedBody, forebody: Forebody, limits: MarchLimits): FrontProblem {
  const { parameters, unit, spans } = body;
  const outer: EndCondition = body.outerWall !== undefined ? { kind: "wall" } : { kind: "open", speed: STEEPEST };
  const phases = body.stretches.map((stretch): Phase => {
    const given: EndCondition["given"] = (model, time) => [
      wallAngle(model, { slope: stretch.slope(model, product(model, time, model.constant(unit))) }).theta,
    ];
    return {
      ends: [{ kind: "wall", given }, outer],
      kinks: [1, 0],
      deadline: (model) => quotient(model, stretch.end(model), model.constant(unit)),
    };
  });
  return {
    ...{ parameters, phases, limits, contactName: "slip-line" },
    medium: acousticMedium(steadyLaw(body.stream, body.isAxisymmetric)),
    span: [0, spans[spans.length - 1].to / unit],
    extent: (time) => reach(time) / 4,
    pace: (time) => reach(time) / 6,
    start: (context) => startOf(body, forebody, context),
  };
}
