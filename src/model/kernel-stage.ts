import { type FactoredPartials, specialise } from "./compile.js";
import type { Field } from "./field.js";
import type { Kernel } from "./kernel.js";
import type { SparseRows } from "./sparse-rows.js";
import type { Stage } from "./stage.js";

/** A kernel applied at `count` points. `inputs` lists the slots of the first point, then the second, and so on. */
export class KernelStage implements Stage {
  readonly length: number;

  constructor(
    readonly kernel: Kernel,
    readonly inputs: Field,
    readonly count: number,
    readonly start: number,
  ) {
    this.length = count * kernel.outputs.length;
  }

  get cost(): number {
    return 20 + 8 * (this.inputs.length + this.length);
  }

  evaluate(values: Float64Array): void {
    this.kernel.values(values, this.inputs, this.count, values, this.start);
  }

  specialisedTo(values: Float64Array): () => void {
    const { inputs: slots, count, start } = this;
    const { source } = this.kernel;
    return source ? specialise(source, { values, slots, count, out: values, start }) : () => this.evaluate(values);
  }

  private get factored(): FactoredPartials | undefined {
    return this.count === 1 ? this.kernel.partials.factored : undefined;
  }

  partials(values: Float64Array, out?: Float64Array): Float64Array {
    if (this.factored) return this.factored.at(values, this.inputs, out);
    const { loop, pattern } = this.kernel.partials;
    const partials = out ?? new Float64Array(this.count * pattern.flat().length);
    loop(values, this.inputs, this.count, partials, 0);
    return partials;
  }

  // A zero tangent or weight is skipped: a partial that nothing asks for may be infinite, as that of √x is at 0.

  forward(partials: Float64Array, tangents: Float64Array): void {
    const { inputs, count, factored } = this;
    if (factored) {
      factored.forward(partials, tangents, inputs, this.start);
      return;
    }
    const stride = this.kernel.inputs.length;
    tangents.fill(0, this.start, this.start + this.length);
    let [output, entry] = [this.start, 0];
    for (const row of this.kernel.partials.pattern) {
      for (const k of row) {
        for (let i = 0; i < count; i++, entry++) {
          const tangent = tangents[inputs[i * stride + k]];
          if (tangent !== 0) tangents[output + i] += partials[entry] * tangent;
        }
      }
      output += count;
    }
  }

  backward(partials: Float64Array, weights: Float64Array): void {
    const { inputs, count, factored } = this;
    if (factored) {
      factored.backward(partials, weights, inputs, this.start);
      return;
    }
    const stride = this.kernel.inputs.length;
    let [output, entry] = [this.start, 0];
    for (const row of this.kernel.partials.pattern) {
      for (const k of row) {
        for (let i = 0; i < count; i++, entry++) {
          const weight = weights[output + i];
          if (weight !== 0) weights[inputs[i * stride + k]] += partials[entry] * weight;
        }
      }
      output += count;
    }
  }

  chain(given: Float64Array, rows: SparseRows): void {
    const partials = this.factored?.multipliedOut(given) ?? given;
    const { inputs, count } = this;
    const stride = this.kernel.inputs.length;
    const { pattern } = this.kernel.partials;
    // Much of a law's input is geometry or parameters, whose rows are empty. `live` lists the rest, for a run of
    // outputs with the same inputs, and `firsts` says where their partials start.
    const [live, firsts]: number[][] = [[], []];
    for (let r = 0, entry = 0; r < pattern.length; ) {
      const [first, row] = [r, pattern[r]];
      do r++;
      while (r < pattern.length && pattern[r].length === row.length && pattern[r].every((k, e) => k === row[e]));
      const results = r - first;
      let used = 0;
      for (let e = 0; e < row.length; e++) {
        if (!rows.hasTerms(inputs, row[e], stride)) continue;
        for (let j = 0; j < results; j++) firsts[used * results + j] = entry + (j * row.length + e) * count;
        live[used++] = row[e];
      }
      rows.prepare(used, results);
      for (let i = 0; i < count; i++) {
        const { sources, weights } = rows;
        for (let k = 0; k < used; k++) sources[k] = inputs[i * stride + live[k]];
        for (let k = 0; k < used * results; k++) weights[k] = partials[firsts[k] + i];
        rows.combine(used, results, this.start + first * count + i, count);
      }
      entry += results * row.length * count;
    }
  }

  tangent(inputRates: Field, start: number): Stage {
    const stride = this.kernel.inputs.length;
    const both = new Int32Array(2 * this.inputs.length);
    for (let at = 0; at < this.inputs.length; at += stride) {
      both.set(this.inputs.subarray(at, at + stride), 2 * at);
      both.set(inputRates.subarray(at, at + stride), 2 * at + stride);
    }
    return new KernelStage(this.kernel.tangent, both, this.count, start);
  }
}
