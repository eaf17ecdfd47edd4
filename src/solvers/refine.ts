import { type Discretisation, type Grid, magnitudeOf, type Refinable } from "./discretisation.js";
import { type Evidence, errorOfCoarser, errorOfFiner } from "./error-estimate.js";
import { attempt, SolveFailure } from "./failure.js";
import { type Comparison, enlarge, nextGrid } from "./next-grid.js";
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

export type Resolved<D extends Discretisation = Discretisation> = Comparison<Rung<D>>;

/** The chosen grids stop at this size, where one factorisation takes a few seconds. */
const MOST_UNKNOWNS = 5000;
const COLD_STARTS = 3;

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
      near: from !== undefined || discretisation.isGuessNear,
      tolerance: this.newtonTolerance,
      maxFactorisations,
    });
    addWork(this.work, outcome.work);
    if (outcome.status === "failed") {
      this.review(undefined);
      const place = grid.length > 0 ? `On ${grid.join("×")} nodes` : "From these values";
      throw new SolveFailure(`${place} ${outcome.message}.`);
    }
    const { state, factors } = outcome;
    const outputs = system.outputs(0, state);
    const rung = {
      grid,
      discretisation,
      state,
      factors,
      outputs,
      magnitudes: outputs.map((value, k) => magnitudeOf(discretisation, k, value)),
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
      const grid = resolved.error > tolerance && nextGrid(this.problem, resolved, tolerance, MOST_UNKNOWNS);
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
    if (tries === 1 || grid.length === 0) throw rung;
    return this.coldStart(enlarge(grid), tries - 1);
  }

  private solveNear(grid: Grid, from: Rung<D>): Rung<D> {
    const rung = attempt(() => this.solve(grid, from));
    return rung instanceof SolveFailure ? this.solve(grid) : rung;
  }
}
