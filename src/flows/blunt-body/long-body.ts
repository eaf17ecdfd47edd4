// A blunt nose with a long wall behind it. The nose is solved, and the rest is marched.

import { GridSequence, type Level, type Resolved } from "../../accuracy/grid-sequence.js";
import { numbersIn, withKeys } from "../../cases/keys.js";
import type { MarchProblem } from "../../cases/march.js";
import { type Body, type Overhang, pieceCount, sampleWall } from "../../geometry/bodies/body.js";
import type { Parameters } from "../../methods/fronts/medium.js";
import type { Forebody, MarchedBody } from "../../methods/marching/body.js";
import { bodyMarch } from "../../methods/marching/body-march.js";
import { inertStream } from "../../methods/marching/stream.js";
import { afterbodyOf } from "../../methods/marching/wall.js";
import { type Layer, layerWarnings } from "../../methods/shock-layer/discretisation.js";
import { outlineShock } from "../../methods/shock-layer/nose-guess.js";
import { layerPatch } from "../../methods/shock-layer/scene.js";
import { attempt, SolveFailure } from "../../model/failure.js";
import { InputError } from "../../model/input-error.js";
import { byName } from "../../model/kernel.js";
import { memoised } from "../../model/memoised.js";
import { addWork, noWork } from "../../solvers/work.js";
import { chebyshevGrid } from "../../spectral/chebyshev.js";
import { aheadOf, type Plane, planeOf } from "./handover.js";
import { handoverSlope, noseOf, overhangsOf, restOf } from "./handover-point.js";
import { AT_JOINTS } from "./roughness.js";
import type { Nose } from "./schema.js";
import { bluntBodyOnGrids } from "./system.js";

/** The march needs this much margin over the speed of sound, along the axis. */
const LEAST_MACH = 1.05;

/** A case, with the slope from which it is marched if it is slender. */
type Parted = Nose & { readonly slope: number | undefined };

/** A nose and its overhang, on any grid. */
class SolvedNose {
  readonly overhang: Overhang;
  private readonly fromLongest: number;
  private readonly outline: ReturnType<typeof outlineShock>;

  constructor(private readonly spec: Parted) {
    const overhangs = overhangsOf(spec.body, spec.slope);
    const [end] = sampleWall(noseOf(spec.body, spec.slope), [1]).z;
    const covers = ({ body }: Overhang): boolean => {
      const { z, sinSlope } = sampleWall(body, [1]);
      return z[0] - 1.3 * outlineShock({ ...spec, body }).distance([1])[0] * sinSlope[0] > end;
    };
    const index = overhangs.findIndex((overhang, k) => k === overhangs.length - 1 || covers(overhang));
    [this.overhang, this.fromLongest] = [overhangs[index], index - overhangs.length];
    this.outline = outlineShock({ ...spec, body: this.overhang.body });
  }

  /** From a coarser solution, if there is one. */
  resolve(tolerance: number, from?: Resolved<Layer>, work = noWork()): Resolved<Layer> {
    const sequence = new GridSequence(bluntBodyOnGrids({ ...this.spec, body: this.overhang.body }, this.outline));
    const accuracy = {
      tolerance,
      mostUnknowns: pieceCount(this.overhang.body) > 1 ? AT_JOINTS.mostUnknowns : undefined,
    };
    const resolved = from ? sequence.refine(from, accuracy) : sequence.resolve(accuracy);
    addWork(work, sequence.work);
    return resolved;
  }

  plane(level: Level<Layer>, overhang = this.overhang): Plane {
    return planeOf(overhang, this.spec.symmetry === "axisymmetric", level);
  }

  /** For a case that differs a little, on the same grid. */
  beside(level: Level<Layer>, spec: Parted): { level: Level<Layer>; plane: Plane } {
    const overhang = overhangsOf(spec.body, spec.slope).at(this.fromLongest) as Overhang;
    const moved = new GridSequence(bluntBodyOnGrids({ ...spec, body: overhang.body }, this.outline)).solve(
      level.grid,
      level,
    );
    return { level: moved, plane: this.plane(moved, overhang) };
  }
}

function volumeOf(nose: Body, isAxisymmetric: boolean): number {
  const [count, { nodes, integrate }] = [pieceCount(nose), chebyshevGrid(129)];
  return Array.from({ length: count }, (_, k) => {
    const { r, zXi } = sampleWall(
      nose,
      nodes.map((t) => (k + Math.max(t, 1e-12)) / count),
    );
    return integrate(r.map((radius, i) => (isAxisymmetric ? Math.PI * radius ** 2 : 2 * radius) * zXi[i]));
  }).reduce((sum, part) => sum + part);
}

