// The derivatives of an integration, backwards in time: one sweep gives those of one number by every input.
import { fromRows } from "../../linalg/sparse.js";
import { addScaled, maxNorm } from "../../linalg/vector.js";
import { sumOfProducts } from "../../model/arithmetic.js";
import { SolveFailure } from "../../model/failure.js";
import { type Field, join, parted } from "../../model/field.js";
import type { Linearisation, System } from "../../model/system.js";
import type { Trace } from "../../model/trace.js";
import { NODES, STAGES } from "./dop853.js";
import { EXPLICIT_STAGES } from "./explicit.js";
import { integrate } from "./integration.js";
import type { AcceptedStep } from "./options.js";
import type { Interpolant } from "./stepper.js";

/** Takes weights on the state at the end of a step to those at its start, and adds to those on the parameters. */
type Retreat = (weights: Float64Array, ofParameters: Float64Array) => Float64Array;

/** The transpose of a linearised Runge-Kutta step, and so the exact derivative of the step that was taken. */
function discreteAdjoint(system: System, { time, state }: AcceptedStep, h: number): Retreat {
  const [stages, rates]: Float64Array[][] = [[], []];
  for (let s = 0; s < EXPLICIT_STAGES; s++) {
    [stages[s], rates[s]] = [state.slice(), new Float64Array(state.length)];
    for (const [j, a] of STAGES[s].entries()) if (a !== 0) addScaled(stages[s], h * a, rates[j]);
    if (s < EXPLICIT_STAGES - 1) system.rate(time + NODES[s] * h, stages[s], rates[s]);
  }
  return (weights, ofParameters) => {
    const ofRates = STAGES[EXPLICIT_STAGES].map((b) => weights.map((weight) => h * b * weight));
    const ofStart = weights.slice();
    for (let s = EXPLICIT_STAGES - 1; s >= 0; s--) {
      const owed = system.linearise(time + NODES[s] * h, stages[s]).backward({ rates: ofRates[s] });
      addScaled(ofStart, 1, owed.state);
      addScaled(ofParameters, 1, owed.parameters);
      for (const [j, a] of STAGES[s].entries()) if (a !== 0) addScaled(ofRates[j], h * a, owed.state);
    }
    return ofStart;
  };
}

/** dλ/dτ = −Jᵀλ and dμ/dτ = −(∂q/∂p)ᵀλ along a solution, as one system. */
function adjointSystem(system: System, solution: Interpolant, count: number): System {
  const notOffered = (): never => {
    throw new Error("An adjoint cannot be differentiated again");
  };
  const along = (time: number): Linearisation => system.linearise(time, solution(time));
  // μ acts on nothing, so the implicit method's iteration does without its rows.
  const jacobian = (time: number): ReturnType<Linearisation["jacobian"]> => {
    const { starts, ends, columns, entries } = along(time).jacobian();
    const rows = Array.from({ length: system.size + count }, (): [number, number][] => []);
    for (const [i, start] of starts.entries())
      for (let k = start; k < ends[i]; k++) rows[columns[k]].push([i, -entries[k]]);
    return fromRows(rows);
  };
  return {
    ...{ size: system.size + count, scale: new Float64Array(system.size + count).fill(1) },
    ...{ parameters: {}, outputNames: [], derivatives: system.derivatives, withParameters: notOffered },
    nameOf: (i) => `the adjoint of ${i < system.size ? system.nameOf(i) : "a parameter"}`,
    rate(time, adjoint, out) {
      const owed = along(time).backward({ rates: adjoint.subarray(0, system.size).map((weight) => -weight) });
      out.set(owed.state);
      out.set(owed.parameters, system.size);
    },
    fault: () => undefined,
    outputs: () => new Float64Array(0),
    linearise: (time) => ({ jacobian: () => jacobian(time), forward: notOffered, backward: notOffered }),
  };
}

/** The adjoint equations, integrated back over a step under an error control of their own. It serves a stiff step. */
function continuousAdjoint(system: System, solution: Interpolant, span: [number, number], rtol: number): Retreat {
  return (weights, ofParameters) => {
    const { message, state } = integrate(adjointSystem(system, solution, ofParameters.length), {
      ...{ initial: [...weights, ...ofParameters.map(() => 0)], span, method: "implicit" },
      ...{ rtol, atol: rtol * maxNorm(weights), firstStep: Math.abs(span[1] - span[0]) },
    });
    if (message) throw new SolveFailure(`The adjoint cannot be carried back through the run. ${message}`);
    addScaled(ofParameters, 1, state.subarray(system.size));
    return state.subarray(0, system.size);
  };
}

/**
 * The integration of one system from a traced state, as an operation of that trace. The integration is the caller's,
 * who gives it `onStep`. It may end at an event, but nothing may change the state or make q jump on the way.
 */
export class TracedSolution {
  private readonly steps: AcceptedStep[] = [];

  /** `rtol` is for the adjoint of steps that are not explicit. */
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
    let loads = Array.from(times, (time, k) => ({
      time,
      weights: weights.subarray(k * system.size, (k + 1) * system.size),
    }));
    loads = loads.filter((load) => load.weights.some(Boolean));
    for (const step of steps.toReversed()) {
      const within = loads.filter(({ time }) => (time - step.time) / step.length > 0);
      if (within.length === 0) continue;
      const atStart = new Float64Array(system.size);
      for (const { time, weights: own } of within) addScaled(atStart, 1, this.retreat(step, time)(own, ofParameters));
      loads = [...loads.filter((load) => !within.includes(load)), { time: step.time, weights: atStart }];
    }
    const ofInitial = new Float64Array(system.size);
    for (const load of loads) addScaled(ofInitial, 1, load.weights);
    return [...ofInitial, ...ofParameters];
  }

  private retreat(step: AcceptedStep, from: number): Retreat {
    return step.interpolant
      ? continuousAdjoint(this.system, step.interpolant, [from, step.time], this.rtol)
      : discreteAdjoint(this.system, step, from - step.time);
  }
}
