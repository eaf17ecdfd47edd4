// A pointed body at incidence, or of elliptic section.

import { numbersIn } from "../../cases/keys.js";
import type { MarchProblem } from "../../cases/march.js";
import type { MarchedBody } from "../../methods/marching/body.js";
import { outlineOf } from "../../methods/marching/scene.js";
import { checkSpans, peakOver, pointsOn, type Span } from "../../methods/marching/wall.js";
import { compiled, declared } from "../../methods/parameters.js";
import { type SolidBody, solidMarch } from "../../methods/sections/march.js";
import { InputError, spoken } from "../../model/input-error.js";
import { pointwise } from "../../model/pointwise.js";
import type { PointedSpec } from "./schema.js";
import { addFormulaOfZ } from "./shapes.js";

const either = pointwise("stretch at a section", ["z", "end", "before", "after"], {
  value: "z <= end ? before : after",
});
const upTo = pointwise("place within a stretch", ["z", "end"], { within: "min(z, end)" });

function refuseWhatNeedsFronts({ symmetry, outerWall, chemistry, body }: PointedSpec, spans: readonly Span[]): void {
  const unfit = { symmetry: symmetry === "planar", outerWall, chemistry, "body.shape": body.shape === "power-law" };
  const [key] = Object.entries(unfit).find(([, given]) => given) ?? [];
  if (key)
    throw new InputError("cannot be marched in three dimensions. Change it, or remove incidence and aspect.", key);
  for (const [k, { from, at }] of spans.slice(1).entries()) {
    const { slope } = spans[k].at(from);
    if (Math.abs(at(from).slope - slope) > 1e-6)
      throw new InputError(
        `makes a corner, which cannot be marched in three dimensions. Give ${Number(((Math.atan(slope) * 180) / Math.PI).toFixed(6))}, or remove incidence and aspect.`,
        `afterbody.${k}.angle`,
      );
  }
}

export function inThreeDimensions(spec: PointedSpec, body: Omit<MarchedBody, "forebody">): MarchProblem {
  const { aspect = 1, incidence } = spec;
  const { stretches, spans, stream } = body;
  checkSpans(stretches, spans);
  refuseWhatNeedsFronts(spec, spans);
  const parameters = { ...body.parameters, ...numbersIn({ incidence, aspect }) };
  const station: SolidBody["station"] = (model, z) => {
    const [radius, radiusZ] = (["radius", "slope"] as const).map((part) =>
      stretches.slice(0, -1).reduceRight(
        (after, stretch) => {
          const end = stretch.end(model);
          return either(model, { z, end, after, before: stretch[part](model, upTo(model, { z, end }).within) }).value;
        },
        stretches[stretches.length - 1][part](model, z),
      ),
    );
    const { r, slope } =
      typeof aspect === "string"
        ? addFormulaOfZ(model, ["aspect", aspect], { z }, spec)
        : { r: declared(model, "aspect"), slope: model.constant(0) };
    return { z, radius, radiusZ, aspect: r, aspectZ: slope };
  };
  const read = compiled(parameters, 1, (model, [z]) => [station(model, z).aspect]);
  const [aspectAt, { to: length }] = [(z: number): number => read([z])[0], spans[spans.length - 1]];
  const bad = Array.from({ length: 401 }, (_, k) => (length * k) / 400).find(
    (z) => !(aspectAt(z) > 0.05 && aspectAt(z) < 20),
  );
  if (bad !== undefined)
    throw new InputError(
      `is ${spoken(aspectAt(bad))} at z = ${Number(bad.toPrecision(4))}. Keep it between 0.05 and 20, or end the body sooner.`,
      "aspect",
    );
  const problem = solidMarch({
    ...{ stream, parameters, station, tolerance: spec.tolerance, method: spec.method, maxSteps: spec.maxSteps },
    tip: {
      mach: Number(spec.mach),
      incidence,
      slope: spans[0].at(0).slope,
      aspect: aspectAt(0),
      gamma: spec.gas.gamma ?? 1.4,
    },
    conical: stretches[0].isStraight && typeof aspect === "number" ? spans[0].to / length : 0,
    isRound: aspect === 1,
    end: stretches[stretches.length - 1].end,
    widest(model) {
      const { stretch, share } = peakOver(spans, (z, r) => aspectAt(z) * r ** 2);
      const { z, r } = pointsOn(model, { stretches, start: model.constant(0) }, stretch, share);
      return { radius: r, aspect: station(model, z).aspect };
    },
  });
  return { ...problem, shape: () => outlineOf(spans) };
}
