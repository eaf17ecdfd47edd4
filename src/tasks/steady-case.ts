import type { SteadyProblem } from "../flows/flow.js";
import { DEFAULT_TOLERANCE } from "../flows/schema.js";
import { attempt, SolveFailure } from "../solvers/failure.js";
import { Ladder, type Resolved } from "../solvers/refine.js";
import type { Work } from "../solvers/work.js";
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

export function solveSteadyCase(problem: SteadyProblem): SteadyAnswer {
  const { tolerance, grid: fixed } = problem;
  const ladder = new Ladder(problem, problem.review);
  const resolved = attempt(() => ladder.resolve({ tolerance: tolerance ?? DEFAULT_TOLERANCE, grid: fixed }));
  const fail = (cause: string): SteadyAnswer => ({ findings: steadyFailure(problem, cause, ladder.work) });
  if (resolved instanceof SolveFailure) return fail(resolved.message);
  const { solution } = resolved;
  const error = Math.max(resolved.error, problem.borrowedError?.() ?? 0);
  const { discretisation, grid, state, outputs, magnitudes } = solution;
  const { system } = discretisation;
  if (!outputs.every(Number.isFinite)) return fail("A result is not finite at the steady state.");
  if (!(error <= WORST_ERROR))
    return fail(
      grid.length > 0 ? `The solution is not resolved on ${grid.join("×")} nodes.` : "Two solves do not agree.",
    );
  const judged = verdict(error, { tolerance, isFixed: fixed !== undefined, grid });
  const findings = {
    ...judged,
    warnings: [...(problem.warnings?.(discretisation, state) ?? []), ...judged.warnings],
    results: withLabels(
      resultsOf(system, (k) => outputs[k]),
      problem,
    ),
    ...(problem.profile ? { profile: problem.profile(discretisation, state) } : {}),
    errors: resultsOf(system, (k) => magnitudes[k] * error),
    checks: problem.checks?.(discretisation, state),
    work: { ...(grid.length > 0 ? { grid } : {}), unknowns: system.size, ...ladder.work },
  };
  return { findings, resolved };
}
