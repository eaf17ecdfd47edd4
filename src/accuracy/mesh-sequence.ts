// Steady solves of one problem on meshes that adapt to it, one degree after another.
import { attempt, SolveFailure } from "../model/failure.js";
import { solveSteady } from "../solvers/steady.js";
import { addWork } from "../solvers/work.js";
import type { Discretisation, Grid, Meshing, Refinable } from "./discretisation.js";
import { estimateErrors, marginFor } from "./error-estimate.js";
import { type Accuracy, GridSequence, type Level, type Neighbour, type Resolved, type Start } from "./grid-sequence.js";
import { Refinement } from "./refinement.js";

// All four are tuned on random airfoils, against finer meshes.
/** The multiple of the last change that is taken as the error: with a change before it to go by, and with none. */
const [MARGIN, FIRST_MARGIN] = [1.5, 3];
/** Two meshes may agree by luck, so a change counts as at least this share of the one before. */
const FASTEST_FALL = 0.2;
/** So may one result, so each takes this share of the worst relative error. */
const POOLING = 0.3;

/** Round-off in the smallest elements may keep Newton's steps from falling much below this. */
const NEWTON_TOLERANCE = 1e-9;

/** Such meshes converge unevenly, so each result has an error of its own. `earliest` is the solution before the secondary, if there was one. */
function compare<D extends Discretisation>(solution: Level<D>, secondary: Level<D>, earliest?: Level<D>): Resolved<D> {
  const { derivedOutputs = [], system } = solution.discretisation;
  const quantities = Array.from(solution.outputs, (value, k) => ({
    value,
    difference: Math.max(
      Math.abs(value - secondary.outputs[k]),
      earliest ? FASTEST_FALL * Math.abs(secondary.outputs[k] - earliest.outputs[k]) : 0,
    ),
    size: solution.magnitudes[k],
    isJudged: !derivedOutputs.includes(system.outputNames[k]),
  }));
  const own = marginFor(solution.grid[0] > secondary.grid[0] ? "finer" : "coarser") - 1;
  const margin = own + (earliest ? MARGIN : FIRST_MARGIN);
  return { solution, secondary, ...estimateErrors(quantities, { margin, pooling: POOLING }) };
}

/** How far a mesh's factors fill is known only once it is built. */
function withinMemory<Outcome>(solve: () => Outcome): Outcome {
  try {
    return solve();
  } catch (error) {
    if (error instanceof RangeError && error.message.includes("2 GB"))
      throw new SolveFailure("The factors of its mesh would not fit in 2 GB.");
    throw error;
  }
}

class MeshSequence<D extends Discretisation> extends GridSequence<D> {
  protected override readonly leastFactorisations = 8;
  protected override newtonTolerance = NEWTON_TOLERANCE;
  private readonly coarsest: Grid;

  constructor(
    problem: Refinable<D>,
    private readonly meshing: Meshing<D>,
    review?: (level: Level<D> | undefined) => void,
  ) {
    super(problem, review);
    this.coarsest = problem.coarsest;
  }

  /** A neighbour is followed on the coarsest grid, where a change of mesh is cheap. */
  override resolve({ tolerance, grid }: Accuracy, near?: Neighbour<D>): Resolved<D> {
    const after = (level: Level<D>): Level<D> => this.solve([level.grid[0] + 1], level);
    const first = this.solve(this.coarsest, near?.secondary);
    const start = compare(after(first), first);
    if (grid?.[0] === first.grid[0]) return compare(first, start.solution);
    let obstacle: SolveFailure | undefined;
    const refinement = new Refinement<Resolved<D>, Resolved<D>>(
      {
        tolerance: grid ? -1 : tolerance,
        errorOf: ({ error }) => error,
        compare: (pairs) => pairs.at(-1),
        patience: () => Infinity,
        next: (_, { solution, secondary, error } = start) => {
          if (grid && solution.grid[0] >= grid[0]) return undefined;
          if (!this.meshing.isWorthRefining(solution, grid ? Infinity : error)) {
            obstacle = grid && new SolveFailure(`One beyond grid: ${solution.grid} would take too much memory.`);
            return undefined;
          }
          this.newtonTolerance = Math.min(100 * NEWTON_TOLERANCE, Math.max(1e-12, 1e-4 * error));
          const finer = attempt(() => after(solution));
          if (!(finer instanceof SolveFailure))
            return { step: () => false, finish: () => compare(finer, solution, secondary) };
          obstacle = finer;
          return undefined;
        },
      },
      [start],
    );
    while (refinement.step());
    return { ...(refinement.comparison ?? start), obstacle };
  }

  /** Only one set of factors is kept at a time, since each is large. */
  override solve(grid: Grid, from?: Start<D>): Level<D> {
    let last = from;
    const solved = this.meshing.adapt(grid, from, ({ discretisation, state }, options) => {
      last?.factors?.release();
      const outcome = withinMemory(() => solveSteady(discretisation.system, state, options));
      addWork(this.work, outcome.work);
      last = { discretisation, state: outcome.state, factors: outcome.factors };
      return outcome.status === "converged" ? last : undefined;
    });
    return super.solve(solved.discretisation.grid, { ...solved, isReady: true });
  }
}

/** The sequence that suits a problem. */
export function sequenceFor<D extends Discretisation>(
  problem: Refinable<D>,
  review?: (level: Level<D> | undefined) => void,
): GridSequence<D> {
  return problem.meshing ? new MeshSequence(problem, problem.meshing, review) : new GridSequence(problem, review);
}
