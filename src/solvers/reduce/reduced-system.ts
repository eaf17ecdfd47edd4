import { LeastSquares } from "../../linalg/least-squares.js";
import type { Matrix } from "../../linalg/matrix.js";
import { addScaled, dot, maxNorm, unitVector } from "../../linalg/vector.js";
import { Restriction } from "../../model/restriction.js";
import type { System } from "../../model/system.js";
import type { TapeSystem } from "../../model/tape-system.js";

export interface ReducedState {
  readonly coefficients: Float64Array;
  /** The root mean square of the sampled equations, each over its variable's scale. */
  readonly residual: number;
  readonly outputs: Float64Array;
  /** d(outputs)/d(parameter), for a parameter by index. */
  gradient(input: number): Float64Array;
}

const MOST_ITERATIONS = 30;

/** The least-squares solver of a tall matrix A, given by its columns, by the seminormal equations RᵀRx = Aᵀb. */
function solverOf(columns: readonly Float64Array[]): (b: Float64Array) => Float64Array {
  const [factors, row] = [new LeastSquares(columns.length), new Float64Array(columns.length + 1)];
  for (let i = 0; i < columns[0].length; i++) {
    for (let k = 0; k < columns.length; k++) row[k] = columns[k][i];
    factors.add(row);
  }
  return (b) => factors.unwhitened(factors.whitened(columns.map((column) => dot(column, b))));
}

/**
 * A steady problem confined to a few modes. For new parameters their coefficients minimise the squares of the
 * system's own q at a sample of its equations, by Gauss-Newton: Brooks and Powers' method, with a smooth norm.
 */
export class ReducedSystem {
  private readonly equations: System;
  private readonly results: System;
  private readonly weights: Float64Array;

  /** The rows of `basis` are the modes, in the units of the state. */
  constructor(system: TapeSystem, basis: Matrix, sample: readonly number[]) {
    const { rates, outputs } = system.tape.layout;
    const restriction = new Restriction(system);
    const sampled = Int32Array.from(sample, (row) => rates[row]);
    this.equations = restriction.to(sampled, basis);
    this.results = restriction.to(outputs, basis);
    this.weights = Float64Array.from(sample, (row) => 1 / system.scale[row]);
  }

  /** Undefined if the iteration does not settle. */
  solve(parameters: System["parameters"], guess: Float64Array): ReducedState | undefined {
    const equations = this.equations.withParameters(parameters);
    const coefficients = guess.slice();
    const weighted = (values: Float64Array): Float64Array => values.map((value, i) => -value * this.weights[i]);
    const linearised = (): ((b: Float64Array) => Float64Array) => {
      const linear = equations.linearise(0, coefficients);
      return solverOf(
        Array.from(guess, (_, k) =>
          weighted(linear.forward({ state: unitVector(guess.length, k) }).outputs).map((value) => -value),
        ),
      );
    };
    let project = linearised();
    // A Jacobian is kept for as long as it makes the steps shrink fast.
    for (let iteration = 0, last = Infinity; iteration < MOST_ITERATIONS; iteration++) {
      const residual = weighted(equations.outputs(0, coefficients));
      const step = project(residual);
      const size = maxNorm(step) / maxNorm(coefficients);
      const rms = Math.sqrt(dot(residual, residual) / residual.length);
      if (!Number.isFinite(size)) return undefined;
      addScaled(coefficients, 1, step);
      if (size < 1e-13 + 1e-6 * rms) {
        const results = this.results.withParameters(parameters);
        const gradient = (input: number): Float64Array => {
          const change = { parameters: unitVector(Object.keys(equations.parameters).length, input) };
          const state = linearised()(weighted(equations.linearise(0, coefficients).forward(change).outputs));
          return results.linearise(0, coefficients).forward({ ...change, state }).outputs;
        };
        return { coefficients, residual: rms, outputs: results.outputs(0, coefficients), gradient };
      }
      if (size > 0.02 * last || (iteration === 0 && size > 1e-3)) project = linearised();
      last = size;
    }
    return undefined;
  }
}
