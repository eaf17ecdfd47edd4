// The gradient of a run's end by many inputs: one integration forwards, and one of the adjoint equations back (Cao, Li,
// Petzold and Serban, 2003). The second has an error control of its own, so it also sees what only the derivatives do.
import { multiplySparseTransposed } from "../../linalg/sparse.js";
import { addScaled, dot, maxNorm, unitVector } from "../../linalg/vector.js";
import { SolveFailure } from "../../model/failure.js";
import { outputIndex } from "../../model/state.js";
import type { Arguments, System } from "../../model/system.js";
import { throughConstraints, velocityOf } from "../constraints.js";
import { addWork, type Work } from "../work.js";
import { adjointSystem } from "./adjoint-system.js";
import { Integration, integrate } from "./integration.js";
import { Magnitudes } from "./magnitudes.js";
import type { Trajectory } from "./options.js";
import type { SeededInput, SensitivityOptions } from "./sensitivity.js";
import { tolerancesFor } from "./tolerances.js";

/** An adjoint variable is followed down to where it moves the result by this share of the tolerance. */
const DEPTH = 0.1;

/** The adjoint is not carried through a jump, of the state or of q. */
export function hasAdjoint(system: System, { events = [] }: SensitivityOptions): boolean {
  return !system.switches && events.every(({ when, set, action }) => typeof when === "string" && !set && !action);
}

/** A run that is kept whole, for the gradients of its outputs. */
export class AdjointRun {
  readonly run: Trajectory;
  private readonly sizes: Float64Array;

  /** Throws a SolveFailure if the run fails. */
  constructor(
    private readonly system: System,
    private readonly options: SensitivityOptions,
    private readonly work: Work,
  ) {
    const integration = new Integration(system, { ...options, dense: true });
    const magnitudes = new Magnitudes(options.span[0], integration.ivp.state);
    for (let isRunning = true; isRunning; magnitudes.add(integration.ivp)) isRunning = integration.step();
    this.run = integration.trajectory();
    this.sizes = magnitudes
      .sizes()
      .map((size, i) => (system.formulas ? size : Math.max(size, system.scale[i])) || system.scale[i]);
    addWork(work, this.run.work);
    if (this.run.message) throw new SolveFailure(this.run.message);
  }

  /** Of an output by its index, or with none of the time at which the run ended. */
  gradient(output: number | undefined, inputs: readonly SeededInput[]): number[] {
    const { system, run } = this;
    const { time, state } = run;
    const [linear, velocity] = [system.linearise(time, state), velocityOf(system, time, state)];
    const slopesOf = (index: number): Arguments =>
      linear.backward({ outputs: unitVector(system.outputNames.length, index) });
    const speedOf = (slopes: Arguments): number => slopes.time + dot(slopes.state, velocity);
    const parameters = new Float64Array(Object.keys(system.parameters).length);
    const own = output === undefined ? { state: velocity.map(() => 0), parameters, time: 1 } : slopesOf(output);
    const speed = speedOf(own);
    const stop =
      run.status === "stopped"
        ? this.options.events?.find(
            ({ stop, name }, k) => stop && run.events.some((met) => met.name === (name ?? String(k))),
          )
        : undefined;
    if (stop) {
      // The end moves so that the event's condition stays zero.
      const condition = slopesOf(outputIndex(system, String(stop.when), "when"));
      addScaled(own.state, -speed / speedOf(condition), condition.state);
      addScaled(own.parameters, -speed / speedOf(condition), condition.parameters);
    }
    const { byState, byParameters } = this.carriedBack(own);
    const names = Object.keys(system.parameters);
    return inputs.map(
      ({ name, start, end }) =>
        dot(byState, start) + (byParameters[names.indexOf(name)] ?? 0) + (stop ? 0 : end * speed),
    );
  }

  private carriedBack(weights: Arguments): { byState: Float64Array; byParameters: Float64Array } {
    const { system, run, options, sizes } = this;
    const { size, mass } = system;
    const { multipliers, parameters } = throughConstraints(system, run.time, run.state, weights.state);
    if (parameters) addScaled(weights.parameters, 1, parameters);
    const rtol = maxNorm(tolerancesFor(system, run.state, options).rtol);
    const worth = (values: Float64Array): number =>
      values.reduce((sum, value, i) => sum + Math.abs(value * multipliers[i]), 0);
    const result = worth(run.state) || worth(sizes);
    if (result === 0) return { byState: multipliers, byParameters: weights.parameters };
    const scale = Float64Array.from([
      ...sizes.map((own) => result / (own * size)),
      ...Object.values(system.parameters).map((value) => result / (Math.abs(value) || 1)),
    ]);
    const { span, method, breakTimes, maxStep, maxSteps, pulseTimes } = options;
    const inRun = (time: number): number =>
      Math.min(Math.max(time, Math.min(span[0], run.time)), Math.max(span[0], run.time));
    const back = integrate(
      adjointSystem(system, (time) => run.at(inRun(time)), scale),
      {
        ...{ initial: scale.map((_, i) => multipliers[i] ?? 0), span: [run.time, span[0]] },
        ...{ method, breakTimes, maxStep, maxSteps, pulseTimes, rtol, atol: scale.map((own) => DEPTH * rtol * own) },
      },
    );
    addWork(this.work, back.work);
    if (back.message) throw new SolveFailure(`The adjoint cannot be carried back through the run. ${back.message}`);
    const adjoint = back.state.subarray(0, size);
    addScaled(weights.parameters, 1, back.state.subarray(size));
    return {
      byState: mass ? multiplySparseTransposed(mass.matrix, adjoint) : adjoint,
      byParameters: weights.parameters,
    };
  }
}
