import type { Discretisation, Grid } from "../accuracy/discretisation.js";
import type { GridSequence, Level } from "../accuracy/grid-sequence.js";
import { sequenceFor } from "../accuracy/mesh-sequence.js";
import type { SteadyProblem, TimeProblem } from "../cases/flow.js";
import { valueAt, withKeys } from "../cases/keys.js";
import type { MarchReport } from "../cases/march.js";
import { type CheckedCase, checkCase, steadyOf } from "../flows/registry.js";
import { SolveFailure } from "../model/failure.js";
import { InputError, suggest } from "../model/input-error.js";
import type { System } from "../model/system.js";
import { outputGradients, stateGradients } from "../solvers/gradient.js";
import { AdjointRun, hasAdjoint } from "../solvers/integrate/adjoint-gradient.js";
import { integrate } from "../solvers/integrate/integration.js";
import { type SeededInput, type SensitivityOptions, seededSensitivities } from "../solvers/integrate/sensitivity.js";
import { addWork, noWork, type Work } from "../solvers/work.js";
import { counterpart } from "./march-case.js";
import { type Resolution, steppingOf } from "./pass.js";
import { isResult } from "./result.js";
import { marchOf } from "./solve.js";

/** An adjoint costs about as much as carrying so many derivatives forwards. */
const INPUTS_PER_ADJOINT = 4;

/** Some outputs of a case at one resolution, and a row of derivatives for each. */
export interface Differentiated {
  readonly values: readonly number[];
  readonly gradients: readonly (readonly number[])[];
  /** For each row, a relative error that it is known to have, whatever another resolution gives. */
  readonly leastErrors?: readonly number[];
  /** The steady state behind them, to start a nearby solve from. */
  readonly level?: Level;
}

/** With `finite-difference` if any part of them was differenced. */
type Labelled = Differentiated & Pick<System, "derivatives">;

export function changedCase({ spec }: CheckedCase, changes: Readonly<Record<string, unknown>>): CheckedCase {
  return checkCase(withKeys(spec, changes));
}

/** The same case, set up once: a solve then starts on the very grid that `vocabularyOf` built. */
export function setUpOnce(checked: CheckedCase): CheckedCase {
  const { flow, spec } = checked;
  if (flow.marched?.(spec) || flow.inTime?.(spec)) return checked;
  const problem = steadyOf(checked);
  const coarsest = problem.discretise(problem.coarsest);
  const discretise = (grid: Grid): Discretisation => (grid === problem.coarsest ? coarsest : problem.discretise(grid));
  return { ...checked, flow: { ...flow, steady: () => ({ ...problem, discretise }) } };
}

/** The names that a case's outputs and inputs may have, and how it can be differentiated. */
export function vocabularyOf(
  checked: CheckedCase,
  march = marchOf(checked),
): {
  outputs: string[];
  inputs: string[];
  derivatives: System["derivatives"];
  mayHaveKinks: boolean;
  /** That of its `Meshing`, if it has one. */
  noise?: number;
} & Pick<SteadyProblem, "checkInputs"> {
  const { flow, spec } = checked;
  if (march) {
    // Which fronts and events there are shows only at the end.
    while (march.passes.length === 0 && march.step());
    const outputs = Object.keys(march.passes[0]?.report.values ?? {});
    return { outputs, inputs: [...march.problem.inputs], derivatives: "autodiff", mayHaveKinks: false };
  }
  const inTime = flow.inTime?.(spec);
  const steady = inTime?.steady ?? steadyOf(checked);
  const { system } = (inTime ?? steady).discretise(steady.coarsest);
  const ofStart = inTime ? [...inTime.startInputs, inTime.endInput] : [];
  return {
    outputs: [
      ...new Set([...system.outputNames.filter((name) => isResult(system, name)), ...(inTime ? ["time"] : [])]),
    ],
    inputs: [...new Set([...Object.keys(system.parameters), ...ofStart])],
    derivatives: system.derivatives,
    checkInputs: steady.checkInputs,
    noise: steady.meshing?.noise,
    // A flow in time is too costly to run twice more.
    mayHaveKinks: system.mayHaveKinks === true && !(inTime && steady.coarsest.length > 0),
  };
}

export function checkOutput(name: string, known: readonly string[], option: string): void {
  if (!known.includes(name)) throw new InputError(`${option}: unknown output "${name}". ${suggest(name, known)}`);
}

/** The inputs that a key stands for: itself, or all those under it, as `body.weights` does. */
export function expandInput(key: string, known: readonly string[], option: string): string[] {
  const found = known.filter((name) => name === key || name.startsWith(`${key}.`));
  if (found.length === 0)
    throw new InputError(`${option}: "${key}" is not a number that this case depends on. ${suggest(key, known)}`);
  return found;
}

/** Chosen outputs of cases that differ only in their numbers, as functions of chosen inputs. */
export class DifferentiableCase {
  readonly work: Work = noWork();

  constructor(
    private readonly outputs: readonly string[],
    private readonly inputs: readonly string[],
  ) {}

  /** Throws a SolveFailure, or an InputError if the case is outside the model's validity. */
  at(checked: CheckedCase, resolution: Resolution, near?: Level): Labelled {
    const marched = checked.flow.marched?.(checked.spec);
    if (marched) {
      const march = marched.begin(resolution.toleranceFactor, true);
      const end = integrate(march.system, march.options);
      addWork(this.work, end.work);
      return this.ofMarch(march.report(end));
    }
    const inTime = checked.flow.inTime?.(checked.spec);
    if (inTime) return this.inTime(checked, inTime, resolution, near);
    const problem = steadyOf(checked);
    const level = this.solve(sequenceFor(problem), resolution, near, problem.meshing !== undefined);
    problem.warnings?.(level.discretisation, level.state);
    const lacking = problem.lacking?.(level.discretisation, level.state) ?? {};
    const missing = this.outputs.find((name) => Object.hasOwn(lacking, name));
    if (missing) throw new SolveFailure(`This flow has no ${missing}.`);
    return this.atRest(level);
  }

