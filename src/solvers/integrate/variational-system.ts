import { type Mass, repeatedMass } from "../../linalg/mass.js";
import { countEntries, type Jacobian, type SparseMatrix } from "../../linalg/sparse.js";
import { withCopies } from "../../linalg/state-copies.js";
import { maxNorm } from "../../linalg/vector.js";
import { byName } from "../../model/kernel.js";
import {
  type Arguments,
  type FormulaFacts,
  jacobianToSolve,
  type Linearisation,
  type Switches,
  type System,
  type Values,
} from "../../model/system.js";
import { consistentState, velocityOf } from "../constraints.js";
import { freed } from "./branches.js";

/** An input to differentiate by: a parameter of that name, if the system has one, and otherwise only of the start. */
export interface Input {
  readonly name: string;
  /** Its typical magnitude. */
  readonly size: number;
}

/** A system together with s = dx/d(input) for each input, which obeys ds/dτ = J s + ∂q/∂(input). */
export class VariationalSystem implements System {
  readonly size: number;
  readonly scale: Float64Array;
  readonly cost: number | undefined;
  readonly mass: Mass | undefined;
  readonly parameters: System["parameters"];
  readonly outputNames: System["outputNames"];
  readonly derivatives: System["derivatives"];
  /** For each input, the rate at which each parameter changes with it. */
  readonly directions: Float64Array[];
  readonly switches: Switches | undefined;
  readonly formulas: FormulaFacts | undefined;

  constructor(
    readonly base: System,
    readonly inputs: readonly Input[],
    /** The time of the first state. */
    private readonly start: number,
    private readonly free?: VariationalSystem,
  ) {
    const copies = [0, ...inputs.map((_, k) => k + 1)];
    this.size = base.size * copies.length;
    this.scale = this.spread(base.scale);
    this.cost = base.cost && base.cost * (5 + 2 * inputs.length);
    this.mass = free?.mass ?? (base.mass && repeatedMass(base.mass, copies.length));
    ({ parameters: this.parameters, outputNames: this.outputNames, derivatives: this.derivatives } = base);
    this.directions = inputs.map(({ name }) =>
      Float64Array.from(Object.keys(base.parameters), (key) => Number(key === name)),
    );
    this.switches = base.switches && this.switchesOf(base.switches);
    this.formulas = base.formulas && this.factsOf(base.formulas);
  }

  /** The state x, then s for each input. */
  split(all: Float64Array): Float64Array[] {
    const { size } = this.base;
    return Array.from({ length: this.inputs.length + 1 }, (_, k) => all.subarray(k * size, (k + 1) * size));
  }

  /** Magnitudes of x, followed by the like magnitudes of each s. */
  spread(magnitudes: Float64Array): Float64Array {
    const all = new Float64Array(this.size);
    for (const [k, copy] of this.split(all).entries())
      copy.set(magnitudes.map((value) => value / (this.inputs[k - 1]?.size ?? 1)));
    return all;
  }

  nameOf(index: number): string {
    const [name, copy] = [this.base.nameOf(index % this.base.size), Math.floor(index / this.base.size)];
    return copy === 0 ? name : `d${name}/d${this.inputs[copy - 1].name}`;
  }

  rate(time: number, all: Float64Array, out: Float64Array): void {
    const { base } = this;
    const [state, ...changes] = this.split(all);
    base.rate(time, state, out.subarray(0, base.size));
    const linear = base.linearise(time, state);
    for (const [k, change] of changes.entries())
      out.set(linear.forward({ state: change, parameters: this.directions[k] }).rates, (k + 1) * base.size);
    // An infinite partial at the first instant, as that of √x from 0, may well have a finite integral.
    for (let i = base.size; time === this.start && i < out.length; i++) if (!Number.isFinite(out[i])) out[i] = 0;
  }

  fault(time: number, all: Float64Array): string | undefined {
    return this.base.fault(time, this.split(all)[0]);
  }

  outputs(time: number, all: Float64Array): Float64Array {
    return this.base.outputs(time, this.split(all)[0]);
  }

  withParameters(changes: System["parameters"]): VariationalSystem {
    return this.over(this.base.withParameters(changes));
  }

  /** The same inputs, of another system. */
  over(base: System): VariationalSystem {
    return new VariationalSystem(base, this.inputs, this.start);
  }

