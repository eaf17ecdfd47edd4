// Chooses between a band, a multifrontal and a dense LU of αM − J, from the pattern alone.

import { condensationOrder, isCondensable } from "./condensation.js";
import { type EliminationTree, eliminationTree, sizesOf, type TreeSizes } from "./elimination-tree.js";
import { graphOf, type Pattern, sortedByKey } from "./graph.js";
import { bandOrder, dissectionOrder } from "./ordering.js";
import { placesOf, type Site } from "./sites.js";
import { countEntries, type SparseMatrix } from "./sparse.js";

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
  /** Row by row, the terms of J and then those of M, in that numbering. */
  readonly pattern: Pattern;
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
  /** The terms that each supernode assembles. */
  readonly terms: ReturnType<typeof sortedByKey>;
}

export type SparseAnalysis = BandAnalysis | MultifrontalAnalysis;

interface Known {
  readonly jacobian: Omit<SparseMatrix, "entries">;
  readonly mass: SparseMatrix | undefined;
  readonly analysis: SparseAnalysis | undefined;
}

/** By the Jacobian's columns, which a model shares between all its Jacobians. */
const known = new WeakMap<Int32Array, Known>();
let latest: WeakRef<Known> | undefined;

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
  const found = [known.get(columns), latest?.deref()].find(
    (other) => other && isSamePattern(other.jacobian, jacobian) && isSamePattern(other.mass, mass),
  ) ?? {
    jacobian: { size, starts, ends, columns },
    mass,
    analysis: analysePattern(patternOf(jacobian, mass), sites && isCondensable(jacobian, sites) ? sites : undefined),
  };
  known.set(columns, found);
  latest = new WeakRef(found);
  return found.analysis;
}

function isSamePattern(a: Known["jacobian"] | undefined, b: Known["jacobian"] | undefined): boolean {
  const isSame = (x: Int32Array, y: Int32Array): boolean =>
    x === y || (x.length === y.length && x.every((value, k) => value === y[k]));
  return a && b ? isSame(a.starts, b.starts) && isSame(a.ends, b.ends) && isSame(a.columns, b.columns) : a === b;
}

function patternOf(jacobian: SparseMatrix, mass: SparseMatrix | undefined): Pattern {
  const { size } = jacobian;
  const count = countEntries(jacobian) + (mass ? countEntries(mass) : size);
  const [rows, columns] = [new Int32Array(count), new Int32Array(count)];
  let term = 0;
  const matrices = [jacobian, mass];
  for (let i = 0; i < size; i++) {
    for (const matrix of matrices) {
      for (let k = matrix ? matrix.starts[i] : 0, end = matrix ? matrix.ends[i] : 1; k < end; k++, term++) {
        rows[term] = i;
        columns[term] = matrix ? matrix.columns[k] : i;
      }
    }
  }
  return { size, rows, columns };
}

function renumbered({ size, rows, columns }: Pattern, placeOf: Int32Array): Pattern {
  const result = { size, rows: new Int32Array(rows.length), columns: new Int32Array(rows.length) };
  for (let t = 0; t < rows.length; t++) {
    result.rows[t] = placeOf[rows[t]];
    result.columns[t] = placeOf[columns[t]];
  }
  return result;
}

function bandOf({ rows, columns }: Pattern, placeOf: Int32Array): Pick<BandAnalysis, "placeOf" | "below" | "above"> {
  let [below, above] = [0, 0];
  for (let t = 0; t < rows.length; t++) {
    const offset = placeOf[columns[t]] - placeOf[rows[t]];
    if (offset > above) above = offset;
    if (-offset > below) below = -offset;
  }
  return { placeOf, below, above };
}

/** `elements` are the sites, if their blocks can be condensed. */
function analysePattern(given: Pattern, elements: readonly Site[] | undefined): SparseAnalysis | undefined {
  const { size } = given;
  const graph = graphOf(given);
  const mostEntries = Math.min(MOST_FILL * size * size, MOST_ENTRIES);
  const [band] = [new Int32Array(size).map((_, i) => i), ...(elements ? [] : [placesOf([bandOrder(graph)], size)])]
    .map((placeOf) => bandOf(given, placeOf))
    .sort((a, b) => a.below + a.above - b.below - b.above);
  const { below, above } = band;
  if (below + above <= WIDEST_BAND && size * (3 * below + above + 1) <= mostEntries) {
    const work = { entries: size * (below + above + 1), multiplications: size * below * above };
    return { kind: "band", ...band, ...work, pattern: renumbered(given, band.placeOf) };
  }
  const tree = eliminationTree(
    graph,
    elements ? condensationOrder(graph, elements) : dissectionOrder(graph),
    mostEntries / 2,
  );
  if (!tree) return undefined;
  const sizes = sizesOf(tree);
  const entries = 2 * sizes.triangle + size;
  if (entries + sizes.stack + sizes.widest ** 2 > 1.25 * MOST_ENTRIES) return undefined;
  const placeOf = placesOf([tree.order], size);
  const pattern = renumbered(given, placeOf);
  const supernodeOf = new Int32Array(size);
  for (let s = 0; s < tree.childCounts.length; s++) supernodeOf.fill(s, tree.firsts[s], tree.firsts[s + 1]);
  const owners = pattern.rows.map((row, t) => supernodeOf[Math.min(row, pattern.columns[t])]);
  const terms = sortedByKey(owners, tree.childCounts.length);
  return {
    kind: "multifrontal",
    placeOf,
    pattern,
    entries,
    multiplications: sizes.multiplications,
    tree,
    sizes,
    terms,
  };
}
