// The derivatives of an integration, backwards in time: one sweep gives those of one number by every input.
import { LinearSolver } from "../../linalg/linear-solver.js";
import { inverse, type Matrix, matrixFrom, multiply, multiplyVector } from "../../linalg/matrix.js";
import { addScaled, maxNorm } from "../../linalg/vector.js";
import { sumOfProducts } from "../../model/arithmetic.js";
import { SolveFailure } from "../../model/failure.js";
import { type Field, join, parted } from "../../model/field.js";
import type { Linearisation, System } from "../../model/system.js";
import type { Trace } from "../../model/trace.js";
import { NODES, STAGES } from "./dop853.js";
import { EXPLICIT_STAGES } from "./explicit.js";
import { RADAU } from "./implicit.js";
import type { AcceptedStep } from "./options.js";
import type { Interpolant } from "./stepper.js";

/** Takes weights on the state at the end of a step to those at its start, and adds to those on the parameters. */
type StepAdjoint = (step: AcceptedStep, h: number, weights: Float64Array, ofParameters: Float64Array) => Float64Array;

/** The transpose of a linearised Runge-Kutta step, and so the exact derivative of the step that was taken. */
function explicitAdjoint(system: System): StepAdjoint {
  return ({ time, state }, h, weights, ofParameters) => {
    const [stages, rates]: Float64Array[][] = [[], []];
    for (let s = 0; s < EXPLICIT_STAGES; s++) {
      [stages[s], rates[s]] = [state.slice(), new Float64Array(state.length)];
      for (const [j, a] of STAGES[s].entries()) if (a !== 0) addScaled(stages[s], h * a, rates[j]);
      if (s < EXPLICIT_STAGES - 1) system.rate(time + NODES[s] * h, stages[s], rates[s]);
    }
    const ofRates = STAGES[EXPLICIT_STAGES].map((b) => weights.map((weight) => h * b * weight));
    const ofStart = weights.slice();
    for (let s = EXPLICIT_STAGES - 1; s >= 0; s--) {
      const adjoint = system.linearise(time + NODES[s] * h, stages[s]).backward({ rates: ofRates[s] });
      addScaled(ofStart, 1, adjoint.state);
      addScaled(ofParameters, 1, adjoint.parameters);
      for (const [j, a] of STAGES[s].entries()) if (a !== 0) addScaled(ofRates[j], h * a, adjoint.state);
    }
    return ofStart;
  };
}

/** A 3 × 3 matrix, transposed, times a vector for each stage. */
function mixStages({ data }: Matrix, stages: readonly Float64Array[]): Float64Array[] {
  const [a, b, c] = stages;
  return [0, 1, 2].map((j) => a.map((_, i) => data[j] * a[i] + data[3 + j] * b[i] + data[6 + j] * c[i]));
}

/** The iteration is given up if a correction is more than this share of the last: with old factors, and with new. */
const [SLOW, DIVERGENT] = [0.3, 0.8];
const MOST_HALVINGS = 20;

/**
 * The same for Radau's method. Its stages Y solve W (Y − x)/h = q(Y), where W is the inverse of its matrix, and the last
 * is the end. So their adjoints ξ solve (Wᵀ/h − Jᵀ) ξ = (0, 0, weights), here by the method's own iteration transposed.
 */
