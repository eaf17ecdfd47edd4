import { totalTail } from "../../accuracy/discretisation.js";
import type { Level } from "../../accuracy/grid-sequence.js";
import { smootherGrid } from "../../accuracy/next-grid.js";
import { type CheckedCase, steadyOf } from "../../flows/registry.js";
import { SolveFailure } from "../../model/failure.js";
import { InputError } from "../../model/input-error.js";
import type { Design } from "../../solvers/optimize/sqp.js";
import { addWork } from "../../solvers/work.js";
import { changedCase, DifferentiableCase, type Differentiated } from "../differentiable-case.js";
import type { Resolution } from "../pass.js";
import type { Box } from "../ranges.js";
import { reduceChecked } from "../reduce.js";
import { ReducedModel } from "../reduced-model.js";
import { type Source, solveChecked } from "../solve.js";
import type { Goal } from "./goal.js";

export interface SolvedDesign extends Design {
  readonly solve: Differentiated;
}

/** A search repeats its solves many times over, so its grid stops short of a single solve's. */
const MOST_UNKNOWNS = 3000;

/** Solves and differentiates the designs of a search: with a reduced model, or with the full one at a fixed resolution. */
export class DesignSolver {
  reduced: ReducedModel | undefined;
  resolution: Resolution = { grid: [], toleranceFactor: 1 };
  /** Why the last design that could not be solved failed. */
  lastFailure: string | undefined;
  readonly model: DifferentiableCase;
  /** The spectral tail above which the grid is refined. Far above it a search would exploit the error of the grid. */
  private allowedTail = Infinity;

  /** `tolerance` is that of each design, and not of the optimum. */
  constructor(
    private readonly checked: CheckedCase,
    private readonly goal: Goal,
    private readonly box: Box,
    readonly tolerance: number,
  ) {
    this.model = new DifferentiableCase(goal.outputs, box.keys);
  }

  /** Builds or checks the reduced model, or else chooses the resolution. Returns the design nearest to the case's own. */
  start(model: "full" | "kl" | ReducedModel): SolvedDesign {
    const { checked, box, tolerance } = this;
    const point = box.nearest(checked);
    if (model !== "full") {
      this.reduced =
        model === "kl"
          ? reduceChecked(changedCase(checked, { tolerance }), { vary: box.ranges }, this.model.work)
          : checkedModel(model, checked, box);
      return this.designOf(point, this.differentiate(point));
    }
    const { flow, spec } = checked;
    const problem = flow.marched?.(spec) || flow.inTime?.(spec) ? undefined : steadyOf(checked);
    if (problem?.meshing) {
      // Its finer grids are dear, and move the optimum little. The search goes on to them at its end.
      this.resolution = { grid: problem.coarsest, toleranceFactor: 1 };
      return this.designOf(point, this.differentiate(point));
    }
    const { resolution, level } = this.workingSource(point);
    this.resolution = resolution;
    if (level && !steadyOf(checked).grid) this.allowedTail = Math.max(tolerance, 3 * totalTail(level));
    return this.designOf(point, level ? this.model.atRest(level) : this.differentiate(point));
  }

  /** The optimiser's view of a solve. */
  designOf(point: readonly number[], solve: Differentiated): SolvedDesign {
    if (![...solve.values, ...solve.gradients.flat()].every(Number.isFinite))
      throw new SolveFailure("A result or its gradient is not finite.");
    return { ...this.goal.design(point, solve, this.box.widths), solve };
  }

  /** Undefined if it fails. The solve starts from `near`, unless its steady state is already `known`. */
  tryDesign(point: readonly number[], near?: SolvedDesign, known?: Level): SolvedDesign | undefined {
    try {
      const design = this.designOf(point, known ? this.model.atRest(known) : this.differentiate(point, near));
      if (design.solve.level && totalTail(design.solve.level) > 30 * this.allowedTail)
        throw new SolveFailure("It is too sharp for the grid to resolve.");
      return design;
    } catch (error) {
      if (!(error instanceof SolveFailure || error instanceof InputError)) throw error;
      this.lastFailure = error.message;
      return undefined;
    }
  }

  /** The resolution with a finer grid, if a design needs one and it can be afforded. */
  finerResolution({ solve: { level } }: SolvedDesign): Resolution | undefined {
    const grid = level && totalTail(level) > this.allowedTail && smootherGrid(level, this.allowedTail);
    return grid && steadyOf(this.checked).unknowns(grid) <= MOST_UNKNOWNS ? { ...this.resolution, grid } : undefined;
  }

  /** As `run` would solve it, with its own refinement and error estimate. */
  solveFully(point: readonly number[], changes = {}): ReturnType<typeof solveChecked> {
    const answer = solveChecked(changedCase(this.checked, { ...this.box.valuesAt(point), ...changes }));
    addWork(this.model.work, answer.result.work);
    return answer;
  }

  private differentiate(point: readonly number[], near?: SolvedDesign): Differentiated {
    const { box, goal, reduced } = this;
    if (reduced) {
      const { results, gradients } = reduced.evaluate(box.valuesAt(point));
      const slopes = gradients();
      return {
        values: goal.outputs.map((name) => results[name]),
        gradients: goal.outputs.map((name) => box.keys.map((key) => slopes[name][key])),
      };
    }
    const design = changedCase(this.checked, box.valuesAt(point));
    if (Boolean(design.flow.marched?.(design.spec)) === Boolean(this.resolution.isMarched))
      return this.model.at(design, this.resolution, near?.solve.level);
    // The bounds may hold both marched and steady designs. One of the other kind than the first finds its own resolution.
    const { resolution, level } = this.workingSource(point);
    return level ? this.model.atRest(level) : this.model.at(design, resolution);
  }

  private workingSource(point: readonly number[]): Source {
    const { result, sources } = this.solveFully(point, { tolerance: this.tolerance });
    if (sources.length === 0) throw new SolveFailure(result.message);
    return sources[0];
  }
}

/** Refuses a saved model that is not of this case, or does not cover these bounds. */
function checkedModel(model: ReducedModel, checked: CheckedCase, { keys, ranges }: Box): ReducedModel {
  if (!(model instanceof ReducedModel)) throw new InputError("--model: give full, kl, or a saved model.");
  const beyond = keys.find((key) => ranges[key][0] < model.vary[key]?.[0] || ranges[key][1] > model.vary[key]?.[1]);
  if (beyond)
    throw new InputError(
      `--model: it holds for ${beyond} from ${model.vary[beyond].join(" to ")} only. Narrow the bounds, or use --model kl.`,
    );
  if (model.describes(checked, keys)) return model;
  throw new InputError(
    `--model: this model is of another case, or of other keys (${Object.keys(model.vary).join(", ")}). Use --model kl.`,
  );
}