  linearise(time: number, all: Float64Array, floor?: Float64Array): Linearisation {
    const notOffered = (): never => {
      throw new Error("Sensitivities cannot be differentiated again");
    };
    // Events need the slopes of the outputs, and constraints the drift of x. Those of s are left as zeros.
    const forward = ({ state, ...rest }: Partial<Arguments>): Values => {
      const ofBase = this.base
        .linearise(time, this.split(all)[0])
        .forward({ ...rest, state: state && this.split(state)[0] });
      const rates = new Float64Array(this.size);
      rates.set(ofBase.rates);
      return { ...ofBase, rates };
    };
    const structured = (): Jacobian =>
      this.jacobian(all, (system, state) => jacobianToSolve(system, time, state, floor));
    const jacobian = (): SparseMatrix => {
      const drive = this.jacobian(all, (system, state) => system.linearise(time, state, floor).jacobian());
      return withCopies(drive, drive.diagonalBlock);
    };
    return { jacobian, structured, forward, backward: notOffered };
  }

  private factsOf(facts: FormulaFacts): FormulaFacts {
    const roundOff = (time: number, all: Float64Array, out: Float64Array): void => {
      const [[state, ...changes], [own, ...others]] = [this.split(all), this.split(out)];
      facts.roundOff(time, state, own);
      for (const [k, change] of changes.entries())
        facts.roundOff(time, state, others[k], { state: change, parameters: this.directions[k] });
    };
    return Object.assign(Object.create(facts), { roundOff });
  }

  private switchesOf(switches: Switches): Switches {
    const free = this.free ?? this;
    return {
      ...{ list: switches.list, branch: switches.branch, free },
      on: (branch) => new VariationalSystem(switches.on(branch), this.inputs, this.start, free),
      conditions: (time, all) => switches.conditions(time, this.split(all)[0]),
      slopes: (time, all, { state, ...rest }) =>
        switches.slopes(time, this.split(all)[0], { ...rest, state: state && this.split(state)[0] }),
      jumps: (time, all) => this.jumps(switches, time, all),
    };
  }

  /**
   * A switch's condition g stays zero as an input changes, so its time shifts by −(dg/d input)/(dg/dτ). For that long
   * the state follows the old rate in place of the new, and s jumps by the difference.
   */
  private jumps(switches: Switches, time: number, all: Float64Array): ReturnType<Required<Switches>["jumps"]> {
    const [state, ...changes] = this.split(all);
    const rateOf = (system: System): Float64Array => {
      const rate = velocityOf(system, time, consistentState(system, time, state));
      return rate.some(Number.isNaN) ? velocityOf(freed(system), time, state) : rate;
    };
    const speeds = switches.slopes(time, state, { state: rateOf(this.base), time: 1 });
    const drifts = changes.map((change, k) =>
      switches.slopes(time, state, { state: change, parameters: this.directions[k] }),
    );
    return (index, before, after) => {
      const [old, fresh] = [before, after].map((system) => rateOf((system as VariationalSystem).base));
      for (const [k, change] of changes.entries()) {
        const shift = -drifts[k][index] / speeds[index];
        for (let i = 0; Number.isFinite(shift) && i < change.length; i++) change[i] += shift * (old[i] - fresh[i]);
      }
    };
  }

  /**
   * J stands in every diagonal block. The dependence of ds/dτ on x is a second derivative, which only guides the
   * implicit method's iteration, so a difference of two Jacobians will do for it.
   */
  private jacobian(
    all: Float64Array,
    jacobianOf: (system: System, state: Float64Array) => Jacobian,
  ): SparseMatrix & { diagonalBlock: Jacobian } {
    const { base, size } = this;
    const [state, ...changes] = this.split(all);
    const own = jacobianOf(base, state);
    const count = countEntries(own);
    const [offsets, columns, entries] = [
      new Int32Array(size + 1),
      new Int32Array(changes.length * count),
      new Float64Array(changes.length * count),
    ];
    for (const [k, change] of changes.entries()) {
      const relative = maxNorm(change.map((value, i) => value / (Math.abs(state[i]) + base.scale[i])));
      const step = 1e-5 / Math.max(relative, 1 / this.inputs[k].size);
      const moved = Object.values(base.parameters).map((value, j) => value + step * this.directions[k][j]);
      const ahead = jacobianOf(
        base.withParameters(byName(Object.keys(base.parameters), moved)),
        state.map((value, i) => value + step * change[i]),
      );
      for (let i = 0, to = k * count; i < base.size; i++) {
        for (let e = own.starts[i], there = ahead.starts[i]; e < own.ends[i]; e++, there++, to++) {
          columns[to] = own.columns[e];
          entries[to] = (ahead.entries[there] - own.entries[e]) / step || 0;
        }
        offsets[(k + 1) * base.size + i + 1] = to;
      }
    }
    return { size, starts: offsets.subarray(0, size), ends: offsets.subarray(1), columns, entries, diagonalBlock: own };
  }
}
