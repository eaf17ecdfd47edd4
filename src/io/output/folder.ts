import {
  appendFileSync,
  closeSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import type { Table } from "../../flows/scene.js";
import { InputError } from "../../model/input-error.js";
import { reasonFor } from "../text-file.js";
import { csvText } from "./csv.js";

/** Lists the files of the last finished command. */
const MANIFEST = ".shockfit-files";
/** Files that a later command may need. */
const LASTING = /^(kl-model\.json|checkpoint\.json|sweep.*)$/;

/** The folder that `--out` names. Each file in it appears whole or not at all. */
export class OutputFolder {
  private readonly written = new Set<string>();

  /** `inputs` are the user's own files, which must not be written over. */
  constructor(
    readonly path: string,
    private readonly inputs: readonly string[] = [],
  ) {
    this.attempt("create", path, () => mkdirSync(path, { recursive: true }));
  }

  writeText(name: string, text: string): void {
    const final = this.pathOf(name);
    const partial = join(dirname(final), `.${basename(name)}.${process.pid}.partial`);
    this.attempt("write", final, () => {
      mkdirSync(dirname(final), { recursive: true });
      const file = openSync(partial, "w");
      try {
        writeFileSync(file, text);
        fsyncSync(file);
        renameSync(partial, final);
      } finally {
        closeSync(file);
        rmSync(partial, { force: true });
      }
    });
    this.written.add(name);
  }

  /** In one write, so that a kill leaves whole lines. */
  append(name: string, text: string): void {
    const path = this.pathOf(name);
    this.attempt("write", path, () => appendFileSync(path, text));
  }

  writeJson(name: string, value: object): void {
    this.writeText(name, `${JSON.stringify(value, null, 2)}\n`);
  }

  writeTable(name: string, table: Table): void {
    this.writeText(name, csvText(table));
  }

  remove(name: string): void {
    rmSync(join(this.path, name), { force: true });
  }

  /** Removes what an earlier command wrote here and this one has not, which would pass for part of the new answer. */
  removeStale(): void {
    let earlier: string[] = [];
    try {
      earlier = readFileSync(join(this.path, MANIFEST), "utf8").split("\n");
    } catch {
      // No command has finished here yet.
    }
    const isOurs = (name: string): boolean =>
      /^((figures|frames)\/)?\w[\w.-]*$/.test(name) && !LASTING.test(name) && !this.isInput(name);
    for (const name of earlier) if (isOurs(name) && !this.written.has(name)) this.remove(name);
    this.writeText(MANIFEST, [...this.written].join("\n"));
  }

  private isInput(name: string): boolean {
    return this.inputs.some((input) => resolve(input) === resolve(this.path, name));
  }

  private pathOf(name: string): string {
    const path = join(this.path, name);
    if (this.isInput(name))
      throw new InputError(
        `--out: ${path} is an input of this command, and would be written over. Choose another folder.`,
      );
    return path;
  }

  private attempt(verb: string, path: string, action: () => void): void {
    try {
      action();
    } catch (error) {
      throw new InputError(`--out: cannot ${verb} ${path}: ${reasonFor(error)}. Choose another folder.`);
    }
  }
}
