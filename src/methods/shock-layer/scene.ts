import { type Curve, type Figure, type Patch, rowOf, type Scene, subdivided } from "../../cases/scene.js";
import type { Wall } from "../../geometry/bodies/wall.js";
import type { Field } from "../../model/field.js";
import type { Layer } from "./discretisation.js";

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
  const read = system.inspect(time, state);
  const [xi, eta] = [nodes.along, nodes.across].map((line, d) => subdivided(line.nodes, FINE[d]));
  const fine = (field: Field): Float64Array => {
    const values = read(field);
    return values.length === 1
      ? new Float64Array(xi.length * eta.length).fill(values[0])
      : nodes.interpolate(values, xi, eta);
  };
  const [h, logP, temperature, gamma, u, w] = [
    fields.h,
    fields.logP,
    fields.temperature,
    fields.gamma,
    fields.u,
    fields.w,
  ].map(fine);
  // A formula may be singular on the axis itself.
  const wall = wallAt(xi.with(0, 1e-30));
  const { r, z, sinSlope: sin, cosSlope: cos } = wall;
  const atNodes = (value: (node: number, ray: number) => number): Float64Array =>
    logP.map((_, node) => value(node, node % xi.length));
  const distance = atNodes((node, ray) => h[ray] * fractionAt(xi[ray], eta[Math.floor(node / xi.length)]));
  const pressure = logP.map(Math.exp);
  const patch = {
    columns: xi.length,
    x: atNodes((node, ray) => z[ray] - distance[node] * sin[ray]),
    y: atNodes((node, ray) => r[ray] + distance[node] * cos[ray]).map((y) => (y < 1e-20 * h[0] ? 0 : y)),
    values: {
      mach: atNodes((node) => Math.hypot(u[node], w[node]) / Math.sqrt(gamma[node] * temperature[node])),
      pressure,
      density: pressure.map((value, node) => value / temperature[node]),
      temperature,
      axialVelocity: atNodes((node, ray) => u[node] * cos[ray] - w[node] * sin[ray]),
      radialVelocity: atNodes((node, ray) => u[node] * sin[ray] + w[node] * cos[ray]),
    },
  };
  return { patch, wall };
}

/** A body's outline, closed along the axis. */
export function bodyCurve(z: readonly number[], r: readonly number[]): Curve {
  return { label: "body", x: [z[0], ...z, z[z.length - 1]], y: [0, ...r, 0], style: "body" };
}

/** Contours of Mach number and pressure between a wall and a shock. */
export function contourFigures(patches: readonly Patch[], curves: readonly Curve[]): Figure[] {
  const line = { of: "mach", at: 1, label: "sonic line" };
  return [
    ["mach", "Mach number", "M"],
    ["pressure", "Pressure", "p/p∞"],
  ].map(([name, title, label]) => ({
    ...{ name, title, x: { label: "z" }, y: { label: "r" }, isTrueShape: true, curves },
    shading: { patches, of: name, label, line },
  }));
}

/** `pitotPressure` scales the modified Newtonian pressure that the wall's is shown beside. */
export function layerScene(
  { patch, wall }: ReturnType<typeof layerPatch>,
  speed: number,
  pitotPressure: number,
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
