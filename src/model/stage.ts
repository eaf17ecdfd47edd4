import type { Field } from "./field.js";
import type { SparseRows } from "./sparse-rows.js";

/** One step of a model: it reads earlier slots of the tape, and writes the next run of slots. It keeps no state. */
export interface Stage {
  readonly inputs: Field;
  readonly start: number;
  readonly length: number;
  /** Roughly the nanoseconds that `evaluate` takes. */
  readonly cost: number;
  /** A sparse stage between the same slots, whose Jacobian preconditions that of this one. */
  readonly lowOrder?: Stage;
  evaluate(values: Float64Array): void;
  /** `evaluate` for one array of values: slow to make, and quicker to run. */
  specialisedTo(values: Float64Array): () => void;
  /** Its derivatives at these values, for the three methods below. An array that it gave before may be given to fill. */
  partials(values: Float64Array, out?: Float64Array): Float64Array;
  forward(partials: Float64Array, tangents: Float64Array): void;
  backward(partials: Float64Array, weights: Float64Array): void;
  /** The chain rule: the rows of its outputs from those of its inputs. */
  chain(partials: Float64Array, rows: SparseRows): void;
  /** If it is linear: the inputs of one of its results, with their weights. */
  termsOf?(slot: number): [input: number, weight: number][];
  /** A stage that computes the rates of this one's outputs from those of its inputs. */
  tangent(inputRates: Field, start: number): Stage;
}

/** One flag for each of a tape's slots, raised on those of the field. */
export function markSlots(field: Field, slots: number): Uint8Array {
  const marked = new Uint8Array(slots);
  for (let i = 0; i < field.length; i++) marked[field[i]] = 1;
  return marked;
}

/** Those of the stages that a field depends on, in order. */
export function stagesUnder(field: Field, stages: readonly Stage[], slots: number): Stage[] {
  const needed = markSlots(field, slots);
  const found: Stage[] = [];
  for (const stage of stages.toReversed()) {
    const { start, inputs } = stage;
    let slot = start + stage.length - 1;
    while (slot >= start && needed[slot] === 0) slot--;
    if (slot < start) continue;
    for (let i = 0; i < inputs.length; i++) needed[inputs[i]] = 1;
    found.push(stage);
  }
  return found.reverse();
}

/** For each stage, the index of the last that reads its results. The field `kept` is read after them all. */
export function lastReaders(stages: readonly Stage[], kept: Field, slots: number): Int32Array {
  const readers = new Int32Array(slots);
  for (const [k, inputs] of [...stages.map((stage) => stage.inputs), kept].entries())
    for (let i = 0; i < inputs.length; i++) readers[inputs[i]] = k;
  return Int32Array.from(stages, ({ start, length }) => {
    let last = 0;
    for (let slot = start; slot < start + length; slot++) last = Math.max(last, readers[slot]);
    return last;
  });
}
