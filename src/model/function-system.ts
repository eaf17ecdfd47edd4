import type { Mass } from "../linalg/mass.js";
import { fromDense, multiplySparseTransposed, type SparseMatrix } from "../linalg/sparse.js";
import { addScaled, dot, unitVector } from "../linalg/vector.js";
import { ColouredDifferences } from "./coloured-differences.js";
import { CENTRAL_STEP, differenced, influences, ONE_SIDED_STEP, unevenShare } from "./differences.js";
import { slotRange } from "./field.js";
import { InputError } from "./input-error.js";
import { type MassDefinition, massFrom } from "./mass-definition.js";
import { type ColouredPattern, type PatternDefinition, patternFrom } from "./stated-pattern.js";
import { type Arguments, changeParameters, type Linearisation, type System, type Values } from "./system.js";

type Parameters = Readonly<Record<string, number>>;

/** A system given by plain functions. Its derivatives are finite differences. */
export interface FunctionDefinition {
  /** The number of variables, or their names. */
  readonly variables: number | readonly string[];
  /** Returns q. It may return the same array every time, and may overwrite `state`. */
  readonly rate: (time: number, state: Float64Array, parameters: Parameters) => ArrayLike<number>;
  readonly parameters?: Parameters;
  readonly outputs?: Readonly<Record<string, (time: number, state: Float64Array, parameters: Parameters) => number>>;
  /** The typical magnitude of the variables, or of each. Default 1. */
  readonly scale?: number | ArrayLike<number>;
  /** A constant matrix M, which makes the equations M dx/dt = q. A row of zeros makes a constraint. */
  readonly mass?: MassDefinition;
  /** Which variables each rate reads. With it the Jacobian is sparse, and costs a few calls of `rate`. */
  readonly pattern?: PatternDefinition;
}

export class FunctionSystem implements System {
  readonly derivatives = "finite-difference";
  readonly size: number;
  readonly scale: Float64Array;
  readonly parameters: Parameters;
  readonly outputNames: readonly string[];
  readonly mass: Mass | undefined;
  /** A copy, which later changes to the caller's own do not reach. */
  private readonly definition: FunctionDefinition;
  private readonly pattern: ColouredPattern | undefined;
  private readonly copy: Float64Array;

  /** The mass matrix and the pattern of an `original` are shared, and not worked out again. */
  constructor(definition: FunctionDefinition, original?: FunctionSystem) {
    const { variables, scale = 1, parameters = {}, outputs = {} } = definition;
    this.size = typeof variables === "number" ? variables : variables?.length;
    if (!(Number.isInteger(this.size) && this.size > 0))
      throw new InputError("needs their number, or a list of their names.", "variables");
    this.scale = new Float64Array(this.size).map((_, i) => (typeof scale === "number" ? scale : scale[i]));
    if (!this.scale.every((value) => value > 0))
      throw new InputError("needs a positive number, or one for each variable.", "scale");
    this.parameters = Object.freeze({ ...parameters });
    this.outputNames = Object.keys(outputs);
    this.definition = {
      variables: typeof variables === "number" ? variables : [...variables],
      rate: definition.rate.bind(definition),
      outputs: { ...outputs },
      scale: this.scale,
    };
    const names = (): string[] => Array.from(this.scale, (_, i) => this.nameOf(i));
    this.mass = original?.mass ?? (definition.mass && massFrom(definition.mass, names()));
    this.pattern = definition.pattern === undefined ? original?.pattern : patternFrom(definition.pattern, this.size);
    this.copy = new Float64Array(this.size);
  }

  get hasPattern(): boolean {
    return this.pattern !== undefined;
  }

  nameOf(index: number): string {
    const { variables } = this.definition;
    return typeof variables === "number" ? `x[${index}]` : variables[index];
  }

  rate(time: number, state: Float64Array, out: Float64Array): void {
    this.copy.set(state);
    const rates = this.definition.rate(time, this.copy, this.parameters);
    if (rates?.length !== this.size)
      throw new InputError(`must return ${this.size} numbers, one for each variable.`, "rate");
    out.set(rates);
  }

  fault(): undefined {
    return undefined;
  }

  outputs(time: number, state: Float64Array): Float64Array {
    return Float64Array.from(Object.values(this.definition.outputs ?? {}), (output) =>
      output(time, state.slice(), this.parameters),
    );
  }

  withParameters(changes: Parameters): FunctionSystem {
    return new FunctionSystem({ ...this.definition, parameters: changeParameters(this.parameters, changes) }, this);
  }

