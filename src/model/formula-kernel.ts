import { rateOfChange } from "./autodiff.js";
import { compileLoop, type Loop, loopSource, recordPartials } from "./compile.js";
import { type Expression, substitute, variable } from "./expression.js";
import { byName, type CompiledPartials, Kernel } from "./kernel.js";
import { roundOffOf, withCompensatedSums } from "./round-off.js";
import { type HeldSwitch, slideAlong } from "./switches.js";
import type { Slide } from "./system.js";

export interface ParsedFormulas {
  /** By name. The last are the switches' sides. */
  readonly variables: Readonly<Record<string, Expression>>;
  /** By name. The last are the switches' conditions. */
  readonly results: Readonly<Record<string, Expression>>;
  /** The variables that are not parameters or sides. */
  readonly changing: ReadonlySet<Expression>;
  readonly switches: readonly HeldSwitch[];
  /** Whether sums are worth compensating. Over a whole grid that would cost too much. */
  readonly isCompensated: boolean;
}

/** The kernel of a user's formulas. It keeps their expressions, which show where they switch and how they round. */
export class FormulaKernel extends Kernel {
  readonly variables: readonly Expression[];
  readonly results: readonly Expression[];
  private guardedPartials: CompiledPartials | undefined;
  private roundOffLoop: Loop | undefined;
  private tangentRoundOffLoop: Loop | undefined;
  private readonly slidingKernels = new Map<string, FormulaKernel>();

  constructor(readonly parsed: ParsedFormulas) {
    const [inputs, outputs] = [Object.keys(parsed.variables), Object.keys(parsed.results)];
    const [variables, results] = [Object.values(parsed.variables), Object.values(parsed.results)];
    super(inputs, outputs, (given) =>
      byName(outputs, substitute(results, new Map(variables.map((own, k) => [own, given[inputs[k]]])))),
    );
    [this.variables, this.results] = [variables, results];
  }

  override get source(): string {
    return loopSource(this.variables, this.parsed.isCompensated ? withCompensatedSums(this.results) : this.results);
  }

  /** Where the chain rule meets 0 × ∞, as in a saturated exponential or √(u² + v²) at rest, the zero prevails. */
  override get partials(): CompiledPartials {
    if (!this.guardedPartials) {
      const { loop, pattern } = super.partials;
      const entries = pattern.flat().length;
      let absorbing: Loop | undefined;
      const guarded: Loop = (values, slots, count, out, start) => {
        loop(values, slots, count, out, start);
        let sum = 0;
        for (let i = start; i < start + entries * count; i++) sum += out[i];
        if (!Number.isNaN(sum)) return;
        absorbing ??= compileLoop(recordPartials(this.variables, this.results, true).source);
        absorbing(values, slots, count, out, start);
      };
      this.guardedPartials = { loop: guarded, pattern };
    }
    return this.guardedPartials;
  }

  /** Bounds the round-off in each output. */
  get roundOff(): Loop {
    this.roundOffLoop ??= compileLoop(loopSource(this.variables, roundOffOf(this.results, this.parsed.changing)));
    return this.roundOffLoop;
  }

  /** Likewise for each output's rate of change. It takes the inputs, and then their rates. */
  get tangentRoundOff(): Loop {
    if (!this.tangentRoundOffLoop) {
      const pairs = this.variables.map((own) => [own, variable()] as const);
      const rates = pairs.map(([, rate]) => rate);
      const tangents = this.results.map((result) => rateOfChange(result, pairs));
      const bounds = roundOffOf(tangents, new Set([...this.parsed.changing, ...rates]));
      this.tangentRoundOffLoop = compileLoop(loopSource([...this.variables, ...rates], bounds));
    }
    return this.tangentRoundOffLoop;
  }

  /** The kernel of the motion along a switch. `rates` is as for `slideAlong`, and is the same at every call. */
  sliding(slide: Slide, rates: readonly (readonly [Expression, number | undefined])[]): FormulaKernel {
    const key = JSON.stringify(slide);
    if (!this.slidingKernels.has(key)) {
      const results = byName(this.outputs, slideAlong(this.results, slide, this.parsed.switches, rates));
      this.slidingKernels.set(key, new FormulaKernel({ ...this.parsed, results }));
    }
    return this.slidingKernels.get(key) as FormulaKernel;
  }
}
