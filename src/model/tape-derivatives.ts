import type { SparseMatrix } from "../linalg/sparse.js";
import { SparseRows } from "./sparse-rows.js";
import type { Stage } from "./stage.js";
import type { Arguments, Linearisation, Values } from "./system.js";
import { gather, scatter, type Tape, TIME_SLOT } from "./tape.js";

/** The chain rule over a tape's stages: as a matrix, forwards and backwards. */
export class TapeDerivatives implements Linearisation {
  private readonly rows: SparseRows;
  private readonly work: Float64Array;
  private values: Float64Array;
  private readonly isLinearised = new Set<readonly Stage[]>();

  constructor(private readonly tape: Tape) {
    const slots = tape.layout.initialValues.length;
    this.rows = new SparseRows(slots, tape.state);
    this.work = new Float64Array(slots);
    this.values = new Float64Array(slots);
  }

  /** Moves to a new point. The fixed stages must have run on `values`; the others run when they are needed. */
  moveTo(values: Float64Array): void {
    this.values.set(values);
    this.isLinearised.clear();
  }

  jacobian(): SparseMatrix {
    this.rows.reset();
    for (const stage of this.linearised(this.tape.rateStages)) stage.chain(this.rows);
    return this.rows.matrixOf(this.tape.layout.rates);
  }

  forward({ state, parameters, time = 0 }: Partial<Arguments>): Values {
    const { tape, work } = this;
    work.fill(0);
    work[TIME_SLOT] = time;
    if (state) scatter(work, tape.state, state);
    if (parameters) scatter(work, tape.layout.parameters, parameters);
    for (const stage of this.linearised(tape.differentiatedStages)) stage.forward(work);
    return { rates: gather(work, tape.layout.rates), outputs: gather(work, tape.layout.outputs) };
  }

  backward({ rates, outputs }: Partial<Values>): Arguments {
    const { tape, work } = this;
    work.fill(0);
    for (let i = 0; rates && i < rates.length; i++) work[tape.layout.rates[i]] += rates[i];
    for (let i = 0; outputs && i < outputs.length; i++) work[tape.layout.outputs[i]] += outputs[i];
    for (const stage of this.linearised(tape.differentiatedStages).toReversed()) stage.backward(work);
    return { state: gather(work, tape.state), parameters: gather(work, tape.layout.parameters), time: work[TIME_SLOT] };
  }

  private linearised(stages: readonly Stage[]): readonly Stage[] {
    if (this.isLinearised.has(stages)) return stages;
    for (const stage of stages) {
      stage.evaluate(this.values);
      stage.linearise(this.values);
    }
    this.isLinearised.add(stages);
    return stages;
  }
}
