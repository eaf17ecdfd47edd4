import { type Figure, rowOf, type Scene } from "../../cases/scene.js";
import { ANGLES, type FieldReader, sampleSection } from "./readings.js";
import type { Section } from "./system.js";

const FRACTIONS = Array.from({ length: 49 }, (_, k) => Math.sin((Math.PI * k) / 96) ** 2);

/** One side of the cross-section at z, seen from the front with the windward side below. */
export function sectionScene(section: Section, read: FieldReader, z: number): Scene {
  const { r: slopes, ...values } = sampleSection(section, read, ANGLES, FRACTIONS);
  const columns = ANGLES.length;
  const r = slopes.map((slope) => slope * z);
  const [x, y] = [Math.sin, (angle: number): number => -Math.cos(angle)].map((part) =>
    r.map((radius, i) => radius * part(ANGLES[i % columns])),
  );
  const patch = { columns, x, y, values };
  const angle = Array.from(ANGLES, (phi) => (phi * 180) / Math.PI);
  const [wall, shock] = [0, -1].map((row): Record<string, number[]> => {
    const { r: radii, ...rest } = rowOf({ ...patch, values: { r, ...values } }, row);
    return { angle, r: radii, ...rest };
  });
  const contours = [
    ["section-pressure", "pressure", "Pressure", "p/p∞"],
    ["section-crossflow", "crossflowMach", "Crossflow Mach number", "M"],
    ["section-density", "density", "Density", "ρ/ρ∞"],
  ].map(
    ([name, of, title, label]): Figure => ({
      ...{ name, title: `${title} at z = ${Number(z.toPrecision(4))}`, isTrueShape: true },
      ...{ x: { label: "Spanwise" }, y: { label: "Towards the leeward side" } },
      curves: [
        { label: "body", x: wall.x, y: wall.y, style: "body" },
        { label: "shock", x: shock.x, y: shock.y, style: "bold" },
      ],
      shading: { patches: [patch], of, label },
    }),
  );
  const around: Figure = {
    name: "pressure-around",
    title: "Wall pressure round the body",
    x: { label: "Degrees from the windward side" },
    y: { label: "p/p∞" },
    curves: [{ x: angle, y: wall.pressure }],
  };
  return { patches: [patch], tables: { wall, shock }, figures: [...contours, around] };
}

/** From a table of the wall and shock on three meridians. */
export function alongFigures(table: Readonly<Record<string, readonly number[]>>): Figure[] {
  const { z } = table;
  const below = (name: string): number[] => table[name].map((r) => -r);
  const outline = {
    x: [0, ...z, ...z.toReversed()],
    y: [0, ...table.leewardRadius, ...below("windwardRadius").reverse()],
  };
  const shock = {
    x: [...z.toReversed(), 0, ...z],
    y: [...table.leewardShock.toReversed(), 0, ...below("windwardShock")],
  };
  return [
    {
      name: "waves",
      title: "The shock in the plane of pitch",
      x: { label: "z" },
      y: { label: "Towards the leeward side" },
      isTrueShape: true,
      curves: [
        { label: "body", ...outline, style: "body" },
        { label: "shock", ...shock, style: "bold" },
      ],
    },
    {
      ...{ name: "wall-pressure", title: "Wall pressure", x: { label: "z" }, y: { label: "p/p∞" } },
      curves: ["windward", "side", "leeward"].map((label) => ({ label, x: z, y: table[`${label}Pressure`] })),
    },
  ];
}