function forebodyOf(spec: Parted, nose: SolvedNose, base: Parameters, { solution, error }: Resolved<Layer>): Forebody {
  const ofNose = (parameters: Parameters): Parameters =>
    Object.fromEntries(
      Object.entries(parameters).filter(([key, value]) => value !== base[key] && !key.startsWith("afterbody")),
    );
  const behindNose = (spec.body.shape === "fitted" ? spec.body.marched?.smallestRadius : undefined) ?? Infinity;
  const solved = memoised((changes: Parameters) => {
    const varied = withKeys(spec, changes) as Parted;
    const { level, plane } =
      Object.keys(changes).length > 0
        ? nose.beside(solution, varied)
        : { level: solution, plane: nose.plane(solution) };
    const { outputNames } = level.discretisation.system;
    const { standoff, stagnationPressure, smallestRadius } = byName(outputNames, level.outputs);
    const [frontal] = level.discretisation.system.inspect(0, level.state)(level.discretisation.built.frontalRadius);
    const measures = {
      ...{
        standoff,
        stagnationPressure,
        volume: volumeOf(noseOf(varied.body, spec.slope), spec.symmetry === "axisymmetric"),
      },
      ...(spec.afterbody ? {} : { smallestRadius: Math.min(smallestRadius, behindNose) }),
      frontalRadius: !spec.slope && "angle" in spec.body && spec.body.angle > 90 ? frontal : plane.r,
    };
    return { plane, measures };
  });
  return {
    ...{ error, warnings: layerWarnings(spec, solution.discretisation, solution.state) },
    handover: (parameters) => solved(ofNose(parameters)).plane,
    measures: (parameters) => solved(ofNose(parameters)).measures,
    patch() {
      const { patch } = layerPatch(solution.discretisation, solution.state, 0, (points) =>
        sampleWall(nose.overhang.body, points),
      );
      return aheadOf(solved({}).plane.z, patch);
    },
  };
}

/** A first, rough solution. Undefined if the flow at the end of the nose is not supersonic along the axis. */
const surveyed = memoised((spec: Parted): { nose: SolvedNose; survey: Resolved<Layer> } | undefined => {
  const nose = new SolvedNose(spec);
  const survey = attempt(() => nose.resolve(3e-3));
  return !(survey instanceof SolveFailure) && nose.plane(survey.solution).axialMach > LEAST_MACH
    ? { nose, survey }
    : undefined;
}, 1);

/** A sphere-cone or a slender body is marched if it can be. A body with an afterbody must be. */
export function longBody(spec: Nose): MarchProblem | undefined {
  const { body, afterbody } = spec;
  if (!afterbody && !handoverSlope(spec) && body.shape !== "sphere-cone") return undefined;
  const problem = marchedFromNose(spec);
  if (problem || !afterbody) return problem;
  throw new InputError(
    body.shape === "free-form"
      ? "cannot follow a free-form nose, whose polynomial cannot be carried past its end. Give another shape."
      : "begins where the flow along the axis is still subsonic, so it cannot be marched. Carry the nose on to a smaller slope, or raise mach.",
    "afterbody",
  );
}

/** Undefined if the flow at the end of the nose is not supersonic along the axis. */
export function marchedFromNose(spec: Nose): MarchProblem | undefined {
  const { body, afterbody, mach, gas, temperature, symmetry } = spec;
  const slope = handoverSlope(spec);
  const first = surveyed({ problem: "blunt-body", mach, gas, temperature, symmetry, body, slope });
  if (!first) return undefined;
  const { nose } = first;
  let latest = first.survey;
  const { stretches, end } = restOf(body, slope);
  const stream = inertStream(spec);
  const parameters = { ...stream.parameters, ...numbersIn({ body: body.shape === "fitted" ? {} : body, afterbody }) };
  const endOfNose = (varied: Parameters): ReturnType<typeof sampleWall> =>
    sampleWall(noseOf(body.shape === "fitted" ? body : (withKeys(spec, varied) as Nose).body, slope), [1]);
  const marched: MarchedBody = {
    ...{ stream, parameters, isAxisymmetric: symmetry === "axisymmetric", unit: 4 * endOfNose(parameters).r[0] },
    stretches: [...stretches, ...afterbodyOf(afterbody, end)],
    start: (varied) => endOfNose(varied).z[0],
    forebody(accuracy) {
      const work = noWork();
      latest = nose.resolve(accuracy, latest, work);
      return { ...forebodyOf({ ...spec, slope }, nose, parameters, latest), work };
    },
  };
  return { ...bodyMarch(marched, spec), rough: pieceCount(nose.overhang.body) > 1 ? AT_JOINTS : undefined };
}
