import type { Mass } from "../linalg/mass.js";
import type { Site } from "../linalg/sites.js";
import { type Field, slotRange } from "./field.js";
import type { Stage } from "./stage.js";
import {
  type Arguments,
  type Branch,
  changeParameters,
  type FormulaFacts,
  type Switches,
  type System,
} from "./system.js";
import { gather, scatter, type Tape, TIME_SLOT } from "./tape.js";
import { TapeDerivatives } from "./tape-derivatives.js";
import { TapeFormulas } from "./tape-formulas.js";

/** After this many evaluations of q its stages are specialised, which takes as long as some hundreds of them. */
const HOT = 1500;
/** A smaller system spends its time between the stages, and not in them. */
const LEAST_SPECIALISED = 500;
const NO_STAGES: readonly Stage[] = [];

/** The system that a model builds. */
export class TapeSystem implements System {
  readonly derivatives = "autodiff";
  readonly size: number;
  readonly cost: number;
  readonly scale: Float64Array;
  readonly switches: Switches | undefined;
  readonly formulas: FormulaFacts | undefined;
  private readonly values: Float64Array;
  /** The whole tape at the last point inspected. A solution is looked at many times over. */
  private inspected: Float64Array | undefined;
  private evaluations = 0;
  private specialised: (() => void)[] | undefined;

  constructor(
    readonly tape: Tape,
    readonly parameters: Readonly<Record<string, number>>,
    readonly outputNames: readonly string[],
    private readonly held?: { readonly branch: Branch; readonly free: TapeSystem },
  ) {
    this.size = tape.state.length;
    this.cost = tape.rateStages.reduce((sum, stage) => sum + stage.cost, 3 * this.size);
    this.values = tape.layout.initialValues.slice();
    scatter(this.values, tape.layout.parameters, Object.values(parameters));
    for (const stage of tape.fixedStages) stage.evaluate(this.values);
    this.scale =
      held?.free.scale ??
      this.stateFrom(tape.layout.blocks.map(({ slots, scale }) => [slots, new Float64Array(slots.length).fill(scale)]));
    const formulas = TapeFormulas.of(tape);
    if (held) scatter(this.values, formulas.sides, held.branch.sides);
    this.switches = formulas.switches.length > 0 ? this.switchesOf(formulas) : undefined;
    this.formulas = this.factsOf(formulas);
  }

  get sites(): readonly Site[] | undefined {
    return this.tape.sites;
  }

  get auxiliaryOutputs(): ReadonlySet<string> {
    return this.tape.layout.auxiliaryOutputs;
  }

  get mass(): Mass | undefined {
    return this.tape.layout.mass;
  }

  get mayHaveKinks(): boolean {
    return TapeFormulas.of(this.tape).mayHaveKinks;
  }

  nameOf(index: number): string {
    const { blocks } = this.tape.layout;
    const slot = this.tape.state[index];
    const block = blocks[index]?.slots[0] === slot ? blocks[index] : blocks.find(({ slots }) => slots.includes(slot));
    if (!block) throw new RangeError(`nameOf: the state has no component ${index}`);
    return block.slots.length === 1 ? block.name : `${block.name}[${block.slots.indexOf(slot)}]`;
  }

  rate(time: number, state: Float64Array, out: Float64Array): void {
    if (this.fault(time, state)) out.fill(Number.NaN);
    else gather(this.values, this.tape.layout.rates, out);
  }

  fault(time: number, state: Float64Array): string | undefined {
    const { values, tape } = this;
    if (++this.evaluations === HOT && this.size >= LEAST_SPECIALISED)
      this.specialised = tape.rateStages.map((stage) => stage.specialisedTo(values));
    this.run(this.specialised ? NO_STAGES : tape.rateStages, time, state);
    if (this.specialised) for (const stage of this.specialised) stage();
    for (const { slots, fault } of this.tape.layout.requirements) {
      for (let i = 0; i < slots.length; i++) if (!(values[slots[i]] > 0)) return fault;
    }
    return undefined;
  }

