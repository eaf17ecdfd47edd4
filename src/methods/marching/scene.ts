// The wave pattern round a marched body, the flow along its wall, and its last cross-section.

import {
  type Curve,
  columnsFrom,
  contourFigures,
  type Figure,
  type Patch,
  rowOf,
  type Scene,
} from "../../cases/scene.js";
import { mapValues } from "../../model/field.js";
import { frontCurves, pathsOf, pathTable, regionsOf, sampleAcross } from "../fronts/diagram.js";
import type { PointReader } from "../fronts/readings.js";
import { pointOf, type Snapshot } from "../fronts/snapshot.js";
import { bodyCurve } from "../shock-layer/scene.js";
import type { MarchedBody } from "./body.js";
import type { Span } from "./wall.js";

type Row = Record<string, number>;

/** Each smooth region is sampled at this many places across it. */
const ACROSS = 49;

export function outlineOf(spans: readonly Span[]): Omit<Figure, "name" | "title"> {
  const points = spans.flatMap(({ from, to, at }) =>
    Array.from({ length: 81 }, (_, k) => from + (to - from) * (k / 80) ** 2).map((z) => [z, at(z).r]),
  );
  const curve = { x: points.map(([z]) => z), y: points.map(([, r]) => r) };
  return { x: { label: "z" }, y: { label: "r" }, isTrueShape: true, curves: [curve] };
}

export function patchFrom(rows: readonly Row[], columns: number): Patch {
  const { z, r, ...values } = mapValues(columnsFrom(rows), (column) => Float64Array.from(column));
  return { columns, x: z, y: r, values };
}

/** The part of a nose's field that lies ahead of a plane. Each ray is cut where it crosses. */
export function aheadOf(plane: number, { columns, x, y, values }: Patch): Patch {
  const last = x.length / columns - 1;
  const rays = Array.from({ length: columns }, (_, ray) => {
    const beyond = Array.from({ length: last + 1 }, (__, row) => x[row * columns + ray] - plane);
    const row = beyond.findIndex((value, j) => j < last && value > 0 !== beyond[j + 1] > 0);
    const crossing = row + beyond[row] / (beyond[row] - beyond[row + 1]);
    const [from, to] = row < 0 ? [0, last] : beyond[0] > 0 ? [crossing, last] : [0, crossing];
    return { ray, from, to, isKept: row >= 0 || beyond[0] <= 0 };
  }).filter(({ isKept }) => isKept);
  const cut = (all: Float64Array): Float64Array =>
    Float64Array.from({ length: rays.length * (last + 1) }, (_, node) => {
      const { ray, from, to } = rays[node % rays.length];
      const place = from + ((to - from) * Math.floor(node / rays.length)) / last;
      const row = Math.min(last - 1, Math.floor(place));
      return all[row * columns + ray] * (row + 1 - place) + all[(row + 1) * columns + ray] * (place - row);
    });
  return { columns: rays.length, x: cut(x), y: cut(y), values: mapValues(values, cut) };
}

function wallTable(
  { unit }: MarchedBody,
  nose: Patch | undefined,
  snapshots: readonly Snapshot[],
  read: PointReader,
): Record<string, number[]> {
  const { x: z = [], y: r = [], ...values } = nose ? rowOf(nose, 0) : {};
  // The nose's first row goes on up the plane from which the march starts.
  const count = z.findIndex((at) => at > Math.max(...z) - 1e-12 * unit) + 1;
  const before: Record<string, number[]> = { z, r, ...values };
  const marched = columnsFrom(
    snapshots.map(({ time, origin, subdomains }) => ({
      z: unit * time,
      r: unit * origin,
      ...read(pointOf(subdomains[0], 0)),
    })),
  );
  return mapValues(marched, (column, name) => [...(before[name] ?? []).slice(0, count), ...column]);
}

/** The flow across each smooth region, under a key that the region keeps for as long as it lasts. */
function sectionsOf(
  { unit, outerWall }: MarchedBody,
  snapshot: Snapshot,
  read: PointReader,
): { key: string; rows: Row[] }[] {
  return regionsOf(snapshot)
    .slice(0, outerWall === undefined ? -1 : undefined)
    .map(({ key, start, subdomains }) => ({
      key,
      rows: sampleAcross(start, subdomains, ACROSS).map(({ x, point }) => ({
        z: unit * snapshot.time,
        r: unit * x,
        ...read(point),
      })),
    }));
}

/** On a linear scale a nose's pressure would hide the weak waves behind it. */
function withLogPressure(figure: Figure): Figure {
  if (figure.shading?.of !== "pressure") return figure;
  const patches = figure.shading.patches.map((patch) => ({
    ...patch,
    values: { ...patch.values, pressure: patch.values.pressure.map(Math.log10) },
  }));
  return { ...figure, shading: { ...figure.shading, patches, label: "log₁₀ p/p∞" } };
}

export function bodyScene(
  body: MarchedBody,
  nose: Patch | undefined,
  snapshots: readonly Snapshot[],
  read: PointReader,
): Scene {
  const { unit, outerWall, stream } = body;
  const sections = snapshots.map((snapshot) => sectionsOf(body, snapshot, read));
  const regions = new Map<string, Row[]>();
  for (const { key, rows } of sections.flat()) regions.set(key, [...(regions.get(key) ?? []), ...rows]);
  const marched = [...regions.values()].filter((rows) => rows.length > ACROSS).map((rows) => patchFrom(rows, ACROSS));
  const patches = nose ? [nose, ...marched] : marched;
  const section = columnsFrom(sections[sections.length - 1].flatMap(({ rows }) => rows));
  const wall = wallTable(body, nose, snapshots, read);
  const paths = pathsOf(snapshots, "slip-line");

  const bow = nose && rowOf(nose, -1);
  const edges: Curve[] = [
    bodyCurve(wall.z, wall.r),
    ...(outerWall ? [{ x: [0, Math.max(...wall.z)], y: [outerWall, outerWall], style: "thin" as const }] : []),
    ...(bow ? [{ x: bow.x, y: bow.y, style: "bold" as const }] : []),
  ];
  const waves = frontCurves(paths, (time, x) => [unit * time, unit * x]);
  const shocks = waves.filter(({ style }) => style === "bold");
  const along = (label: string): Pick<Figure, "x" | "y"> => ({ x: { label: "z" }, y: { label } });
  const species = stream.carried.slice(1).map((label) => ({ label, x: wall.z, y: wall[label] }));
  const across = [
    ["pressure", "p/p∞"],
    ["mach", "Mach number"],
  ].map(([name, label]) => ({
    ...{ name: `section-${name}`, title: `The last cross-section: ${label}`, x: { label }, y: { label: "r" } },
    curves: [{ x: section[name], y: section.r }],
  }));
  return {
    patches,
    tables: { wall, section, paths: pathTable(paths, (time, x) => ({ z: unit * time, r: unit * x })) },
    figures: [
      { name: "waves", title: "Wave pattern", ...along("r"), curves: [...edges, ...waves], isTrueShape: true },
      ...(patches.length > 0 ? contourFigures(patches, [...edges, ...shocks]).map(withLogPressure) : []),
      { name: "wall-pressure", title: "Wall pressure", ...along("p/p∞"), curves: [{ x: wall.z, y: wall.pressure }] },
      ...(species.length > 0
        ? [
            {
              name: "species",
              title: "Species on the wall",
              ...along("Moles in a mole of free stream"),
              curves: species,
            },
          ]
        : []),
      ...(section.r ? across : []),
    ],
  };
}
