import { type Matrix, multiply } from "../linalg/matrix.js";
import type { SparseMatrix } from "../linalg/sparse.js";

/** Rows with more terms than this, on average, are combined as a dense block. Tuned. */
const DENSE_TERMS = 12;

/** Room is first made for this many terms to a slot. */
const USUAL_TERMS = 64;

type Terms = Pick<SparseMatrix, "columns" | "entries">;

const termsFor = (length: number): Terms => ({ columns: new Int32Array(length), entries: new Float64Array(length) });
const NO_TERMS = termsFor(0);

/** Room for the rows in progress. One tape is differentiated at a time, so all share it. */
let room: WeakRef<Terms> | undefined;

/** The gradient of every slot of a tape with respect to the state, built row by row as sums of earlier rows. */
export class SparseRows {
  private readonly starts: Int32Array;
  private readonly ends: Int32Array;
  private terms = NO_TERMS;
  /** Zeros are kept as entries, so every Jacobian of a tape has the same pattern. */
  private pattern: Omit<SparseMatrix, "entries"> | undefined;
  private used = 0;
  private rowStart = 0;
  /** Where each column last went. A place before `rowStart` belongs to a finished row. */
  private readonly places: Int32Array;

  constructor(
    slots: number,
    private readonly stateSlots: Int32Array,
    private readonly rateSlots: Int32Array,
  ) {
    this.starts = new Int32Array(slots);
    this.ends = new Int32Array(slots);
    this.places = new Int32Array(stateSlots.length);
  }

  /** Forgets all rows but those of the state itself. */
  reset(): void {
    this.terms = room?.deref() ?? NO_TERMS;
    this.used = 0;
    this.rowStart = 0;
    this.places.fill(-1);
    this.reserve();
    for (let column = 0; column < this.stateSlots.length; column++) {
      this.terms.columns[this.used] = column;
      this.terms.entries[this.used++] = 1;
      this.finish(this.stateSlots[column]);
    }
  }

  /** Adds factor × the row of `slot` to the row in progress. */
  add(factor: number, slot: number): void {
    const { places, rowStart } = this;
    const { columns, entries } = this.terms;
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

  /** Whether any of every `stride`-th slot of a list, from one on, depends on the state. */
  hasTerms(slots: Int32Array, first: number, stride: number): boolean {
    for (let at = first; at < slots.length; at += stride)
      if (this.ends[slots[at]] > this.starts[slots[at]]) return true;
    return false;
  }

  /** Gives the slots `to` the rows of a matrix times the rows of the slots `from`. */
  combine(matrix: Matrix, from: Int32Array, to: Int32Array): void {
    const terms = from.reduce((sum, slot) => sum + this.ends[slot] - this.starts[slot], 0);
    if (matrix.rows >= 8 && terms > DENSE_TERMS * from.length) {
      this.combineDensely(matrix, from, to);
      return;
    }
    for (let row = 0; row < to.length; row++) {
      for (let k = 0; k < from.length; k++) this.add(matrix.data[row * from.length + k], from[k]);
      this.finish(to[row]);
    }
  }

  /** Long rows, as those of a second derivative, are laid over their common columns and multiplied by the SIMD kernel. */
  private combineDensely(matrix: Matrix, from: Int32Array, to: Int32Array): void {
    const { rowStart, places } = this;
    for (const slot of from) this.add(0, slot);
    const pattern = this.terms.columns.slice(rowStart, this.used);
    const width = pattern.length;
    const data = new Float64Array(from.length * width);
    for (let k = 0; k < from.length; k++) {
      const { columns, entries } = this.terms;
      for (let e = this.starts[from[k]], end = this.ends[from[k]]; e < end; e++)
        data[k * width + places[columns[e]] - rowStart] = entries[e];
    }
    const product = multiply(matrix, { rows: from.length, columns: width, data }).data;
    for (let row = 0; row < to.length; row++) {
      this.terms.columns.set(pattern, this.rowStart);
      this.terms.entries.set(product.subarray(row * width, (row + 1) * width), this.rowStart);
      this.used = this.rowStart + width;
      this.finish(to[row]);
    }
  }

  /** Makes the row in progress that of `slot`. */
  finish(slot: number): void {
    this.starts[slot] = this.rowStart;
    this.ends[slot] = this.used;
    this.rowStart = this.used;
    this.reserve();
  }

  /** The rows of the rates. All rows are then forgotten. */
  matrix(): SparseMatrix {
    this.pattern ??= this.patternOfRates();
    const { size, starts, ends, columns } = this.pattern;
    const entries = this.ofRates(this.terms.entries, new Float64Array(columns.length));
    this.terms = NO_TERMS;
    return { size, starts, ends, columns, entries };
  }

  private patternOfRates(): Omit<SparseMatrix, "entries"> {
    const size = this.rateSlots.length;
    const offsets = new Int32Array(size + 1);
    for (const [i, slot] of this.rateSlots.entries()) offsets[i + 1] = offsets[i] + this.ends[slot] - this.starts[slot];
    const columns = this.ofRates(this.terms.columns, new Int32Array(offsets[size]));
    return { size, starts: offsets.subarray(0, size), ends: offsets.subarray(1), columns };
  }

  private ofRates<List extends Int32Array | Float64Array>(all: List, out: List): List {
    const { rateSlots, starts, ends } = this;
    for (let i = 0, to = 0; i < rateSlots.length; i++)
      for (let from = starts[rateSlots[i]], end = ends[rateSlots[i]]; from < end; from++) out[to++] = all[from];
    return out;
  }

  /** Keeps room for one more full row. */
  private reserve(): void {
    const needed = this.used + this.places.length;
    const { columns, entries } = this.terms;
    if (needed <= columns.length) return;
    // Pages that are never used cost nothing.
    this.terms = termsFor(Math.max(3 * needed, USUAL_TERMS * this.starts.length));
    this.terms.columns.set(columns);
    this.terms.entries.set(entries);
    room = new WeakRef(this.terms);
  }
}