  outputs(time: number, state: Float64Array): Float64Array {
    return gather(this.run(this.tape.outputStages, time, state), this.tape.layout.outputs);
  }

  linearise(time: number, state: Float64Array): TapeDerivatives {
    return new TapeDerivatives(this.tape, this.values, time, state);
  }

  withParameters(changes: Readonly<Record<string, number>>): TapeSystem {
    const { tape, held } = this;
    const moved = held && { ...held, free: held.free.withParameters(changes) };
    return new TapeSystem(tape, changeParameters(this.parameters, changes), this.outputNames, moved);
  }

  /** Runs the whole model at a state, and returns a reader of any of its fields. */
  inspect(time: number, state: Float64Array): (field: Field) => Float64Array {
    const values = this.inspectedAt(time, state) ?? this.run(this.tape.varyingStages, time, state).slice();
    this.inspected = values;
    return (field) => gather(values, field);
  }

  /** A state from the values of fields that cover it. Their slots outside the state are passed over. */
  stateFrom(fields: readonly (readonly [Field, ArrayLike<number>])[]): Float64Array {
    const values = new Float64Array(this.values.length);
    for (const [field, source] of fields) scatter(values, field, source);
    return gather(values, this.tape.state);
  }

  private switchesOf({ switches: list, sides, conditions }: TapeFormulas): Switches {
    const free = this.held?.free ?? this;
    return {
      list,
      free,
      branch: this.held?.branch ?? { sides: gather(this.values, sides), slides: [] },
      on: (branch) =>
        new TapeSystem(TapeFormulas.of(free.tape).sliding(branch.slides), this.parameters, this.outputNames, {
          branch,
          free,
        }),
      conditions: (time, state) => gather(this.run(this.tape.rateStages, time, state), conditions),
      slopes: (time, state, direction) => this.linearise(time, state).slopes(conditions, direction),
    };
  }

  private factsOf(formulas: TapeFormulas): FormulaFacts | undefined {
    if (!formulas.whole) return undefined;
    const { tape, values } = this;
    const { kernel, inputs, start } = formulas.whole;
    const bounds = new Float64Array(values.length);
    const both = new Float64Array(2 * inputs.length);
    const places = slotRange(0, both.length);
    const alongside = ({ state, parameters, time = 0 }: Partial<Arguments>): Float64Array => {
      bounds.fill(0)[TIME_SLOT] = time;
      if (state) scatter(bounds, tape.state, state);
      if (parameters) scatter(bounds, tape.layout.parameters, parameters);
      gather(bounds, inputs, gather(values, inputs, both).subarray(inputs.length));
      return both;
    };
    return {
      get usesTime() {
        return formulas.usesTime;
      },
      get pulseTimes() {
        return formulas.pulseTimes(values);
      },
      outputErrors: (time, state, errors) => this.linearise(time, state).outputErrors(errors),
      roundOff: (time, state, out, direction) => {
        this.run(NO_STAGES, time, state);
        if (direction) kernel.tangentRoundOff(alongside(direction), places, 1, bounds, start);
        else kernel.roundOff(values, inputs, 1, bounds, start);
        gather(bounds, tape.layout.rates, out);
      },
    };
  }

  private inspectedAt(time: number, state: Float64Array): Float64Array | undefined {
    const { inspected } = this;
    const slots = this.tape.state;
    if (inspected?.[TIME_SLOT] !== time) return undefined;
    for (let i = 0; i < slots.length; i++) if (inspected[slots[i]] !== state[i]) return undefined;
    return inspected;
  }

  private run(stages: readonly Stage[], time: number, state: Float64Array): Float64Array {
    const { values } = this;
    values[TIME_SLOT] = time;
    if (this.tape.isStateAdjacent && state.length === this.size) values.set(state, this.tape.state[0]);
    else scatter(values, this.tape.state, state);
    for (let k = 0; k < stages.length; k++) stages[k].evaluate(values);
    return values;
  }
}
