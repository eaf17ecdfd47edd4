// Constraints of index 1 (Hairer and Wanner, Solving Ordinary Differential Equations II, §VI.1). With each dependent row
// of M replaced by minus its constraint's row of the Jacobian, M becomes a regular matrix A. That gives the rest.
import { LinearSolver } from "../linalg/linear-solver.js";
import { isConstraint, type Mass, semiExplicitMass } from "../linalg/mass.js";
import { isRegular } from "../linalg/regularity.js";
import {
  byRows,
  forRow,
  type Jacobian,
  multiplySparse,
  multiplySparseTransposed,
  type SparseMatrix,
} from "../linalg/sparse.js";
import { addScaled, unitVector } from "../linalg/vector.js";
import { SolveFailure } from "../model/failure.js";
import { InputError } from "../model/input-error.js";
import { jacobianToSolve, type System } from "../model/system.js";
import { type SteadyEquations, solveSteady } from "./steady.js";
import { addWork, type Work } from "./work.js";

const LINEAR_TOLERANCE = 1e-11;
/** A value below this share of its guess has lost its digits. */
const LOST = 1e-10;
/** Newton's method comes down an exponential by one e-folding in a step, and float64 has about 700 of them. */
const [MOST_ITERATIONS, MOST_ITERATIONS_ON_GRID] = [750, 60];
const FREE_CONSTANT =
  ' If instead a constant can be added to one, as to a potential on a periodic domain, fix it with a small term, as in "p_xx + w - 1e-6*p".';

/** M with no entries in the rows that follow from others. */
function independentRows(mass: Mass): SparseMatrix {
  const { starts, ends } = mass.matrix;
  return { ...mass.matrix, ends: ends.map((end, i) => (isConstraint(mass, i) ? starts[i] : end)) };
}

/** −A, with the structure of the Jacobian that it comes from. */
function negatedA(mass: Mass, { exact, diagonalBlock, ...jacobian }: Jacobian): Jacobian {
  const [weights, kept] = [mass.constraints, independentRows(mass)].map((whole) => ({ ...whole, size: jacobian.size }));
  const combined = (matrix: SparseMatrix): SparseMatrix =>
    byRows(matrix.size, (i, add) => {
      forRow(weights, i, (row, weight) => forRow(matrix, row, (column, entry) => add(column, weight * entry)));
      if (!diagonalBlock) forRow(kept, i, (column, entry) => add(column, -entry));
    });
  return {
    ...combined(jacobian),
    diagonalBlock: diagonalBlock && negatedA(mass, diagonalBlock),
    exact: exact && {
      times: (x) => minus(multiplySparse(weights, exact.times(x)), multiplySparse(kept, x)),
      timesTransposed: (x) =>
        minus(exact.timesTransposed(multiplySparseTransposed(weights, x)), multiplySparseTransposed(kept, x)),
      matrix: () => combined(exact.matrix()),
    },
  };
}

function minus(a: Float64Array, b: Float64Array): Float64Array {
  addScaled(a, -1, b);
  return a;
}

/** The factors of A. Undefined if it is singular. */
function factorConstrained({ scale }: System, mass: Mass, jacobian: Jacobian): LinearSolver | undefined {
  const solver = new LinearSolver({ scale }, { factors: "exact" });
  return solver.factor(negatedA(mass, jacobian), 0) ? solver : undefined;
}

/** The right side of A that has `rates` in its independent rows, and the constraints' share of `drifts` in the others. */
function rightSide(mass: Mass, rates: Float64Array, drifts: Float64Array): Float64Array {
  return multiplySparse(mass.constraints, drifts).map((drift, i) => (isConstraint(mass, i) ? drift : rates[i]));
}

/** Refuses constraints that fix their variables neither at a state nor beside it. */
export function checkIndex(system: System, time: number, state: Float64Array): void {
  const { mass, scale } = system;
  if (!mass?.constraintCount) return;
  const beside = state.map((value, i) => value + 0.01 * (1.5 + Math.sin(1 + i * i)) * (Math.abs(value) || scale[i]));
  const jacobians = [state, beside].map((at) => jacobianToSolve(system, time, at));
  const finite = jacobians
    .map((whole) => whole.diagonalBlock ?? whole)
    .filter(({ entries }) => entries.every(Number.isFinite));
  if (
    finite.length === 0 ||
    finite.some((jacobian) => isRegular(negatedA(mass, jacobian), scale.subarray(0, jacobian.size)))
  )
    return;
  const { starts, ends, columns, entries } = negatedA(mass, finite[finite.length - 1]);
  const isAlgebraic = (i: number): boolean => mass.matrix.starts[i] === mass.matrix.ends[i];
  const readsAlgebraic = (i: number): boolean =>
    columns.subarray(starts[i], ends[i]).some((column, k) => isAlgebraic(column) && entries[starts[i] + k] !== 0);
  const idle = state.findIndex((_, i) => isAlgebraic(i) && !readsAlgebraic(i));
  throw new InputError(
    `${idle < 0 ? "these do not fix their variables" : `that of ${system.nameOf(idle)} holds no constrained variable`}, ` +
      `so the system's index is above 1. Differentiate a constraint in time, and put in the rates, until its variable appears.${system.sites ? FREE_CONSTANT : ""}`,
    "constraints",
  );
}

