import { rateOfChange } from "./autodiff.js";
import {
  type CompiledPartials,
  compileLoop,
  type Loop,
  loopSource,
  type RecordedPartials,
  recordPartials,
} from "./compile.js";
import { type Expression, variable } from "./expression.js";
import { prerecorded } from "./prerecorded.js";
import { recordOf } from "./records.js";

/** Pointwise equations: named expressions of named variables. */
export type Equations<In extends string, Out extends string> = (
  inputs: Record<In, Expression>,
) => Record<Out, Expression>;

export interface RecordedKernel {
  readonly source: string;
  readonly partials: RecordedPartials;
  readonly tangent?: RecordedKernel;
}

/** Pointwise equations, compiled to float64 on first use. One kernel serves every grid and parameter value. */
export class Kernel<In extends string = string, Out extends string = string> {
  private traced: { inputs: Expression[]; outputs: Expression[] } | undefined;
  private compiledValues: Loop | undefined;
  private compiledPartials: CompiledPartials | undefined;
  private tangentKernel: Kernel | undefined;

  constructor(
    readonly inputs: readonly In[],
    readonly outputs: readonly Out[],
    private readonly equations: Equations<In, Out>,
    private readonly recorded?: () => RecordedKernel | undefined,
  ) {}

  /** The body of `values`, if that is a single loop. */
  get source(): string | undefined {
    return this.loopBody();
  }

  get values(): Loop {
    this.compiledValues ??= compileLoop(this.loopBody());
    return this.compiledValues;
  }

  get partials(): CompiledPartials {
    if (!this.compiledPartials) {
      const { source, pattern } =
        this.recorded?.()?.partials ?? recordPartials(this.trace().inputs, this.trace().outputs);
      this.compiledPartials = { loop: compileLoop(source), pattern };
    }
    return this.compiledPartials;
  }

  /** The kernel that takes this one's inputs, then their rates of change, to the rates of its outputs. */
  get tangent(): Kernel {
    // The count tells the rates of a second tangent from those of the first.
    const rateNames = this.inputs.map((name) => `${name}'${this.inputs.length}`);
    const equations: Equations<string, string> = (given) => {
      const results = this.equations(recordOf(this.inputs, (name) => given[name]));
      const rates = this.inputs.map((name, k) => [given[name], given[rateNames[k]]] as const);
      return recordOf(this.outputs, (name) => rateOfChange(results[name], rates));
    };
    this.tangentKernel ??= new Kernel(
      [...this.inputs, ...rateNames],
      this.outputs,
      equations,
      () => this.recorded?.()?.tangent,
    );
    return this.tangentKernel;
  }

  /** The outputs at a single point. */
  at(point: Readonly<Record<In, number>>): Record<Out, number> {
    const values = Float64Array.from(this.inputs, (name) => point[name]);
    const results = new Float64Array(this.outputs.length);
    this.values(values, Int32Array.from(values.keys()), 1, results, 0);
    return byName(this.outputs, results);
  }

  record(): RecordedKernel {
    const { inputs, outputs } = this.trace();
    return { source: loopSource(inputs, outputs), partials: recordPartials(inputs, outputs) };
  }

  private loopBody(): string {
    return this.recorded?.()?.source ?? loopSource(this.trace().inputs, this.trace().outputs);
  }

  private trace(): { inputs: Expression[]; outputs: Expression[] } {
    if (!this.traced) {
      const inputs = this.inputs.map(variable);
      const results = this.equations(byName(this.inputs, inputs));
      this.traced = { inputs, outputs: this.outputs.map((name) => results[name]) };
    }
    return this.traced;
  }
}

export function byName<Name extends string, Value>(
  names: readonly Name[],
  values: ArrayLike<Value>,
): Record<Name, Value> {
  return recordOf(names, (_, k) => values[k]);
}

/** How to record each built-in kernel. */
export const builtInKernels = new Map<string, () => RecordedKernel>();

/**
 * A kernel that the build records ahead of time, under a name of its own. Its tangent is recorded too, unless it is
 * `final`: one that gives rates, which no model differentiates in time.
 */
export function builtInKernel<const In extends string, const Out extends string>(
  name: string,
  inputs: readonly In[],
  outputs: readonly Out[],
  equations: Equations<NoInfer<In>, NoInfer<Out>>,
  use?: "final",
): Kernel<In, Out> {
  if (builtInKernels.has(name)) throw new Error(`Two built-in kernels are named ${name}`);
  const kernel = new Kernel(inputs, outputs, equations, prerecorded[name]);
  builtInKernels.set(name, () => ({ ...kernel.record(), tangent: use ? undefined : kernel.tangent.record() }));
  return kernel;
}
