// The multifrontal method (Duff and Reid, 1983). Each supernode gathers its terms, and what its children left, into a
// dense frontal matrix, and eliminates its own unknowns there. A row with no stable pivot is delayed to the parent.
import type { Complex } from "./eigenvalues.js";
import { allocateArena, MOST_BYTES, type Parts, type SimdKernels, wholeNumbers } from "./simd.js";
import type { MultifrontalAnalysis } from "./sparse-analysis.js";
import type { ScaledSum, SparseLu } from "./sparse-factors.js";

/** Rows eliminated together. */
const PANEL = 48;
const ARRAYS = [
  "vector",
  "spare",
  "diagonal",
  "lower",
  "upper",
  "stack",
  "frontal",
  "work",
  "labels",
  "shapes",
  "places",
] as const;
type ArrayName = (typeof ARRAYS)[number];

/** Arrays with `room` times the space that the analysis foresees. */
class Storage {
  readonly kernels: SimdKernels;
  readonly scratch: number;
  readonly arrays: Readonly<Record<ArrayName, Float64Array>>;
  readonly pointers: Readonly<Record<ArrayName, number>>;
  readonly widest: number;

  constructor(
    { placeOf: { length: size }, sizes, tree }: MultifrontalAnalysis,
    parts: Parts,
    readonly room: number,
  ) {
    const roomy = (entries: number): number => Math.ceil(room * (entries + size));
    const widest = Math.min(size, Math.ceil(Math.sqrt(roomy(sizes.widest ** 2))));
    const lengths: Record<ArrayName, number> = {
      ...{ vector: parts * size, spare: parts * size, diagonal: parts * size },
      ...{ lower: parts * roomy(sizes.triangle), upper: parts * roomy(sizes.triangle) },
      ...{ stack: parts * roomy(sizes.stack), frontal: parts * widest ** 2 },
      work: 2 * PANEL * parts * widest,
      ...{ labels: roomy(sizes.rows), shapes: tree.childCounts.length, places: widest },
    };
    const list = ARRAYS.map((name) => lengths[name]);
    if (8 * list.reduce((sum, length) => sum + length) > MOST_BYTES)
      throw new RangeError(`MultifrontalLu: the factors of these ${size} unknowns do not fit in 2 GB`);
    const { kernels, arrays, scratch } = allocateArena(list, parts * widest);
    const named = <Value>(values: Value[]): Record<ArrayName, Value> =>
      Object.fromEntries(ARRAYS.map((name, k) => [name, values[k]])) as Record<ArrayName, Value>;
    [this.kernels, this.scratch, this.widest] = [kernels, scratch, widest];
    [this.arrays, this.pointers] = [named(arrays), named(arrays.map(({ byteOffset }) => byteOffset))];
  }
}

function addTerm(matrix: Float64Array, parts: Parts, at: number, weight: Complex, entry: number): void {
  matrix[parts * at] += weight.real * entry;
  if (parts === 2) matrix[2 * at + 1] += weight.imaginary * entry;
}

export class MultifrontalLu implements SparseLu {
  private storage: Storage;
  /** The size and the pivots of each frontal matrix. */
  private shapes: Int32Array = new Int32Array(0);
  /** The equations of the rows of each frontal matrix, and then the unknowns of its columns. */
  private labels: Int32Array = new Int32Array(0);
  private readonly labelStarts: Int32Array;
  /** Where each equation and each unknown is in the frontal matrix in hand. */
  private readonly rowOf: Int32Array;
  private readonly columnOf: Int32Array;
  private places: Int32Array = new Int32Array(0);
  /** The supernodes whose blocks are on the stack. */
  private readonly waiting: number[] = [];

  constructor(
    private readonly analysis: MultifrontalAnalysis,
    private readonly parts: Parts,
  ) {
    const { placeOf, tree } = analysis;
    this.storage = new Storage(analysis, parts, 1.1);
    this.labelStarts = new Int32Array(tree.childCounts.length + 1);
    [this.rowOf, this.columnOf] = [new Int32Array(placeOf.length), new Int32Array(placeOf.length)];
  }

  get vector(): Float64Array {
    return this.storage.arrays.vector;
  }

  factor(sum: ScaledSum): boolean {
    const outcome = this.eliminate(sum);
    if (outcome !== "full") return outcome === "regular";
    this.storage = new Storage(this.analysis, this.parts, 2 * this.storage.room);
    return this.factor(sum);
  }

  solve(isTransposed: boolean): void {
    const { shapes, labels, lower, diagonal, upper, vector, spare, work } = this.storage.pointers;
    const [first, second] = isTransposed ? [upper, lower] : [lower, upper];
    const [count, side] = [this.analysis.tree.childCounts.length, Number(isTransposed)];
    this.storage.kernels.solveFrontals(
      this.parts,
      count,
      shapes,
      labels,
      side,
      first,
      diagonal,
      second,
      vector,
      spare,
      work,
    );
  }

