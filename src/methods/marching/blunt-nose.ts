// A blunt nose with a long wall behind it. The nose is solved, and the rest is marched.

import { GridSequence, type Level, type Resolved } from "../../accuracy/grid-sequence.js";
import { numbersIn } from "../../cases/keys.js";
import type { MarchProblem } from "../../cases/march.js";
import { type Overhang, sampleWall } from "../../geometry/bodies/body.js";
import { attempt, SolveFailure } from "../../model/failure.js";
import { memoised } from "../../model/memoised.js";
import { Trace } from "../../model/trace.js";
import { addWork, noWork, type Work } from "../../solvers/work.js";
import type { MarchLimits } from "../fronts/keys.js";
import { asNodes } from "../fronts/medium.js";
import { gridOf } from "../interpolant.js";
import type { CaseParameters } from "../parameters.js";
import { type Layer, layerWarnings } from "../shock-layer/discretisation.js";
import type { NoseLayer, NoseSpec } from "../shock-layer/nose.js";
import { estimateShock } from "../shock-layer/nose-guess.js";
import { layerPatch } from "../shock-layer/scene.js";
import type { Forebody } from "./body.js";
import { bodyMarch } from "./body-march.js";
import { handoverOf, type NoseHandover } from "./handover.js";
import { addHandoverPlane, handoverSlope, noseOf, overhangsOf, restOf } from "./handover-point.js";
import { addMotion } from "./law.js";
import { aheadOf } from "./scene.js";
import { inertStream } from "./stream.js";
import { type AfterbodySpec, afterbodyOf, spansOf } from "./wall.js";

/** The march needs this much margin over the speed of sound, along the axis. */
const LEAST_MACH = 1.05;
const SURVEY_TOLERANCE = 3e-3;

/** The layer round a nose, whose outputs must include `drag`, `standoff`, `stagnationPressure` and the body's measures. */
type LayerOf = (spec: NoseSpec) => NoseLayer;

const parametersOf = (spec: NoseSpec): CaseParameters => ({
  ...inertStream(spec).parameters,
  ...numbersIn({ body: spec.body.shape === "fitted" ? {} : spec.body }),
});

/** A nose, with the shortest overhang whose rays should cover the plane through its end. */
class BluntNose {
  /** The wall's slope where the march begins, if the body is slender. */
  readonly slope: number | undefined;
  readonly end: Record<"z" | "r", number>;
  readonly layer: NoseLayer;
  private readonly overhang: Overhang;

  constructor(
    private readonly spec: NoseSpec,
    layerOf: LayerOf,
  ) {
    this.slope = handoverSlope(spec.body, spec.mach);
    const { z, r } = sampleWall(noseOf(spec.body, this.slope), [1]);
    this.end = { z: z[0], r: r[0] };
    const overhangs = overhangsOf(spec.body, this.slope);
    const covers = ({ body }: Overhang): boolean => {
      const last = sampleWall(body, [1]);
      return last.z[0] - 1.3 * estimateShock({ ...spec, body }).distance([1])[0] * last.sinSlope[0] > this.end.z;
    };
    this.overhang = overhangs.slice(0, -1).find(covers) ?? overhangs[overhangs.length - 1];
    this.layer = layerOf({ ...spec, body: this.overhang.body });
  }

  /** From a coarser solution, if there is one. */
  resolve(tolerance: number, from?: Resolved<Layer>, work: Work = noWork()): Resolved<Layer> {
    const sequence = new GridSequence(this.layer);
    const accuracy = { tolerance, mostUnknowns: this.layer.rough?.mostUnknowns };
    const resolved = from ? sequence.refine(from, accuracy) : sequence.resolve(accuracy);
    addWork(work, sequence.work);
    return resolved;
  }

  /** Whether the flow is supersonic along the axis, all across the plane. */
  canBeMarched(level: Level<Layer>): boolean {
    const trace = new Trace(parametersOf(this.spec));
    const { isCovered, layer } = this.handover(trace, level);
    const nodes = asNodes({ values: layer.at(gridOf(9).nodes), material: 0 });
    const { mach, theta } = addMotion(trace, inertStream(this.spec).addTo(trace), nodes);
    const angles = trace.read(theta);
    return isCovered && trace.read(mach).every((value, i) => value * Math.cos(angles[i]) > LEAST_MACH);
  }

  forebody(trace: Trace, { solution, error }: Resolved<Layer>, hasAfterbody: boolean): Forebody {
    const { spec, slope, overhang } = this;
    const [{ body }, { discretisation, state }] = [spec, solution];
    const { outputs, frontalRadius, ...handover } = this.handover(trace, solution);
    const behindNose = (body.shape === "fitted" ? body.marched?.smallestRadius : undefined) ?? Infinity;
    const smallestRadius =
      behindNose < trace.value(outputs.smallestRadius) ? trace.constant(behindNose) : outputs.smallestRadius;
    const warnings = layerWarnings(spec, discretisation, state);
    return {
      ...{ ...handover, start: handover.z, error, warnings },
      measures: {
        ...{ standoff: outputs.standoff, stagnationPressure: outputs.stagnationPressure, volume: outputs.volume },
        smallestRadius: hasAfterbody ? undefined : smallestRadius,
        frontalRadius: !slope && "angle" in body && body.angle > 90 ? frontalRadius : handover.r,
      },
      patch() {
        const { patch } = layerPatch(discretisation, state, 0, (xi) => sampleWall(overhang.body, xi));
        return aheadOf(trace.value(handover.z), patch);
      },
    };
  }

  private handover(trace: Trace, level: Level<Layer>): NoseHandover {
    const { spec, slope, overhang } = this;
    const isAxisymmetric = spec.symmetry === "axisymmetric";
    return handoverOf(trace, {
      level,
      overhang,
      isAxisymmetric,
      ...addHandoverPlane(trace, spec.body, slope, overhang),
    });
  }
}

/** A first, rough solution. Undefined if it cannot be marched from. */
const coarseNose = memoised((spec: NoseSpec, layerOf: LayerOf) => {
  const nose = new BluntNose(spec, layerOf);
  const survey = attempt(() => nose.resolve(SURVEY_TOLERANCE));
  return !(survey instanceof SolveFailure) && nose.canBeMarched(survey.solution) ? { nose, survey } : undefined;
}, 1);

/** Undefined if the flow at the end of the nose is not supersonic along the axis. */
export function marchFromNose(
  spec: NoseSpec & MarchLimits & { readonly afterbody?: AfterbodySpec },
  layerOf: LayerOf,
): MarchProblem | undefined {
  const { body, afterbody, mach, gas, temperature, symmetry } = spec;
  const first = coarseNose({ mach, gas, temperature, symmetry, body }, layerOf);
  if (!first) return undefined;
  const { nose } = first;
  const rest = restOf(body, nose.slope);
  const stretches = [...rest.stretches, ...afterbodyOf(afterbody, rest.end)];
  const parameters = { ...parametersOf(spec), ...numbersIn({ afterbody }) };
  let latest = first.survey;
  const problem = bodyMarch(
    {
      ...{ stream: inertStream(spec), parameters, isAxisymmetric: symmetry === "axisymmetric", unit: 4 * nose.end.r },
      ...{ stretches, spans: spansOf(stretches, parameters, nose.end.z) },
      forebody(trace, accuracy) {
        const work = noWork();
        latest = nose.resolve(accuracy, latest, work);
        return { ...nose.forebody(trace, latest, afterbody !== undefined), work };
      },
    },
    spec,
  );
  return { ...problem, rough: nose.layer.rough };
}
