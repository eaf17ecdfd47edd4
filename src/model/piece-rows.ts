import { sortedByKey } from "../linalg/graph.js";
import { InputError } from "./input-error.js";
import type { Pieces } from "./pieces.js";
import { MOST_ENTRIES } from "./system.js";

/** For each factor of the chain rule, the slots of the operand and of the piece. A piece's own come before its readers'. */
export interface Links {
  readonly from: Int32Array;
  readonly to: Int32Array;
}

/** The gradient of a piece by the inputs: the sum of those of its links' operands, each times its factor. */
interface Row {
  readonly links: readonly number[];
  readonly columns: readonly number[];
  /** The place of its first entry. */
  readonly start: number;
}

/** A zero prevails, since a piece may be undefined where the formula that reads it takes another branch. */
export const times = (a: number, b: number): number => (a === 0 || b === 0 ? 0 : a * b);

/**
 * Multiplies the factors out, in rows for the results and for the pieces that several others read. A piece with one
 * reader is taken into that one's row, or else the parts of a long sum would each need a long row.
 */
export class PieceRows {
  readonly pattern: readonly (readonly number[])[];
  /** By slot, in order. */
  private readonly rows = new Map<number, Row>();
  private readonly ofResults: readonly Row[];
  /** The links of pieces that are taken in, each with that of its reader, outermost first. */
  private readonly products: (readonly [inner: number, outer: number])[] = [];
  private size = 0;

  constructor(
    private readonly pieces: Pieces,
    private readonly links: Links,
  ) {
    const { inputs, slots, results } = pieces;
    const { offsets, indices } = sortedByKey(links.to, slots);
    const [readers, lastRowOf] = [new Int32Array(slots), new Int32Array(inputs)];
    for (const slot of links.from) readers[slot]++;
    for (const slot of results) readers[slot] = 2;
    for (let slot = inputs; slot < slots; slot++) {
      if (readers[slot] < 2) continue;
      const [pending, kept]: number[][] = [[], []];
      for (let k = offsets[slot]; k < offsets[slot + 1]; k++) pending.push(indices[k]);
      for (const link of pending) {
        const operand = links.from[link];
        if (operand < inputs || readers[operand] > 1) kept.push(link);
        else
          for (let k = offsets[operand]; k < offsets[operand + 1]; k++) {
            this.products.push([indices[k], link]);
            pending.push(indices[k]);
          }
      }
      this.addRow(slot, kept, lastRowOf);
    }
    this.ofResults = Array.from(results, (slot) => this.rows.get(slot) as Row);
    this.pattern = this.ofResults.map(({ columns }) => columns);
  }

  /** In the order of the pattern. */
  entriesFor(given: Float64Array): Float64Array {
    const [factors, entries, sums] = [given.slice(), new Float64Array(this.size), new Float64Array(this.pieces.inputs)];
    for (const [inner, outer] of this.products) factors[inner] = times(factors[inner], factors[outer]);
    for (const { links, columns, start } of this.rows.values()) {
      for (const link of links) {
        const operand = this.links.from[link];
        if (operand < sums.length) sums[operand] += factors[link];
        else {
          const { columns: reached, start: first } = this.rows.get(operand) as Row;
          for (let e = 0; e < reached.length; e++) sums[reached[e]] += times(factors[link], entries[first + e]);
        }
      }
      for (let e = 0; e < columns.length; e++) {
        entries[start + e] = sums[columns[e]];
        sums[columns[e]] = 0;
      }
    }
    const out = new Float64Array(this.pattern.reduce((sum, { length }) => sum + length, 0));
    let to = 0;
    for (const { columns, start } of this.ofResults)
      for (let e = 0; e < columns.length; e++) out[to++] = entries[start + e];
    return out;
  }

  private addRow(slot: number, links: readonly number[], lastRowOf: Int32Array): void {
    const columns: number[] = [];
    for (const link of links) {
      const operand = this.links.from[link];
      for (const column of this.rows.get(operand)?.columns ?? [operand]) {
        if (lastRowOf[column] !== slot) columns.push(column);
        lastRowOf[column] = slot;
      }
    }
    this.rows.set(slot, { links, columns, start: this.size });
    this.size += columns.length;
    if (this.size > MOST_ENTRIES)
      throw new InputError(
        `so many formulas depend on so many variables that the Jacobian has over ${MOST_ENTRIES / 1e6} million entries. Run in time with the auto or explicit method, which need none.`,
        "equations",
      );
  }
}
