import type { Stencil } from "../linalg/operator.js";
import { forRow } from "../linalg/sparse.js";
import type { Field } from "./field.js";
import type { SparseRows } from "./sparse-rows.js";
import type { Stage } from "./stage.js";

/** Adjacent results that have the same weights, on slots that all advance by `stride` from one to the next. */
interface Run {
  readonly to: number;
  readonly slots: Int32Array;
  readonly weights: Float64Array;
  stride: number;
  count: number;
}

/** Three terms to a pass, which for second-order differences is all of them. */
function applyRun({ to, slots, weights, stride, count }: Run, values: Float64Array): void {
  const end = to + count;
  let k = 0;
  if (slots.length < 3) values.fill(0, to, end);
  for (; k + 3 <= slots.length; k += 3) {
    const a = weights[k];
    const b = weights[k + 1];
    const c = weights[k + 2];
    const second = slots[k + 1] - slots[k];
    const third = slots[k + 2] - slots[k];
    for (let i = to, from = slots[k]; i < end; i++, from += stride)
      values[i] = (k === 0 ? 0 : values[i]) + a * values[from] + b * values[from + second] + c * values[from + third];
  }
  for (; k < slots.length; k++) {
    const weight = weights[k];
    for (let i = to, from = slots[k]; i < end; i++, from += stride) values[i] += weight * values[from];
  }
}

/** A stencil applied to each column of a field that is laid out as a matrix. */
export class StencilStage implements Stage {
  readonly length: number;
  private readonly lines: number;
  private runs: Run[] | undefined;

  constructor(
    private readonly stencil: Stencil,
    readonly inputs: Field,
    readonly start: number,
  ) {
    this.lines = inputs.length / stencil.columns;
    this.length = stencil.rows * this.lines;
  }

  get cost(): number {
    return 20 + this.lines * this.stencil.terms.entries.length;
  }

  evaluate(values: Float64Array): void {
    this.runs ??= this.findRuns();
    for (const run of this.runs) applyRun(run, values);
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
      const first = starts[row];
      const count = ends[row] - first;
      rows.prepare(count, 1);
      for (let k = 0; k < count; k++) rows.weights[k] = entries[first + k];
      for (let line = 0; line < lines; line++) {
        const { sources } = rows;
        for (let k = 0; k < count; k++) sources[k] = inputs[columns[first + k] * lines + line];
        rows.combine(count, 1, to++, 1);
      }
    }
  }

  termsOf(slot: number): [number, number][] {
    const { stencil, inputs, lines, start } = this;
    const [row, line] = [Math.floor((slot - start) / lines), (slot - start) % lines];
    const terms: [number, number][] = [];
    forRow(stencil.terms, row, (column, weight) => terms.push([inputs[column * lines + line], weight]));
    return terms;
  }

  tangent(inputRates: Field, start: number): Stage {
    return new StencilStage(this.stencil, inputRates, start);
  }

  private findRuns(): Run[] {
    const { inputs, lines } = this;
    const { size, starts, ends, columns, entries } = this.stencil.terms;
    const runs: Run[] = [];
    /** Lengthens a run by the result of a row on a line, if that fits it. */
    const extend = (run: Run, row: number, line: number): boolean => {
      const { slots, weights, count } = run;
      const first = starts[row];
      if (ends[row] - first !== slots.length || slots.length === 0) return false;
      const stride = count > 1 ? run.stride : inputs[columns[first] * lines + line] - slots[0];
      for (let k = 0; k < slots.length; k++)
        if (
          entries[first + k] !== weights[k] ||
          inputs[columns[first + k] * lines + line] !== slots[k] + count * stride
        )
          return false;
      run.stride = stride;
      run.count++;
      return true;
    };
    for (let row = 0, to = this.start; row < size; row++) {
      for (let line = 0; line < lines; line++, to++) {
        if (runs.length > 0 && extend(runs[runs.length - 1], row, line)) continue;
        const slots = columns.slice(starts[row], ends[row]).map((column) => inputs[column * lines + line]);
        runs.push({ to, slots, weights: entries.subarray(starts[row], ends[row]), stride: 0, count: 1 });
      }
    }
    return runs;
  }
}