/** The state that meets the constraints and has the same M x as a guess. Throws a SolveFailure if none is found. */
export function consistentState(system: System, time: number, guess: Float64Array, work?: Work): Float64Array {
  const { mass, size, scale } = system;
  if (!mass?.constraintCount) return guess;
  const [kept, rate] = [independentRows(mass), new Float64Array(size)];
  // These equations have the Jacobian −A, and are all constraints.
  const equations: SteadyEquations = {
    ...{ size, scale, mass: semiExplicitMass(new Uint8Array(size).fill(1)) },
    nameOf: (i) => system.nameOf(i),
    fault: (at, state) => system.fault(at, state),
    rate(at, state, out) {
      system.rate(at, state, rate);
      const change = state.map((value, i) => guess[i] - value);
      out.set(rightSide(mass, multiplySparse(kept, change), rate));
    },
    linearise: (at, state) => ({ jacobian: () => negatedA(mass, jacobianToSolve(system, at, state)) }),
  };
  const solved = (start: Float64Array, sizes: Float64Array): Float64Array | undefined => {
    const maxFactorisations = system.sites ? MOST_ITERATIONS_ON_GRID : MOST_ITERATIONS;
    const options = { near: true, time, tolerance: 1e-14, maxFactorisations };
    const outcome = solveSteady({ ...equations, scale: sizes }, start, options);
    if (work) addWork(work, outcome.work);
    return outcome.status === "converged" ? outcome.state : undefined;
  };
  const state = solved(guess, scale);
  if (!state)
    throw new SolveFailure("no values near the given ones meet the constraints. Give their variables a better guess");
  // A lost value may be nothing but round-off, so it is found again from zero, or else from where it stands.
  const isLost = (i: number): boolean => Math.abs(state[i]) < LOST * Math.abs(guess[i]);
  if (!state.some((_, i) => isLost(i))) return state;
  const start = state.map((value, i) => (isLost(i) ? 0 : value));
  const sizes = scale.map((size, i) => (isLost(i) && Math.abs(state[i])) || size);
  return solved(start, sizes) ?? solved(state, sizes) ?? state;
}

/** dx/dτ at a consistent state. NaN if the constraints do not fix it. */
export function velocityOf(system: System, time: number, state: Float64Array): Float64Array {
  const { mass } = system;
  const rate = new Float64Array(system.size);
  system.rate(time, state, rate);
  if (!mass) return rate;
  const solver = factorConstrained(system, mass, jacobianToSolve(system, time, state));
  const drifts = system.linearise(time, state).forward({ time: 1 }).rates;
  return solver?.solve(rightSide(mass, rate, drifts), LINEAR_TOLERANCE) ?? rate.fill(Number.NaN);
}

/**
 * Two dense matrices, row by row: the derivative of dx/dτ by x, and the motion that would undo the constraints' residuals
 * in unit time. NaN if the constraints do not fix their variables.
 */
export function velocitySlopes(system: System, mass: Mass, jacobian: SparseMatrix): Float64Array[] {
  const { size } = system;
  const [solver, zeros] = [factorConstrained(system, mass, jacobian), new Float64Array(size)];
  const both = [0, 1].map(() => new Float64Array(size * size).fill(Number.NaN));
  for (let j = 0; solver && j < size; j++) {
    const column = multiplySparse(jacobian, unitVector(size, j));
    [rightSide(mass, column, zeros), rightSide(mass, zeros, column)].forEach((side, part) => {
      for (const [i, entry] of solver.solve(side, LINEAR_TOLERANCE).entries()) both[part][i * size + j] = entry;
    });
  }
  return both;
}

/**
 * What weights on the state owe to M x and to the parameters, when the constraints fix the rest. `multipliers` are the
 * weights on the equations, so that Mᵀ times them is the gradient by x.
 */
export function throughConstraints(
  system: System,
  time: number,
  state: Float64Array,
  weights: Float64Array,
): { multipliers: Float64Array; parameters?: Float64Array } {
  const { mass } = system;
  if (!mass) return { multipliers: weights };
  const solver = factorConstrained(system, mass, jacobianToSolve(system, time, state));
  if (!solver) throw new SolveFailure("The constraints do not fix their variables at the end of the run.");
  const solved = solver.solveTransposed(weights, LINEAR_TOLERANCE);
  const rates = multiplySparseTransposed(mass.constraints, solved);
  return {
    multipliers: solved.map((weight, i) => (isConstraint(mass, i) ? 0 : weight)),
    parameters: system.linearise(time, state).backward({ rates }).parameters,
  };
}
