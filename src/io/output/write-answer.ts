// Everything that `--out` writes of a finished command.
import { createRequire } from "node:module";
import { stringify } from "yaml";
import { version } from "../../../package.json";
import { valueAt } from "../../cases/keys.js";
import type { Scene, Table } from "../../cases/scene.js";
import { pageText } from "../../report/page.js";
import { resultFigures } from "../../report/result-figures.js";
import type { AnyResult } from "../../report/summary.js";
import { NOTHING } from "../../tasks/figures.js";
import { pvdText, tecplotText, vtuText } from "./fields.js";
import type { OutputFolder } from "./folder.js";

/** The parts of a result that are written as CSV files of the same names. */
const TABLES = ["history", "spectrum", "profile", "modes", "designs"];

export interface Answer {
  /** The case as it was given, with any table's points in it. */
  readonly input: unknown;
  /** And with its defaults filled in. */
  readonly spec?: unknown;
  readonly heading: string;
  readonly result: AnyResult;
  readonly details?: readonly string[];
}

/** The drawing libraries are a bundle of their own, so that a command without `--out` never loads them. */
function loadDrawing(): typeof import("../../report/draw.js") {
  return createRequire(__filename)("./draw.cjs");
}

function writeTables(folder: OutputFolder, tables: Readonly<Record<string, Table>>): string[] {
  for (const [name, table] of Object.entries(tables)) folder.writeTable(`${name}.csv`, table);
  return Object.keys(tables).map((name) => `${name}.csv`);
}

/** result.json and the tables. Returns the names of the files. */
export function writeResult(folder: OutputFolder, { input, spec, result }: Answer): string[] {
  const parts = Object.entries(result);
  const given = parts.filter(([name, table]) => TABLES.includes(name) && table) as [string, Table][];
  const tables = writeTables(folder, Object.fromEntries(given));
  folder.writeJson("result.json", {
    ...Object.fromEntries(parts.filter(([name]) => !TABLES.includes(name))),
    version,
    case: spec ?? input,
  });
  return ["result.json", ...tables];
}

function writeFields(folder: OutputFolder, heading: string, { patches, frames = [] }: Scene): string[] {
  if (patches.length === 0) return [];
  folder.writeText("field.vtu", vtuText(patches));
  folder.writeText("field.dat", tecplotText(heading, patches));
  if (frames.length === 0) return ["field.vtu", "field.dat"];
  const written = frames.map(({ time, patches: patchesAt }, k) => {
    const file = `frames/field-${String(k).padStart(4, "0")}.vtu`;
    folder.writeText(file, vtuText(patchesAt()));
    return { time, file };
  });
  folder.writeText("field.pvd", pvdText(written));
  return ["field.vtu", "field.dat", "field.pvd"];
}

/** Two names may differ only in case, or in letters that a file system will not take. */
function fileNames(names: readonly string[]): string[] {
  const plain = names.map((name) => name.replace(/[^\w.-]+/g, "_").slice(0, 80));
  return plain.map((name, k) =>
    plain.findIndex((other) => other.toLowerCase() === name.toLowerCase()) < k ? `${name}-${k}` : name,
  );
}

/** `others` names files that the command has written itself. */
export function writeAnswer(
  folder: OutputFolder,
  answer: Answer,
  makeScene?: () => Scene,
  others: readonly string[] = [],
): void {
  const { input, heading, result, details = [] } = answer;
  // The result comes first, so that it is safe whatever becomes of the rest.
  const first = writeResult(folder, answer);
  const shown = makeScene?.() ?? NOTHING;
  const files = [
    ...new Set([...first, ...writeTables(folder, shown.tables)]),
    ...others,
    ...writeFields(folder, heading, shown),
  ];
  const wanted = [...resultFigures(result), ...shown.figures];
  const names = fileNames(wanted.map(({ name }) => name));
  const figures = wanted.flatMap((figure, k) => {
    const [file, svg] = [`figures/${names[k]}.svg`, loadDrawing().draw(figure)];
    if (!svg) return [];
    folder.writeText(file, `<?xml version="1.0" encoding="UTF-8"?>\n${svg}\n`);
    return [{ title: figure.title, file, svg }];
  });
  const shortened = (_: unknown, value: unknown): unknown =>
    Array.isArray(value) && value.length > 50 ? `a list of ${value.length}` : value;
  const caseText = stringify(input, shortened, { aliasDuplicateObjects: false });
  const title = String(valueAt(input, "title") ?? heading);
  folder.writeText("report.html", pageText({ title, heading, result, details, figures, files, caseText, version }));
}