  atRest(level: Level): Labelled {
    const { system } = level.discretisation;
    const outputs = this.outputs.map((name) => system.outputNames.indexOf(name));
    if (outputs.includes(-1)) throw new SolveFailure(`This flow has no ${this.outputs[outputs.indexOf(-1)]}.`);
    const inputs = this.inputs.map((name) => Object.keys(system.parameters).indexOf(name));
    const gradients = outputGradients({ ...level, system }, outputs, inputs).map((row) => [...row]);
    return { values: outputs.map((index) => level.outputs[index]), gradients, derivatives: system.derivatives, level };
  }

  /** `lists` are those of the march whose fronts and events the outputs' names refer to. */
  ofMarch(report: MarchReport, lists?: MarchReport["lists"]): Labelled {
    if (report.failure) throw new SolveFailure(report.failure);
    const names = this.outputs.map((name) => (lists ? counterpart(name, lists, report.lists) : name) ?? "");
    const missing = names.findIndex((name) => !Object.hasOwn(report.values, name));
    if (missing >= 0) throw new SolveFailure(`This flow has no ${this.outputs[missing]}.`);
    const gradients = names.map(report.gradientOf).map((slopes) => this.inputs.map((input) => slopes[input]));
    const leastErrors = names.map((name) => report.leastSlopeErrors?.[name] ?? 0);
    return { values: names.map((name) => report.values[name]), gradients, leastErrors, derivatives: "autodiff" };
  }

  private solve(
    sequence: GridSequence<Discretisation>,
    { grid }: Resolution,
    near: Level | undefined,
    isAdapted = false,
  ): Level {
    try {
      return near || isAdapted ? sequence.solve(grid, near) : sequence.resolve({ tolerance: 1, grid }).solution;
    } finally {
      addWork(this.work, sequence.work);
    }
  }

  private byAdjoint(system: System, options: SensitivityOptions, inputs: readonly SeededInput[]): Differentiated {
    const adjoint = new AdjointRun(system, options, this.work);
    const { time, state } = adjoint.run;
    const indices = this.outputs.map((name) => system.outputNames.indexOf(name));
    return {
      values: indices.map((index) => system.outputs(time, state)[index] ?? time),
      gradients: indices.map((index) => adjoint.gradient(index < 0 ? undefined : index, inputs)),
    };
  }

  private inTime(
    checked: CheckedCase,
    problem: TimeProblem,
    resolution: Resolution,
    near: Level | undefined,
  ): Labelled {
    const level = problem.start === "steady" ? this.solve(sequenceFor(problem.steady), resolution, near) : undefined;
    const startOf = ({ steady, disturb }: TimeProblem, rest: Float64Array | undefined): Float64Array => {
      const discretisation = steady.discretise(resolution.grid);
      const state = rest ?? discretisation.firstGuess();
      return disturb?.(discretisation, state) ?? state;
    };
    const discretisation = problem.discretise(resolution.grid);
    const { system } = discretisation;
    const initial = startOf(problem, level?.state);
    // A steady state and a user's first values are differentiated exactly. A cold start or a disturbance is differenced.
    const isExact = level ? initial === level.state : discretisation.guessSlope !== undefined;
    const seed = (name: string): SeededInput => {
      const value = Number(valueAt(checked.spec, name));
      const size = Math.abs(value) || 1;
      const parameter = level ? Object.keys(level.discretisation.system.parameters).indexOf(name) : -1;
      const [change] =
        level && parameter >= 0 ? stateGradients({ ...level, system: level.discretisation.system }, [parameter]) : [];
      const end = Number(name === problem.endInput);
      if (isExact)
        return {
          name,
          size,
          end,
          start: change ?? discretisation.guessSlope?.(name) ?? initial.map(() => 0),
        };
      const moved = [value + 1e-5 * size, value - 1e-5 * size];
      const [ahead, behind] = moved.map((to) => {
        const spec = name === problem.endInput ? checked.spec : withKeys(checked.spec, { [name]: to });
        return startOf(
          checked.flow.inTime?.(spec) as TimeProblem,
          level?.state.map((x, i) => x + (to - value) * (change?.[i] ?? 0)),
        );
      });
      return { name, size, end, start: ahead.map((x, i) => (x - behind[i]) / (moved[0] - moved[1])) };
    };
    const options = { ...steppingOf(problem, discretisation, resolution), initial };
    const derivatives = isExact ? system.derivatives : "finite-difference";
    if (this.inputs.length > INPUTS_PER_ADJOINT * this.outputs.length && hasAdjoint(system, options))
      return { ...this.byAdjoint(system, options, this.inputs.map(seed)), derivatives, level };
    const run = seededSensitivities(system, options, this.inputs.map(seed));
    addWork(this.work, run.work);
    if (run.message) throw new SolveFailure(`The derivatives cannot be carried through the run. ${run.message}`);
    const gradientOf = (output: string): number[] =>
      this.inputs.map((input) => (run.gradients[output] ?? run.timeGradient)[input]);
    return {
      values: this.outputs.map((output) => run.outputs[output] ?? run.time),
      gradients: this.outputs.map(gradientOf),
      derivatives: isExact ? run.derivatives : "finite-difference",
      level,
    };
  }
}