function implicitAdjoint(system: System, rtol: number): StepAdjoint {
  const { nodes, gamma, alpha, beta, inverseEigenvectors } = RADAU;
  const left = matrixFrom(3, 3, (i, j) => inverseEigenvectors[i][j]);
  const right = inverse(left);
  const eigenvalues = [
    [gamma, 0, 0],
    [0, alpha, -beta],
    [0, beta, alpha],
  ];
  const w = multiply(
    right,
    multiply(
      matrixFrom(3, 3, (i, j) => eigenvalues[i][j]),
      left,
    ),
  );
  const rowSums = multiplyVector(w, [1, 1, 1]);
  const [real, complex] = [false, true].map((isComplex) => new LinearSolver(system, { isComplex, factors: "exact" }));
  const sizeOf = (stages: Float64Array[]): number =>
    maxNorm(stages.map((own) => maxNorm(own.map((value, i) => value * system.scale[i]))));
  let factoredStep = 0;

  const solve = (
    stages: Linearisation[],
    h: number,
    weights: Float64Array,
    slowest: number,
  ): Float64Array[] | undefined => {
    const xi = nodes.map(() => new Float64Array(system.size));
    let residuals: Float64Array[] = [xi[0], xi[1], weights];
    for (let last = Infinity; ; ) {
      const [first, ...pair] = mixStages(right, residuals);
      const both = new Float64Array(2 * system.size);
      for (const [k, part] of pair.entries()) both.set(part, k * system.size);
      real.precondition(first, "solveTransposed");
      complex.precondition(both, "solveTransposed");
      const corrections = mixStages(left, [first, both.subarray(0, system.size), both.subarray(system.size)]);
      for (const [s, correction] of corrections.entries()) addScaled(xi[s], 1, correction);
      const size = sizeOf(corrections);
      if (size <= Math.max(rtol, 1e-11) * sizeOf(xi)) return xi;
      if (!(size < slowest * last)) return undefined;
      last = size;
      residuals = stages.map((stage, s) => stage.backward({ rates: xi[s] }).state);
      for (const [s, mixed] of mixStages(w, xi).entries()) addScaled(residuals[s], -1 / h, mixed);
      addScaled(residuals[2], 1, weights);
    }
  };

  const back = (
    step: AcceptedStep,
    h: number,
    weights: Float64Array,
    ofParameters: Float64Array,
    halvings = 0,
  ): Float64Array => {
    const stages = nodes
      .map((node) => step.time + node * h)
      .map((time) => system.linearise(time, (step.interpolant as Interpolant)(time)));
    let xi = Math.abs(factoredStep / h - 1) < SLOW / 2 ? solve(stages, h, weights, SLOW) : undefined;
    if (!xi) {
      const jacobian = stages[1].jacobian();
      real.factor(jacobian, gamma / h);
      complex.factor(jacobian, { real: alpha / h, imaginary: beta / h });
      factoredStep = h;
      xi = solve(stages, h, weights, DIVERGENT);
    }
    if (!xi) {
      // J changes too much within the step for one matrix to serve.
      if (halvings === MOST_HALVINGS)
        throw new SolveFailure("The adjoint cannot be carried back through an implicit step.");
      const atMiddle = back({ ...step, time: step.time + h / 2 }, h / 2, weights, ofParameters, halvings + 1);
      return back(step, h / 2, atMiddle, ofParameters, halvings + 1);
    }
    const ofStart = new Float64Array(system.size);
    for (const [s, stage] of stages.entries()) {
      addScaled(ofStart, rowSums[s] / h, xi[s]);
      addScaled(ofParameters, 1, stage.backward({ rates: xi[s] }).parameters);
    }
    return ofStart;
  };
  return back;
}

/**
 * The integration of one system from a traced state, as an operation of that trace. The integration is the caller's,
 * who gives it `onStep`. It may end at an event, but nothing may change the state or make q jump on the way.
 */
export class TracedSolution {
  private readonly steps: AcceptedStep[] = [];

  /** `rtol` is for the iteration in the adjoint of an implicit step. */
  constructor(
    private readonly trace: Trace,
    private readonly system: System,
    private readonly initial: Field,
    private readonly rtol: number,
  ) {}

  readonly onStep = (step: AcceptedStep): void => {
    if (this.trace.isDifferentiated) this.steps.push(step);
  };

  /** Enters the states that were reached at some times. The times are held fixed. */
  at(times: ArrayLike<number>, states: readonly Float64Array[]): Field[] {
    const { trace, system } = this;
    const values = new Float64Array(times.length * system.size);
    for (const [k, state] of states.entries()) values.set(state, k * system.size);
    const inputs = join(this.initial, trace.parametersOf(system));
    const results = trace.solved(inputs, values, (weights) => this.pullBack(times, weights));
    return parted(results, times.length);
  }

  /**
   * Enters the state at an event of an autonomous system. Its time shifts with the inputs so that its condition stays
   * zero, which carries the state along q.
   */
  atEvent(time: number, state: Float64Array, condition: (state: Field) => Field): Field {
    const { trace, system } = this;
    const rate = new Float64Array(system.size);
    system.rate(time, state, rate);
    const terms = [...this.at([time], [state]), trace.constant(rate)];
    const shifted = (shift: Field): Field => sumOfProducts(trace, terms, [trace.constant(1), shift]);
    return shifted(trace.root(0, (shift) => condition(shifted(shift))));
  }

  /** From weights on the states at some times to those on the first state, and then on the parameters. */
  private pullBack(times: ArrayLike<number>, weights: Float64Array): number[] {
    const { system, steps } = this;
    const ofParameters = new Float64Array(Object.keys(system.parameters).length);
    const [explicit, implicit] = [explicitAdjoint(system), implicitAdjoint(system, this.rtol)];
    let loads = Array.from(times, (time, k) => ({
      time,
      weights: weights.subarray(k * system.size, (k + 1) * system.size),
    }));
    loads = loads.filter((load) => load.weights.some(Boolean));
    for (const step of steps.toReversed()) {
      const within = loads.filter(({ time }) => (time - step.time) / step.length > 0);
      if (within.length === 0) continue;
      const back = step.interpolant ? implicit : explicit;
      const atStart = new Float64Array(system.size);
      for (const { time, weights: own } of within)
        addScaled(atStart, 1, back(step, time - step.time, own, ofParameters));
      loads = [...loads.filter((load) => !within.includes(load)), { time: step.time, weights: atStart }];
    }
    const ofInitial = new Float64Array(system.size);
    for (const load of loads) addScaled(ofInitial, 1, load.weights);
    return [...ofInitial, ...ofParameters];
  }
}
