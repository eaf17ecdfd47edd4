// The wave pattern round a marched body, the flow along its wall, and its last cross-section.

import { type Curve, columnsFrom, type Figure, type Patch, rowOf, type Scene } from "../../cases/scene.js";
import { frontCurves, pathsOf, pathTable, regionsOf, sampleAcross } from "../fronts/diagram.js";
import type { Point } from "../fronts/medium.js";
import { pointOf, type Snapshot } from "../fronts/snapshot.js";
import { bodyCurve, contourFigures } from "../shock-layer/scene.js";
import type { MarchedBody } from "./body.js";
import type { Span } from "./wall.js";

type Row = Record<string, number>;
type PointReader = (point: Point) => Row;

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
  const { z, r, ...values } = Object.fromEntries(
    Object.entries(columnsFrom(rows)).map(([name, column]) => [name, Float64Array.from(column)]),
  );
  return { columns, x: z, y: r, values };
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
  return Object.fromEntries(
    Object.entries(marched).map(([name, column]) => [name, [...(before[name] ?? []).slice(0, count), ...column]]),
  );
}

/** The flow across each smooth region, under a key that the region keeps for as long as it lasts. */
function sectionsOf(
  { unit, parameters }: MarchedBody,
  snapshot: Snapshot,
  read: PointReader,
): { key: string; rows: Row[] }[] {
  return regionsOf(snapshot)
    .slice(0, "outerWall" in parameters ? undefined : -1)
    .map(({ key, start, subdomains }) => ({
      key,
      rows: sampleAcross(start, subdomains, ACROSS).map(({ x, point }) => ({
        z: unit * snapshot.time,
        r: unit * x,
        ...read(point),
      })),
    }));
}

/** A nose's pressure would leave all the rest one colour. */
function withRoomForWeakWaves(figure: Figure): Figure {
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
  const {
    unit,
    parameters: { outerWall },
    stream,
  } = body;
  const sections = snapshots.map((snapshot) => sectionsOf(body, snapshot, read));
  const regions = new Map<string, Row[]>();
  for (const { key, rows } of sections.flat()) regions.set(key, [...(regions.get(key) ?? []), ...rows]);
  const marched = [...regions.values()].filter((rows) => rows.length > ACROSS).map((rows) => patchFrom(rows, ACROSS));
  const patches = nose ? [nose, ...marched] : marched;
  const section = columnsFrom(sections[sections.length - 1].flatMap(({ rows }) => rows));
  const wall = wallTable(body, nose, snapshots, read);
  const paths = pathsOf(snapshots);

  const bow = nose && rowOf(nose, -1);
  const edges: Curve[] = [
    bodyCurve(wall.z, wall.r),
    ...(outerWall ? [{ x: [0, Math.max(...wall.z)], y: [outerWall, outerWall], style: "thin" as const }] : []),
    ...(bow ? [{ x: bow.x, y: bow.y, style: "bold" as const }] : []),
  ];
  const waves = frontCurves(paths, (time, x) => [unit * time, unit * x], "slip line");
  const along = (name: string, title: string, label: string, curves: Curve[]): Figure => ({
    name,
    title,
    x: { label: "z" },
    y: { label },
    curves,
  });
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
    tables: { wall, section, paths: pathTable(paths, (time, x) => ({ z: unit * time, r: unit * x }), "slip-line") },
    figures: [
      { ...along("waves", "Wave pattern", "r", [...edges, ...waves]), isTrueShape: true },
      ...(patches.length > 0
        ? contourFigures(patches, [...edges, ...waves.filter(({ style }) => style === "bold")]).map(
            withRoomForWeakWaves,
          )
        : []),
      along("wall-pressure", "Wall pressure", "p/p∞", [{ x: wall.z, y: wall.pressure }]),
      ...(species.length > 0
        ? [along("species", "Species on the wall", "Moles in a mole of free stream", species)]
        : []),
      ...(section.r ? across : []),
    ],
  };
}
