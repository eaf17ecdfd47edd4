// The root y of g(y; x) = 0 at each point, as a step of a model. Its derivatives are those of the implicit function
// theorem, ∂y/∂x = −gₓ/g_y, so nothing is differentiated through the iterations that found it.
import type { CompiledPartials, Loop } from "./compile.js";
import type { Field } from "./field.js";
import { type InnerEquation, InnerIteration } from "./inner-iteration.js";
import { Kernel } from "./kernel.js";
import { KernelStage } from "./kernel-stage.js";
import type { Stage } from "./stage.js";

/** A kernel whose values are found by iteration. It can be applied to any points, as one that is compiled can. */
export class InnerSolve extends Kernel {
  private readonly iterations = new Map<number, InnerIteration>();
  private readonly loops: { readonly values: Loop; readonly partials: CompiledPartials };
  private rateSolve: InnerSolve | undefined;

  constructor(readonly equation: InnerEquation) {
    super([...equation.inputs, ...(equation.isLinear ? [] : ["guess"])], ["root"], () => {
      throw new Error("An inner solve has no formula");
    });
    this.loops = {
      values: (values, slots, count, out, start) => this.on(count).solve(values, slots, out, start),
      partials: {
        loop: (values, slots, count, out) => this.on(count).differentiate(values, slots, out),
        pattern: [[...equation.inputs.keys()]],
      },
    };
  }

  override get values(): Loop {
    return this.loops.values;
  }

  override get partials(): CompiledPartials {
    return this.loops.partials;
  }

  /** The rate of the root is the root of the equation's rate. */
  get ofRate(): InnerSolve {
    this.rateSolve ??= new InnerSolve(this.equation.differentiated());
    return this.rateSolve;
  }

  on(count: number): InnerIteration {
    const iteration = this.iterations.get(count) ?? new InnerIteration(this.equation, count);
    this.iterations.set(count, iteration);
    return iteration;
  }
}

export class InnerSolveStage extends KernelStage {
  constructor(
    override readonly kernel: InnerSolve,
    inputs: Field,
    count: number,
    start: number,
  ) {
    super(kernel, inputs, count, start);
  }

  override get cost(): number {
    return this.kernel.on(this.count).cost;
  }

  override specialisedTo(values: Float64Array): () => void {
    return () => this.evaluate(values);
  }

  override tangent(inputRates: Field, start: number): Stage {
    const [stride, given] = [this.kernel.inputs.length, this.kernel.equation.inputs.length];
    const slots = Array.from({ length: this.count }, (_, i) => [
      ...this.inputs.subarray(i * stride, i * stride + given),
      this.start + i,
      ...inputRates.subarray(i * stride, i * stride + given),
    ]);
    return new InnerSolveStage(this.kernel.ofRate, Int32Array.from(slots.flat()), this.count, start);
  }
}
