// At a steady state q(x, p) = 0, so dx/dp = −J⁻¹ ∂q/∂p. Nothing is differentiated through the iterations that found it.

import { LinearSolver } from "../linalg/linear-solver.js";
import { firstNonFinite, unitVector } from "../linalg/vector.js";
import { SolveFailure } from "../model/failure.js";
import type { Field } from "../model/field.js";
import { byName } from "../model/kernel.js";
import { outputIndex, parameterIndex, type StateLike, toState } from "../model/state.js";
import { jacobianToSolve, type System } from "../model/system.js";
import type { Trace } from "../model/trace.js";

const LINEAR_TOLERANCE = 1e-11;
/** Past this a solve with the Jacobian has no correct digits to speak of. */
const WORST_CONDITION = 1e14;

/** A steady state, with the factors that Newton's method ended on, if they were kept. */
export interface AtRest {
  readonly system: System;
  readonly state: Float64Array;
  readonly factors?: LinearSolver;
}

/** Solves with −J at the steady state itself. Older factors serve as the preconditioner. */
function solverAt({
  system,
  state,
  factors: kept,
}: AtRest): (method: "solve" | "solveTransposed", b: Float64Array) => Float64Array {
  const factors = kept ?? new LinearSolver(system);
  const singular = new SolveFailure(
    "The Jacobian is singular at this steady state, so the adjoint has no solution: the state is one of a family, " +
      "or lies at a fold. Remove the conserved quantity or the redundant equation, or move the parameters.",
  );
  if (!factors.update(jacobianToSolve(system, 0, state))) throw singular;
  // A right side that happens to be consistent would hide a singular matrix from a direct solve, so another is tried.
  if (factors.isDirect && !(factors.condition() < WORST_CONDITION)) throw singular;
  return (method, b) => {
    const x = factors[method](b, LINEAR_TOLERANCE);
    if (firstNonFinite(x) >= 0 && firstNonFinite(b) < 0) throw singular;
    return x;
  };
}

/** Enters a steady state in a trace, as a function of the system's parameters. */
export function tracedSteadyState(
  trace: Trace,
  rest: AtRest,
  parameters: Field = trace.parametersOf(rest.system),
): Field {
  return trace.solved(parameters, rest.state, (weights) => {
    const rates = solverAt(rest)("solveTransposed", weights);
    return rest.system.linearise(0, rest.state).backward({ rates }).parameters;
  });
}

/** dx/dp for each of some parameters, by index. */
export function stateGradients(rest: AtRest, inputs: readonly number[]): Float64Array[] {
  const { system, state } = rest;
  const solve = solverAt(rest);
  const count = Object.keys(system.parameters).length;
  const linear = system.linearise(0, state);
  return inputs.map((input) => solve("solve", linear.forward({ parameters: unitVector(count, input) }).rates));
}

/** d(output)/d(input), by index, a row for each output. It takes one solve for each output or each input, whichever are fewer. */
export function outputGradients(rest: AtRest, outputs: readonly number[], inputs: readonly number[]): Float64Array[] {
  const { system, state } = rest;
  if (inputs.length < outputs.length) {
    const changes = stateGradients(rest, inputs);
    const linear = system.linearise(0, state);
    const count = Object.keys(system.parameters).length;
    const columns = inputs.map(
      (input, k) => linear.forward({ state: changes[k], parameters: unitVector(count, input) }).outputs,
    );
    return outputs.map((output) => Float64Array.from(columns, (column) => column[output]));
  }
  const solve = solverAt(rest);
  const linear = system.linearise(0, state);
  return outputs.map((output) => {
    const weights = unitVector(system.outputNames.length, output);
    const adjoint = solve("solveTransposed", linear.backward({ outputs: weights }).state);
    const { parameters } = linear.backward({ outputs: weights, rates: adjoint });
    return Float64Array.from(inputs, (input) => parameters[input]);
  });
}

/**
 * The derivatives of outputs at a steady state, as `[output][parameter]`; by default all by all. Throws a
 * SolveFailure if the Jacobian is singular there.
 */
export function steadyGradients(
  system: System,
  state: StateLike,
  {
    of = system.outputNames,
    wrt = Object.keys(system.parameters),
  }: { readonly of?: readonly string[]; readonly wrt?: readonly string[] } = {},
): Record<string, Record<string, number>> {
  const outputs = of.map((name) => outputIndex(system, name, "of"));
  const inputs = wrt.map((name) => parameterIndex(system, name, "wrt"));
  const rows = outputGradients({ system, state: toState(system, state, "state") }, outputs, inputs);
  return byName(
    of,
    rows.map((row) => byName(wrt, row)),
  );
}
