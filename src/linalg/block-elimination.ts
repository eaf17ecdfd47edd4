// Block LU of a matrix whose diagonal blocks are dense, and are tied in any pattern by few rows or few columns.
import { type Factors, Lu, type Precision } from "./lu.js";
import { type Matrix, matrixFrom, multiply } from "./matrix.js";
import { Product } from "./product.js";
import { lease } from "./simd.js";
import { ownersOf, placesOf } from "./sites.js";
import type { SparseMatrix } from "./sparse.js";
import { addScaled, unitVector } from "./vector.js";

/** The entries that tie one block to another, by their places within the two. Repeated places add up. */
interface Coupling {
  readonly rows: number[];
  readonly columns: number[];
  readonly entries: number[];
}

class Block {
  /** By the block that it is tied to: the entries in this one's rows, and those in its columns. */
  readonly upper = new Map<Block, Coupling>();
  readonly lower = new Map<Block, Coupling>();
  /** Its part of the vector being solved for. */
  readonly x: Float64Array;
  /** Undefined if its factors were given. */
  private readonly lu: Lu | undefined;

  constructor(
    readonly members: Int32Array,
    readonly factors: Factors,
  ) {
    this.lu = factors instanceof Lu ? factors : undefined;
    this.x = new Float64Array(members.length);
  }

  /** Adds an entry in one of this block's rows, and in a column of another. */
  tie(other: Block, row: number, column: number, entry: number): void {
    if (entry === 0) return;
    let coupling = this.upper.get(other);
    if (!coupling) {
      coupling = { rows: [], columns: [], entries: [] };
      this.upper.set(other, coupling);
      other.lower.set(this, coupling);
    }
    coupling.rows.push(row);
    coupling.columns.push(column);
    coupling.entries.push(entry);
  }

  /** Subtracts a dense matrix from some of this block's rows, in some columns of another or of itself. */
  subtract(other: Block, rows: readonly number[], columns: readonly number[], entries: Float64Array): void {
    rows.forEach((row, i) => {
      const own = other === this ? this.rowOf(row) : undefined;
      const from = i * columns.length;
      if (own) for (let j = 0; j < columns.length; j++) own[columns[j]] -= entries[from + j];
      else for (let j = 0; j < columns.length; j++) this.tie(other, row, columns[j], -entries[from + j]);
    });
  }

  /** A row of the diagonal block, before it is factored. */
  rowOf(row: number): Lu["matrix"] | undefined {
    return this.lu?.matrix.subarray(row * this.x.length);
  }

  /** Takes lower · this⁻¹ · upper from the blocks that are left, which then forget this one. False if it is singular. */
  eliminate(): boolean {
    if (this.lu && !this.lu.factor()) return false;
    for (const other of this.upper.keys()) other.lower.delete(this);
    for (const other of this.lower.keys()) other.upper.delete(this);
    const read = distinct([...this.lower.values()].flatMap(({ columns }) => columns));
    const driven = distinct([...this.upper.values()].flatMap(({ rows }) => rows));
    if (read.length === 0 || driven.length === 0) return true;
    const inverse = this.inverse(read, driven);
    for (const [left, lower] of this.lower) {
      const rows = distinct(lower.rows);
      const response = multiply(dense(lower, rows, read), inverse);
      for (const [right, upper] of this.upper) {
        const columns = distinct(upper.columns);
        const { value: product, giveBack } = lease(() => new Product(rows.length, driven.length, columns.length));
        product.left.set(response.data);
        product.right.set(dense(upper, driven, columns).data);
        left.subtract(right, rows, columns, product.multiply());
        giveBack();
      }
    }
    return true;
  }

  /** Some rows and columns of the block's inverse, by a solve for each of whichever are fewer. */
  private inverse(rows: readonly number[], columns: readonly number[]): Matrix {
    const solved = (places: readonly number[], method: keyof Factors): Float64Array[] =>
      places.map((place) => {
        const vector = unitVector(this.x.length, place);
        this.factors[method](vector);
        return vector;
      });
    const isByColumns = columns.length <= rows.length;
    const vectors = isByColumns ? solved(columns, "solve") : solved(rows, "solveTransposed");
    return matrixFrom(rows.length, columns.length, (i, j) =>
      isByColumns ? vectors[j][rows[i]] : vectors[i][columns[j]],
    );
  }
}

