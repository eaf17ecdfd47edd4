import type { SteadyProblem } from "../flows/flow.js";
import type { Results } from "../flows/points.js";
import { DEFAULT_TOLERANCE } from "../flows/schema.js";
import { maxNorm } from "../linalg/vector.js";
import { byName } from "../model/kernel.js";
import { describeGrid } from "../solvers/discretisation.js";
import { attempt, SolveFailure } from "../solvers/failure.js";
import { type Accuracy, Ladder, type Neighbour, type Resolved, type Rung } from "../solvers/refine.js";
import { addWork, type Work } from "../solvers/work.js";
import { convergenceFigure, type Depiction, NOTHING } from "./depiction.js";
import { type Findings, resultsOf } from "./result.js";
import { verdict, WORST_ERROR } from "./verdict.js";

/** What a steady solve found, with the solutions behind it unless it failed. */
export interface SteadyAnswer {
  readonly findings: Findings;
  readonly resolved?: Resolved;
}

/** Only a duct has labels, and `solve` gives its results a type of their own. */
export function withLabels(results: Record<string, number>, { labels }: SteadyProblem): Record<string, number> {
  return { ...results, ...labels } as Record<string, number>;
}

export function steadyFailure(problem: SteadyProblem, cause: string, work: Work): Findings {
  return { status: "failed", message: `${cause} ${problem.advice ?? ""}`.trim(), work };
}

/** The relative error of each output that the problem's own checks show. */
function leastErrors(problem: SteadyProblem, { discretisation, state, outputs }: Rung): Float64Array {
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
    leastError: problem.leastErrors && ((rung) => maxNorm(leastErrors(problem, rung))),
  };
}

/** The absolute error that each output owes to a shape that is known only from points. */
export function errorsOfFit(problem: SteadyProblem, { witness }: Resolved, work: Work): Float64Array {
  const named = ({ discretisation, outputs }: Rung): Results => byName(discretisation.system.outputNames, outputs);
  const errors = problem.errorsOfFit?.(named(witness), (other) => {
    const ladder = new Ladder(other);
    const rung = attempt(() => ladder.solve(witness.grid, witness));
    addWork(work, ladder.work);
    return rung instanceof SolveFailure ? undefined : named(rung);
  });
  return Float64Array.from(witness.discretisation.system.outputNames, (name) => errors?.[name] ?? 0);
}

/** `near` is a solution of a case that differs little, to start from. */
export function solveSteadyCase(problem: SteadyProblem, near?: Neighbour): SteadyAnswer {
  const { tolerance, grid: fixed, rough, fit } = problem;
  const ladder = new Ladder(problem, problem.review);
  const resolved = attempt(() => ladder.resolve(accuracyOf(problem), near));
  const fail = (cause: string): SteadyAnswer => ({ findings: steadyFailure(problem, cause, ladder.work) });
  if (resolved instanceof SolveFailure) return fail(resolved.message);
  const { solution } = resolved;
  const common = Math.max(resolved.error, problem.borrowedError?.() ?? 0);
  const { discretisation, grid, state, outputs, magnitudes } = solution;
  const { system, derivedOutputs = [] } = discretisation;
  if (!outputs.every(Number.isFinite)) return fail("A result is not finite at the steady state.");
  if (!(common <= WORST_ERROR))
    return fail(
      grid.length > 0 ? `The solution is not resolved on ${describeGrid(grid)} nodes.` : "Two solves do not agree.",
    );

  const warnings = [...(problem.caveats ?? []), ...(problem.warnings?.(discretisation, state) ?? [])];
  const ofFit = errorsOfFit(problem, resolved, ladder.work);
  const errors = leastErrors(problem, solution).map((least, k) => magnitudes[k] * Math.max(common, least) + ofFit[k]);
  const error = Math.max(
    common,
    maxNorm(
      errors.map((value, k) => (derivedOutputs.includes(system.outputNames[k]) ? 0 : value / magnitudes[k] || 0)),
    ),
  );
  const judged = verdict(error, { tolerance, isFixed: fixed !== undefined, grid, cause: rough?.cause });
  const { trail } = ladder;
  const depict = (): Depiction => {
    const scene = problem.scene?.(discretisation, state, 0) ?? NOTHING;
    return grid.length > 0
      ? { ...scene, figures: [...scene.figures, convergenceFigure(trail, discretisation, error)] }
      : scene;
  };
  const findings = {
    ...judged,
    warnings: [...warnings, ...judged.warnings],
    results: withLabels(
      resultsOf(system, (k) => outputs[k]),
      problem,
    ),
    ...(problem.profile ? { profile: problem.profile(discretisation, state) } : {}),
    errors: resultsOf(system, (k) => errors[k]),
    checks: problem.checks?.(discretisation, state),
    ...(fit ? { fit } : {}),
    work: { ...(grid.length > 0 ? { grid } : {}), unknowns: system.size, ...ladder.work },
    depict,
  };
  return { findings, resolved };
}
