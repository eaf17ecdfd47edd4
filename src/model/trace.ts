// Reverse-mode differentiation of a computation whose course depends on its values, as a march with events does.
import { type Field, join, split } from "./field.js";
import { byName } from "./kernel.js";
import { Model } from "./model.js";
import type { Stage } from "./stage.js";
import type { System } from "./system.js";
import { gather } from "./tape.js";
import type { TapeSystem } from "./tape-system.js";

/** `backward` takes the weights on its results, and adds their adjoints to the weights on the slots that it read. */
interface TraceStep {
  readonly results: Field;
  backward(weights: Float64Array): void;
}

/**
 * A model that evaluates each step as it is added, so that the next can be chosen from the values so far. Choices,
 * and whatever is entered as a constant, are held fixed in a gradient.
 */
export class Trace extends Model {
  private values = new Float64Array(1024);
  private readonly steps: TraceStep[] = [];

  /** Unless it `isDifferentiated` it keeps nothing for a sweep backwards, and has no gradients. */
  constructor(
    readonly inputs: System["parameters"],
    readonly isDifferentiated = false,
  ) {
    super();
    for (const [name, value] of Object.entries(inputs)) this.parameter(name, value);
  }

  override constant(values: number | ArrayLike<number>): Field {
    const list = typeof values === "number" ? [values] : values;
    const field = this.allocate(list.length);
    this.values.set(list, field[0]);
    return field;
  }

  read(field: Field): Float64Array {
    return gather(this.values, field);
  }

  /** Of a field of one number. */
  value(field: Field): number {
    return this.values[field[0]];
  }

  /** Enters values that a solver found from some inputs. `pullBack` takes weights on them to weights on the inputs. */
  solved(inputs: Field, values: ArrayLike<number>, pullBack: (weights: Float64Array) => ArrayLike<number>): Field {
    const results = this.constant(values);
    this.record(results, (weights) => {
      const adjoint = pullBack(gather(weights, results));
      for (let i = 0; i < inputs.length; i++) weights[inputs[i]] += adjoint[i];
    });
    return results;
  }

  /**
   * Enters roots of g(y; x) = 0, however they were found. By the implicit function theorem dy = −gₓ dx / g_y.
   * `residual` adds the steps of g, whose entry i may depend on no root but the i-th.
   */
  root(found: number | ArrayLike<number>, residual: (y: Field) => Field): Field {
    const [y, first] = [this.constant(found), this.steps.length];
    if (!this.isDifferentiated) return y;
    const g = residual(y);
    const [steps, slots] = [this.steps.slice(first), this.slotCount];
    return this.solved(g, this.read(y), (weights) => {
      const slopes = gather(sweep(steps, g, slots), y);
      return weights.map((weight, i) => weight && -weight / slopes[i]);
    });
  }

  /** A system's parameters, in its order: those `given`, and otherwise the trace's own of the same names. */
  parametersOf(system: System, given: Readonly<Record<string, Field>> = {}): Field {
    return join(
      ...Object.entries(system.parameters).map(([name, value]) => given[name] ?? this.parameter(name, value)),
    );
  }

  /** A state of another model's system. Each pair is a field of that model, and the field of this one that fills it. */
  stateOf(system: TapeSystem, pairs: readonly (readonly [Field, Field])[]): Field {
    return Int32Array.from(system.stateFrom(pairs));
  }

  /** Some fields of another model, at a state of the system that it built. */
  call(
    system: TapeSystem,
    state: Field,
    fields: readonly Field[],
    { time = 0, parameters = this.parametersOf(system) }: { time?: number; parameters?: Field } = {},
  ): Field[] {
    const [at, all] = [this.read(state), join(...fields)];
    const results = this.solved(join(state, parameters), system.inspect(time, at)(all), (weights) => {
      const adjoint = system.linearise(time, at).gradientOf(all, weights);
      return [...adjoint.state, ...adjoint.parameters];
    });
    return split(results, fields);
  }

  /** The derivative of one number by each input. */
  gradient(result: Field): Record<string, number> {
    if (!this.isDifferentiated) throw new Error("This trace was not kept for differentiation");
    const weights = sweep(this.steps, result, this.slotCount);
    const names = Object.keys(this.inputs);
    return byName(names, gather(weights, join(...names.map((name) => this.parameter(name, this.inputs[name])))));
  }

  protected override allocate(length: number): Field {
    const field = super.allocate(length);
    if (this.slotCount > this.values.length) {
      const { values } = this;
      this.values = new Float64Array(2 * this.slotCount);
      this.values.set(values);
    }
    return field;
  }

  protected override append(stage: Stage): Field {
    const results = super.append(stage);
    stage.evaluate(this.values);
    this.record(results, (weights) => stage.backward(stage.partials(this.values), weights));
    return results;
  }

  private record(results: Field, backward: TraceStep["backward"]): void {
    if (this.isDifferentiated) this.steps.push({ results, backward });
  }
}

/** The derivative of the sum of a field by each of so many slots. */
function sweep(steps: readonly TraceStep[], field: Field, slots: number): Float64Array {
  const weights = new Float64Array(slots);
  for (const slot of field) weights[slot]++;
  for (const { results, backward } of steps.toReversed())
    if (results.some((slot) => weights[slot] !== 0)) backward(weights);
  return weights;
}
