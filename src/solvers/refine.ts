import type { Discretisation, Grid, Refinable } from "./discretisation.js";
import { type Evidence, errorOfCoarser, errorOfFiner, total } from "./error-estimate.js";
import type { ShiftedJacobian } from "./shifted-jacobian.js";
import { solveSteady } from "./steady.js";
import { addWork, noWork, type Work } from "./work.js";

/** A steady state on one grid. */
export interface Rung<D extends Discretisation = Discretisation> extends Evidence {
  readonly discretisation: D;
  readonly state: Float64Array;
  readonly factors: ShiftedJacobian;
}

export interface Accuracy {
  /** The relative error to reach in every output. */
  readonly tolerance: number;
  /** Solve on this grid, whatever error it leaves. */
  readonly grid?: Grid;
}

export interface Resolved<D extends Discretisation = Discretisation> {
  readonly solution: Rung<D>;
  /** The solution on a second grid, which the estimate rests on. */
  readonly witness: Rung<D>;
  /** Estimated, relative to the outputs' magnitudes. */
  readonly error: number;
}

/** The chosen grids stop at this size, where one factorisation takes a few seconds. */
const MOST_UNKNOWNS = 5000;
const COLD_STARTS = 3;

/** A failure to find a steady state, as opposed to a fault in the input or the program. */
export class SolveFailure extends Error {
  override readonly name = "SolveFailure";
}

/** Steady solves of one problem on ever finer grids, each starting from the last. */
export class Ladder<D extends Discretisation> {
  readonly work: Work = noWork();
  private newtonTolerance = 1e-14;

  /** `review` sees each solution, and each failure as undefined. It may throw, to end a solve that cannot succeed. */
  constructor(
    private readonly problem: Refinable<D>,
    private readonly review: (rung: Rung<D> | undefined) => void = () => {},
  ) {}

  /** Throws a SolveFailure if it cannot solve on two grids. Otherwise the caller must judge `error`. */
  resolve({ tolerance, grid }: Accuracy): Resolved<D> {
    this.newtonTolerance = grid ? 1e-14 : Math.max(1e-14, 1e-4 * tolerance);
    return grid ? this.onGrid(grid) : this.toTolerance(tolerance);
  }

  /** Solves on one grid, from another solution or else cold. */
  solve(grid: Grid, from?: Pick<Rung<D>, "discretisation" | "state">): Rung<D> {
    const discretisation = this.problem.discretise(grid);
    const { system } = discretisation;
    const guess = from ? discretisation.adopt(from.discretisation, from.state) : discretisation.firstGuess();
    // A fine grid that Newton's method cannot solve at once is not worth many factorisations.
    const maxFactorisations = Math.max(4, Math.min(60, Math.round(2e4 / system.size)));
    const outcome = solveSteady(system, guess, {
      near: from !== undefined,
      tolerance: this.newtonTolerance,
      maxFactorisations,
    });
    addWork(this.work, outcome.work);
    if (outcome.status === "failed") {
      this.review(undefined);
      throw new SolveFailure(`On ${grid.join("×")} nodes ${outcome.message}.`);
    }
    const { state, factors } = outcome;
    const outputs = system.outputs(0, state);
    const rung = {
      grid,
      discretisation,
      state,
      factors,
      outputs,
      magnitudes: outputs.map(Math.abs),
      roughness: discretisation.roughness(state),
    };
    this.review(rung);
    return rung;
  }

  private toTolerance(tolerance: number): Resolved<D> {
    let witness = this.coldStart();
    let solution = this.solveNear(enlarge(witness.grid), witness);
    while (true) {
      const resolved = { solution, witness, error: errorOfFiner(witness, solution, this.problem.algebraicOrder) };
      const grid = resolved.error > tolerance && this.nextGrid(resolved, tolerance);
      const finer = grid && attempt(() => this.solve(grid, solution));
      if (!finer || finer instanceof SolveFailure) return resolved;
      [witness, solution] = [solution, finer];
    }
  }

  private onGrid(grid: Grid): Resolved<D> {
    const start = this.coldStart();
    const below = (finer: Grid): Grid[] => {
      const coarser = finer.map((nodes) => Math.round(0.75 * nodes));
      return this.problem.unknowns(coarser) > 1.5 * start.state.length ? [...below(coarser), coarser] : [];
    };
    const witness = below(grid).reduce((from, coarser) => this.solveNear(coarser, from), start);
    const solution = this.solve(grid, witness);
    if (grid.every((nodes, d) => nodes >= witness.grid[d] + 2)) {
      return { solution, witness, error: errorOfFiner(witness, solution, this.problem.algebraicOrder) };
    }
    const finer = this.solveNear(enlarge(grid), solution);
    return { solution, witness: finer, error: errorOfCoarser(solution, finer, this.problem.algebraicOrder) };
  }

  /** A grid too coarse to hold the flow may have no steady state, so a cold start moves on to finer ones. */
  private coldStart(grid: Grid = this.problem.coarsest, tries: number = COLD_STARTS): Rung<D> {
    const rung = attempt(() => this.solve(grid));
    if (!(rung instanceof SolveFailure)) return rung;
    if (tries === 1) throw rung;
    return this.coldStart(enlarge(grid), tries - 1);
  }

  private solveNear(grid: Grid, from: Rung<D>): Rung<D> {
    const rung = attempt(() => this.solve(grid, from));
    return rung instanceof SolveFailure ? this.solve(grid) : rung;
  }

  /**
   * Gives each direction the nodes that should bring its roughness to a common target, at the rate it has been
   * falling. Every direction gains some, or its share of the error would not show in the next comparison.
   * There is no next grid past the limit on size, or when algebraic convergence cannot come near the tolerance by then.
   */
  private nextGrid({ solution, witness, error }: Resolved<D>, tolerance: number): Grid | undefined {
    const { grid } = solution;
    const { algebraicOrder = Infinity, unknowns } = this.problem;
    const reach = (MOST_UNKNOWNS / unknowns(grid)) ** (1 / grid.length);
    if (unknowns(grid) > MOST_UNKNOWNS / 3 && error / reach ** algebraicOrder > 10 * tolerance) return undefined;
    const leastGrowth = algebraicOrder < Infinity ? 0.3 : 0;
    // No estimate is less than a share of the last change. So from afar, aim short and leave a small last step.
    const aim = error > 30 * tolerance ? 8 * tolerance : 0.5 * tolerance;
    const reduction = Math.min(0.1, Math.max(0.001, aim / error));
    const target = (reduction * total(solution.roughness)) / grid.length;
    const growth = grid.map((nodes, d) => {
      const decay = Math.log(witness.roughness[d] / solution.roughness[d]) / (nodes - witness.grid[d]);
      const needed = Math.log(solution.roughness[d] / target) / Math.max(decay || 0, 0.01);
      return Math.min(Math.max(needed || 0, leastGrowth * nodes), nodes / 2);
    });
    return [1, 0.75, 0.5]
      .map((share) => grid.map((nodes, d) => nodes + Math.max(2, Math.ceil(share * growth[d]))))
      .find((finer) => unknowns(finer) <= MOST_UNKNOWNS);
  }
}

function enlarge(grid: Grid): Grid {
  return grid.map((nodes) => nodes + Math.max(2, Math.ceil(nodes / 2)));
}

/** The result of a solve, or its failure as a value. */
export function attempt<T>(solve: () => T): T | SolveFailure {
  try {
    return solve();
  } catch (error) {
    if (error instanceof SolveFailure) return error;
    throw error;
  }
}
