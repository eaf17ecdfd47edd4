// Chooses between a band, a multifrontal and a dense LU of αM − J, from the pattern alone.

import { condensationOrder, condensedGraph, isCondensable } from "./condensation.js";
import { type EliminationTree, eliminationTree, sizesOf, type TreeSizes } from "./elimination-tree.js";
import { graphOf, type Pattern } from "./graph.js";
import { bandOrder, dissectionOrder } from "./ordering.js";
import { placesOf, type Site } from "./sites.js";
import { countEntries, isDiagonal, type SparseMatrix, sparseIdentity } from "./sparse.js";
import { WeakCell } from "./weak-cell.js";

/** A smaller matrix is factored as a dense one in microseconds. */
export const LEAST_SPARSE_SIZE = 24;
/** The most diagonals, beside the main one, at which a band is quicker than dissection. Tuned on strips. */
const WIDEST_BAND = 36;
/** Factors that fill more of the matrix than this save too little over dense ones. */
const MOST_FILL = 0.5;
/** From this size on an analysis costs little beside a dense LU, even if it finds nothing. */
const ALWAYS_ANALYSED = 2000;
/** Complex factors with more entries than this would not fit in the 2 GB of one arena. */
const MOST_ENTRIES = 8e7;

interface Ordered {
  /** The place of each unknown, and of its equation, in the order of elimination. */
  readonly placeOf: Int32Array;
  /** Of L and U together. */
  readonly entries: number;
  readonly multiplications: number;
}

export interface BandAnalysis extends Ordered {
  readonly kind: "band";
  readonly below: number;
  readonly above: number;
}

export interface MultifrontalAnalysis extends Ordered {
  readonly kind: "multifrontal";
  readonly tree: EliminationTree;
  readonly sizes: TreeSizes;
  /** Of J, and of M. */
  readonly lowerTerms: readonly LowerTerms[];
}

/** The terms in each supernode's columns that lie below its rows: from offsets[s] up to offsets[s + 1]. */
export interface LowerTerms {
  readonly offsets: Int32Array;
  readonly rows: Int32Array;
  /** Among the entries of the matrix. */
  readonly indices: Int32Array;
}

export type SparseAnalysis = BandAnalysis | MultifrontalAnalysis;

interface Known {
  readonly jacobian: Omit<SparseMatrix, "entries">;
  readonly mass: SparseMatrix | undefined;
  readonly analysis: SparseAnalysis | undefined;
}

/** By the Jacobian's columns, which a model shares between all its Jacobians. */
const known = new WeakMap<Int32Array, Known>();
const latest = new WeakCell<Known>();

/** Whether rows are shorter than the side of a square grid. Those of collocation are not, and fill their factors. */
export function hasShortRows(jacobian: SparseMatrix): boolean {
  return (countEntries(jacobian) / jacobian.size) ** 2 <= jacobian.size;
}

/** Undefined if the factors would be dense, or too large. The same pattern gives the same object. */
export function analyse(
  jacobian: SparseMatrix,
  mass: SparseMatrix | undefined,
  sites?: readonly Site[],
): SparseAnalysis | undefined {
  const { size, starts, ends, columns } = jacobian;
  if (size < LEAST_SPARSE_SIZE) return undefined;
  if (size < ALWAYS_ANALYSED ? !hasShortRows(jacobian) : countEntries(jacobian) > 0.1 * size * size) return undefined;
  const found = [known.get(columns), latest.get()].find(
    (other) => other && isSamePattern(other.jacobian, jacobian) && isSamePattern(other.mass, mass),
  ) ?? {
    jacobian: { size, starts, ends, columns },
    mass,
    analysis: analysePattern(jacobian, mass ?? sparseIdentity(size), sites),
  };
  known.set(columns, found);
  latest.set(found);
  return found.analysis;
}

function isSamePattern(a: Known["jacobian"] | undefined, b: Known["jacobian"] | undefined): boolean {
  const isSame = (x: Int32Array, y: Int32Array): boolean =>
    x === y || (x.length === y.length && x.every((value, k) => value === y[k]));
  return a && b ? isSame(a.starts, b.starts) && isSame(a.ends, b.ends) && isSame(a.columns, b.columns) : a === b;
}

