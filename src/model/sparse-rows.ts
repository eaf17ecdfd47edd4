import type { SparseMatrix } from "../linalg/sparse.js";

/** The gradient of every slot of a tape with respect to the state, built row by row as sums of earlier rows. */
export class SparseRows {
  private readonly starts: Int32Array;
  private readonly ends: Int32Array;
  private columns = new Int32Array(64);
  private entries = new Float64Array(64);
  private used = 0;
  private rowStart = 0;
  /** Where each column last went. A place before `rowStart` belongs to a finished row. */
  private readonly places: Int32Array;

  constructor(
    slots: number,
    private readonly stateSlots: Int32Array,
  ) {
    this.starts = new Int32Array(slots);
    this.ends = new Int32Array(slots);
    this.places = new Int32Array(stateSlots.length);
  }

  /** Forgets all rows but those of the state itself. */
  reset(): void {
    this.used = 0;
    this.rowStart = 0;
    this.places.fill(-1);
    this.reserve();
    for (let column = 0; column < this.stateSlots.length; column++) {
      this.columns[this.used] = column;
      this.entries[this.used++] = 1;
      this.finish(this.stateSlots[column]);
    }
  }

  /** Adds factor × the row of `slot` to the row in progress. */
  add(factor: number, slot: number): void {
    const { columns, entries, places, rowStart } = this;
    let { used } = this;
    for (let k = this.starts[slot], end = this.ends[slot]; k < end; k++) {
      const column = columns[k];
      const place = places[column];
      if (place >= rowStart) entries[place] += factor * entries[k];
      else {
        places[column] = used;
        columns[used] = column;
        entries[used++] = factor * entries[k];
      }
    }
    this.used = used;
  }

  /** Makes the row in progress that of `slot`. */
  finish(slot: number): void {
    this.starts[slot] = this.rowStart;
    this.ends[slot] = this.used;
    this.rowStart = this.used;
    this.reserve();
  }

  /** The rows of some slots as a matrix. It shares storage, so it holds until the next reset. */
  matrixOf(slots: Int32Array): SparseMatrix {
    const { starts, ends, columns, entries } = this;
    return {
      size: slots.length,
      starts: slots.map((slot) => starts[slot]),
      ends: slots.map((slot) => ends[slot]),
      columns,
      entries,
    };
  }

  /** Keeps room for one more full row. */
  private reserve(): void {
    const needed = this.used + this.places.length;
    if (needed <= this.columns.length) return;
    const { columns, entries } = this;
    this.columns = new Int32Array(3 * needed);
    this.entries = new Float64Array(3 * needed);
    this.columns.set(columns);
    this.entries.set(entries);
  }
}
