import { patchAlong, profileFigures, type Scene } from "../../cases/scene.js";
import type { AreaCurve } from "./area-curve.js";

const LABELS = { x: "x", area: "Area", mach: "Mach number", pressure: "Pressure", density: "Density" };

export function ductScene(table: Record<string, number[]>, curve: AreaCurve): Scene {
  const profile = { ...table, area: table.x.map(curve.area) };
  return { tables: { profile }, patches: [patchAlong(profile, "x")], figures: profileFigures(profile, "x", LABELS) };
}