function patternOf(matrices: readonly SparseMatrix[]): Pattern {
  const [{ size }] = matrices;
  const count = matrices.reduce((sum, matrix) => sum + countEntries(matrix), 0);
  const pattern = { size, rows: new Int32Array(count), columns: new Int32Array(count) };
  for (let i = 0, term = 0; i < size; i++) {
    for (const { starts, ends, columns } of matrices) {
      for (let k = starts[i], end = ends[i]; k < end; k++, term++) {
        pattern.rows[term] = i;
        pattern.columns[term] = columns[k];
      }
    }
  }
  return pattern;
}

function bandOf(
  matrices: readonly SparseMatrix[],
  placeOf: Int32Array,
): Pick<BandAnalysis, "placeOf" | "below" | "above"> {
  let [below, above] = [0, 0];
  for (const { size, starts, ends, columns } of matrices) {
    for (let i = 0; i < size && below + above <= WIDEST_BAND; i++) {
      for (let k = starts[i], end = ends[i]; k < end; k++) {
        const offset = placeOf[columns[k]] - placeOf[i];
        if (offset > above) above = offset;
        if (-offset > below) below = -offset;
      }
    }
  }
  return { placeOf, below, above };
}

function lowerTermsOf(
  { size, starts, ends, columns }: SparseMatrix,
  supernodeOf: Int32Array,
  count: number,
): LowerTerms {
  const offsets = new Int32Array(count + 1);
  for (let i = 0; i < size; i++) {
    for (let k = starts[i], end = ends[i], own = supernodeOf[i]; k < end; k++)
      if (supernodeOf[columns[k]] < own) offsets[supernodeOf[columns[k]] + 1]++;
  }
  for (let s = 0; s < count; s++) offsets[s + 1] += offsets[s];
  const [filled, rows, indices] = [offsets.slice(), new Int32Array(offsets[count]), new Int32Array(offsets[count])];
  for (let i = 0; i < size; i++) {
    for (let k = starts[i], end = ends[i], own = supernodeOf[i]; k < end; k++) {
      const s = supernodeOf[columns[k]];
      if (s >= own) continue;
      rows[filled[s]] = i;
      indices[filled[s]++] = k;
    }
  }
  return { offsets, rows, indices };
}

function analysePattern(
  jacobian: SparseMatrix,
  mass: SparseMatrix,
  sites?: readonly Site[],
): SparseAnalysis | undefined {
  const { size } = jacobian;
  const matrices = [jacobian, mass];
  const elements = sites && isDiagonal(mass) && isCondensable(jacobian, sites) ? sites : undefined;
  const graph = elements ? condensedGraph(jacobian, elements) : graphOf(patternOf(matrices));
  const mostEntries = Math.min(MOST_FILL * size * size, MOST_ENTRIES);
  const [band] = [new Int32Array(size).map((_, i) => i), ...(elements ? [] : [placesOf([bandOrder(graph)], size)])]
    .map((placeOf) => bandOf(matrices, placeOf))
    .sort((a, b) => a.below + a.above - b.below - b.above);
  const { below, above } = band;
  if (below + above <= WIDEST_BAND && size * (3 * below + above + 1) <= mostEntries)
    return { kind: "band", ...band, entries: size * (below + above + 1), multiplications: size * below * above };
  const order = elements ? condensationOrder(graph, elements) : dissectionOrder(graph);
  const tree = eliminationTree(graph, order, mostEntries / 2);
  if (!tree) return undefined;
  const sizes = sizesOf(tree);
  const entries = 2 * sizes.triangle + size;
  if (entries + sizes.stack + sizes.widest ** 2 > 1.25 * MOST_ENTRIES) return undefined;
  const [supernodeOf, count] = [new Int32Array(size), tree.childCounts.length];
  for (let s = 0; s < count; s++)
    for (let j = tree.firsts[s]; j < tree.firsts[s + 1]; j++) supernodeOf[tree.order[j]] = s;
  const lowerTerms = matrices.map((matrix) => lowerTermsOf(matrix, supernodeOf, count));
  const placeOf = placesOf([tree.order], size);
  return { kind: "multifrontal", placeOf, entries, multiplications: sizes.multiplications, tree, sizes, lowerTerms };
}
