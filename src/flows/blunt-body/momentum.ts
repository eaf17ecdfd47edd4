import { pieceCount } from "../../geometry/bodies/body.js";
import type { Layer } from "../../methods/shock-layer/discretisation.js";
import { product } from "../../model/arithmetic.js";
import { last, mapValues } from "../../model/field.js";
import { pointwise } from "../../model/pointwise.js";
import { recordOf } from "../../model/records.js";
import { Trace } from "../../model/trace.js";
import type { Nose } from "./schema.js";

// Through the last ray, as a drag coefficient for each unit of the ray's length.
const deficit = pointwise(
  "momentum deficit",
  ["logP", "temperature", "u", "w", "distance", "r", "sinSlope", "cosSlope", "speed", "frontalRadius", "axisymmetric"],
  {
    massFlux: "exp(logP)/temperature*u",
    width: "axisymmetric ? 2*(r + distance*cosSlope)/frontalRadius : 1",
    loss: "massFlux*(speed - u*cosSlope + w*sinSlope) - expm1(logP)*cosSlope",
    drag: "loss*width/(frontalRadius*speed^2/2)",
  },
);

/**
 * The relative difference between the drag on the wall and the momentum that the stream has lost by the last ray.
 * The equations are not in conservation form, so nothing makes the two agree but the accuracy of the solution.
 */
export function momentumImbalance({ symmetry }: Nose, layer: Layer, state: Float64Array): number {
  const { system, fields, nodes, wall, stream, fractionAt, frontalRadius } = layer.built;
  const [read, trace] = [system.inspect(0, state), new Trace({})];
  const { logP, temperature, u, w } = fields;
  const [h] = read(last(fields.h));
  const distance = nodes.across.nodes.map((eta) => h * fractionAt(1, eta));
  const onRay = {
    ...mapValues({ logP, temperature, u, w }, (field) => read(nodes.onLastRay(field))),
    ...mapValues({ speed: stream.speed, frontalRadius }, read),
    ...recordOf(["r", "sinSlope", "cosSlope"], (name) => read(last(wall[name]))),
    ...{ distance, axisymmetric: [Number(symmetry === "axisymmetric")] },
  };
  const { drag } = deficit(
    trace,
    mapValues(onRay, (values) => trace.constant(values)),
  );
  const perEta = product(trace, drag, trace.constant(nodes.across.differentiate(distance)));
  return Math.abs(nodes.across.integrate(trace.read(perEta)) / layer.outputs(state).drag - 1);
}

/**
 * The least relative errors that the balance allows. It gives a second value of the drag, which the bar must span, and shows a
 * kink or a thin entropy layer before two grids differ. On a smooth wall one polynomial carries that error to the nose too.
 */
export function errorsOfBalance(nose: Nose, layer: Layer, state: Float64Array): Record<string, number> {
  const error = 1.2 * momentumImbalance(nose, layer, state);
  return pieceCount(nose.body) > 1 ? { drag: error } : { drag: error, standoff: error, stagnationPressure: error };
}
