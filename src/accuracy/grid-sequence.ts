import type { LinearSolver } from "../linalg/linear-solver.js";
import { attempt, SolveFailure } from "../model/failure.js";
import { settle } from "../solvers/settle.js";
import { solveSteady } from "../solvers/steady.js";
import { addWork, noWork, type Work } from "../solvers/work.js";
import {
  type Discretisation,
  describeGrid,
  type Grid,
  magnitudesOf,
  type Refinable,
  type Tails,
  totalTail,
} from "./discretisation.js";
import { estimateErrors, marginFor } from "./error-estimate.js";
import { enlarge, nextGrid } from "./next-grid.js";
import { type Comparison, hasStalled, Refinement } from "./refinement.js";

/** What is kept of each grid that was solved. */
export interface LevelSummary extends Tails {
  readonly unknowns: number;
  readonly outputs: Float64Array;
  /** The size against which each output's error is judged. */
  readonly magnitudes: Float64Array;
}

/** A steady state on one grid. */
export interface Level<D extends Discretisation = Discretisation> extends LevelSummary {
  readonly discretisation: D;
  readonly state: Float64Array;
  readonly factors: LinearSolver;
}

export interface Accuracy {
  /** The relative error to reach in every output. */
  readonly tolerance: number;
  /** Solve on this grid, whatever error it leaves. */
  readonly grid?: Grid;
  /** A lower limit than the problem's own. The tolerance is then only an aim, worth nearing even if it cannot be met. */
  readonly mostUnknowns?: number;
  /** A relative error that a solution shows by itself. It too must meet the tolerance. */
  leastError?(level: Level): number;
}

/** A state to start from. Its factors serve again if its grid is kept. */
export type Start<D extends Discretisation = Discretisation> = Pick<Level<D>, "discretisation" | "state"> &
  Partial<Pick<Level<D>, "factors">> & {
    /** Whether the discretisation is already of the problem to be solved. */
    readonly isReady?: boolean;
  };

/** A problem that differs little, solved on two grids. */
export type Neighbour<D extends Discretisation = Discretisation> = Record<"solution" | "secondary", Start<D>>;

export interface Resolved<D extends Discretisation = Discretisation> extends Comparison<Level<D>> {
  /** The absolute error of each output, if they do not all take the relative error of the worst. */
  readonly errors?: readonly number[];
  /** Why a finer solve that was wanted was not made. */
  readonly obstacle?: SolveFailure;
}

/** The chosen grids stop at this size, where one factorisation takes a few seconds. */
const MOST_UNKNOWNS = 5000;
const COLD_STARTS = 3;
/** A first guess is followed only far enough to choose between steady states. */
const FOLLOWING = { rtol: 1e-4, steps: 1000 };
/** Two grids that differ by more than this may not be on the same solution. */
const SUSPECT = 1e-3;
/** A solution with tails this small is as good a start, and a secondary, as a finer one. */
const SMOOTH = 1e-11;
/** The relative error that round-off leaves in an output. */
const ROUND_OFF = 5e-14;

/** Steady solves of one problem on ever finer grids, each starting from the last. */
export class GridSequence<D extends Discretisation> {
  readonly work: Work = noWork();
  readonly levels: LevelSummary[] = [];
  protected newtonTolerance = 1e-14;
  /** Those that Newton's method is given on any grid, however fine. */
  protected readonly leastFactorisations: number = 4;

  /** `review` sees each solution, and each failure as undefined. It may throw, to end a solve that cannot succeed. */
  constructor(
    private readonly problem: Refinable<D>,
    private readonly review: (level: Level<D> | undefined) => void = () => {},
  ) {}

  /** Throws a SolveFailure if it cannot solve on two grids. Otherwise the caller must judge `error`. */
  resolve(accuracy: Accuracy, near?: Neighbour<D>): Resolved<D> {
    const { tolerance, grid } = accuracy;
    this.newtonTolerance = grid ? 1e-14 : Math.max(1e-14, 1e-4 * tolerance);
    const warm = near && attempt(() => this.beside(near));
    const start = warm instanceof SolveFailure ? undefined : warm;
    if (grid) return start ?? this.onGrid(grid);
    return this.refine(start ?? this.pairFrom(this.coldStart()), accuracy);
  }

