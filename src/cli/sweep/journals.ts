// Which rows of an earlier journal still hold for the sweep in hand.
import { createHash } from "node:crypto";
import { canonicalText } from "../../cases/keys.js";
import type { CaseFile } from "../../io/case-file.js";
import type { OutputFolder } from "../../io/output/folder.js";
import { type Journal, journalIn, SweepFiles, type SweepHeading } from "../../io/output/sweep-files.js";
import { recordRequest } from "../../io/output/sweep-request.js";
import { refusalOf } from "../../io/stored-file.js";
import { readTableText } from "../../io/tables/table.js";
import { InputError } from "../../model/input-error.js";
import { byName } from "../../model/kernel.js";
import { isSameCase } from "../../tasks/stored.js";
import { type Plan, type Shard, shareOf } from "../../tasks/sweep/plan.js";
import { isRetryable } from "../../tasks/sweep/row-solver.js";
import type { SweepRow } from "../../tasks/sweep/summary.js";

const digest = (text: string): string => createHash("sha256").update(text).digest("hex");

/** The tables that rows name, under a key such as `body.file`. */
export function tablesNamed({ columns, keyCount, rows }: Plan): string[] {
  const named = columns
    .slice(0, keyCount)
    .flatMap((key, k) => (key.endsWith(".file") ? rows.map((row) => row[k]) : []));
  return [...new Set(named.filter((name) => typeof name === "string"))];
}

function digestOfTable(path: string): string {
  try {
    return digest(readTableText(path));
  } catch (error) {
    if (error instanceof InputError) return "";
    throw error;
  }
}

/** The journals of one sweep, in any number of shards. */
export class Journals {
  readonly signature: string;
  private readonly tables: SweepHeading["tables"];

  constructor(
    private readonly file: CaseFile,
    private readonly plan: Plan,
    private readonly notes: string[],
  ) {
    const tables = tablesNamed(plan).map((name) => [name, digestOfTable(file.pathTo(name))]);
    this.tables = tables.length > 0 ? Object.fromEntries(tables) : undefined;
    this.signature = digest(canonicalText([file.data, plan.columns, plan.rows, ...tables]));
  }

  headingOf(shard: Shard): SweepHeading {
    const { signature, tables, notes } = this;
    const { columns, keyCount, isTrajectory, order } = this.plan;
    const count = shareOf(order, shard).length;
    const layout = { columns: [...columns], keyCount, isTrajectory };
    return { signature, shard, count, ...layout, notes, tables, case: this.file.data };
  }

  /** The files of a shard, with the rows that need not be solved again. An unfinished sweep of others is refused. */
  open(folder: OutputFolder, shard: Shard): SweepFiles {
    const earlier = journalIn(folder.path, shard);
    const rows = earlier && this.rowsThatHold(earlier);
    if (earlier && !rows && earlier.rows.length > 0 && earlier.rows.length < earlier.heading.count)
      throw refusalOf(earlier.path, "holds an unfinished sweep of other cases");
    return new SweepFiles(folder, this.headingOf(shard), rows?.filter((row) => !isRetryable(row)) ?? []).begin();
  }

  /**
   * Records this as the sweep that `merge` looks for. Finished shards of the same cases under another signature, as when
   * only their labels have changed, are rewritten with this one. Unfinished ones may be running, and are left alone.
   */
  recordAsLatest(folder: OutputFolder, shards: number): void {
    if (!recordRequest(folder, { signature: this.signature, shards })) return;
    for (let index = 1; index <= shards; index++) {
      const shard = { index, count: shards };
      const earlier = journalIn(folder.path, shard);
      if (!earlier || earlier.heading.signature === this.signature || earlier.rows.length < earlier.heading.count)
        continue;
      const rows = this.rowsThatHold(earlier);
      if (rows) new SweepFiles(folder, this.headingOf(shard), rows).begin();
    }
  }

  /** The rows with their present labels, less those whose table has changed. Undefined if they are of other cases. */
  private rowsThatHold({ heading, rows }: Journal): SweepRow[] | undefined {
    const { columns, keyCount, isTrajectory, order, rows: planned } = this.plan;
    const keys = columns.slice(0, keyCount);
    const share = new Set(shareOf(order, heading.shard));
    const isPlanned = ({ row, inputs }: SweepRow): boolean =>
      share.has(row - 1) && keys.every((key, k) => inputs[key] === planned[row - 1][k]);
    const isSame =
      [heading.count, heading.keyCount, heading.isTrajectory].join() === [share.size, keyCount, isTrajectory].join() &&
      isSameCase(heading.case, this.file.data) &&
      rows.every(isPlanned);
    const isUnchanged = (name: string): boolean => !heading.tables || heading.tables[name] === this.tables?.[name];
    return isSame
      ? rows
          .filter(({ inputs }) => keys.every((key) => isUnchanged(String(inputs[key]))))
          .map((row) => ({ ...row, inputs: byName(columns, planned[row.row - 1]) }))
      : undefined;
  }
}
