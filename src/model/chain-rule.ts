import type { SparseMatrix } from "../linalg/sparse.js";
import { WeakCell } from "../linalg/weak-cell.js";
import { type RowExtent, SparseRows } from "./sparse-rows.js";
import { lastReaders, type Stage } from "./stage.js";
import type { Tape } from "./tape.js";

/** Rows that no stage will read again are dropped once they hold this many entries, and this share of all. */
const [LEAST_DROPPED, SHARE_DROPPED] = [2e5, 0.15];

/** One tape is differentiated at a time, so all share the room for its rows. */
const shared = new WeakCell<SparseRows>();

/** The Jacobian of a tape's rates, through stages that lead to them. All that it makes have the same pattern. */
export class ChainRule {
  private pattern: Omit<SparseMatrix, "entries"> | undefined;
  private lastReaders: Int32Array | undefined;

  constructor(
    private readonly tape: Tape,
    private readonly stages: readonly Stage[],
  ) {}

  jacobian(partialsOf: (stage: Stage) => Float64Array): SparseMatrix {
    const { stages, tape } = this;
    const { rates, initialValues } = tape.layout;
    const rows = shared.get() ?? new SparseRows();
    shared.set(rows);
    rows.reset(initialValues.length, tape.state);
    let extents: (RowExtent & { readonly stage: number })[] = [];
    for (let k = 0; k < stages.length; k++) {
      const { usedColumns, usedEntries } = rows;
      const { start, length } = stages[k];
      stages[k].chain(partialsOf(stages[k]), rows);
      extents.push({
        stage: k,
        start,
        length,
        columns: rows.usedColumns - usedColumns,
        entries: rows.usedEntries - usedEntries,
      });
      if (rows.usedEntries < LEAST_DROPPED || k + 1 === stages.length) continue;
      this.lastReaders ??= lastReaders(stages, rates, initialValues.length);
      const readers = this.lastReaders;
      const isRead = ({ stage }: (typeof extents)[number]): boolean => readers[stage] > k;
      const dropped = extents.reduce((sum, extent) => sum + (isRead(extent) ? 0 : extent.entries), 0);
      if (dropped < Math.max(LEAST_DROPPED, SHARE_DROPPED * rows.usedEntries)) continue;
      rows.compact(extents, isRead);
      extents = extents.filter(isRead);
    }
    this.pattern ??= rows.patternOf(rates);
    const { size, starts, ends, columns } = this.pattern;
    return { size, starts, ends, columns, entries: rows.entriesOf(rates, columns.length) };
  }
}
