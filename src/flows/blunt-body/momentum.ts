import { pieceCount, sampleWall } from "../../geometry/bodies/body.js";
import type { Layer } from "../../methods/shock-layer/discretisation.js";
import type { Nose } from "./schema.js";

/**
 * The relative difference between the drag on the wall and the momentum that the stream has lost by the last ray.
 * The equations are not in conservation form, so nothing makes the two agree but the accuracy of the solution.
 */
export function momentumImbalance({ body, symmetry }: Nose, { built }: Layer, state: Float64Array): number {
  const { system, fields, nodes, stream, fractionAt, frontalRadius } = built;
  const read = system.inspect(0, state);
  const rays = nodes.along.nodes.length;
  const [logP, temperature, u, w] = [fields.logP, fields.temperature, fields.u, fields.w].map((field) =>
    read(field).filter((_, node) => node % rays === rays - 1),
  );
  const {
    r: [r],
    sinSlope: [sin],
    cosSlope: [cos],
  } = sampleWall(body, [1]);
  const [[speed], [radius], h] = [read(stream.speed), read(frontalRadius), read(fields.h)[rays - 1]];
  const distances = nodes.across.nodes.map((eta) => h * fractionAt(1, eta));
  const stretch = nodes.across.differentiate(distances);
  const loss = distances.map((distance, j) => {
    const massFlux = (Math.exp(logP[j]) / temperature[j]) * u[j];
    const width = symmetry === "planar" ? 1 : (2 * (r + distance * cos)) / radius;
    return (massFlux * (speed - u[j] * cos + w[j] * sin) - Math.expm1(logP[j]) * cos) * width * stretch[j];
  });
  const drag = system.outputs(0, state)[system.outputNames.indexOf("drag")];
  return Math.abs(nodes.across.integrate(loss) / ((radius * speed ** 2) / 2) / drag - 1);
}

/**
 * The least relative errors that the balance allows. It gives a second value of the drag, which the bar must span, and shows a
 * kink or a thin entropy layer before two grids differ. On a smooth wall one polynomial carries that error to the nose too.
 */
export function errorsOfBalance(nose: Nose, layer: Layer, state: Float64Array): Record<string, number> {
  const error = 1.2 * momentumImbalance(nose, layer, state);
  return pieceCount(nose.body) > 1 ? { drag: error } : { drag: error, standoff: error, stagnationPressure: error };
}
