// The paths of the fronts, and the flow between them, from the pictures of a march.
import { type Curve, columnsFrom, type Table } from "../scene.js";
import type { Point } from "./medium.js";
import { type Front, nameOf, type Picture, pointOf, positionsOf, valuesAcross, type Zone } from "./picture.js";

const STYLES = { shock: "bold", contact: "dashed", "fan-head": "solid", "fan-tail": "solid" } as const;

export interface Path {
  readonly front: Front;
  readonly time: number[];
  readonly x: number[];
}

/** Of every front but the joints that only part zones. */
export function pathsOf(pictures: readonly Picture[]): Path[] {
  const paths = new Map<number, Path>();
  for (const picture of pictures) {
    for (const [k, x] of positionsOf(picture).entries()) {
      const front = picture.fronts[k];
      if ((front.kind === "kink" && front.weight === 0) || (k > 0 && front.id === picture.fronts[0].id)) continue;
      const path = paths.get(front.id) ?? { front, time: [], x: [] };
      paths.set(front.id, path);
      path.time.push(picture.time);
      path.x.push(x);
    }
  }
  return [...paths.values()];
}

/** One curve for each kind of front, with gaps between its paths. `place` gives a point of the figure. */
export function frontCurves(
  paths: readonly Path[],
  place: (time: number, x: number) => [number, number],
  contact = "contact",
): Curve[] {
  const labelOf = ({ front }: Path): string | undefined =>
    front.kind === "end"
      ? undefined
      : front.role
        ? "edge of a fan"
        : nameOf(front) === "contact"
          ? contact
          : (nameOf(front) ?? "kink");
  return ["kink", "edge of a fan", contact, "shock"].flatMap((label) => {
    const own = paths.filter((path) => labelOf(path) === label);
    const points = own.flatMap(({ time, x }) => [...time.map((at, i) => place(at, x[i])), [Number.NaN, Number.NaN]]);
    const name = own[0] && nameOf(own[0].front);
    return own.length === 0
      ? []
      : [{ label, x: points.map(([x]) => x), y: points.map(([, y]) => y), style: name ? STYLES[name] : "thin" }];
  });
}

/** The paths of the fronts that have names. `place` gives the columns of a point. */
export function pathTable(
  paths: readonly Path[],
  place: (time: number, x: number) => Record<string, number>,
  contact = "contact",
): Table {
  const rows = paths
    .filter(({ front }) => nameOf(front))
    .flatMap(({ front, time, x }, k) =>
      time.map((at, i) => ({
        path: k + 1,
        kind: String(nameOf(front)).replace("contact", contact),
        ...place(at, x[i]),
      })),
    );
  return columnsFrom<number | string>(rows);
}

/** The runs of zones between the fronts that have a path, each with the x at which it starts. */
export function regionsOf(picture: Picture): { start: number; zones: Zone[]; key: string }[] {
  const positions = positionsOf(picture);
  const edges = [...picture.fronts.keys()].filter(
    (k) => k % picture.zones.length === 0 || picture.fronts[k].kind !== "kink" || picture.fronts[k].weight > 0,
  );
  return edges.slice(1).map((end, i) => ({
    start: positions[edges[i]],
    zones: picture.zones.slice(edges[i], end),
    key: `${picture.fronts[edges[i]].id} ${picture.fronts[end].id}`,
  }));
}

/** The flow at evenly spaced places across a run of zones. */
export function sampleAcross(start: number, zones: readonly Zone[], count: number): { x: number; point: Point }[] {
  const width = zones.reduce((sum, zone) => sum + zone.width, 0);
  const places = Float64Array.from({ length: count }, (_, i) => i / (count - 1));
  const fine = { ...zones[0], values: valuesAcross(zones, places) };
  return Array.from(places, (place, i) => ({ x: start + place * width, point: pointOf(fine, i) }));
}