  /** Solves on one grid, from another solution or else cold. */
  solve(grid: Grid, from?: Start<D>): Level<D> {
    const ready = from?.isReady ? from : undefined;
    const discretisation = ready?.discretisation ?? this.problem.discretise(grid);
    const { system } = discretisation;
    const guess =
      ready?.state ?? (from ? discretisation.adopt(from.discretisation, from.state) : this.coldGuess(discretisation));
    // A fine grid that Newton's method cannot solve at once is not worth many factorisations.
    const isInBlocks = system.sites?.some(({ block }) => block > 0);
    const maxFactorisations = Math.max(
      this.leastFactorisations,
      Math.min(60, Math.round((isInBlocks ? 3e4 : 2e4) / system.size)),
    );
    const outcome = solveSteady(
      system,
      guess,
      {
        near: from !== undefined || discretisation.isGuessNear,
        tolerance: this.newtonTolerance,
        maxFactorisations,
      },
      from?.discretisation.grid === grid && from.state.length === system.size ? from.factors : undefined,
    );
    addWork(this.work, outcome.work);
    if (outcome.status === "failed") {
      this.review(undefined);
      const place = grid.length > 0 ? `On ${describeGrid(grid, discretisation.elements)} nodes` : "From these values";
      throw new SolveFailure(`${place} ${outcome.message}.`);
    }
    const { state, factors } = outcome;
    const outputs = system.outputs(0, state);
    const magnitudes = magnitudesOf(discretisation, outputs, { time: 0, state });
    const summary = { grid, unknowns: system.size, outputs, magnitudes, roughness: discretisation.roughness(state) };
    const level = { ...summary, discretisation, state, factors };
    this.levels.push(summary);
    this.review(level);
    return level;
  }

  private coldGuess(discretisation: D): Float64Array {
    const guess = discretisation.firstGuess();
    if (!discretisation.isFollowed) return guess;
    return settle(discretisation.system, guess, FOLLOWING.rtol, 0, this.work, FOLLOWING.steps).rest ?? guess;
  }

  /**
   * The ratio by which errors fall is that of the spectral tails. A weak singularity can hide beneath them, so where
   * one is known the ratio is no less than its algebraic order allows.
   */
  private compare(solution: Level<D>, secondary: Level<D>): Resolved<D> {
    const { algebraicOrder = Infinity, leastMargin = 0 } = this.problem;
    const isFiner = solution.grid.every((nodes, d) => nodes > secondary.grid[d]);
    const [coarse, fine] = isFiner ? [secondary, solution] : [solution, secondary];
    const ratio = Math.max(
      totalTail(fine) / totalTail(coarse) || 0,
      ...fine.grid.map((nodes, d) => ((coarse.grid[d] - 1) / (nodes - 1)) ** algebraicOrder || 0),
    );
    const quantities = Array.from(fine.outputs, (value, k) => ({
      value,
      difference: value - coarse.outputs[k],
      size: fine.magnitudes[k],
    }));
    const distance = fine.discretisation.distance?.({ ...fine, time: 0 }, coarse.discretisation, {
      ...coarse,
      time: 0,
    });
    if (distance !== undefined) quantities.push({ value: 0, difference: distance, size: 1 });
    const margin = Math.max(leastMargin, marginFor(isFiner ? "finer" : "coarser", ratio));
    const { error } = estimateErrors(quantities, { margin });
    return { solution, secondary, error: error + ROUND_OFF };
  }

  private beside(near: Neighbour<D>): Resolved<D> {
    const [secondary, solution] = [near.secondary, near.solution].map((from) =>
      this.solve(from.discretisation.grid, from),
    );
    return this.compare(solution, secondary);
  }

  private pairFrom(secondary: Level<D>): Resolved<D> {
    return this.compare(this.solveNear(enlarge(secondary.grid), secondary), secondary);
  }

