import type { Jacobian, SparseMatrix } from "../linalg/sparse.js";
import { ChainRule } from "./chain-rule.js";
import type { Field } from "./field.js";
import type { Stage } from "./stage.js";
import type { Arguments, Linearisation, Values } from "./system.js";
import { gather, scatter, type Tape, TIME_SLOT } from "./tape.js";

/** The partials of a stage that are made for a Jacobian are kept for later sweeps, unless they are more than this. */
const MOST_KEPT = 1e5;

/** The arrays in which a tape is differentiated. All its linearisations use them, each loading its own point first. */
class Workspace {
  readonly chain: ChainRule;
  lowOrderChain: ChainRule | undefined;
  readonly sweep: Float64Array;
  readonly values: Float64Array;
  /** Of each stage that a sweep has reached, with the linearisation that they belong to. */
  readonly partials = new Map<Stage, { owner: TapeDerivatives; entries: Float64Array }>();
  /** The linearisation whose point `values` holds. */
  owner: TapeDerivatives | undefined;

  constructor(tape: Tape) {
    const slots = tape.layout.initialValues.length;
    this.chain = new ChainRule(tape, tape.rateStages);
    [this.sweep, this.values] = [new Float64Array(slots), new Float64Array(slots)];
  }
}

const workspaces = new WeakMap<Tape, Workspace>();

/**
 * The chain rule over a tape's stages at one point: as a matrix, forwards and backwards. A stage is linearised only
 * when a sweep first reaches it with something other than zeros.
 */
export class TapeDerivatives implements Linearisation {
  private readonly workspace: Workspace;
  private readonly state: Float64Array;

  /** Only the constants, parameters and results of fixed stages are read from `fixed`, and those must not change. */
  constructor(
    private readonly tape: Tape,
    private readonly fixed: Float64Array,
    private readonly time: number,
    state: Float64Array,
  ) {
    this.workspace = workspaces.get(tape) ?? new Workspace(tape);
    workspaces.set(tape, this.workspace);
    this.state = state.slice();
  }

  jacobian(): SparseMatrix {
    return this.workspace.chain.jacobian((stage) => this.partialsOf(stage, MOST_KEPT));
  }

  structured(): Jacobian {
    const { workspace, tape } = this;
    if (!tape.rateStages.some(({ lowOrder }) => lowOrder)) return this.jacobian();
    workspace.lowOrderChain ??= new ChainRule(
      tape,
      tape.rateStages.map((own) => own.lowOrder ?? own),
    );
    const exact: Jacobian["exact"] = {
      times: (state) => this.slopes(tape.layout.rates, { state }),
      timesTransposed: (rates) => this.backward({ rates }).state,
      matrix: () => this.jacobian(),
    };
    return { ...workspace.lowOrderChain.jacobian((stage) => this.partialsOf(stage)), exact };
  }

  forward(direction: Partial<Arguments>): Values {
    const { rates, outputs } = this.tape.layout;
    return { rates: this.slopes(rates, direction), outputs: gather(this.workspace.sweep, outputs) };
  }

  /** The derivative of a field along a direction. */
  slopes(field: Field, { state, parameters, time = 0 }: Partial<Arguments>): Float64Array {
    const { tape } = this;
    const tangents = this.workspace.sweep.fill(0);
    tangents[TIME_SLOT] = time;
    if (state) scatter(tangents, tape.state, state);
    if (parameters) scatter(tangents, tape.layout.parameters, parameters);
    for (const stage of tape.differentiatedStages) {
      if (stage.inputs.some((slot) => tangents[slot] !== 0)) stage.forward(this.partialsOf(stage), tangents);
    }
    return gather(tangents, field);
  }

  /** Bounds what errors of these sizes in the state make of the outputs, by a sweep in which no term cancels another. */
  outputErrors(errors: Float64Array): Float64Array {
    const { tape } = this;
    const bounds = this.workspace.sweep.fill(0);
    scatter(bounds, tape.state, errors);
    for (const stage of tape.outputStages) stage.forward(this.partialsOf(stage).map(Math.abs), bounds);
    return gather(bounds, tape.layout.outputs);
  }

  backward({ rates, outputs }: Partial<Values>): Arguments {
    const { layout, differentiatedStages } = this.tape;
    const weights = this.workspace.sweep.fill(0);
    for (let i = 0; rates && i < rates.length; i++) weights[layout.rates[i]] += rates[i];
    for (let i = 0; outputs && i < outputs.length; i++) weights[layout.outputs[i]] += outputs[i];
    return this.sweepBack(differentiatedStages, weights);
  }

  /** The gradient of a weighted sum of any field. */
  gradientOf(field: Field, given: Float64Array): Arguments {
    const weights = this.workspace.sweep.fill(0);
    for (let i = 0; i < field.length; i++) weights[field[i]] += given[i];
    return this.sweepBack(this.tape.layout.stages, weights);
  }

  private sweepBack(stages: readonly Stage[], weights: Float64Array): Arguments {
    for (let k = stages.length - 1; k >= 0; k--) {
      const stage = stages[k];
      let slot = stage.start + stage.length - 1;
      while (slot >= stage.start && weights[slot] === 0) slot--;
      if (slot >= stage.start) stage.backward(this.partialsOf(stage), weights);
    }
    const { layout, state } = this.tape;
    return { state: gather(weights, state), parameters: gather(weights, layout.parameters), time: weights[TIME_SLOT] };
  }

  private partialsOf(stage: Stage, mostKept = Infinity): Float64Array {
    const { values, partials } = this.workspace;
    const kept = partials.get(stage);
    if (kept?.owner === this) return kept.entries;
    if (this.workspace.owner !== this) {
      values.set(this.fixed);
      values[TIME_SLOT] = this.time;
      scatter(values, this.tape.state, this.state);
      for (const each of this.tape.varyingStages) each.evaluate(values);
      this.workspace.owner = this;
    }
    const entries = stage.partials(values, kept?.entries);
    if (kept) kept.owner = this;
    else if (entries.length <= mostKept) partials.set(stage, { owner: this, entries });
    return entries;
  }
}
