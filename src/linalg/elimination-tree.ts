// The symbolic part of a multifrontal factorisation (Liu, 1992): which unknowns go together, and what they fill.
import { type Graph, sortedByKey } from "./graph.js";
import { placesOf } from "./sites.js";

/** A supernode takes in a child if the two then hold no more zeros than this, or this share. Tuned on square grids. */
const [FEW_ZEROS, SHARE_OF_ZEROS] = [12, 0.05];

/** Supernodes, each after its children. Unknowns are numbered by their place in `order`. */
export interface EliminationTree {
  readonly order: Int32Array;
  /** Supernode s eliminates the unknowns from firsts[s] up to firsts[s + 1]. */
  readonly firsts: Int32Array;
  readonly childCounts: Int32Array;
  /** The later unknowns that it touches lie in `borders`, from borderStarts[s] up to borderStarts[s + 1]. */
  readonly borderStarts: Int32Array;
  readonly borders: Int32Array;
}

/** Undefined if L would have more than `mostEntries`. */
export function eliminationTree(graph: Graph, order: Int32Array, mostEntries: number): EliminationTree | undefined {
  const columns = columnsOfFactor(graph, order, mostEntries);
  if (!columns) return undefined;
  const { size } = graph;
  const { parents, heights } = columns;
  const tops = amalgamated(parents, heights);
  const sequence = postorder(parents).filter((j) => tops[j] === j);
  const supernodeOf = placesOf([sequence], size);
  const { offsets: firsts, indices } = sortedByKey(
    tops.map((top) => supernodeOf[top]),
    sequence.length,
  );
  const [childCounts, borderStarts] = [new Int32Array(sequence.length), new Int32Array(sequence.length + 1)];
  sequence.forEach((top, s) => {
    if (parents[top] < size) childCounts[supernodeOf[tops[parents[top]]]]++;
    borderStarts[s + 1] = borderStarts[s] + heights[top];
  });
  const borders = new Int32Array(borderStarts[sequence.length]);
  const tree = { order: indices.map((j) => order[j]), firsts, childCounts, borderStarts, borders };
  findBorders(graph, tree);
  return tree;
}

/** Each column's parent, which for a root is the size, and its entries below the diagonal. */
function columnsOfFactor(
  { size, offsets, neighbours }: Graph,
  order: Int32Array,
  mostEntries: number,
): { parents: Int32Array; heights: Int32Array } | undefined {
  const placeOf = placesOf([order], size);
  const [parents, heights, lastRow] = [new Int32Array(size).fill(size), new Int32Array(size), new Int32Array(size)];
  let entries = 0;
  // Row i of L holds the paths up the tree from the entries in row i of A.
  for (let i = 0; i < size; i++) {
    for (let k = offsets[order[i]]; k < offsets[order[i] + 1]; k++) {
      for (let j = placeOf[neighbours[k]]; j < i && lastRow[j] !== i; j = parents[j]) {
        lastRow[j] = i;
        heights[j]++;
        entries++;
        if (parents[j] === size) parents[j] = i;
      }
    }
    if (entries > mostEntries) return undefined;
  }
  return { parents, heights };
}

/** The last column of each column's supernode. */
function amalgamated(parents: Int32Array, heights: Int32Array): Int32Array {
  const size = parents.length;
  const [tops, widths, zeros] = [new Int32Array(size), new Int32Array(size).fill(1), new Float64Array(size)];
  for (let j = 0; j < size; j++) {
    const parent = parents[j];
    tops[j] = j;
    if (parent === size) continue;
    const width = widths[j] + widths[parent];
    const added = widths[j] * (widths[parent] + heights[parent] - heights[j]);
    const all = zeros[j] + zeros[parent] + added;
    if (added > 0 && all > Math.max(FEW_ZEROS, SHARE_OF_ZEROS * width * (width / 2 + heights[parent]))) continue;
    tops[j] = parent;
    widths[parent] = width;
    zeros[parent] = all;
  }
  for (let j = size - 1; j >= 0; j--) tops[j] = tops[tops[j]];
  return tops;
}

/** The columns, with each subtree in one run that ends at its root. */
function postorder(parents: Int32Array): Int32Array {
  const size = parents.length;
  const [counts, ends, sequence] = [new Int32Array(size + 1).fill(1), new Int32Array(size + 1), new Int32Array(size)];
  for (let j = 0; j < size; j++) counts[parents[j]] += counts[j];
  ends[size] = size;
  for (let j = size - 1; j >= 0; j--) {
    ends[j] = ends[parents[j]] - 1;
    sequence[ends[j]] = j;
    ends[parents[j]] -= counts[j];
  }
  return sequence;
}

function findBorders({ size, offsets, neighbours }: Graph, tree: EliminationTree): void {
  const { order, firsts, childCounts, borderStarts, borders } = tree;
  const [placeOf, seenBy] = [placesOf([order], size), new Int32Array(size).fill(-1)];
  const waiting: number[] = [];
  let count = 0;
  const include = (s: number, j: number): void => {
    if (j >= firsts[s + 1] && seenBy[j] !== s) borders[count++] = j;
    seenBy[j] = s;
  };
  for (let s = 0; s < childCounts.length; s++) {
    for (let c = 0; c < childCounts[s]; c++) {
      const child = waiting.pop() as number;
      for (let k = borderStarts[child]; k < borderStarts[child + 1]; k++) include(s, borders[k]);
    }
    for (let j = firsts[s]; j < firsts[s + 1]; j++)
      for (let k = offsets[order[j]]; k < offsets[order[j] + 1]; k++) include(s, placeOf[neighbours[k]]);
    waiting.push(s);
  }
}

/** What the factors take if no pivot is delayed, counted in entries. */
export interface TreeSizes {
  /** Of L, and as many of U. */
  readonly triangle: number;
  readonly multiplications: number;
  /** The rows of the largest frontal matrix, and of all together. */
  readonly widest: number;
  readonly rows: number;
  /** The most that waits for a parent at one time. */
  readonly stack: number;
}

export function sizesOf({ firsts, childCounts, borderStarts }: EliminationTree): TreeSizes {
  const sizes = { triangle: 0, multiplications: 0, widest: 0, rows: 0, stack: 0 };
  const heights = [0];
  for (let s = 0; s < childCounts.length; s++) {
    const [pivots, border] = [firsts[s + 1] - firsts[s], borderStarts[s + 1] - borderStarts[s]];
    heights.length -= childCounts[s];
    heights.push(heights[heights.length - 1] + border * border);
    sizes.triangle += pivots * (border + (pivots - 1) / 2);
    sizes.multiplications += ((pivots + border) ** 3 - border ** 3) / 3;
    sizes.widest = Math.max(sizes.widest, pivots + border);
    sizes.rows += pivots + border;
    sizes.stack = Math.max(sizes.stack, heights[heights.length - 1]);
  }
  return sizes;
}
