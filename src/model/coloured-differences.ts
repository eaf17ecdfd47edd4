// The sparse Jacobian of a plain function, and the proof that its stated pattern leaves nothing out.
import type { SparseMatrix } from "../linalg/sparse.js";
import { CENTRAL_STEP, influences, ONE_SIDED_STEP, unevenShare } from "./differences.js";
import { InputError } from "./input-error.js";
import type { ColouredPattern } from "./stated-pattern.js";
import type { System } from "./system.js";

/** A rate is taken to round by this share of the sum of its terms' sizes. */
const ROUND_OFF = 4 * Number.EPSILON;

export class ColouredDifferences {
  private readonly base: Float64Array;

  /** `magnitudes` holds the size of each component, which sets its step. */
  constructor(
    private readonly system: System,
    private readonly pattern: ColouredPattern,
    private readonly time: number,
    private readonly state: Float64Array,
    private readonly magnitudes: Float64Array,
  ) {
    this.base = this.ratesAt(state);
  }

  /** Throws an InputError if a rate is seen to read a variable that the pattern does not list. */
  jacobian(): SparseMatrix {
    const { size, starts, ends, columns, colours } = this.pattern;
    const entries = new Float64Array(columns.length).fill(Number.NaN);
    // At the edge of q's domain, the difference is taken on the other side.
    for (const colour of colours)
      if (!this.fill(entries, colour, ONE_SIDED_STEP)) this.fill(entries, colour, -ONE_SIDED_STEP);
    const noise = this.noiseOf(entries);
    if (!this.predictsDifference(entries, noise)) this.refuseOmission(noise);
    return { size, starts, ends, columns, entries };
  }

  /** Writes those entries of some columns that are not yet finite. Returns whether all now are. */
  private fill(entries: Float64Array, colour: Int32Array, step: number): boolean {
    const { rows, byColumn } = this.pattern;
    const moved = this.moved(colour, step);
    const rates = this.ratesAt(moved);
    let sum = 0;
    for (const j of colour) {
      for (let e = byColumn.offsets[j]; e < byColumn.offsets[j + 1]; e++) {
        const k = byColumn.indices[e];
        if (!Number.isFinite(entries[k]))
          entries[k] = (rates[rows[k]] - this.base[rows[k]]) / (moved[j] - this.state[j]);
        sum += entries[k];
      }
    }
    return Number.isFinite(sum);
  }

  /** The round-off in a sum of differences of each rate, one for each of its entries and one more. */
  private noiseOf(entries: Float64Array): Float64Array {
    const { starts, ends, columns } = this.pattern;
    return this.base.map((rate, i) => {
      let terms = Math.abs(rate);
      for (let k = starts[i]; k < ends[i]; k++) terms += Math.abs(entries[k]) * this.magnitudes[columns[k]];
      return ROUND_OFF * (ends[i] - starts[i] + 1) * terms;
    });
  }

  /** Whether the entries account for one difference in which every variable moves. Rates that are undefined pass. */
  private predictsDifference(entries: Float64Array, noise: Float64Array): boolean {
    const { state, base, magnitudes } = this;
    const { starts, ends, columns } = this.pattern;
    const moved = state.map((value, j) => value + ONE_SIDED_STEP * unevenShare(j + state.length) * magnitudes[j]);
    return this.ratesAt(moved).every((rate, i) => {
      let left = rate - base[i];
      for (let k = starts[i]; k < ends[i]; k++) left -= entries[k] * (moved[columns[k]] - state[columns[k]]);
      return Math.abs(left) <= noise[i] || !Number.isFinite(base[i]);
    });
  }

  /**
   * A kink or a sharp bend also spoils that prediction, so the pattern is blamed only if a rate changes while all that it
   * lists stays the same. Any two columns of a colour differ in some bit of their places in it, and are parted by that.
   */
  private refuseOmission(noise: Float64Array): void {
    const { rows, byColumn, colours } = this.pattern;
    for (const colour of colours) {
      const together = this.ratesAt(this.moved(colour, CENTRAL_STEP));
      const check = (part: Int32Array, rates: Float64Array): void => {
        const expected = this.base.slice();
        for (const j of part) {
          for (let e = byColumn.offsets[j]; e < byColumn.offsets[j + 1]; e++)
            expected[rows[byColumn.indices[e]]] = together[rows[byColumn.indices[e]]];
        }
        const row = rates.findIndex((rate, i) => differ(rate, expected[i], noise[i]));
        if (row >= 0) throw this.omissionIn(row, colour, noise[row]);
      };
      check(colour, together);
      for (let bit = 1; bit < colour.length; bit *= 2) {
        const part = colour.filter((_, place) => place & bit);
        check(part, this.ratesAt(this.moved(part, CENTRAL_STEP)));
      }
    }
  }

  private omissionIn(row: number, colour: Int32Array, noise: number): InputError {
    const { system, pattern, time } = this;
    const listed = new Set(pattern.columns.subarray(pattern.starts[row], pattern.ends[row]));
    const [column] = influences(
      colour.filter((j) => !listed.has(j)),
      (part) => differ(this.ratesAt(this.moved(part, CENTRAL_STEP))[row], this.base[row], noise),
    );
    const [cause, index] = column === undefined ? ["another variable", "its index"] : [system.nameOf(column), column];
    return new InputError(
      `at t = ${time} the rate of ${system.nameOf(row)} depends on ${cause}, which is not listed. Add ${index} to its row, or widen the band.`,
      `pattern.${row}`,
    );
  }

  /** The moves are uneven, so that two columns cannot cancel. */
  private moved(columns: Int32Array, step: number): Float64Array {
    const moved = this.state.slice();
    for (const j of columns) moved[j] += step * unevenShare(j) * this.magnitudes[j];
    return moved;
  }

  private ratesAt(state: Float64Array): Float64Array {
    const rates = new Float64Array(state.length);
    this.system.rate(this.time, state, rates);
    return rates;
  }
}

const differ = (a: number, b: number, noise: number): boolean =>
  Math.abs(a - b) > (noise || 0) || Number.isNaN(a) !== Number.isNaN(b);
