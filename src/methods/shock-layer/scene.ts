import { type Curve, contourFigures, type Patch, rowOf, type Scene, subdivided } from "../../cases/scene.js";
import type { Wall } from "../../geometry/bodies/wall.js";
import { product } from "../../model/arithmetic.js";
import { mapValues } from "../../model/field.js";
import { recordOf } from "../../model/records.js";
import { Trace } from "../../model/trace.js";
import { reported, shockPosition } from "./coordinates.js";
import type { Layer } from "./discretisation.js";
import type { NormalShock } from "./gas.js";

export type WallSamples = Pick<Record<keyof Wall, Float64Array>, "r" | "z" | "rXi" | "zXi" | "sinSlope" | "cosSlope">;

/** The polynomials are sampled at least this finely, along the wall and across the layer, so that contours look smooth. */
const FINE = [120, 48];

/** The layer on a fine mesh, with x along the stream and y from the axis. */
export function layerPatch(
  { built: { system, fields, nodes, fractionAt } }: Layer,
  state: Float64Array,
  time: number,
  wallAt: (points: Float64Array) => WallSamples,
): { patch: Patch; wall: WallSamples } {
  const [read, trace] = [system.inspect(time, state), new Trace({})];
  const [xi, eta] = [nodes.along, nodes.across].map((line, d) => subdivided(line.nodes, FINE[d]));
  const flow = recordOf(["h", "logP", "temperature", "gamma", "u", "w"], (name) => {
    const values = read(fields[name]);
    return trace.constant(values.length === 1 ? values : nodes.interpolate(values, xi, eta));
  });
  // A formula may be singular on the axis itself.
  const wall = wallAt(xi.with(0, 1e-30));
  const foot = recordOf(["r", "z", "sinSlope", "cosSlope"], (name) => trace.constant(wall[name]));
  const fractions = trace.constant([...eta].flatMap((row) => Array.from(xi, (ray) => fractionAt(ray, row))));
  const { shockZ: z, shockR: r } = shockPosition(trace, { ...foot, h: product(trace, fractions, flow.h) });
  const { mach, pressure, density, ...velocity } = reported(trace, { ...foot, ...flow });
  const patch = {
    columns: xi.length,
    x: trace.read(z),
    y: trace.read(r).map((y) => (y < 1e-20 * trace.value(flow.h) ? 0 : y)),
    values: mapValues({ mach, pressure, density, temperature: flow.temperature, ...velocity }, (field) =>
      trace.read(field),
    ),
  };
  return { patch, wall };
}

/** A body's outline, closed along the axis. */
export function bodyCurve(z: readonly number[], r: readonly number[]): Curve {
  return { label: "body", x: [z[0], ...z, z[z.length - 1]], y: [0, ...r, 0], style: "body" };
}

/** The wall's pressure is shown beside the modified Newtonian one. */
export function layerScene(
  { patch, wall }: ReturnType<typeof layerPatch>,
  { speed, pitotPressure }: NormalShock,
): Scene {
  const [{ x: z, y: r, ...onWall }, { x: shockZ, y: shockR, ...atShock }] = [rowOf(patch, 0), rowOf(patch, -1)];
  let length = 0;
  const arcLength = z.map((_, i) => {
    length += i > 0 ? Math.hypot(z[i] - z[i - 1], r[i] - r[i - 1]) : 0;
    return length;
  });
  const newtonian = z.map((_, i) => {
    const sine = Math.max(0, wall.rXi[i]) / Math.hypot(wall.rXi[i], wall.zXi[i]);
    return 1 + (pitotPressure - 1) * sine ** 2;
  });
  const pressureCoefficient = onWall.pressure.map((pressure) => (pressure - 1) / (speed ** 2 / 2));
  return {
    patches: [patch],
    tables: {
      wall: { z, r, arcLength, ...onWall, pressureCoefficient, newtonianPressure: newtonian },
      shock: { z: shockZ, r: shockR, ...atShock },
    },
    figures: [
      ...contourFigures([patch], [bodyCurve(z, r), { label: "shock", x: shockZ, y: shockR, style: "bold" }]),
      {
        name: "wall-pressure",
        title: "Wall pressure",
        x: { label: "Distance along the wall" },
        y: { label: "p/p∞" },
        curves: [
          { label: "computed", x: arcLength, y: onWall.pressure },
          { label: "modified Newtonian", x: arcLength, y: newtonian, style: "dashed" },
        ],
      },
    ],
  };
}
