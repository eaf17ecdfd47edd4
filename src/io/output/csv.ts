import type { Table } from "../../cases/scene.js";
import { looksNumeric } from "../tables/numbers.js";

export type Cell = number | string | null | undefined;

/** Text is quoted where it must be, and marked where a spreadsheet would otherwise run it as a formula. */
function csvCell(value: Cell): string {
  if (typeof value !== "string") return Number.isNaN(value) ? "" : String(value ?? "");
  const inert = /^[=+\-@\t\r]/.test(value) && !looksNumeric(value) ? `'${value}` : value;
  return /[",;\n\r]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

export function csvLine(cells: readonly Cell[]): string {
  return `${cells.map(csvCell).join(",")}\n`;
}

export function csvText(table: Table): string {
  const columns = Object.values(table);
  return [Object.keys(table), ...(columns[0] ?? []).map((_, row) => columns.map((column) => column[row]))]
    .map(csvLine)
    .join("");
}
