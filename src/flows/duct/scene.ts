import { patchAlong, profileFigures, type Scene } from "../../cases/scene.js";
import type { Survey } from "./survey.js";

const LABELS = { x: "x", area: "Area", mach: "Mach number", pressure: "Pressure", density: "Density" };

export function ductScene(table: Record<string, number[]>, survey: Survey): Scene {
  const profile = { ...table, area: table.x.map(survey.area) };
  return { tables: { profile }, patches: [patchAlong(profile, "x")], figures: profileFigures(profile, "x", LABELS) };
}
