// The chain rule across the cuts of a graph. Within each shape, the derivatives are those of tfjs.
import { type CompiledPartials, type FactoredPartials, guardedPartials, type Loop } from "./compile.js";
import { type Links, PieceRows, times } from "./piece-rows.js";
import { PieceSweep } from "./piece-sweep.js";
import { byShape, type Pieces } from "./pieces.js";

/** Its factors are the derivatives of each piece by its operands. */
export class PiecePartials implements CompiledPartials, FactoredPartials {
  readonly factored: FactoredPartials = this;
  private readonly sweep: PieceSweep;
  /** By group. */
  private readonly compiled: readonly CompiledPartials[];
  private readonly links: Links;
  /** A tangent or a weight for each slot. */
  private readonly carried: Float64Array;
  private plannedRows: PieceRows | undefined;

  constructor(private readonly pieces: Pieces) {
    const { groups, slots } = pieces;
    this.sweep = new PieceSweep(pieces, 1, ({ root }) => [root]);
    this.compiled = byShape(groups, ({ root, placeholders, roles }) =>
      guardedPartials(placeholders, [root], new Set(placeholders.filter((_, k) => roles[k] === "constant"))),
    );
    const length = groups.reduce((sum, { count }, g) => sum + count * this.compiled[g].pattern[0].length, 0);
    const [from, to] = [new Int32Array(length), new Int32Array(length)];
    let link = 0;
    for (const [g, { shape, operands, start, count }] of groups.entries()) {
      for (const k of this.compiled[g].pattern[0]) {
        for (let i = 0; i < count; i++, link++) {
          from[link] = operands[i * shape.placeholders.length + k];
          to[link] = start + i;
        }
      }
    }
    [this.links, this.carried] = [{ from, to }, new Float64Array(slots)];
  }

  get pattern(): CompiledPartials["pattern"] {
    return this.rows.pattern;
  }

  readonly loop: Loop = (values, slots, count, out, start) => {
    for (let i = 0; i < count; i++) {
      const entries = this.multipliedOut(this.at(values, slots.subarray(i * this.pieces.inputs)));
      for (let e = 0; e < entries.length; e++) out[start + e * count + i] = entries[e];
    }
  };

  at(
    values: Float64Array,
    slots: Int32Array,
    out: Float64Array = new Float64Array(this.links.to.length),
  ): Float64Array {
    this.sweep.run(values, slots, 0);
    let link = 0;
    for (const [g, { operands, count }] of this.pieces.groups.entries()) {
      const { loop, pattern } = this.compiled[g];
      loop(this.sweep.numbers, operands, count, out, link);
      link += count * pattern[0].length;
    }
    return out;
  }

  forward(factors: Float64Array, tangents: Float64Array, slots: Int32Array, start: number): void {
    const [{ from, to }, { inputs, results }, carried] = [this.links, this.pieces, this.carried.fill(0)];
    for (let k = 0; k < inputs; k++) carried[k] = tangents[slots[k]];
    for (let link = 0; link < to.length; link++) carried[to[link]] += times(factors[link], carried[from[link]]);
    for (let r = 0; r < results.length; r++) tangents[start + r] = carried[results[r]];
  }

  backward(factors: Float64Array, weights: Float64Array, slots: Int32Array, start: number): void {
    const [{ from, to }, { inputs, results }, carried] = [this.links, this.pieces, this.carried.fill(0)];
    for (let r = 0; r < results.length; r++) carried[results[r]] += weights[start + r];
    for (let link = to.length - 1; link >= 0; link--) carried[from[link]] += times(factors[link], carried[to[link]]);
    for (let k = 0; k < inputs; k++) weights[slots[k]] += carried[k];
  }

  multipliedOut(factors: Float64Array): Float64Array {
    return this.rows.entriesFor(factors);
  }

  private get rows(): PieceRows {
    this.plannedRows ??= new PieceRows(this.pieces, this.links);
    return this.plannedRows;
  }
}
