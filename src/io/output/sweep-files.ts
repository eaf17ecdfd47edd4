// A sweep keeps a journal, a line of JSON for each row, from which it is resumed and merged. Its CSV grows beside that.
import { existsSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod/mini";
import { parseStored } from "../../tasks/stored.js";
import type { Shard } from "../../tasks/sweep/plan.js";
import { resultNames } from "../../tasks/sweep/result-names.js";
import type { SweepRow } from "../../tasks/sweep/summary.js";
import { MOST_STORED_BYTES, numberOrNull, refusalOf, storedWork } from "../stored-file.js";
import { readTextFile } from "../text-file.js";
import { csvLine } from "./csv.js";
import type { OutputFolder } from "./folder.js";

const FORMAT_VERSION = 1;

const count = z.int();
const value = z.nullable(z.union([z.number(), z.string()]));

const heading = z.object({
  format: z.literal("shockfit-sweep"),
  formatVersion: z.literal(FORMAT_VERSION),
  /** Stands for the case and all the rows, in every shard. */
  signature: z.string(),
  shard: z.object({ index: count, count }),
  /** How many rows this shard has. */
  count,
  columns: z.array(z.string()),
  keyCount: count,
  isTrajectory: z.boolean(),
  notes: z.array(z.string()),
  /** A digest of each table that a row names. */
  tables: z.optional(z.record(z.string(), z.string())),
  case: z.unknown(),
});

const row = z.object({
  row: count,
  inputs: z.record(z.string(), value),
  status: z.enum(["converged", "inaccurate", "failed", "skipped"]),
  message: z.optional(z.string()),
  results: z.record(z.string(), value),
  errors: z.record(z.string(), numberOrNull(Infinity)),
  warnings: z.array(z.string()),
  work: storedWork,
});

export type SweepHeading = Omit<z.output<typeof heading>, "format" | "formatVersion">;

export const JOURNAL = /^sweep(-\d+-of-\d+)?\.jsonl$/;

export interface Journal {
  readonly path: string;
  readonly heading: SweepHeading;
  readonly rows: readonly SweepRow[];
}

/** A line that cannot be read, as the last may be after a crash, is left out, and its row is solved again. */
export function readJournal(path: string): Journal {
  const [first, ...lines] = readTextFile(path, MOST_STORED_BYTES).split("\n");
  const read = parseStored(first, heading, FORMAT_VERSION);
  if (typeof read === "string") throw refusalOf(path, read);
  const rows = lines
    .map((line) => parseStored(line, row, FORMAT_VERSION))
    .filter((parsed) => typeof parsed !== "string");
  return { path, heading: read, rows: [...new Map(rows.map((parsed) => [parsed.row, parsed])).values()] };
}

function lineOf(
  { row: number, inputs, status, results, errors, message, warnings }: SweepRow,
  columns: readonly string[],
  names: readonly string[],
): string {
  const remarks = [message ?? "", ...warnings].join(" ").trim();
  const values = [results, errors].flatMap((part) => names.map((name) => part[name]));
  return csvLine([number, ...columns.map((column) => inputs[column]), status, ...values, remarks]);
}

export function sweepCsv(columns: readonly string[], rows: readonly SweepRow[]): string {
  const sorted = rows.toSorted((a, b) => a.row - b.row);
  const names = resultNames(sorted);
  const headings = ["row", ...columns, "status", ...names, ...names.map((name) => `${name}Error`), "message"];
  const isTaken = (name: string, k: number): boolean => k > 0 && (name === "row" || headings.lastIndexOf(name) > k);
  const distinct = headings.map((name, k) => (isTaken(name, k) ? `${name} (given)` : name));
  return csvLine(distinct) + sorted.map((each) => lineOf(each, columns, names)).join("");
}

function stemOf({ index, count: shards }: Shard): string {
  return shards === 1 ? "sweep" : `sweep-${index}-of-${shards}`;
}

export function journalIn(folder: string, shard: Shard): Journal | undefined {
  const path = join(folder, `${stemOf(shard)}.jsonl`);
  return existsSync(path) ? readJournal(path) : undefined;
}

/** The files of a sweep, or of one shard of it, while it runs. */
export class SweepFiles {
  private readonly stem: string;
  private names: string[] = [];

  /** `rows` are those of an earlier run that still hold. */
  constructor(
    private readonly folder: OutputFolder,
    private readonly heading: SweepHeading,
    readonly rows: SweepRow[],
  ) {
    this.stem = stemOf(heading.shard);
  }

  /** Writes both files afresh. */
  begin(): this {
    this.sort();
    const lines = [{ format: "shockfit-sweep", formatVersion: FORMAT_VERSION, ...this.heading }, ...this.rows];
    this.folder.writeText(`${this.stem}.jsonl`, lines.map((line) => `${JSON.stringify(line)}\n`).join(""));
    return this;
  }

  add(finished: SweepRow): void {
    this.rows.push(finished);
    this.folder.append(`${this.stem}.jsonl`, `${JSON.stringify(finished)}\n`);
    if (Object.keys(finished.results).some((name) => !this.names.includes(name))) this.sort();
    else this.folder.append(`${this.stem}.csv`, lineOf(finished, this.heading.columns, this.names));
  }

  /** Writes the CSV afresh, in order, with all the columns seen so far. */
  sort(): void {
    this.names = resultNames(this.rows.toSorted((a, b) => a.row - b.row));
    this.folder.writeText(`${this.stem}.csv`, sweepCsv(this.heading.columns, this.rows));
  }
}
