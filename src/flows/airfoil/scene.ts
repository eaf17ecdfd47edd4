import { contourFigures, type Patch, rowOf, type Scene } from "../../cases/scene.js";
import type { FlowField } from "../../methods/transonic/field.js";
import { patchOf, shocksIn } from "../../methods/transonic/scene.js";

/** In chords: what the pictures show round the section, at the least. */
const MARGIN = 0.5;

/** The part of a patch within a box. The points of the next rows out are moved on to its edge. */
function cropped(patch: Patch, [left, right, bottom, top]: readonly number[]): Patch {
  const isInside = (x: number, k: number): boolean => x > left && x < right && patch.y[k] > bottom && patch.y[k] < top;
  const end = (Math.floor(patch.x.findLastIndex(isInside) / patch.columns) + 3) * patch.columns;
  return {
    columns: patch.columns,
    x: patch.x.slice(0, end).map((x) => Math.min(right, Math.max(left, x))),
    y: patch.y.slice(0, end).map((y) => Math.min(top, Math.max(bottom, y))),
    values: Object.fromEntries(Object.entries(patch.values).map(([name, values]) => [name, values.slice(0, end)])),
  };
}

export function airfoilScene(field: FlowField): Scene {
  const { gamma, mach } = field.mesh.region;
  const coefficient = (pressure: number): number => (pressure - 1) / ((gamma * mach ** 2) / 2);
  const patch = patchOf(field);
  const row = rowOf(patch, 0);
  const cp = row.pressure.map(coefficient);
  const nose = row.x.indexOf(Math.min(...row.x));
  const { curves, table } = shocksIn(field);
  const sonic = patch.y.filter((_, k) => patch.values.mach[k] > 1);
  const [bottom, top] = [sonic.reduce((a, b) => Math.min(a, b), 0), sonic.reduce((a, b) => Math.max(a, b), 0)];
  const box = [-MARGIN, 1 + MARGIN, Math.min(-MARGIN, 1.15 * bottom), Math.max(MARGIN, 1.15 * top)];
  const critical = coefficient(((2 + (gamma - 1) * mach ** 2) / (gamma + 1)) ** (gamma / (gamma - 1)));
  return {
    patches: [patch],
    tables: { wall: { ...row, pressureCoefficient: cp }, ...(curves.length > 0 ? { shock: table } : {}) },
    figures: [
      {
        ...{
          name: "wall-pressure",
          title: "Pressure along the wall",
          x: { label: "x" },
          y: { label: "Cp", isReversed: true },
        },
        curves: [
          { label: "upper side", x: row.x.slice(nose), y: cp.slice(nose) },
          { label: "lower side", x: row.x.slice(0, nose + 1), y: cp.slice(0, nose + 1) },
          ...(critical > 1.3 * Math.min(...cp)
            ? [{ label: "sonic", x: [0, 1], y: [critical, critical], style: "dashed" as const }]
            : []),
        ],
      },
      ...contourFigures([cropped(patch, box)], [{ label: "section", x: row.x, y: row.y, style: "body" }, ...curves], {
        x: "x",
        y: "y",
      }),
    ],
  };
}
