import {
  appendFileSync,
  closeSync,
  existsSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import type { Table } from "../../cases/scene.js";
import { InputError } from "../../model/input-error.js";
import { reasonFor } from "../text-file.js";
import { csvText } from "./csv.js";

/** Lists the files of the last command. Each is listed before it is written, so that a kill leaves none unlisted. */
const MANIFEST = ".shockfit-files";
/** Files that a later command may need. */
const LASTING = /^(kl-model\.json|checkpoint\.json|search\.json|sweep.*)$/;
const FOLDERS = [".", "figures", "frames"];
/** What a killed command can leave that no manifest lists: a file half written, and the frames of an older shockfit. */
const LEFTOVERS = /^(\..+\.\d+\.partial|field-\d{4,}\.vtu)$/;

export interface FolderOptions {
  /** The user's own files, which must not be written over. */
  readonly inputs?: readonly string[];
  /** An earlier result that is the case. It may be replaced, by the new result of the same case. */
  readonly rerun?: string;
  /** Whether others write here too, as the shards of a sweep do. Then nothing is removed. */
  readonly isShared?: boolean;
}

/** The same for every name that a file has, through any link and in any letter case. */
function identityOf(path: string): string | undefined {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    return `${dev} ${ino}`;
  } catch {
    return undefined;
  }
}

/** The temporary name of a file. It has a random part, since processes on different hosts can have the same id. */
const partialOf = (path: string): string =>
  join(dirname(path), `.${basename(path)}.${process.pid}${Math.floor(1e6 * Math.random())}.partial`);

/** Writes beside a path, and then renames. `beforeRenaming` runs only once the text is safe on the disk. */
function replaceFile(path: string, text: string, beforeRenaming?: (partial: string) => void): void {
  const partial = partialOf(path);
  const file = openSync(partial, "wx");
  try {
    try {
      writeFileSync(file, text);
      fsyncSync(file);
    } finally {
      closeSync(file);
    }
    beforeRenaming?.(partial);
    renameSync(partial, path);
  } finally {
    rmSync(partial, { force: true });
  }
}

/**
 * The folder that `--out` names. Each file in it appears whole or not at all. Writing the first removes every file
 * of the earlier answer, which could be mistaken for part of the new one.
 */
export class OutputFolder {
  private readonly written = new Set<string>();
  private readonly inputs: ReadonlySet<string | undefined>;

  /** A folder that cannot be written to is refused now, before anything is solved. */
  constructor(
    readonly path: string,
    private readonly options: FolderOptions = {},
  ) {
    this.inputs = new Set(options.inputs?.flatMap((input) => identityOf(input) ?? []));
    this.attempt("create", path, () => mkdirSync(path, { recursive: true }));
    for (const folder of this.folders()) {
      const trial = partialOf(join(folder, "trial"));
      this.attempt("write in", folder, () => {
        try {
          writeFileSync(trial, "\n");
        } finally {
          if (existsSync(trial)) rmSync(trial);
        }
      });
    }
  }

  writeText(name: string, text: string): void {
    const path = this.pathOf(name);
    this.attempt("write", path, () => {
      mkdirSync(dirname(path), { recursive: true });
      replaceFile(path, text, (partial) => this.list(name, partial));
    });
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
    const path = join(this.path, name);
    if (!this.inputs.has(identityOf(path))) rmSync(path, { force: true });
  }

  private folders(): string[] {
    const paths = FOLDERS.map((name) => join(this.path, name));
    return paths.filter((path) => statSync(path, { throwIfNoEntry: false })?.isDirectory());
  }

  private list(name: string, partial: string): void {
    if (this.options.isShared || this.written.has(name)) return;
    const manifest = join(this.path, MANIFEST);
    if (this.written.size > 0) appendFileSync(manifest, `${name}\n`);
    else {
      const spared = [join(this.path, name), partial];
      const isRerun = (path: string): boolean =>
        this.options.rerun !== undefined && identityOf(path) === identityOf(this.options.rerun);
      for (const path of this.earlierFiles())
        if (!spared.includes(path) && !isRerun(path) && !this.inputs.has(identityOf(path)))
          rmSync(path, { force: true });
      replaceFile(manifest, `${name}\n`);
    }
    this.written.add(name);
  }

  /** The latest first, so that the report, which marks an answer as complete, is the first to be removed. */
  private earlierFiles(): string[] {
    const manifest = join(this.path, MANIFEST);
    const listed = (existsSync(manifest) ? readFileSync(manifest, "utf8").split("\n") : []).filter(
      (name) => /^((figures|frames)\/)?\w[\w.-]*$/.test(name) && !LASTING.test(name),
    );
    const leftovers = this.folders().flatMap((folder) =>
      readdirSync(folder)
        .filter((name) => LEFTOVERS.test(name) && (name.startsWith(".") || folder === join(this.path, "frames")))
        .map((name) => join(folder, name)),
    );
    return [...listed.reverse().map((name) => join(this.path, name)), ...leftovers];
  }

  private pathOf(name: string): string {
    const path = join(this.path, name);
    if (this.inputs.has(identityOf(path)))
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
