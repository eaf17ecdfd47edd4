import { contourFigures, rowOf, type Scene } from "../../cases/scene.js";
import type { Walls } from "../../geometry/channels/walls.js";
import type { FlowField } from "../../methods/transonic/field.js";
import { patchOf, shocksIn } from "../../methods/transonic/scene.js";

/** Cp is on the state at the middle of the inlet. */
export function channelScene(field: FlowField, { hasAxis }: Walls): Scene {
  const patch = patchOf(field);
  const inlet = patch.columns * Math.floor(patch.x.length / patch.columns / 2);
  const [pressure, density, u, v] = ["pressure", "density", "u", "v"].map((name) => patch.values[name][inlet]);
  const [lower, upper] = [0, -1].map((row): Record<string, number[]> => {
    const wall = rowOf(patch, row);
    return {
      ...wall,
      pressureCoefficient: wall.pressure.map((p) => (p - pressure) / ((density * (u * u + v * v)) / 2)),
    };
  });
  const sides = [
    { label: hasAxis ? "axis" : "lower wall", wall: lower },
    { label: "upper wall", wall: upper },
  ];
  const { curves, table } = shocksIn(field);
  const along = (name: string, title: string, of: string, label: string): Scene["figures"][number] => ({
    ...{ name, title, x: { label: "x" }, y: { label, isReversed: of === "pressureCoefficient" } },
    curves: sides.map(({ label: side, wall }) => ({ label: side, x: wall.x, y: wall[of] })),
  });
  return {
    patches: [patch],
    tables: { lower, upper, ...(curves.length > 0 ? { shock: table } : {}) },
    figures: [
      ...contourFigures(
        [patch],
        [...sides.map(({ wall: { x, y } }) => ({ x, y, style: "thin" as const })), ...curves],
        { x: "x", y: "y", pressure: "p" },
      ),
      along("wall-pressure", "Pressure along the walls", "pressureCoefficient", "Cp"),
      along("wall-mach", "Mach number along the walls", "mach", "M"),
    ],
  };
}
