import type { CompiledPartials, Loop } from "./compile.js";
import { type Expression, inDependencyOrder, substitute } from "./expression.js";
import { type FormulaCode, type FormulaGraph, groupedCode, plainCode } from "./formula-code.js";
import { byName, Kernel } from "./kernel.js";
import { type HeldSwitch, slideAlong } from "./switches.js";
import type { Slide } from "./system.js";

/** Past either size, formulas are grouped by shape. V8 gives up on one function for them all at about there. */
const MOST_PLAIN_RESULTS = 100;
const MOST_PLAIN_NODES = 5000;

export interface ParsedFormulas extends FormulaGraph {
  /** The names of the variables. The last are the switches' sides. */
  readonly inputs: readonly string[];
  /** The names of the results. The last are the switches' conditions. */
  readonly outputs: readonly string[];
  readonly switches: readonly HeldSwitch[];
}

/** The kernel of a user's formulas. It keeps their expressions, which show where they switch and how they round. */
export class FormulaKernel extends Kernel {
  readonly variables: readonly Expression[];
  readonly results: readonly Expression[];
  private ordered: readonly Expression[] | undefined;
  private chosenCode: FormulaCode | undefined;
  private valuesLoop: Loop | undefined;
  private partialsLoop: CompiledPartials | undefined;
  private roundOffLoop: Loop | undefined;
  private tangentRoundOffLoop: Loop | undefined;
  private readonly slidingKernels = new Map<string, FormulaKernel>();

  constructor(readonly parsed: ParsedFormulas) {
    const { inputs, variables, outputs, results } = parsed;
    super(inputs, outputs, (given) =>
      byName(outputs, substitute(results, new Map(variables.map((own, k) => [own, given[inputs[k]]])))),
    );
    [this.variables, this.results] = [variables, results];
  }

  /** Every node under the results, each after its arguments. */
  get nodes(): readonly Expression[] {
    this.ordered ??= inDependencyOrder(this.results);
    return this.ordered;
  }

  override get source(): string | undefined {
    return this.code.source?.();
  }

  override get values(): Loop {
    this.valuesLoop ??= this.code.values();
    return this.valuesLoop;
  }

  override get partials(): CompiledPartials {
    this.partialsLoop ??= this.code.partials();
    return this.partialsLoop;
  }

  /** Bounds the round-off in each output. */
  get roundOff(): Loop {
    this.roundOffLoop ??= this.code.roundOff();
    return this.roundOffLoop;
  }

  /** Likewise for each output's rate of change. It takes the inputs, and then their rates. */
  get tangentRoundOff(): Loop {
    this.tangentRoundOffLoop ??= this.code.tangentRoundOff();
    return this.tangentRoundOffLoop;
  }

  private get code(): FormulaCode {
    if (!this.chosenCode) {
      const isLarge = this.results.length > MOST_PLAIN_RESULTS || this.nodes.length > MOST_PLAIN_NODES;
      this.chosenCode = (isLarge ? groupedCode : plainCode)(this.parsed);
    }
    return this.chosenCode;
  }

  /** The kernel of the motion along a switch. `rates` is as for `slideAlong`, and is the same at every call. */
  sliding(slide: Slide, rates: readonly (readonly [Expression, number | undefined])[]): FormulaKernel {
    const key = JSON.stringify(slide);
    if (!this.slidingKernels.has(key)) {
      const results = slideAlong(this.results, slide, this.parsed.switches, rates);
      this.slidingKernels.set(key, new FormulaKernel({ ...this.parsed, results }));
    }
    return this.slidingKernels.get(key) as FormulaKernel;
  }
}
