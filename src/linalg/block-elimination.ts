import { type Factors, Lu, type Precision } from "./lu.js";
import { Product } from "./product.js";
import type { SparseMatrix } from "./sparse.js";
import { addScaled } from "./vector.js";

/** Entries that tie one part to another, by their places within the two. */
interface Coupling {
  readonly rows: number[];
  readonly columns: number[];
  readonly entries: number[];
}

/** y −= C x, or its transpose. */
function subtract({ rows, columns, entries }: Coupling, x: Float64Array, y: Float64Array, isTransposed: boolean): void {
  const [to, from] = isTransposed ? [columns, rows] : [rows, columns];
  for (let k = 0; k < entries.length; k++) y[to[k]] -= entries[k] * x[from[k]];
}

/** Takes what elimination of the part before leaves, below · before⁻¹ · above, from a diagonal block. */
function subtractComplement(block: Lu, below: Coupling, before: Lu, above: Coupling): void {
  const reaching = new Map([...new Set(above.rows)].map((row, k) => [row, k]));
  const product = new Product(block.size, reaching.size, block.size);
  for (const [k, row] of above.rows.entries())
    product.right[(reaching.get(row) as number) * block.size + above.columns[k]] += above.entries[k];
  for (const [row, k] of reaching) {
    before.solve(before.vector.fill(0).fill(1, row, row + 1));
    const column = new Float64Array(block.size);
    subtract(below, before.vector, column, false);
    for (let i = 0; i < block.size; i++) product.left[i * reaching.size + k] = column[i];
  }
  const [change, { matrix }] = [product.multiply(), block];
  for (let i = 0; i < change.length; i++) matrix[i] += change[i];
}

/**
 * Block LU of a matrix whose parts form a chain, with few rows of each reaching into the next.
 * Entries that skip a part are left out. Undefined if a block is singular.
 */
export function eliminateBlocks(
  a: SparseMatrix,
  parts: readonly Int32Array[],
  precision: Precision,
): Factors | undefined {
  const [partOf, placeOf] = [new Int32Array(a.size), new Int32Array(a.size)];
  for (const [part, members] of parts.entries())
    for (const [place, i] of members.entries()) [partOf[i], placeOf[i]] = [part, place];
  const blocks = parts.map(({ length }) => new Lu(length, { precision }));
  /** Between part k and the next. */
  const [above, below] = [0, 1].map(() => parts.map((): Coupling => ({ rows: [], columns: [], entries: [] })));
  for (let i = 0; i < a.size; i++) {
    const part = partOf[i];
    const { matrix, size } = blocks[part];
    for (let k = a.starts[i]; k < a.ends[i]; k++) {
      const j = a.columns[k];
      if (partOf[j] === part) matrix[placeOf[i] * size + placeOf[j]] += a.entries[k];
      else if (Math.abs(partOf[j] - part) === 1 && a.entries[k] !== 0) {
        const coupling = partOf[j] > part ? above[part] : below[part - 1];
        coupling.rows.push(placeOf[i]);
        coupling.columns.push(placeOf[j]);
        coupling.entries.push(a.entries[k]);
      }
    }
  }
  for (const [k, block] of blocks.entries()) {
    if (k > 0 && above[k - 1].rows.length > 0) subtractComplement(block, below[k - 1], blocks[k - 1], above[k - 1]);
    if (!block.factor()) return undefined;
  }

  const sweep = (b: Float64Array, method: keyof Factors): void => {
    const isTransposed = method === "solveTransposed";
    const [down, up] = isTransposed ? [above, below] : [below, above];
    const x = parts.map((members) => Float64Array.from(members, (i) => b[i]));
    for (const [k, block] of blocks.entries()) {
      if (k > 0) subtract(down[k - 1], x[k - 1], x[k], isTransposed);
      block[method](x[k]);
    }
    for (let k = parts.length - 2; k >= 0; k--) {
      const change = new Float64Array(x[k].length);
      subtract(up[k], x[k + 1], change, isTransposed);
      blocks[k][method](change);
      addScaled(x[k], 1, change);
    }
    for (const [k, members] of parts.entries()) for (let i = 0; i < members.length; i++) b[members[i]] = x[k][i];
  };
  return { solve: (b) => sweep(b, "solve"), solveTransposed: (b) => sweep(b, "solveTransposed") };
}
