// The nose of a long body, solved a little beyond its end, and the flow on the plane through that end.
import type { Level } from "../../accuracy/grid-sequence.js";
import type { Patch } from "../../cases/scene.js";
import { type Overhang, pieceCount, sampleWall } from "../../geometry/bodies/body.js";
import { findRoot } from "../../linalg/root.js";
import type { Handover } from "../../methods/marching/body.js";
import type { Layer } from "../../methods/shock-layer/discretisation.js";
import { chebyshevGrid } from "../../spectral/chebyshev.js";

export interface Plane extends Omit<Handover, "layer"> {
  readonly layer: NonNullable<Handover["layer"]>;
  /** The least Mach number of the flow along the axis. It is 0 if the solution does not reach the plane's outer end. */
  readonly axialMach: number;
}

export function planeOf(
  { body, givenEnd }: Overhang,
  isAxisymmetric: boolean,
  { discretisation, state, outputs }: Level<Layer>,
): Plane {
  const { system, fields, nodes, fractionAt, stream, frontalRadius } = discretisation.built;
  const read = system.inspect(0, state);
  const [h, logP, u, w, entropy, temperature, gamma] = (
    ["h", "logP", "u", "w", "entropy", "temperature", "gamma"] as const
  ).map((name) => read(fields[name]));
  const valueAt = (values: Float64Array, xi: number, eta = 0): number =>
    values.length === 1 ? values[0] : nodes.interpolate(values, [xi], [eta])[0];

  // The rays that can reach the plane are smooth in xi, so the wall is sampled once.
  const lowest = Math.min(0.5 * givenEnd + 0.5 * (1 - 1 / pieceCount(body)), givenEnd - 1e-3);
  const survey = chebyshevGrid(41, [lowest, 1]);
  const wall = sampleWall(body, survey.nodes);
  const wallAt = (xi: number): Record<"z" | "r" | "rXi" | "sin" | "cos", number> => {
    const [z, r, rXi, sin, cos] = [wall.z, wall.r, wall.rXi, wall.sinSlope, wall.cosSlope].map((values) =>
      survey.interpolate(values, xi),
    );
    return { z, r, rXi, sin, cos };
  };
  const end = wallAt(givenEnd);
  const shockAt = (xi: number): { z: number; r: number } => {
    const [{ z, r, sin, cos }, distance] = [wallAt(xi), valueAt(h, xi)];
    return { z: z - distance * sin, r: r + distance * cos };
  };
  const rootOnWall = (miss: (xi: number) => number): number =>
    miss(1) <= 0 ? 1 : miss(lowest) >= 0 ? lowest : findRoot(miss, lowest, 1);
  const top = shockAt(rootOnWall((xi) => shockAt(xi).z - end.z));

  const flowAt = (radius: number): { values: number[]; axial: number; radial: number; sound: number } => {
    const xi = rootOnWall((at) => {
      const { z, r, sin, cos } = wallAt(at);
      return (z - end.z) * cos + (r - radius) * sin;
    });
    const { z, r, sin, cos } = wallAt(xi);
    const fraction = ((radius - r) * cos - (end.z - z) * sin) / valueAt(h, xi);
    const eta = fraction <= 0 ? 0 : fraction >= 1 ? 1 : findRoot((at) => fractionAt(xi, at) - fraction, 0, 1);
    const [along, across] = [valueAt(u, xi, eta), valueAt(w, xi, eta)];
    const [axial, radial] = [along * cos - across * sin, along * sin + across * cos];
    return {
      values: [valueAt(logP, xi, eta), Math.atan2(radial, axial), valueAt(entropy, xi, eta)],
      ...{ axial, radial, sound: Math.sqrt(valueAt(gamma, xi, eta) * valueAt(temperature, xi, eta)) },
    };
  };

  const [[speed], [frontal]] = [read(stream.speed), read(frontalRadius)];
  const drag = outputs[system.outputNames.indexOf("drag")];
  const overhang = chebyshevGrid(25);
  // rXi is per unit of the last piece's own coordinate.
  const loads = overhang.nodes.map((share) => {
    const xi = givenEnd + share * (1 - givenEnd);
    const { r, rXi } = wallAt(xi);
    return Math.expm1(valueAt(logP, xi)) * (isAxisymmetric ? r : 1) * rXi * pieceCount(body) * (1 - givenEnd);
  });
  const across = chebyshevGrid(9, [end.r, top.r]).nodes;
  const flows = Array.from(across, flowAt);
  const behind = flows[flows.length - 1];
  return {
    ...{ z: end.z, r: end.r, isCorner: true },
    force: ((drag * speed ** 2) / 2) * (isAxisymmetric ? frontal ** 2 / 2 : frontal) - overhang.integrate(loads),
    // A shock is normal to the jump in velocity.
    layer: {
      shockRadius: top.r,
      shockSlope: (speed - behind.axial) / behind.radial,
      at: (radius) => flowAt(radius).values,
    },
    axialMach: Math.abs(top.z - end.z) > 1e-9 * top.r ? 0 : Math.min(...flows.map(({ axial, sound }) => axial / sound)),
  };
}

/** The part of a nose's field that lies ahead of a plane. Each ray is cut where it crosses. */
export function aheadOf(plane: number, { columns, x, y, values }: Patch): Patch {
  const last = x.length / columns - 1;
  const rays = Array.from({ length: columns }, (_, ray) => {
    const beyond = Array.from({ length: last + 1 }, (__, row) => x[row * columns + ray] - plane);
    const row = beyond.findIndex((value, j) => j < last && value > 0 !== beyond[j + 1] > 0);
    const crossing = row + beyond[row] / (beyond[row] - beyond[row + 1]);
    const range = row < 0 ? [0, last] : beyond[0] > 0 ? [crossing, last] : [0, crossing];
    return { ray, range, isKept: row >= 0 || beyond[0] <= 0 };
  }).filter(({ isKept }) => isKept);
  const cut = (all: Float64Array): Float64Array =>
    Float64Array.from({ length: rays.length * (last + 1) }, (_, node) => {
      const {
        ray,
        range: [from, to],
      } = rays[node % rays.length];
      const place = from + ((to - from) * Math.floor(node / rays.length)) / last;
      const row = Math.min(last - 1, Math.floor(place));
      return all[row * columns + ray] * (row + 1 - place) + all[(row + 1) * columns + ray] * (place - row);
    });
  return {
    ...{ columns: rays.length, x: cut(x), y: cut(y) },
    values: Object.fromEntries(Object.entries(values).map(([name, all]) => [name, cut(all)])),
  };
}
