import type { Instant } from "../../accuracy/discretisation.js";
import { type Figure, type Patch, type Scene, subdivided } from "../../cases/scene.js";
import { mapValues } from "../../model/field.js";
import { resample } from "../../spectral/basis.js";
import type { PdeOnGrid } from "./discretisation.js";
import { DIRECTIONS } from "./schema.js";

/** For each direction, where the domain starts and how long it is. */
export type Extent = readonly (readonly [start: number, length: number])[];

/** A field is shown on at least so many points each way, in one dimension and in two. A figure has at most twice as many. */
const POINTS = [300, 100];
const SNAPSHOTS = 5;

function patchOn(on: PdeOnGrid, instant: Instant, extent: Extent, points: readonly Float64Array[]): Patch {
  const columns = points[0].length;
  const size = columns * (points[1]?.length ?? 1);
  const place = (d: number, index: number): number => (extent[d] ? extent[d][0] + extent[d][1] * points[d][index] : 0);
  return {
    columns,
    x: Float64Array.from({ length: size }, (_, i) => place(0, i % columns)),
    y: Float64Array.from({ length: size }, (_, i) => place(1, Math.floor(i / columns))),
    values: mapValues(on.valuesAt(instant), (values) => resample(on.axes, values, points)),
  };
}

/** The solution at the nodes, as columns. */
export function profileOf(on: PdeOnGrid, instant: Instant, extent: Extent): Record<string, number[]> {
  const { x, y } = patchOn(
    on,
    instant,
    extent,
    on.axes.map(({ nodes }) => nodes),
  );
  const columns: Record<string, Float64Array> = { x, ...(extent.length > 1 && { y }), ...on.valuesAt(instant) };
  return mapValues(columns, (values) => [...values]);
}

/** Every few rows and columns, and the last. */
function thinned(patch: Patch, most: number): Patch {
  const [columns, rows] = [patch.columns, patch.x.length / patch.columns].map((count) => {
    const step = Math.ceil(count / most);
    return [...Array(count).keys()].filter((i) => i % step === 0 || i === count - 1);
  });
  const kept = rows.flatMap((row) => columns.map((column) => row * patch.columns + column));
  const of = (values: Float64Array): Float64Array => Float64Array.from(kept, (i) => values[i]);
  return { columns: columns.length, x: of(patch.x), y: of(patch.y), values: mapValues(patch.values, of) };
}

function figureOf(patch: Patch, of: string, name: string, title: string): Figure {
  const common = { name, title, x: { label: DIRECTIONS[0] } };
  if (patch.x.length === patch.columns) {
    const { x, values } = thinned(patch, 4000);
    return { ...common, y: { label: of }, curves: [{ x, y: values[of] }] };
  }
  const aspect = (patch.x[patch.columns - 1] - patch.x[0]) / (patch.y[patch.y.length - 1] - patch.y[0]);
  return {
    ...{ ...common, y: { label: DIRECTIONS[1] }, curves: [], isTrueShape: aspect > 1 / 4 && aspect < 8 },
    shading: { patches: [thinned(patch, 2 * POINTS[1])], of, label: of },
  };
}

export function sceneOf(on: PdeOnGrid, instant: Instant, extent: Extent): Scene {
  const least = POINTS[extent.length - 1];
  const points = on.axes.map(({ nodes }) => {
    const closed = nodes[nodes.length - 1] < 1 ? Float64Array.from([...nodes, 1]) : nodes;
    return closed.length < least ? subdivided(closed, least) : closed;
  });
  const patch = patchOn(on, instant, extent, points);
  return {
    tables: {},
    patches: [patch],
    figures: Object.keys(patch.values).map((name) => figureOf(patch, name, name, name)),
  };
}

/** On a line, each variable over x and t, and at a few times. On a plane, the first variable at a few times. */
export function figuresInTime(frames: NonNullable<Scene["frames"]>): Figure[] {
  if (frames.length < 2) return [];
  const chosen = [
    ...new Set(
      Array.from({ length: SNAPSHOTS }, (_, k) => frames[Math.round((k * (frames.length - 1)) / (SNAPSHOTS - 1))]),
    ),
  ];
  const snapshots = chosen.map(({ time, patches }) => ({
    label: `t = ${Number(time.toPrecision(4))}`,
    patch: patches()[0],
  }));
  const [{ patch: first }] = snapshots;
  const names = Object.keys(first.values);
  if (first.x.length > first.columns)
    return snapshots
      .slice(0, -1)
      .map(({ label, patch }, k) => figureOf(patch, names[0], `${names[0]}-${k}`, `${names[0]} at ${label}`));
  const rows = frames.map(({ patches }) => thinned(patches()[0], 2 * POINTS[0]));
  const stacked = (part: (row: Patch, k: number) => Float64Array): Float64Array =>
    Float64Array.from(rows.flatMap((row, k) => [...part(row, k)]));
  const diagram = {
    ...{ columns: rows[0].columns, x: stacked(({ x }) => x), y: stacked(({ x }, k) => x.map(() => frames[k].time)) },
    values: mapValues(first.values, (_, name) => stacked(({ values }) => values[name])),
  };
  return names.flatMap((of): Figure[] => [
    {
      ...figureOf(first, of, `${of}-snapshots`, `${of} at several times`),
      curves: snapshots.map(({ label, patch }) => ({ label, ...figureOf(patch, of, of, of).curves[0] })),
    },
    { ...figureOf(diagram, of, `${of}-diagram`, `${of} in space and time`), y: { label: "t" }, isTrueShape: false },
  ]);
}
