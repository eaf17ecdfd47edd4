// A body that is marched, as a problem of moving fronts.

import type { Patch } from "../../cases/scene.js";
import { product, quotient } from "../../model/arithmetic.js";
import { numeric } from "../../model/numeric.js";
import { pointwise } from "../../model/pointwise.js";
import type { Work } from "../../solvers/work.js";
import { acousticMedium } from "../fronts/acoustic.js";
import { declare, type End, type Parameters, type Point } from "../fronts/medium.js";
import type { FrontProblem, MarchContext, Phase } from "../fronts/problem.js";
import { FEWEST_NODES, subdomainsFor } from "../fronts/resolution.js";
import { type Front, type Subdomain, subdomainFrom } from "../fronts/snapshot.js";
import { STEEPEST, steadyLaw } from "./law.js";
import type { StreamGas } from "./stream.js";
import type { Stretch } from "./wall.js";

/** The flow on the plane from which the march starts, and what the body before it has. Lengths are the case's. */
export interface Handover {
  readonly z: number;
  readonly r: number;
  /** ∫(p − p∞) r dr, or ∫(p − p∞) dr if planar. */
  readonly force: number;
  /** From the wall to the shock. A planar tip has none yet. */
  readonly layer?: { readonly shockRadius: number; readonly shockSlope: number; at(r: number): readonly number[] };
  /** Whether the wall's slope or curvature jumps here. */
  readonly isCorner: boolean;
}

/** What comes before the march, solved to some accuracy. */
export interface Forebody {
  handover(parameters: Parameters): Handover;
  /** The part of the body that no stretch covers: its volume and greatest radius, and its own results. */
  measures?(parameters: Parameters): Record<"volume" | "frontalRadius", number> & Record<string, number>;
  /** Relative. */
  readonly error?: number;
  readonly work?: Work;
  readonly warnings?: readonly string[];
  /** Its rows run from the wall to the shock. */
  patch(read: (point: Point) => Record<string, number>): Patch | undefined;
}

export interface MarchedBody {
  readonly stream: StreamGas;
  readonly isAxisymmetric: boolean;
  readonly stretches: readonly Stretch[];
  readonly parameters: Parameters;
  /** The march's unit of length, in the case's: about that of the nose. */
  readonly unit: number;
  /** The z at which the first stretch begins. */
  start(parameters: Parameters): number;
  forebody(accuracy: number): Forebody;
  /** An absolute error in ∫(p − p∞) dA / q∞ that comes of changing the body, and why. */
  readonly alteration?: { readonly force: number; readonly cause: string };
}

const angleOf = pointwise("angle of a wall", ["slope"], { theta: "atan(slope)" });

export function freeStreamOf(stream: StreamGas, parameters: Parameters): { point: Point; speed: number } {
  const [speed, ...carried] = numeric(0, (model) => {
    declare(model, parameters);
    const gas = stream.addTo(model);
    return [gas.speed, ...gas.upstream];
  })([]);
  return { speed, point: { values: [0, 0, ...carried], material: 0 } };
}

/** The flow grows in proportion to its distance from a point a little ahead of the nose. */
const reach = (time: number): number => 0.5 + time;

function startOf(
  { stream, unit }: MarchedBody,
  forebody: Forebody,
  context: MarchContext,
): ReturnType<FrontProblem["start"]> {
  const { parameters, problem, tolerance, newId } = context;
  const { z, r, layer, isCorner } = forebody.handover(parameters);
  const time = z / unit;
  const front = (kind: Front["kind"], speed: number): Front => ({ id: newId(), kind, family: 1, speed, weight: 1 });
  const top = layer?.shockRadius ?? r;
  // A weak shock would be lost among the errors that its narrow layer is allowed.
  const roughest = Math.max(tolerance, 0.002 * (layer?.at(top)[0] ?? 0));
  const sample = (count: number, from: number, to: number): Subdomain => ({
    ...subdomainFrom(
      stream.shockedMaterial,
      ((to - from) * (top - r)) / unit,
      Math.min(count, 41),
      (place) => layer?.at(r + (from + place * (to - from)) * (top - r)) ?? [],
    ),
    roughest: isCorner ? undefined : roughest,
  });
  const limitFor = (width: number): number =>
    Math.max(1e-12, Math.min(roughest, (tolerance * problem.extent(time)) / width) / 3);
  const inner = layer ? subdomainsFor(context, sample, limitFor) : { subdomains: [], joints: [] };
  const { values } = freeStreamOf(stream, parameters).point;
  const outerWidth = "outerWall" in parameters ? (parameters.outerWall - top) / unit : STEEPEST * reach(time);
  return {
    snapshot: {
      ...{ time, phase: 0, origin: r / unit, records: [] },
      subdomains: [...inner.subdomains, subdomainFrom(0, outerWidth, FEWEST_NODES, () => values)],
      fronts: [front("end", 0), ...inner.joints, ...(layer ? [front("jump", layer.shockSlope)] : []), front("end", 0)],
      crossed: new Array(2 * problem.medium.budgets.length).fill(0),
    },
    unsolved: isCorner ? [0] : [],
  };
}

/** The free stream is a subdomain like any other. Its open end outruns every shock. */
export function bodyProblem(
  body: MarchedBody,
  forebody: Forebody,
  end: number,
  limits: Pick<FrontProblem, "weakest" | "maxEvents">,
): FrontProblem {
  const { parameters, unit } = body;
  const outer: End = "outerWall" in parameters ? { kind: "wall" } : { kind: "open", speed: STEEPEST };
  const phases = body.stretches.map((stretch): Phase => {
    const given: End["given"] = (model, time) => [
      angleOf(model, { slope: stretch.slope(model, product(model, time, model.constant(unit))) }).theta,
    ];
    return {
      ends: [{ kind: "wall", given }, outer],
      kinks: [1, 0],
      deadline: (model) => quotient(model, stretch.end(model), model.constant(unit)),
    };
  });
  return {
    ...{ parameters, phases, weakest: limits.weakest, maxEvents: limits.maxEvents },
    medium: acousticMedium(steadyLaw(body.stream, body.isAxisymmetric)),
    span: [0, end / unit],
    extent: (time) => reach(time) / 4,
    pace: (time) => reach(time) / 6,
    start: (context) => startOf(body, forebody, context),
  };
}