  /** Goes on from two solutions of this problem, to finer grids. */
  refine(start: Resolved<D>, { tolerance, mostUnknowns, leastError }: Accuracy): Resolved<D> {
    this.newtonTolerance = Math.max(1e-14, 1e-4 * tolerance);
    const most = mostUnknowns ?? this.problem.mostUnknowns ?? MOST_UNKNOWNS;
    const errorOf = ({ solution, secondary, error }: Resolved<D>): number => {
      const least = leastError?.(solution) || 0;
      // An error that is the same on both grids, as round-off is, is not for a finer one to lessen.
      return least > tolerance && least !== leastError?.(secondary) ? Math.max(error, least) : error;
    };
    const refinement = new Refinement<Resolved<D>, Resolved<D>>(
      {
        tolerance,
        errorOf,
        compare: (pairs) => pairs.at(-1),
        // A stall is met with a cold start, and only the limit on size ends the sequence.
        patience: () => Infinity,
        next: (_, pair = start) => {
          const grid = nextGrid(
            this.problem,
            { ...pair, error: errorOf(pair) },
            tolerance,
            most,
            mostUnknowns !== undefined,
          );
          const finer = grid && this.pairOn(grid, pair, most);
          return finer && { step: () => false, finish: () => finer };
        },
      },
      [start],
    );
    while (refinement.step());
    return refinement.comparison ?? start;
  }

  /** The pair that follows another, with this as its finer grid. */
  private pairOn(grid: Grid, last: Resolved<D>, most: number): Resolved<D> | undefined {
    const finer = attempt(() => this.solve(grid, last.solution));
    const continued = finer instanceof SolveFailure ? undefined : this.following(last, finer);
    const isStalled = !continued || hasStalled(continued.error, last.error);
    const next = (isStalled && this.afresh(grid, continued ?? last, most)) || continued;
    if (next) last.secondary.factors.release();
    return next;
  }

  /** An erratic error is taken to have fallen from the last by no more than its order allows. */
  private following(last: Resolved<D>, finer: Level<D>): Resolved<D> {
    const { isErratic, algebraicOrder = Infinity } = this.problem;
    const pair = this.compare(finer, last.solution);
    if (!isErratic) return pair;
    const ratio = Math.min(...finer.grid.map((nodes, d) => last.solution.grid[d] / nodes)) ** algebraicOrder;
    return { ...pair, error: Math.max(pair.error, ratio * last.error) };
  }

  /** A coarse grid may have a second, false steady state, which finer ones follow or fail on. A cold start escapes it. */
  private afresh(grid: Grid, { error }: Resolved<D>, most: number): Resolved<D> | undefined {
    if (error < SUSPECT || this.problem.unknowns(enlarge(grid)) > Math.min(most, MOST_UNKNOWNS / 2)) return undefined;
    const pair = attempt(() => this.pairFrom(this.solve(grid)));
    return pair instanceof SolveFailure || pair.error >= error ? undefined : pair;
  }

  private onGrid(grid: Grid): Resolved<D> {
    const start = this.coldStart();
    const below = (finer: Grid): Grid[] => {
      const coarser = finer.map((nodes) => Math.round(0.75 * nodes));
      return this.problem.unknowns(coarser) > 1.5 * start.state.length ? [...below(coarser), coarser] : [];
    };
    const secondary = below(grid).reduce(
      (from, coarser) =>
        totalTail(from) < SMOOTH && (this.problem.algebraicOrder ?? Infinity) === Infinity
          ? from
          : this.solveNear(coarser, from),
      start,
    );
    const solution = this.solve(grid, secondary);
    const isClear = grid.every((nodes, d) => nodes >= secondary.grid[d] + 2);
    return this.compare(solution, isClear ? secondary : this.solveNear(enlarge(grid), solution));
  }

  /** A grid too coarse to hold the flow may have no steady state, so a cold start moves on to finer ones. */
  private coldStart(grid: Grid = this.problem.coarsest, tries: number = COLD_STARTS): Level<D> {
    const level = attempt(() => this.solve(grid));
    if (!(level instanceof SolveFailure)) return level;
    if (tries === 1 || grid.length === 0) throw level;
    return this.coldStart(enlarge(grid), tries - 1);
  }

  private solveNear(grid: Grid, from: Level<D>): Level<D> {
    const level = attempt(() => this.solve(grid, from));
    return level instanceof SolveFailure ? this.solve(grid) : level;
  }
}
