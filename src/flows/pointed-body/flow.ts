import type { Flow } from "../../cases/flow.js";
import { describeGas } from "../../cases/gas.js";
import { numbersIn } from "../../cases/keys.js";
import type { MarchProblem } from "../../cases/march.js";
import type { MarchedBody } from "../../methods/marching/body.js";
import { bodyMarch } from "../../methods/marching/body-march.js";
import { apexOf, tipOf } from "../../methods/marching/tip.js";
import { afterbodyOf, endOf, peakOver, type Span, spansOf } from "../../methods/marching/wall.js";
import { InputError } from "../../model/input-error.js";
import { Trace } from "../../model/trace.js";
import { inThreeDimensions } from "./in-three-dimensions.js";
import { type PointedSpec, schema } from "./schema.js";
import { checkCurve, noseOf } from "./shapes.js";
import { streamOf } from "./stream.js";

/** The slope of a tip that is safely short of detaching its shock, from the limits of a wedge's at low and high speed. */
function steepestTip(mach: number, isAxisymmetric: boolean): number {
  return Math.tan(0.7 * Math.min(0.6, (0.3 * (mach ** 2 - 1) ** 1.5) / mach ** 2) + (isAxisymmetric ? 0.09 : 0));
}

/** Twice what Newton's pressure law makes of the difference between a power law's tip and the cone that replaces it. */
function errorOfTip(exponent: number, { to, at }: Span, isAxisymmetric: boolean): number {
  const { r, slope } = at(to);
  const pressure = (rise: number): number => (2 * rise ** 2) / (1 + rise ** 2);
  const shares = Array.from({ length: 100 }, (_, k) => ((k + 0.5) / 100) ** (isAxisymmetric ? 0.5 : 1));
  const excess = shares.reduce(
    (sum, share) => sum + pressure(slope * share ** (1 - 1 / exponent)) - pressure(slope),
    0,
  );
  return ((2 * excess) / shares.length) * (isAxisymmetric ? r ** 2 / 2 : r);
}

function marched(spec: PointedSpec): MarchProblem {
  const { body: shape, afterbody, outerWall } = spec;
  const [unit, isAxisymmetric] = [shape.length, spec.symmetry === "axisymmetric"];
  const stream = streamOf(spec, unit);
  const parameters = {
    ...stream.parameters,
    ...numbersIn({ body: shape, afterbody, outerWall, parameters: spec.parameters }),
  };
  const trace = new Trace(parameters);
  const mach = spec.mach ?? trace.value(stream.addTo(trace).speed) / Math.sqrt(1.4);
  if (!(mach > 1)) throw new InputError("is not supersonic. Give a faster stream.", "velocity");
  const nose = noseOf(spec, steepestTip(mach, isAxisymmetric));
  const stretches = [...nose, ...afterbodyOf(afterbody, endOf(nose[nose.length - 1]))];
  const spans = spansOf(stretches, parameters, trace.value(apexOf(trace, nose[0])));
  if (shape.shape === "formula") checkCurve(spans[0]);
  const widest = peakOver(spans, (_, r) => r).value;
  if (outerWall !== undefined && !(outerWall > 1.001 * widest))
    throw new InputError(
      `is ${outerWall}, which the body reaches. Give more than ${Number(widest.toPrecision(6))}.`,
      "outerWall",
    );
  const body = { stream, isAxisymmetric, stretches, spans, parameters, unit, outerWall };
  if (spec.incidence !== 0 || spec.aspect !== undefined) return inThreeDimensions(spec, body);
  const modelError: MarchedBody["modelError"] =
    shape.shape === "power-law" && shape.exponent < 1
      ? {
          force: errorOfTip(shape.exponent, spans[0], isAxisymmetric),
          cause: "The tip of a power law is replaced by a cone",
        }
      : undefined;
  return bodyMarch({ ...body, modelError, forebody: tipOf(body) }, spec);
}

export const pointedBody: Flow<typeof schema> = {
  schema,
  rivalKeys: [
    ["mach", "velocity"],
    ["density", "temperature"],
  ],
  describe({ body, symmetry, mach, velocity, gas, chemistry, afterbody, incidence, aspect }) {
    const name =
      body.shape === "cone" && symmetry === "planar"
        ? "wedge"
        : `${aspect === undefined ? symmetry : "elliptic"} ${body.shape}`;
    const medium = chemistry ? "reacting" : describeGas(gas);
    const flight = `${mach === undefined ? `${velocity} m/s` : `Mach ${mach}`}${incidence ? ` and ${incidence}° incidence` : ""}`;
    return `Pointed body at ${flight}, ${medium}: ${name}, to z = ${afterbody?.at(-1)?.to ?? body.length}`;
  },
  marched,
};
