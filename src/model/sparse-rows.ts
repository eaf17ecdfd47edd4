import { allocateArena, MOST_BYTES, type SimdKernels, wholeNumbers } from "../linalg/simd.js";
import type { SparseMatrix } from "../linalg/sparse.js";
import type { Field } from "./field.js";

/** Room is first made for this many terms to a slot. Pages that are never used cost nothing. */
const USUAL_TERMS = 12;
const LEAST_LENGTH = 1e4;

/** Those of `selectRows`, in its order. */
const ARRAYS = ["headers", "columns", "entries", "places", "sources", "weights", "sums"] as const;
type ArrayName = (typeof ARRAYS)[number];
const REALS: readonly ArrayName[] = ["entries", "weights", "sums"];

/** A run of slots whose rows lie together, and the room that they take. */
export interface RowExtent {
  readonly start: number;
  readonly length: number;
  readonly columns: number;
  readonly entries: number;
}

/** The gradient of every slot of a tape with respect to the state, built as sums of earlier rows. */
export class SparseRows {
  /** The slots that `combine` reads, and for each in turn its weight in every result. `combine` may move them. */
  sources: Int32Array = new Int32Array(0);
  weights: Float64Array = new Float64Array(0);
  usedColumns = 0;
  usedEntries = 0;
  /** For each slot: the length of its row, and where its columns and its entries start. */
  private headers: Int32Array = new Int32Array(0);
  private columns: Int32Array = new Int32Array(0);
  private entries: Float64Array = new Float64Array(0);
  private places: Int32Array = new Int32Array(0);
  private sums: Float64Array = new Float64Array(0);
  private kernels: SimdKernels | undefined;
  private slots = 0;
  private size = 0;

  /** Forgets all rows but those of the state itself. */
  reset(slots: number, state: Field): void {
    const [size, terms] = [state.length, USUAL_TERMS * slots];
    this.slots = this.size = this.usedColumns = this.usedEntries = 0;
    if (3 * slots > this.headers.length || size > this.places.length || size > this.columns.length)
      this.reserve({ headers: 3 * slots, places: size, columns: terms, entries: terms });
    const { headers, columns, entries, places } = this;
    headers.fill(0, 0, 3 * slots);
    for (let i = 0; i < size; i++) {
      headers[3 * state[i]] = entries[i] = 1;
      headers[3 * state[i] + 1] = headers[3 * state[i] + 2] = columns[i] = i;
      places[i] = 0;
    }
    this.slots = slots;
    this.size = this.usedColumns = this.usedEntries = size;
  }

  /** Whether any of every `stride`-th slot of a list, from one on, depends on the state. */
  hasTerms(slots: Int32Array, first: number, stride: number): boolean {
    for (let at = first; at < slots.length; at += stride) if (this.headers[3 * slots[at]] > 0) return true;
    return false;
  }

  /** Makes room in `sources` and `weights`. */
  prepare(count: number, results: number): void {
    if (count > this.sources.length || count * results > this.weights.length)
      this.reserve({ sources: count, weights: count * results });
  }

  /** Gives some slots, `stride` apart, weighted sums of the rows of `count` sources. Zeros are kept as entries. */
  combine(count: number, results: number, slot: number, stride: number): void {
    const { headers, sources, usedColumns, usedEntries } = this;
    let terms = 0;
    for (let k = 0; k < count; k++) terms += headers[3 * sources[k]];
    if (terms === 0) return;
    const widest = Math.min(terms, this.size);
    const [columns, sums] = [usedColumns + widest, results * widest];
    if (columns > this.columns.length || usedEntries + sums > this.entries.length || sums > this.sums.length)
      this.reserve({ columns, entries: usedEntries + sums, sums });
    const width = (this.kernels as SimdKernels).combineRows(count, results, slot, stride, usedColumns, usedEntries);
    this.usedColumns += width;
    this.usedEntries += results * width;
  }

  /** Keeps only some of the extents, which list in order all rows after the state's. */
  compact<Kept extends RowExtent>(extents: readonly Kept[], isKept: (extent: Kept) => boolean): void {
    const { headers, size } = this;
    let [column, entry] = [size, size];
    this.usedColumns = this.usedEntries = size;
    for (const extent of extents) {
      const { start, length, columns, entries } = extent;
      if (isKept(extent)) {
        const [columnGap, entryGap] = [column - this.usedColumns, entry - this.usedEntries];
        this.columns.copyWithin(this.usedColumns, column, column + columns);
        this.entries.copyWithin(this.usedEntries, entry, entry + entries);
        for (let at = 3 * start; entryGap > 0 && at < 3 * (start + length); at += 3) {
          if (headers[at] === 0) continue;
          headers[at + 1] -= columnGap;
          headers[at + 2] -= entryGap;
        }
        this.usedColumns += columns;
        this.usedEntries += entries;
      }
      column += columns;
      entry += entries;
    }
    this.places.fill(0, 0, size);
  }

  patternOf(field: Field): Omit<SparseMatrix, "entries"> {
    const { headers, columns: all } = this;
    const size = field.length;
    const offsets = new Int32Array(size + 1);
    for (let i = 0; i < size; i++) offsets[i + 1] = offsets[i] + headers[3 * field[i]];
    const columns = new Int32Array(offsets[size]);
    for (let i = 0, to = 0; i < size; i++)
      for (let from = headers[3 * field[i] + 1], end = offsets[i + 1]; to < end; ) columns[to++] = all[from++];
    return { size, starts: offsets.subarray(0, size), ends: offsets.subarray(1), columns };
  }

  entriesOf(field: Field, count: number): Float64Array {
    const { headers, entries: all } = this;
    const entries = new Float64Array(count);
    for (let i = 0, to = 0; i < field.length; i++)
      for (let from = headers[3 * field[i] + 2], end = to + headers[3 * field[i]]; to < end; )
        entries[to++] = all[from++];
    return entries;
  }

  /** Moves to an arena with at least these lengths, and as much to spare as will fit. */
  private reserve(needed: Partial<Record<ArrayName, number>>, spare = 3): void {
    const lengths = ARRAYS.map((name) => {
      const length = Math.max(this[name].length, spare * (needed[name] ?? 0), LEAST_LENGTH);
      return Math.ceil(REALS.includes(name) ? length : length / 2);
    });
    if (8 * lengths.reduce((sum, length) => sum + length) > MOST_BYTES) {
      if (spare < 1.1)
        throw new RangeError(`SparseRows: the Jacobian of these ${this.size} unknowns does not fit in 2 GB`);
      this.reserve(needed, Math.sqrt(spare));
      return;
    }
    const { kernels, arrays } = allocateArena(lengths, 0, true);
    const used = [3 * this.slots, this.usedColumns, this.usedEntries, this.size, Infinity, Infinity, 0];
    for (const [k, name] of ARRAYS.entries()) {
      const array = REALS.includes(name) ? arrays[k] : wholeNumbers(arrays[k]);
      array.set(this[name].subarray(0, used[k]));
      Object.assign(this, { [name]: array });
    }
    this.kernels = kernels;
    kernels.selectRows(...arrays.map(({ byteOffset }) => byteOffset));
  }
}
