import type { Expression } from "./expression.js";
import { type Field, join, slotRange } from "./field.js";
import { FormulaKernel } from "./formula-kernel.js";
import { KernelStage } from "./kernel-stage.js";
import { pulseTimesOf } from "./pulse-times.js";
import type { Stage } from "./stage.js";
import { isNotSmooth } from "./switches.js";
import type { Slide, Switch } from "./system.js";
import { Tape, TIME_SLOT } from "./tape.js";

type FormulaStage = KernelStage & { readonly kernel: FormulaKernel };

function isFormulaStage(stage: Stage): stage is FormulaStage {
  return stage instanceof KernelStage && stage.kernel instanceof FormulaKernel;
}

const found = new WeakMap<Tape, TapeFormulas>();

/** What the user's formulas under a tape's rates show. */
export class TapeFormulas {
  readonly switches: readonly Switch[];
  /** The slots that hold each switch, and those of their conditions. */
  readonly sides: Field;
  readonly conditions: Field;
  /** The one stage that gives every rate straight from the state, if the system is nothing but formulas. */
  readonly whole: FormulaStage | undefined;
  private readonly stages: readonly FormulaStage[];
  private readonly slidingTapes = new Map<FormulaKernel, Tape>();

  static of(tape: Tape): TapeFormulas {
    if (!found.has(tape)) found.set(tape, new TapeFormulas(tape));
    return found.get(tape) as TapeFormulas;
  }

  private constructor(private readonly tape: Tape) {
    const { rateStages, layout } = tape;
    this.stages = rateStages.filter(isFormulaStage);
    this.switches = this.stages.flatMap(({ kernel }) => kernel.parsed.switches);
    this.sides = join(
      ...this.stages.map(({ kernel, inputs }) =>
        inputs.subarray(kernel.inputs.length - kernel.parsed.switches.length, kernel.inputs.length),
      ),
    );
    // A condition is the same at every point, so the first will do.
    this.conditions = join(
      ...this.stages.map(({ kernel, start, length, count }) =>
        slotRange(-kernel.parsed.switches.length, kernel.parsed.switches.length).map((k) => start + length + k * count),
      ),
    );
    const [only] = this.stages;
    const isWhole = rateStages.length === 1 && only?.count === 1 && layout.rates.every((slot) => slot >= only.start);
    this.whole = isWhole ? only : undefined;
  }

  /** Of all the formulas, those of outputs and of parameters too. */
  get mayHaveKinks(): boolean {
    return this.tape.differentiatedStages.filter(isFormulaStage).some(({ kernel }) => kernel.nodes.some(isNotSmooth));
  }

  get usesTime(): boolean {
    return this.stages.some((stage) => timeOf(stage) !== undefined);
  }

  /** `values` is the tape, with its parameters in place. */
  pulseTimes(values: Float64Array): number[] {
    return this.stages.flatMap((stage) => {
      const { variables, results, parsed } = stage.kernel;
      const time = timeOf(stage);
      if (!time) return [];
      const fixed = variables.flatMap((own, k) =>
        parsed.changing.has(own) ? [] : [[own, values[stage.inputs[k]]] as const],
      );
      return pulseTimesOf(results, time, new Map(fixed));
    });
  }

  /** The same tape, moving along some switches. Only a system that is nothing but formulas can. */
  sliding(slides: readonly Slide[]): Tape {
    const { tape, whole } = this;
    if (!whole || slides.length === 0) return tape;
    const rateOfSlot = new Map(Array.from(tape.state, (slot, i) => [slot, tape.layout.rates[i] - whole.start]));
    const rates = whole.kernel.variables.flatMap((own, k): [Expression, number | undefined][] => {
      const slot = whole.inputs[k];
      return rateOfSlot.has(slot) || slot === TIME_SLOT ? [[own, rateOfSlot.get(slot)]] : [];
    });
    const kernel = slides.reduce((before, slide) => before.sliding(slide, rates), whole.kernel as FormulaKernel);
    if (!this.slidingTapes.has(kernel)) {
      const stage = new KernelStage(kernel, whole.inputs, 1, whole.start);
      const stages = tape.layout.stages.map((own) => (own === whole ? stage : own));
      this.slidingTapes.set(kernel, new Tape({ ...tape.layout, stages }));
    }
    return this.slidingTapes.get(kernel) as Tape;
  }
}

/** The variable that stands for time, if the formulas use it. */
function timeOf({ kernel, inputs }: FormulaStage): Expression | undefined {
  const time = kernel.variables[inputs.indexOf(TIME_SLOT)];
  return kernel.nodes.includes(time) ? time : undefined;
}
