// The band of a collocation matrix in the bases of its grid lines. Most pairs of lines are tied node to node only. Such
// a block is diagonal, and its band is linear in that diagonal, so one product gives the bands of many.
import { Lu } from "./lu.js";
import { type Matrix, matrixFrom, multiply } from "./matrix.js";
import { Product } from "./product.js";
import { type ModalBasis, ownersOf, placesOf } from "./sites.js";
import type { SparseMatrix } from "./sparse.js";

/** The unknowns of one variable along a grid line. All lines are equally long. */
export interface ModalLine {
  readonly members: Int32Array;
  readonly modes: ModalBasis;
}

/** The blocks in the rows of one line. */
interface LineBlocks {
  /** A row for each node, and a column for each line. */
  readonly diagonals: Float64Array;
  /** What lies off the diagonal, for the few lines that have any. */
  readonly others: Map<number, Matrix>;
}

function blocksIn(
  a: SparseMatrix,
  rows: Int32Array,
  count: number,
  lineOf: Int32Array,
  placeOf: Int32Array,
): LineBlocks {
  const { starts, ends, columns, entries } = a;
  const nodes = rows.length;
  const diagonals = new Float64Array(nodes * count);
  const others = new Map<number, Matrix>();
  for (let i = 0; i < nodes; i++) {
    for (let k = starts[rows[i]], end = ends[rows[i]]; k < end; k++) {
      const line = lineOf[columns[k]];
      if (line < 0 || entries[k] === 0) continue;
      const j = placeOf[columns[k]];
      if (j === i) diagonals[i * count + line] += entries[k];
      else {
        if (!others.has(line)) others.set(line, { rows: nodes, columns: nodes, data: new Float64Array(nodes * nodes) });
        (others.get(line) as Matrix).data[i * nodes + j] += entries[k];
      }
    }
  }
  return { diagonals, others };
}

/** Unfactored, ordered by mode and within that by line. Each mode is coupled to the `reach` modes on either side. */
export function modalBand(a: SparseMatrix, lines: readonly ModalLine[], reach: number): Lu {
  const nodes = lines[0].modes.trial.rows;
  const count = lines.length;
  const unknowns = lines.map(({ members }) => members);
  const [lineOf, placeOf] = [ownersOf(unknowns, a.size), placesOf(unknowns, a.size)];
  const lu = new Lu(nodes * count, { band: (reach + 1) * count - 1, precision: "single" });
  const modes = Array.from({ length: nodes }, (_, mode) => mode);
  const pairs = modes.flatMap((row) => modes.slice(Math.max(0, row - reach), row + reach + 1).map((to) => [row, to]));
  const offsets = Int32Array.from(pairs, ([row, column]) => (row * lu.stride + column) * count);
  const bases = [...new Set(lines.map((line) => line.modes))];
  const membersOf = (basis: ModalBasis): Int32Array =>
    Int32Array.from(lines.keys()).filter((line) => lines[line].modes === basis);
  const sets = bases.map((basis) => ({ basis, members: membersOf(basis) }));

  for (const { basis, members: rows } of sets) {
    const { test } = basis;
    const products = sets.map(({ basis: { trial }, members }) => {
      const product = new Product(pairs.length, nodes, members.length);
      const weight = (pair: number, i: number): number =>
        test.data[pairs[pair][0] * nodes + i] * trial.data[i * nodes + pairs[pair][1]];
      product.left.set(matrixFrom(pairs.length, nodes, weight).data);
      return product;
    });
    for (const row of rows) {
      const { diagonals, others } = blocksIn(a, unknowns[row], count, lineOf, placeOf);
      const band = lu.matrix.subarray(row * lu.stride);
      sets.forEach(({ members }, k) => void setFromDiagonals(band, offsets, members, products[k], diagonals));
      for (const [line, block] of others) {
        const { data } = multiply(test, multiply(block, lines[line].modes.trial));
        for (let k = 0; k < pairs.length; k++) band[offsets[k] + line] += data[pairs[k][0] * nodes + pairs[k][1]];
      }
    }
  }
  return lu;
}

function setFromDiagonals(
  band: Lu["matrix"],
  offsets: Int32Array,
  members: Int32Array,
  product: Product,
  diagonals: Float64Array,
): void {
  const { inner: nodes, right } = product;
  const count = diagonals.length / nodes;
  for (let i = 0, to = 0; i < nodes; i++)
    for (let m = 0; m < members.length; m++) right[to++] = diagonals[i * count + members[m]];
  const entries = product.multiply();
  for (let k = 0, from = 0; k < offsets.length; k++)
    for (let m = 0; m < members.length; m++) band[offsets[k] + members[m]] = entries[from++];
}
