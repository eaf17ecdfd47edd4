import type { Stencil } from "../linalg/operator.js";
import type { Field } from "./field.js";
import type { SparseRows } from "./sparse-rows.js";
import type { Stage } from "./stage.js";

/** A stencil applied to each column of a field that is laid out as a matrix. */
export class StencilStage implements Stage {
  readonly length: number;
  private readonly lines: number;

  constructor(
    private readonly stencil: Stencil,
    readonly inputs: Field,
    readonly start: number,
  ) {
    this.lines = inputs.length / stencil.columns;
    this.length = stencil.rows * this.lines;
  }

  get cost(): number {
    return 20 + 4 * this.lines * this.stencil.terms.entries.length;
  }

  evaluate(values: Float64Array): void {
    const { inputs, lines } = this;
    const { size, starts, ends, columns, entries } = this.stencil.terms;
    for (let row = 0, to = this.start; row < size; row++) {
      const first = starts[row];
      const end = ends[row];
      for (let line = 0; line < lines; line++) {
        let sum = 0;
        for (let k = first; k < end; k++) sum += entries[k] * values[inputs[columns[k] * lines + line]];
        values[to++] = sum;
      }
    }
  }

  specialisedTo(values: Float64Array): () => void {
    return () => this.evaluate(values);
  }

  partials(): Float64Array {
    return this.stencil.terms.entries;
  }

  forward(_: Float64Array, tangents: Float64Array): void {
    this.evaluate(tangents);
  }

  backward(entries: Float64Array, weights: Float64Array): void {
    const { inputs, lines } = this;
    const { size, starts, ends, columns } = this.stencil.terms;
    for (let row = 0, from = this.start; row < size; row++) {
      for (let line = 0; line < lines; line++) {
        const weight = weights[from++];
        for (let k = starts[row]; k < ends[row]; k++) weights[inputs[columns[k] * lines + line]] += entries[k] * weight;
      }
    }
  }

  chain(entries: Float64Array, rows: SparseRows): void {
    const { inputs, lines } = this;
    const { size, starts, ends, columns } = this.stencil.terms;
    for (let row = 0, to = this.start; row < size; row++) {
      for (let line = 0; line < lines; line++) {
        for (let k = starts[row]; k < ends[row]; k++) rows.add(entries[k], inputs[columns[k] * lines + line]);
        rows.finish(to++);
      }
    }
  }

  tangent(inputRates: Field, start: number): Stage {
    return new StencilStage(this.stencil, inputRates, start);
  }
}