function distinct(places: readonly number[]): number[] {
  return [...new Set(places)].sort((a, b) => a - b);
}

/** A coupling as a matrix over some rows and columns, which include all of its own. */
function dense(coupling: Coupling, rows: readonly number[], columns: readonly number[]): Matrix {
  const [rowOf, columnOf] = [rows, columns].map((sorted) => placesOf([sorted], sorted[sorted.length - 1] + 1));
  const data = new Float64Array(rows.length * columns.length);
  for (let k = 0; k < coupling.entries.length; k++)
    data[rowOf[coupling.rows[k]] * columns.length + columnOf[coupling.columns[k]]] += coupling.entries[k];
  return { rows: rows.length, columns: columns.length, data };
}

/** y −= C x, or its transpose. */
function subtractProduct(
  { rows, columns, entries }: Coupling,
  x: Float64Array,
  y: Float64Array,
  isTransposed: boolean,
): void {
  const [to, from] = isTransposed ? [columns, rows] : [rows, columns];
  for (let k = 0; k < entries.length; k++) y[to[k]] -= entries[k] * x[from[k]];
}

/**
 * The block with the fewest neighbours goes first, which keeps the fill small, and the last of the `parts` goes last.
 * The first of two may come with factors of its own. Undefined if a block is singular.
 */
export function eliminateBlocks(
  a: SparseMatrix,
  parts: readonly Int32Array[],
  precision: Precision,
  first?: Factors,
): Factors | undefined {
  const blocks = parts.map(
    (members, k) => new Block(members, (k === 0 && first) || new Lu(members.length, { precision })),
  );
  const [partOf, placeOf] = [ownersOf(parts, a.size), placesOf(parts, a.size)];
  const { starts, ends, columns, entries } = a;
  for (let i = 0; i < a.size; i++) {
    const [part, block] = [partOf[i], blocks[partOf[i]]];
    const row = block.rowOf(placeOf[i]);
    for (let k = starts[i], end = ends[i]; k < end; k++) {
      const j = columns[k];
      if (partOf[j] !== part) block.tie(blocks[partOf[j]], placeOf[i], placeOf[j], entries[k]);
      else if (row) row[placeOf[j]] += entries[k];
    }
  }
  const order: Block[] = [];
  const degree = ({ upper, lower }: Block): number => upper.size + lower.size;
  while (blocks.length > 0) {
    const next = blocks.slice(0, -1).reduce((best, block) => (degree(block) < degree(best) ? block : best), blocks[0]);
    if (!next.eliminate()) return undefined;
    order.push(...blocks.splice(blocks.indexOf(next), 1));
  }
  if (order.length === 1 && placeOf.every((place, i) => place === i)) return order[0].factors;

  const sweep = (b: Float64Array, method: keyof Factors): void => {
    const isTransposed = method === "solveTransposed";
    const [down, up] = isTransposed ? (["upper", "lower"] as const) : (["lower", "upper"] as const);
    for (const { members, x } of order) for (let k = 0; k < x.length; k++) x[k] = b[members[k]];
    for (const block of order) {
      block.factors[method](block.x);
      for (const [later, coupling] of block[down]) subtractProduct(coupling, block.x, later.x, isTransposed);
    }
    for (const block of order.toReversed()) {
      const { members, x, factors } = block;
      if (block[up].size > 0) {
        const change = new Float64Array(x.length);
        for (const [later, coupling] of block[up]) subtractProduct(coupling, later.x, change, isTransposed);
        factors[method](change);
        addScaled(x, 1, change);
      }
      for (let k = 0; k < x.length; k++) b[members[k]] = x[k];
    }
  };
  return { solve: (b) => sweep(b, "solve"), solveTransposed: (b) => sweep(b, "solveTransposed") };
}
