import type { Discretisation, Grid, Instant } from "../../accuracy/discretisation.js";
import { LinearSolver } from "../../linalg/linear-solver.js";
import { dot, maxNorm } from "../../linalg/vector.js";
import { mapValues } from "../../model/field.js";
import { byName } from "../../model/kernel.js";
import { jacobianToSolve } from "../../model/system.js";
import type { TapeSystem } from "../../model/tape-system.js";
import type { AxisBasis } from "../../spectral/axes.js";
import { resample } from "../../spectral/basis.js";
import { dataError, SAMPLED_TIMES, timeAt } from "./data.js";
import type { PdeSpec } from "./schema.js";
import type { Statement } from "./statement.js";
import { illPosedVariables, partialsAt } from "./symbol.js";
import { initialSystem, type PdeSystem, pdeSystem } from "./system.js";

type Values = Record<string, Float64Array>;
export type Sizes = Readonly<Record<string, number>>;

/** A field that has fallen below this share of its typical size is judged against that. */
const LEAST_SHARE = 1e-2;

/** A case on one grid. */
export class PdeOnGrid implements Discretisation {
  readonly isGuessNear = true;
  readonly built: PdeSystem;
  readonly system: TapeSystem;
  readonly variables: readonly Int32Array[];
  private start: TapeSystem | undefined;
  private missed: number | undefined;

  constructor(
    private readonly statement: Statement,
    private readonly spec: PdeSpec,
    readonly grid: Grid,
    readonly axes: readonly AxisBasis[],
    private readonly scales: Sizes,
  ) {
    this.built = pdeSystem(statement, spec, axes, scales);
    this.system = this.built.system;
    const owners = this.stateOf((_, j) => new Float64Array(this.built.mesh.size).fill(j));
    const components = new Int32Array(owners.length).map((_, i) => i);
    this.variables = statement.variables.map((_, j) => components.filter((i) => owners[i] === j));
  }

  /** A steady equation may be written with either sign, and only one of them leads anywhere in time. */
  get isFollowed(): boolean {
    return !illPosedVariables(this.statement, this.built, this.system.inspect(0, this.firstGuess()), 1);
  }

  /** The share of the case's sources, coefficients and given values that this grid leaves out. */
  get dataError(): number {
    this.missed ??= dataError(this.statement, this.spec, this.grid, this.axes);
    return this.missed;
  }

  valuesAt({ time, state }: Instant): Values {
    return mapValues(this.built.variables, (field) => this.system.inspect(time, state)(field));
  }

  firstGuess(): Float64Array {
    const [start, values] = this.initial();
    start.rate(timeAt(this.spec, 0), values.slice(), values);
    return this.stateOfAll(values);
  }

  guessSlope(input: string): Float64Array {
    const [start, zeros] = this.initial();
    if (!Object.hasOwn(start.parameters, input))
      return this.stateOf((name) => zeros.map(() => Number(input === `initial.${name}`)));
    const parameters = Float64Array.from(Object.keys(start.parameters), (name) => Number(name === input));
    return this.stateOfAll(start.linearise(timeAt(this.spec, 0), zeros).forward({ parameters }).rates);
  }

  adopt(source: PdeOnGrid, state: Float64Array): Float64Array {
    const values = this.takenFrom(source, { time: 0, state });
    return this.stateOf((name) => values[name]);
  }

  /** The root mean square of the difference, for the variable in which it is the largest share. */
  distance(own: Instant, source: PdeOnGrid, other: Instant): number {
    const [values, others, weights] = [
      this.valuesAt(own),
      this.takenFrom(source, other),
      this.built.mesh.blocks[0].weights(),
    ];
    return maxNorm(
      this.statement.variables.map((name) => {
        const squares = values[name].map((value, i) => ((value - others[name][i]) / this.scales[name]) ** 2);
        const size = Math.max(maxNorm(values[name]) / this.scales[name], 1);
        return Math.sqrt(Math.abs(dot(weights, squares))) / size;
      }),
    );
  }

  roughness(state: Float64Array, time = 0): number[] {
    const [block] = this.built.mesh.blocks;
    const fields = Object.entries(this.valuesAt({ time, state }));
    const sizes = fields.map(([name, values]) => Math.max(maxNorm(values), LEAST_SHARE * this.scales[name]));
    return this.grid.map((_, d) => maxNorm(fields.map(([, values], j) => block.meanTail(values, d) / sizes[j])));
  }

  /** What each output would gain if every field under it changed by its own mean size. It may itself be zero by symmetry. */
  outputScalesAt(time: number, state: Float64Array): Record<string, number> {
    const { built, system, statement } = this;
    const read = system.inspect(time, state);
    const meanSize = (values: Float64Array): number =>
      values.reduce((sum, value) => sum + (Number.isFinite(value) ? Math.abs(value) : 0), 0) / values.length;
    const sizes = statement.outputs.inputs.map((name) =>
      statement.integrands.has(name) ? meanSize(read(built.integrands[name])) : 0,
    );
    const rows = partialsAt(statement.outputs, built, read, 0);
    return byName(
      system.outputNames,
      rows.map((row) =>
        row.reduce((sum, slope, k) => sum + (Number.isFinite(slope) ? Math.abs(slope) * sizes[k] : 0), 0),
      ),
    );
  }

  /**
   * The size of each variable's given values. One that has none takes that of the change that a linearly implicit
   * step over the whole span would make.
   */
  typicalSizes(): Sizes {
    const { system, spec, statement } = this;
    const times = SAMPLED_TIMES.map((share) => timeAt(spec, share));
    const sizesOf = (states: readonly Float64Array[]): number[] => {
      const all = times.map((time, k) => this.valuesAt({ time, state: states[k] }));
      return statement.variables.map((name) =>
        maxNorm(all.map((values) => maxNorm(values[name].filter(Number.isFinite)))),
      );
    };
    const start = this.firstGuess();
    const given = sizesOf(times.map(() => start));
    const stepped = (time: number): Float64Array => {
      const [solver, rate] = [new LinearSolver(system), new Float64Array(system.size)];
      system.rate(time, start, rate);
      solver.factor(jacobianToSolve(system, time, start), spec.span ? 1 / (spec.span[1] - spec.span[0]) : 0);
      return solver.solve(rate, 1e-2);
    };
    const reached = given.every(Boolean) ? given : sizesOf(times.map(stepped));
    const others = maxNorm([...given, ...reached]) || 1;
    return byName(
      statement.variables,
      given.map((size, j) => size || (reached[j] > 1e-30 * others ? reached[j] : others)),
    );
  }

  private initial(): [TapeSystem, Float64Array] {
    this.start ??= initialSystem(this.statement, this.spec, this.built.mesh);
    return [this.start, new Float64Array(this.start.size)];
  }

  private takenFrom(source: PdeOnGrid, instant: Instant): Values {
    const nodes = this.axes.map((axis) => axis.nodes);
    return mapValues(source.valuesAt(instant), (values) => resample(source.axes, values, nodes));
  }

  private stateOf(values: (name: string, index: number) => Float64Array): Float64Array {
    return this.system.stateFrom(
      this.statement.variables.map((name, j) => [this.built.variables[name], values(name, j)]),
    );
  }

  /** From the values of one variable after another. */
  private stateOfAll(values: Float64Array): Float64Array {
    return this.stateOf((_, j) => values.subarray(j * this.built.mesh.size));
  }
}
