import { describeGrid } from "../accuracy/discretisation.js";
import { estimateErrors } from "../accuracy/error-estimate.js";
import type { Accuracy, Level, Neighbour, Resolved } from "../accuracy/grid-sequence.js";
import { sequenceFor } from "../accuracy/mesh-sequence.js";
import type { SteadyProblem } from "../cases/flow.js";
import type { Results } from "../cases/points.js";
import type { Scene } from "../cases/scene.js";
import { DEFAULT_TOLERANCE } from "../cases/schema.js";
import { maxNorm } from "../linalg/vector.js";
import { attempt, SolveFailure, UnhandledFlow } from "../model/failure.js";
import { byName } from "../model/kernel.js";
import { steadyWarnings } from "../solvers/settle.js";
import { addWork, type Work } from "../solvers/work.js";
import { convergenceFigure, NOTHING } from "./figures.js";
import { type PartialResult, resultsOf } from "./result.js";
import { verdict, WORST_ERROR } from "./verdict.js";

/** What a steady solve found, with the solutions behind it unless it failed. */
export interface SteadyAnswer {
  readonly result: PartialResult;
  readonly resolved?: Resolved;
}

/** Only a duct has labels, and `solve` gives its results a type of their own. */
export function withLabels(results: Record<string, number>, { labels }: SteadyProblem): Record<string, number> {
  return { ...results, ...labels } as Record<string, number>;
}

export function steadyFailure(problem: SteadyProblem, cause: string, work: Work): PartialResult {
  return { status: "failed", message: `${cause} ${problem.advice ?? ""}`.trim(), work };
}

/** The relative error of each output that the problem's own checks show. */
function leastErrors(problem: SteadyProblem, { discretisation, state, outputs }: Level): Float64Array {
  const least = problem.leastErrors?.(discretisation, state) ?? {};
  return outputs.map((_, k) =>
    Object.hasOwn(least, discretisation.system.outputNames[k]) ? least[discretisation.system.outputNames[k]] : 0,
  );
}

export function accuracyOf(problem: SteadyProblem): Accuracy {
  const { tolerance, grid, rough } = problem;
  return {
    grid,
    tolerance: tolerance ?? rough?.aim ?? DEFAULT_TOLERANCE,
    mostUnknowns: tolerance === undefined ? rough?.mostUnknowns : undefined,
    leastError: problem.leastErrors && ((level) => maxNorm(leastErrors(problem, level))),
  };
}

/** The absolute error that each output owes to a shape that is known only from points. */
export function errorsOfFit(problem: SteadyProblem, { secondary }: Resolved, work: Work): Float64Array {
  const named = ({ discretisation, outputs }: Level): Results => byName(discretisation.system.outputNames, outputs);
  const errors = problem.errorsOfFit?.(named(secondary), (other) => {
    const sequence = sequenceFor(other);
    const level = attempt(() => sequence.solve(secondary.grid, secondary));
    addWork(work, sequence.work);
    if (level instanceof SolveFailure) return undefined;
    if (problem.meshing) level.factors.release();
    return named(level);
  });
  return Float64Array.from(secondary.discretisation.system.outputNames, (name) => errors?.[name] ?? 0);
}

/** `near` is a solution of a case that differs little, to start from. */
export function solveSteadyCase(problem: SteadyProblem, near?: Neighbour): SteadyAnswer {
  const { tolerance, grid: fixed, rough, fit } = problem;
  const sequence = sequenceFor(problem, problem.review);
  const resolved = attempt(() => sequence.resolve(accuracyOf(problem), near));
  const fail = (cause: string): SteadyAnswer => ({ result: steadyFailure(problem, cause, sequence.work) });
  if (resolved instanceof SolveFailure) return fail(resolved.message);
  const { solution, obstacle } = resolved;
  const common = Math.max(resolved.error, problem.borrowedError?.() ?? 0);
  const { discretisation, grid, state, outputs, magnitudes } = solution;
  const { system, elements, derivedOutputs = [] } = discretisation;
  if (!outputs.every(Number.isFinite)) return fail("A result is not finite at the steady state.");
  if (!(common <= WORST_ERROR))
    return fail(
      grid.length > 0
        ? `The solution is not resolved on ${describeGrid(grid, elements)} nodes.`
        : "Two solves do not agree.",
    );

  const warnings = [
    ...(problem.caveats ?? []),
    ...(problem.warnings?.(discretisation, state) ?? []),
    ...(discretisation.isFollowed ? steadyWarnings(system, state, true) : []),
  ];
  if (problem.meshing && problem.errorsOfFit) solution.factors.release();
  const ofFit = errorsOfFit(problem, resolved, sequence.work);
  const quantities = Array.from(leastErrors(problem, solution), (least, k) => ({
    ...{
      value: outputs[k],
      difference: undefined,
      size: magnitudes[k],
      leastError: Math.max(least * magnitudes[k], resolved.errors?.[k] ?? 0),
      commonError: ofFit[k],
    },
    isJudged: !derivedOutputs.includes(system.outputNames[k]),
  }));
  const { errors, error } = estimateErrors(quantities, { floor: resolved.errors ? 0 : common });
  const objection =
    problem.objection?.(discretisation, state) ?? (obstacle instanceof UnhandledFlow ? obstacle.message : undefined);
  if (obstacle && !objection) warnings.push(`No finer mesh was solved. ${obstacle.message}`);
  const judged = objection
    ? { status: "inaccurate" as const, message: objection, warnings: [] }
    : verdict(error, { tolerance, isFixed: fixed !== undefined, grid, elements, rough });
  const { levels } = sequence;
  const makeScene = (): Scene => {
    const scene = problem.scene?.(discretisation, state, 0) ?? NOTHING;
    return grid.length > 0
      ? { ...scene, figures: [...scene.figures, convergenceFigure(levels, discretisation, error)] }
      : scene;
  };
  const lacking = problem.lacking?.(discretisation, state) ?? {};
  const without = (values: Record<string, number>, isOut: (name: string) => boolean): Record<string, number> =>
    Object.fromEntries(Object.entries(values).filter(([name]) => !isOut(name)));
  const values = withLabels({ ...resultsOf(system, (k) => outputs[k]), ...lacking } as Record<string, number>, problem);
  const result = {
    ...judged,
    warnings: [...warnings, ...judged.warnings],
    results: without(values, (name) => values[name] === undefined),
    ...(problem.profile ? { profile: problem.profile(discretisation, state) } : {}),
    errors: without(
      resultsOf(system, (k) => errors[k]),
      (name) => Object.hasOwn(lacking, name),
    ),
    checks: problem.checks?.(discretisation, state),
    ...(fit ? { fit } : {}),
    work: {
      ...(grid.length > 0 ? { grid } : {}),
      ...(elements ? { elements } : {}),
      unknowns: system.size,
      ...sequence.work,
    },
    makeScene,
  };
  return { result, resolved };
}
