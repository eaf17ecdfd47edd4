// The paths of the fronts, and the flow between them, from the snapshots of a march.
import { type Curve, columnsFrom, type Table } from "../../cases/scene.js";
import type { MediumState } from "./medium.js";
import { nameOf, pointOf, positionsOf, type Snapshot, type Subdomain, valuesAcross } from "./snapshot.js";

/** The label and style of each kind of front, in the order in which they are drawn. */
const CURVES = [
  ["kink", "thin", [undefined]],
  ["edge of a fan", "solid", ["fan-head", "fan-tail"]],
  ["contact", "dashed", ["contact"]],
  ["slip line", "dashed", ["slip-line"]],
  ["shock", "bold", ["shock"]],
] as const;

export interface Path {
  readonly name: string | undefined;
  readonly isEnd: boolean;
  readonly time: number[];
  readonly x: number[];
}

/** Of every front but the joints. */
export function pathsOf(snapshots: readonly Snapshot[], contactName: string): Path[] {
  const paths = new Map<number, Path>();
  for (const snapshot of snapshots) {
    for (const [k, x] of positionsOf(snapshot).entries()) {
      const front = snapshot.fronts[k];
      if ((front.kind === "kink" && front.weight === 0) || (k > 0 && front.id === snapshot.fronts[0].id)) continue;
      const path = paths.get(front.id) ?? {
        name: nameOf(front, contactName),
        isEnd: front.kind === "end",
        time: [],
        x: [],
      };
      paths.set(front.id, path);
      path.time.push(snapshot.time);
      path.x.push(x);
    }
  }
  return [...paths.values()];
}

/** One curve for each kind of front, with gaps between its paths. `place` gives a point of the figure. */
export function frontCurves(paths: readonly Path[], place: (time: number, x: number) => [number, number]): Curve[] {
  return CURVES.flatMap(([label, style, names]) => {
    const own = paths.filter((path) => !path.isEnd && names.some((name) => name === path.name));
    const points = own.flatMap(({ time, x }) => [...time.map((at, i) => place(at, x[i])), [Number.NaN, Number.NaN]]);
    return own.length === 0 ? [] : [{ label, x: points.map(([x]) => x), y: points.map(([, y]) => y), style }];
  });
}

/** The paths of the fronts that have names. `place` gives the columns of a point. */
export function pathTable(paths: readonly Path[], place: (time: number, x: number) => Record<string, number>): Table {
  const rows = paths
    .filter(({ name }) => name)
    .flatMap(({ name, time, x }, k) => time.map((at, i) => ({ path: k + 1, kind: String(name), ...place(at, x[i]) })));
  return columnsFrom<number | string>(rows);
}

/** The runs of subdomains between the fronts that have a path, each with the x at which it starts. */
export function regionsOf(snapshot: Snapshot): { start: number; subdomains: Subdomain[]; key: string }[] {
  const positions = positionsOf(snapshot);
  const edges = [...snapshot.fronts.keys()].filter(
    (k) => k % snapshot.subdomains.length === 0 || snapshot.fronts[k].kind !== "kink" || snapshot.fronts[k].weight > 0,
  );
  return edges.slice(1).map((end, i) => ({
    start: positions[edges[i]],
    subdomains: snapshot.subdomains.slice(edges[i], end),
    key: `${snapshot.fronts[edges[i]].id} ${snapshot.fronts[end].id}`,
  }));
}

/** The flow at evenly spaced places across a run of subdomains. */
export function sampleAcross(
  start: number,
  subdomains: readonly Subdomain[],
  count: number,
): { x: number; point: MediumState }[] {
  const width = subdomains.reduce((sum, subdomain) => sum + subdomain.width, 0);
  const places = Float64Array.from({ length: count }, (_, i) => i / (count - 1));
  const fine = { ...subdomains[0], values: valuesAcross(subdomains, places) };
  return Array.from(places, (place, i) => ({ x: start + place * width, point: pointOf(fine, i) }));
}
