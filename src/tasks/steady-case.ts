import type { SteadyProblem } from "../flows/flow.js";
import { DEFAULT_TOLERANCE } from "../flows/schema.js";
import { byName } from "../model/kernel.js";
import { attempt, Ladder, type Resolved, SolveFailure } from "../solvers/refine.js";
import type { Work } from "../solvers/work.js";
import type { Findings } from "./result.js";

/** With an estimate above this, a solution is no answer at all. */
const WORST_ERROR = 0.1;
/** A fixed grid has no tolerance to miss, but an error above this earns a warning. */
const COARSE_ERROR = 1e-3;

export function solveSteadyCase(problem: SteadyProblem): Findings {
  const ladder = new Ladder(problem, problem.review);
  const resolved = attempt(() =>
    ladder.resolve({ tolerance: problem.tolerance ?? DEFAULT_TOLERANCE, grid: problem.grid }),
  );
  return judge(problem, resolved, ladder.work);
}

/** Turns the outcome of a steady solve into an answer, a shortfall or a failure. */
export function judge(problem: SteadyProblem, resolved: Resolved | SolveFailure, effort: Work): Findings {
  const fail = (cause: string): Findings => ({
    status: "failed",
    message: `${cause} ${problem.advice ?? ""}`.trim(),
    work: effort,
  });
  if (resolved instanceof SolveFailure) return fail(resolved.message);
  const { solution, error } = resolved;
  const { grid, system } = solution.discretisation;
  const nodes = `${grid.join("×")} nodes`;
  if (!(error <= WORST_ERROR)) return fail(`The solution is not resolved on ${nodes}.`);

  const { checks, warnings = [] } = problem.remarks?.(solution) ?? {};
  const tolerance = problem.tolerance ?? (problem.grid ? Infinity : DEFAULT_TOLERANCE);
  const estimate = `On ${nodes} the estimated relative error is ${error.toExponential(1)}`;
  const remedy = problem.grid
    ? "Give a finer grid, or none."
    : "Finer grids could not be solved within the limits; ask for less.";
  const isCoarse = error > COARSE_ERROR && tolerance === Infinity;
  return {
    ...(error <= tolerance
      ? { status: "converged" }
      : {
          status: "inaccurate",
          message: `${estimate}, short of the tolerance ${tolerance.toExponential()}. ${remedy}`,
        }),
    results: byName(system.outputNames, solution.outputs),
    errors: byName(
      system.outputNames,
      solution.magnitudes.map((magnitude) => magnitude * error),
    ),
    checks,
    warnings: isCoarse ? [...warnings, `${estimate}. ${remedy}`] : warnings,
    work: { grid, unknowns: system.size, ...effort },
  };
}