  linearise(time: number, at: Float64Array, floor: Float64Array = this.scale): Linearisation {
    const state = at.slice();
    const magnitudes = state.map((value, i) => Math.max(Math.abs(value), floor[i]) || this.scale[i]);
    const { pattern } = this;
    const jacobian = (): SparseMatrix =>
      pattern
        ? new ColouredDifferences(this, pattern, time, state, magnitudes).jacobian()
        : this.denseJacobian(time, state, magnitudes);
    let kept: SparseMatrix | undefined;
    const sparseGradient = ({ rates, outputs }: Partial<Values>): Float64Array => {
      const gradient = outputs ? this.gradientOfOutputs(outputs, time, state, magnitudes) : new Float64Array(this.size);
      if (rates) {
        kept ??= jacobian();
        addScaled(gradient, 1, multiplySparseTransposed(kept, rates));
      }
      return gradient;
    };
    const forward = (direction: Partial<Arguments>): Values => this.along(direction, time, state, magnitudes);
    const backward = ({ rates, outputs }: Partial<Values>): Arguments => {
      const weighted = (direction: Partial<Arguments>): number => {
        const change = forward(direction);
        return dot(rates ?? [], change.rates) + dot(outputs ?? [], change.outputs);
      };
      const byEach = (count: number, part: "state" | "parameters"): Float64Array =>
        new Float64Array(count).map((_, k) => weighted({ [part]: unitVector(count, k) }));
      return {
        state: pattern ? sparseGradient({ rates, outputs }) : byEach(this.size, "state"),
        parameters: byEach(Object.keys(this.parameters).length, "parameters"),
        time: weighted({ time: 1 }),
      };
    };
    return { jacobian, forward, backward };
  }

  /** Of a weighted sum of the outputs. They state no pattern, so the variables that they read are searched for. */
  private gradientOfOutputs(
    weights: Float64Array,
    time: number,
    state: Float64Array,
    magnitudes: Float64Array,
  ): Float64Array {
    const wanted = Object.values(this.definition.outputs ?? {}).flatMap((output, k) =>
      weights[k] ? { output, k } : [],
    );
    const gradient = new Float64Array(this.size);
    const stepOf = (j: number): number => CENTRAL_STEP * unevenShare(j) * magnitudes[j];
    for (const { output, k } of wanted) {
      const changeBy = (some: ArrayLike<number>): number => {
        const [ahead, behind] = [state.slice(), state.slice()];
        for (let e = 0; e < some.length; e++) {
          ahead[some[e]] += stepOf(some[e]);
          behind[some[e]] -= stepOf(some[e]);
        }
        return output(time, ahead, this.parameters) - output(time, behind, this.parameters);
      };
      for (const j of influences(slotRange(0, this.size), (some) => changeBy(some) !== 0))
        gradient[j] += (weights[k] * changeBy([j])) / (2 * stepOf(j));
    }
    return gradient;
  }

  private denseJacobian(time: number, state: Float64Array, magnitudes: Float64Array): SparseMatrix {
    const { size } = this;
    const [base, moved, entries] = [new Float64Array(size), new Float64Array(size), new Float64Array(size * size)];
    this.rate(time, state, base);
    for (let j = 0; j < size; j++) {
      const value = state[j];
      // At the edge of q's domain, the difference is taken on the other side.
      for (const side of [1, -1]) {
        state[j] = value + side * ONE_SIDED_STEP * magnitudes[j];
        this.rate(time, state, moved);
        if (moved.every(Number.isFinite)) break;
      }
      for (let i = 0; i < size; i++) entries[i * size + j] = (moved[i] - base[i]) / (state[j] - value);
      state[j] = value;
    }
    return fromDense(size, entries);
  }

  private along(direction: Partial<Arguments>, time: number, state: Float64Array, magnitudes: Float64Array): Values {
    const {
      state: byState = new Float64Array(this.size),
      parameters = new Float64Array(Object.keys(this.parameters).length),
      time: byTime = 0,
    } = direction;
    const both = (system: System, when: number, where: Float64Array): number[] => {
      const rates = new Float64Array(this.size);
      system.rate(when, where, rates);
      return [...rates, ...system.outputs(when, where)];
    };
    const slopes = differenced(both, [this, time, state], { state: byState, parameters, time: byTime }, magnitudes);
    return { rates: slopes.subarray(0, this.size), outputs: slopes.subarray(this.size) };
  }
}
