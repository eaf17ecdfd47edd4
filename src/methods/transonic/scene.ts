// A solution as points in the plane.
import { type Curve, columnsFrom, type Patch, type Table } from "../../cases/scene.js";
import { recordOf } from "../../model/records.js";
import { type FlowField, machOf, type Point } from "./field.js";

/** Each element is drawn with so many cells along a side. */
const CELLS = 6;
const SHARES = Array.from({ length: CELLS + 1 }, (_, k) => k / CELLS);
const QUANTITIES = ["mach", "pressure", "density", "u", "v"] as const;

/** In the case's own units. */
function reported({ mesh: { region } }: FlowField, point: Point): Record<(typeof QUANTITIES)[number], number> {
  const { pressure, density } = region.units;
  const speed = Math.sqrt(pressure / density);
  return {
    mach: machOf(point, region.gamma),
    pressure: pressure * Math.exp(point.logP),
    density: density * Math.exp(point.logP / region.gamma - point.entropy),
    u: speed * point.u,
    v: speed * point.v,
  };
}

function heightsIn({ mesh: { layout } }: FlowField, rows: readonly number[]): number[] {
  const heights = rows.flatMap((j) => SHARES.map((share) => (1 - share) * layout.rows[j] + share * layout.rows[j + 1]));
  return [...new Set(heights)];
}

/** Every column has both its edges, so that a shock stays sharp. */
export function patchOf(field: FlowField): Patch {
  const { columns, rows } = field.mesh.elements;
  const points = heightsIn(field, [...Array(rows).keys()]).flatMap((eta) => {
    const { within, placeOf } = field.row(eta);
    return [...Array(columns).keys()].flatMap((column) =>
      SHARES.map((share) => ({ ...placeOf(column, share), ...reported(field, within(column, share)) })),
    );
  });
  const { x, y, ...values } = recordOf(["x", "y", ...QUANTITIES], (name) =>
    Float64Array.from(points, (point) => point[name]),
  );
  return { columns: columns * SHARES.length, x, y, values };
}

/** The fitted parts of the shocks, with the flow on both their sides. */
export function shocksIn(field: FlowField): { curves: Curve[]; table: Table } {
  const runs = field.mesh.lines.flatMap(({ rows, edge, shock }) => {
    const gap = rows.findIndex((row, k) => k > 0 && row > rows[k - 1] + 1);
    return (gap < 0 ? [rows] : [rows.slice(0, gap), rows.slice(gap)]).map((run) =>
      heightsIn(field, run).map((eta) => {
        const { within, placeOf } = field.row(eta);
        const sides = [within(edge - 1, 1), within(edge, 0)].map((point) => reported(field, point));
        const [ahead, behind] = shock.direction > 0 ? sides : sides.toReversed();
        return {
          ...placeOf(edge, 0),
          machAhead: ahead.mach,
          machBehind: behind.mach,
          pressureRatio: behind.pressure / ahead.pressure,
        };
      }),
    );
  });
  return {
    curves: runs.map((run) => ({ label: "shock", x: run.map(({ x }) => x), y: run.map(({ y }) => y), style: "bold" })),
    table: columnsFrom(runs.flatMap((run, k) => run.map((row) => ({ shock: k + 1, ...row })))),
  };
}
