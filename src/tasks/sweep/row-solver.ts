import type { Level, Neighbour, Resolved } from "../../accuracy/grid-sequence.js";
import { checkCase, flowOf, steadyOf } from "../../flows/registry.js";
import { addScaled, dot } from "../../linalg/vector.js";
import { InputError } from "../../model/input-error.js";
import { addWork, noWork, type Work } from "../../solvers/work.js";
import { flatResults, type PartialResult } from "../result.js";
import { solveChecked } from "../solve.js";
import { accuracyOf, solveSteadyCase } from "../steady-case.js";
import type { Value } from "./plan.js";

/** One case of a sweep. */
export interface RowTask {
  readonly input: unknown;
  /** The varied keys, and their values. */
  readonly keys: readonly string[];
  readonly values: readonly Value[];
  readonly isTrajectory: boolean;
}

export interface RowResult {
  readonly status: "converged" | "inaccurate" | "failed" | "skipped";
  readonly message?: string;
  readonly results: Readonly<Record<string, Value>>;
  readonly errors: Readonly<Record<string, number>>;
  readonly warnings: readonly string[];
  readonly work: Work;
}

export function unsolved(status: "failed" | "skipped", message: string): RowResult {
  return { status, message, results: {}, errors: {}, warnings: [], work: noWork() };
}

/** Whether a row failed by a crash or for want of a file. A journal keeps only the message, so this goes by that. */
export function isRetryable({ status, message = "" }: RowResult): boolean {
  return status === "failed" && /^internal error|\.file: cannot read /.test(message);
}

/** How many solutions a guess is extrapolated from. */
const REMEMBERED = 5;
/** If a grid beats the tolerance by this factor, the next row starts cold, to find a coarser one. */
const WASTEFUL = 300;

const PARTS = ["solution", "secondary"] as const;

/** Only the states: a whole system that outlives a few rows is not freed until a full collection. */
interface RecentSolution extends Record<(typeof PARTS)[number], Pick<Level, "grid" | "state">> {
  readonly values: readonly Value[];
}

/** The distances back from a target to the earlier points of a path, for as long as the path runs straight. */
function placesOnPath(target: readonly number[], earlier: readonly (readonly number[])[]): number[] {
  const sizes = target.map((value, k) => Math.max(Math.abs(value), Math.abs(earlier[0][k])) || 1);
  const path = [target, ...earlier];
  const steps = earlier.map((point, i) => point.map((value, k) => (path[i][k] - value) / sizes[k]));
  const lengths = steps.map((step) => Math.sqrt(dot(step, step)));
  const isSmooth = (i: number): boolean =>
    dot(steps[i], steps[i - 1]) > 0.999 * lengths[i] * lengths[i - 1] &&
    lengths[i] > 0.3 * lengths[0] &&
    lengths[0] < 0.2;
  const places = [lengths[0]];
  for (let i = 1; i < earlier.length && isSmooth(i); i++) places.push(places[i - 1] + lengths[i]);
  return places;
}

/** The values at 0 of Lagrange's basis polynomials on some nodes. */
function extrapolationWeights(nodes: readonly number[]): number[] {
  return nodes.map((node, i) => nodes.reduce((all, other, j) => (j === i ? all : (all * other) / (other - node)), 1));
}

/** Solves cases one after another, each from the last few. */
export class RowSolver {
  /** The latest first, all on the same grids. */
  private recent: RecentSolution[] = [];
  private latest: Resolved | undefined;
  /** The error that the last cold start reached, whose grid is the least that will do for that case. */
  private coldError = 0;

  solve(task: RowTask): RowResult {
    try {
      const skipReason = task.isTrajectory ? flowOf(task.input).flow.flight?.skipReason(task.input) : undefined;
      if (skipReason) return unsolved("skipped", skipReason);
      const { status, message, results = {}, errors = {}, warnings = [], work } = this.result(task);
      const counts = noWork();
      addWork(counts, work);
      const found = { results: flatResults(results), errors: flatResults(errors), warnings, work: counts };
      return { status: status === "interrupted" ? "failed" : status, message, ...found };
    } catch (error) {
      this.recent = [];
      if (error instanceof InputError) return unsolved("failed", error.message);
      throw error;
    }
  }

  private result({ input, keys, values }: RowTask): PartialResult {
    const checked = checkCase(input);
    if (checked.flow.marched?.(checked.spec) || checked.flow.inTime?.(checked.spec))
      return solveChecked(checked).result;
    const problem = steadyOf(checked);
    const near = problem.meshing
      ? this.lastSolved(problem.coarsest)
      : this.neighbour(keys, values, problem.coarsest.length);
    const warm = solveSteadyCase(problem, near);
    const { result, resolved } = near && warm.result.status !== "converged" ? solveSteadyCase(problem) : warm;
    const isWasteful =
      near &&
      resolved &&
      !problem.grid &&
      WASTEFUL * resolved.error < accuracyOf(problem).tolerance &&
      this.coldError > 10 * resolved.error;
    if (problem.meshing) resolved?.solution.factors.release();
    if (!near && resolved) this.coldError = resolved.error;
    if (resolved && !isWasteful) this.remember(values, resolved);
    else this.recent = [];
    return result;
  }

  private remember(values: readonly Value[], resolved: Resolved): void {
    const [solution, secondary] = PARTS.map((part) => ({ grid: resolved[part].grid, state: resolved[part].state }));
    const isAlike = (other: RecentSolution): boolean =>
      PARTS.every(
        (part) =>
          other[part].grid.join() === resolved[part].grid.join() &&
          other[part].state.length === resolved[part].state.length,
      );
    this.recent = [{ values, solution, secondary }, ...this.recent.filter(isAlike)].slice(0, REMEMBERED);
    this.latest = resolved;
  }

  /** States on meshes that adapt cannot be combined, so the last is taken as it is. */
  private lastSolved(coarsest: Level["grid"]): Neighbour | undefined {
    return this.recent[0]?.solution.grid.length === coarsest.length ? this.latest : undefined;
  }

  /** The last solution, with its states carried on by the polynomial through those before it. */
  private neighbour(keys: readonly string[], values: readonly Value[], directions: number): Neighbour | undefined {
    const { latest } = this;
    const [last] = this.recent;
    const isComparable = (other: RecentSolution): boolean =>
      other.values.every(
        (value, k) => value === values[k] || (typeof value === "number" && typeof values[k] === "number"),
      );
    const hasSameDirections = directions > 0 && last?.solution.grid.length === directions;
    if (!latest || !hasSameDirections || !this.recent.every(isComparable)) {
      this.recent = [];
      return undefined;
    }
    const numbers = (list: readonly Value[]): number[] => list.filter((value) => typeof value === "number");
    const earlier = this.recent.map((solved) => numbers(solved.values));
    const places = placesOnPath(numbers(values), earlier);
    const weights = extrapolationWeights(places);
    const changes = keys.flatMap((key, k) => (values[k] === last.values[k] ? [] : [[key, Number(values[k])] as const]));
    const [solution, secondary] = PARTS.map((part) => {
      const state = new Float64Array(last[part].state.length);
      for (const [i, weight] of weights.entries()) addScaled(state, weight, this.recent[i][part].state);
      const { discretisation, factors } = latest[part];
      const areParameters = changes.every(([key]) => Object.hasOwn(discretisation.system.parameters, key));
      const ready = areParameters ? discretisation.withParameters?.(Object.fromEntries(changes)) : undefined;
      return { discretisation: ready ?? discretisation, isReady: ready !== undefined, state, factors };
    });
    return { solution, secondary };
  }
}
