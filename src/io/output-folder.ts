import { closeSync, fsyncSync, mkdirSync, openSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../model/input-error.js";
import { reasonFor } from "./text-file.js";

/** Columns by their headings. */
export type Table = Readonly<Record<string, readonly (number | string)[]>>;

/** Text is quoted where it must be, and marked where a spreadsheet would otherwise run it as a formula. */
function csvCell(value: number | string): string {
  if (typeof value === "number") return String(value);
  const inert = /^[=+\-@\t\r]/.test(value) ? `'${value}` : value;
  return /[",\n\r]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** The folder that `--out` names. Each file in it appears whole or not at all. */
export class OutputFolder {
  constructor(readonly path: string) {
    this.attempt("create", path, () => mkdirSync(path, { recursive: true }));
  }

  writeText(name: string, text: string): void {
    const [final, partial] = [join(this.path, name), join(this.path, `.${name}.partial`)];
    this.attempt("write", final, () => {
      const file = openSync(partial, "w");
      try {
        writeFileSync(file, text);
        fsyncSync(file);
      } finally {
        closeSync(file);
      }
      renameSync(partial, final);
    });
  }

  writeJson(name: string, value: object): void {
    this.writeText(name, `${JSON.stringify(value, null, 2)}\n`);
  }

  writeTable(name: string, table: Table): void {
    const columns = Object.values(table);
    const rows = [Object.keys(table), ...columns[0].map((_, row) => columns.map((column) => column[row]))];
    this.writeText(name, rows.map((row) => `${row.map(csvCell).join(",")}\n`).join(""));
  }

  remove(name: string): void {
    rmSync(join(this.path, name), { force: true });
  }

  private attempt(verb: string, path: string, action: () => void): void {
    try {
      action();
    } catch (error) {
      throw new InputError(`--out: cannot ${verb} ${path}: ${reasonFor(error)}. Choose another folder.`);
    }
  }
}
