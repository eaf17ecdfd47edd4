import type { SparseMatrix } from "../linalg/sparse.js";
import { SparseRows } from "./sparse-rows.js";
import type { Stage } from "./stage.js";
import type { Arguments, Linearisation, Values } from "./system.js";
import { gather, scatter, type Tape, TIME_SLOT } from "./tape.js";

/**
 * The chain rule over a tape's stages: as a matrix, forwards and backwards. A stage is linearised only when a sweep
 * first reaches it with something other than zeros.
 */
export class TapeDerivatives implements Linearisation {
  private readonly rows: SparseRows;
  private readonly work: Float64Array;
  private readonly values: Float64Array;
  /** By a stage's first slot. */
  private readonly isLinearised: Uint8Array;
  private isEvaluated = false;

  constructor(private readonly tape: Tape) {
    const slots = tape.layout.initialValues.length;
    this.rows = new SparseRows(slots, tape.state);
    this.work = new Float64Array(slots);
    this.values = new Float64Array(slots);
    this.isLinearised = new Uint8Array(slots);
  }

  /** Moves to a new point. The fixed stages must have run on `values`; the others run when they are needed. */
  moveTo(values: Float64Array): void {
    this.values.set(values);
    this.isLinearised.fill(0);
    this.isEvaluated = false;
  }

  jacobian(): SparseMatrix {
    this.rows.reset();
    for (const stage of this.tape.rateStages) this.linearised(stage).chain(this.rows);
    return this.rows.matrixOf(this.tape.layout.rates);
  }

  forward(direction: Partial<Arguments>): Values {
    const { rates, outputs } = this.tape.layout;
    const tangents = this.tangents(direction);
    return { rates: gather(tangents, rates), outputs: gather(tangents, outputs) };
  }

  /** The derivative of every slot along a direction. It holds until the next is taken. */
  tangents({ state, parameters, time = 0 }: Partial<Arguments>): Float64Array {
    const { tape, work } = this;
    work.fill(0);
    work[TIME_SLOT] = time;
    if (state) scatter(work, tape.state, state);
    if (parameters) scatter(work, tape.layout.parameters, parameters);
    for (const stage of tape.differentiatedStages) {
      if (stage.inputs.some((slot) => work[slot] !== 0)) this.linearised(stage).forward(work);
    }
    return work;
  }

  backward({ rates, outputs }: Partial<Values>): Arguments {
    const { tape, work } = this;
    work.fill(0);
    for (let i = 0; rates && i < rates.length; i++) work[tape.layout.rates[i]] += rates[i];
    for (let i = 0; outputs && i < outputs.length; i++) work[tape.layout.outputs[i]] += outputs[i];
    for (const stage of tape.differentiatedStages.toReversed()) {
      const weights = work.subarray(stage.start, stage.start + stage.length);
      if (weights.some((weight) => weight !== 0)) this.linearised(stage).backward(work);
    }
    return { state: gather(work, tape.state), parameters: gather(work, tape.layout.parameters), time: work[TIME_SLOT] };
  }

  private linearised(stage: Stage): Stage {
    if (!this.isEvaluated) for (const each of this.tape.varyingStages) each.evaluate(this.values);
    this.isEvaluated = true;
    if (!this.isLinearised[stage.start]) stage.linearise(this.values);
    this.isLinearised[stage.start] = 1;
    return stage;
  }
}