  private eliminate(sum: ScaledSum): "regular" | "singular" | "full" {
    const { parts, waiting, labelStarts, storage } = this;
    const { kernels, arrays, pointers } = storage;
    const { childCounts } = this.analysis.tree;
    [this.shapes, this.labels, this.places] = [arrays.shapes, arrays.labels, arrays.places].map(wholeNumbers);
    const bytes = 8 * parts;
    let [eliminated, stored, stacked] = [0, 0, 0];
    waiting.length = 0;
    for (let s = 0; s < childCounts.length; s++) {
      let summed = this.analysis.tree.firsts[s + 1] - this.analysis.tree.firsts[s];
      for (let c = waiting.length - childCounts[s]; c < waiting.length; c++) summed += this.delayedBy(waiting[c]);
      const size = summed + this.borderOf(s);
      labelStarts[s + 1] = labelStarts[s] + 2 * size;
      if (size > storage.widest || labelStarts[s + 1] > this.labels.length) return "full";
      this.label(s, size);
      this.assemble(s, size, sum);
      kernels.selectFrontal(size, pointers.frontal, pointers.labels + 4 * labelStarts[s]);
      for (let c = 0; c < childCounts[s]; c++) {
        const left = this.placeBlock(waiting.pop() as number);
        stacked -= left * left;
        kernels.extendAdd(parts, left, pointers.stack + bytes * stacked, pointers.places);
      }
      const pivots = kernels.eliminateFrontal(parts, summed, PANEL, pointers.work, storage.scratch);
      if (pivots < summed && summed === size) return "singular";
      const triangle = pivots * (size - (pivots + 1) / 2);
      const block = (size - pivots) * (size - pivots);
      if (parts * (stored + triangle) > arrays.lower.length || parts * (stacked + block) > arrays.stack.length)
        return "full";
      kernels.storeFrontal(
        parts,
        pivots,
        pointers.lower + bytes * stored,
        pointers.diagonal + bytes * eliminated,
        pointers.upper + bytes * stored,
        pointers.stack + bytes * stacked,
      );
      this.shapes[2 * s] = size;
      this.shapes[2 * s + 1] = pivots;
      eliminated += pivots;
      stored += triangle;
      stacked += block;
      waiting.push(s);
    }
    return "regular";
  }

  private borderOf(s: number): number {
    const { borderStarts } = this.analysis.tree;
    return borderStarts[s + 1] - borderStarts[s];
  }

  private delayedBy(s: number): number {
    return this.shapes[2 * s] - this.shapes[2 * s + 1] - this.borderOf(s);
  }

  /** Lists a supernode's own unknowns, then those that its children delayed, and then its border. */
  private label(s: number, size: number): void {
    const { labels, labelStarts, shapes, waiting, rowOf, columnOf } = this;
    const { firsts, childCounts, borderStarts, borders } = this.analysis.tree;
    const start = labelStarts[s];
    let to = start;
    for (let j = firsts[s]; j < firsts[s + 1]; j++, to++) labels[to] = labels[to + size] = j;
    for (let c = waiting.length - childCounts[s]; c < waiting.length; c++) {
      const child = waiting[c];
      for (
        let from = labelStarts[child] + shapes[2 * child + 1], end = from + this.delayedBy(child);
        from < end;
        from++, to++
      ) {
        labels[to] = labels[from];
        labels[to + size] = labels[from + shapes[2 * child]];
      }
    }
    for (let k = borderStarts[s]; k < borderStarts[s + 1]; k++, to++) labels[to] = labels[to + size] = borders[k];
    for (let i = 0; i < size; i++) rowOf[labels[start + i]] = columnOf[labels[start + size + i]] = i;
  }

  /** Takes the terms in a supernode's rows that no earlier one has, and then those below them in its columns. */
  private assemble(s: number, size: number, { summands, rowScale, columnScale }: ScaledSum): void {
    const { parts, rowOf, columnOf } = this;
    const { placeOf, tree, lowerTerms } = this.analysis;
    const first = tree.firsts[s];
    const frontal = this.storage.arrays.frontal.fill(0, 0, parts * size * size);
    for (let m = 0; m < summands.length; m++) {
      const { starts, ends, columns, entries } = summands[m].matrix;
      const { weight } = summands[m];
      const { offsets, rows, indices } = lowerTerms[m];
      for (let place = first; place < tree.firsts[s + 1]; place++) {
        const i = tree.order[place];
        for (let k = starts[i], end = ends[i], row = (place - first) * size; k < end; k++) {
          const j = columns[k];
          if (placeOf[j] < first) continue;
          addTerm(frontal, parts, row + columnOf[placeOf[j]], weight, entries[k] * columnScale[j] * rowScale[i]);
        }
      }
      for (let t = offsets[s], end = offsets[s + 1]; t < end; t++) {
        const i = rows[t];
        const j = columns[indices[t]];
        const at = rowOf[placeOf[i]] * size + columnOf[placeOf[j]];
        addTerm(frontal, parts, at, weight, entries[indices[t]] * columnScale[j] * rowScale[i]);
      }
    }
  }

  /** Lists where the rows and columns that a child left belong. Returns how many it left. */
  private placeBlock(child: number): number {
    const { labels, places, rowOf, columnOf } = this;
    const size = this.shapes[2 * child];
    const left = size - this.shapes[2 * child + 1];
    for (let i = 0, from = this.labelStarts[child] + size - left; i < left; i++, from++) {
      places[i] = rowOf[labels[from]];
      places[left + i] = columnOf[labels[from + size]];
    }
    return left;
  }
}
