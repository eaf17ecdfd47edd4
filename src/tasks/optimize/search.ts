import type { Level } from "../../accuracy/grid-sequence.js";
import { valueAt } from "../../cases/keys.js";
import { DEFAULT_TOLERANCE } from "../../cases/schema.js";
import { type Case, type CheckedCase, checkCase } from "../../flows/registry.js";
import { maxNorm } from "../../linalg/vector.js";
import { attempt, SolveFailure } from "../../model/failure.js";
import { warnOfUnknownKeys } from "../../model/input-error.js";
import { recordOf } from "../../model/records.js";
import { type Design, Sqp, type SqpMemory, violation } from "../../solvers/optimize/sqp.js";
import { type Differentiated, vocabularyOf } from "../differentiable-case.js";
import { withFigures, withoutScene } from "../figures.js";
import type { Resolution } from "../pass.js";
import { Box, type Ranges } from "../ranges.js";
import type { ReducedModel } from "../reduced-model.js";
import { type PartialResult, type Result, resultNamed, timedResult } from "../result.js";
import { DesignSolver, type SolvedDesign } from "./design-solver.js";
import { searchFigures } from "./figures.js";
import { Goal } from "./goal.js";

/** The goal, bounds and constraints of a search. */
export interface OptimizeOptions {
  /** The result to make least. Give this or `maximize`. */
  readonly minimize?: string;
  readonly maximize?: string;
  /** The search starts from the case's own values, or the nearest within the bounds. */
  readonly vary: Ranges;
  /** Such as "volume >= 1.5". The relations are >=, <= and =. */
  readonly constraints?: readonly string[];
  /** `kl` builds a Karhunen-Loève model over the bounds and searches that; or give one. Default `full`. */
  readonly model?: "full" | "kl" | ReducedModel;
  /** Default 200. */
  readonly maxIterations?: number;
}

/** `results` and `errors` are those of the optimum, solved again with the full model. */
export interface OptimizeResult extends Omit<Result, "status"> {
  readonly status: Result["status"] | "infeasible";
  /** By key. It is given only with results. */
  readonly optimum?: Readonly<Record<string, number>>;
  /** Where a search that did not finish had got to. */
  readonly best?: Readonly<Record<string, number>>;
  /** A table of the designs accepted on the way: the varied keys, then the objective and constrained results. */
  readonly designs?: Readonly<Record<string, readonly number[]>>;
}

type PartialSearchResult = Omit<PartialResult, "status"> &
  Pick<OptimizeResult, "status" | "optimum" | "best" | "designs">;

/** A design as it is stored: where it lies in the unit box, its outputs, and their gradients. */
interface StoredDesign extends Pick<Differentiated, "values" | "gradients"> {
  readonly point: readonly number[];
}

const storedDesign = ({ point, solve: { values, gradients } }: SolvedDesign): StoredDesign => ({
  point,
  values,
  gradients,
});

/** An unfinished search, as plain data. */
export interface SearchState {
  readonly accepted: readonly StoredDesign[];
  readonly rescaledAt?: StoredDesign;
  readonly resolution: Resolution;
  readonly refinements: number;
  readonly memory: SqpMemory;
}

/** How often the search may move to the finer grid that its optimum proves to need. */
const MOST_REFINEMENTS = 4;

/** The search works on a grid up to this many times less accurate than the answer, whose error is then of second order. */
const WORKING_SLACK = 100;

/** A search for the best design, one iteration at a time. */
export class Optimization {
  private readonly goal: Goal;
  private readonly box: Box;
  private readonly solver: DesignSolver;
  private readonly tolerance: number;
  /** If each design has a mesh of its own, the share of a result below which a gain may be only the mesh's. */
  private readonly noise: number | undefined;
  private readonly accepted: SolvedDesign[] = [];

  private sqp: Sqp<SolvedDesign> | undefined;
  private outcome: Omit<PartialSearchResult, "work"> | undefined;
  private finalWork = {};
  private refinements = 0;
  /** Where the objective was last scaled afresh. */
  private rescaledAt: StoredDesign | undefined;

  constructor(
    private readonly checked: CheckedCase,
    options: OptimizeOptions,
    saved?: SearchState,
  ) {
    const known = vocabularyOf(checked);
    this.goal = new Goal(options, known.outputs);
    this.box = new Box(checked, options.vary, known.inputs);
    known.checkInputs?.(this.box.keys);
    this.noise = known.noise;
    this.tolerance = Number(valueAt(checked.spec, "tolerance") ?? this.noise ?? DEFAULT_TOLERANCE);
    const workingTolerance = Math.min(WORKING_SLACK * this.tolerance, Math.max(1e-3, this.tolerance));
    this.solver = new DesignSolver(checked, this.goal, this.box, workingTolerance);
    const { model = "full" } = options;
    const first = attempt(() => this.offStationary(this.solver.start(model)));
    if (first instanceof SolveFailure) {
      this.outcome = { status: "failed", message: `The search could not start. ${first.message}` };
      return;
    }
    const start = saved ? this.restore(saved, first) : first;
    this.accepted.push(start);
    const evaluate = (point: readonly number[]): SolvedDesign | undefined =>
      this.solver.tryDesign(point, this.sqp?.current);
    this.sqp = new Sqp(
      start,
      evaluate,
      this.tolerance,
      options.maxIterations ?? 200,
      saved?.memory,
      this.noise && 3 * this.noise,
    );
  }

  get reduced(): ReducedModel | undefined {
    return this.solver.reduced;
  }

  get progress(): { iterations: number; objective: number } {
    return { iterations: this.accepted.length - 1, objective: this.sqp?.current.solve.values[0] ?? Number.NaN };
  }

  /** What another search needs to carry on from here, unless this one could not start. */
  state(): SearchState | undefined {
    const { sqp, rescaledAt, refinements } = this;
    const accepted = this.accepted.map(storedDesign);
    return sqp && { accepted, rescaledAt, resolution: this.solver.resolution, refinements, memory: { ...sqp.memory } };
  }

  /** Returns false once the search is over. */
  step(): boolean {
    const { sqp } = this;
    if (!sqp || this.outcome) return false;
    const isSearching = sqp.step();
    const [last] = this.accepted.slice(-1);
    // Only the latest keeps its steady state, which may be large.
    if (sqp.current !== last)
      this.accepted.splice(-1, 1, { ...last, solve: { ...last.solve, level: undefined } }, sqp.current);
    if (isSearching) {
      const finer = this.solver.finerResolution(sqp.current);
      if (finer) this.moveTo(sqp, finer);
    } else if (!this.rescale(sqp)) this.conclude(sqp);
    return !this.outcome;
  }

  /** The result so far, of a search that began at the time `start`. */
  result(start: number): OptimizeResult {
    return timedResult(() => this.untimedResult() as PartialResult, start);
  }

  private untimedResult(): PartialSearchResult {
    const { accepted, box, goal, tolerance } = this;
    const inputs = accepted.map(({ point }) => box.valuesAt(point));
    const designs = {
      ...recordOf(box.keys, (key) => inputs.map((values) => values[key])),
      ...recordOf(goal.outputs, (_, k) => accepted.map(({ solve }) => solve.values[k])),
    };
    const excess = (design: Design): number => Math.max(violation(design), tolerance);
    const [best] = accepted.toSorted(
      (a, b) => excess(a) - excess(b) || goal.sign * (a.solve.values[0] - b.solve.values[0]),
    );
    const outcome = this.outcome ?? {
      status: "interrupted",
      message: `Interrupted after ${accepted.length - 1} iterations.`,
    };
    return {
      ...outcome,
      ...(outcome.optimum || !best ? {} : { best: box.valuesAt(best.point) }),
      designs,
      makeScene: withFigures(this.outcome?.makeScene, () =>
        searchFigures(this.checked, designs, box.keys, goal.outputs[0], this.reduced),
      ),
      work: { ...this.finalWork, ...this.solver.model.work },
    };
  }

  /** Takes up an earlier search. Returns the last of its designs that can be solved from a cold start. */
  private restore({ accepted, rescaledAt, resolution, refinements }: SearchState, first: SolvedDesign): SolvedDesign {
    const { solver } = this;
    const firstResolution = solver.resolution;
    [this.rescaledAt, solver.resolution, this.refinements] = [rescaledAt, resolution, refinements];
    if (rescaledAt) this.goal.rescale(rescaledAt, this.box.widths);
    this.accepted.push(...accepted.map((stored) => solver.designOf(stored.point, stored)));
    for (const [back, stored] of accepted.toReversed().entries()) {
      const solved = solver.tryDesign(stored.point);
      if (!solved) continue;
      if (back === 0) this.accepted.pop();
      return solver.designOf(stored.point, { ...stored, level: solved.solve.level });
    }
    solver.resolution = firstResolution;
    return solver.designOf(first.point, first.solve);
  }

  /** A stationary start may be a maximum, and gives no direction to search in. So it is moved a little. */
  private offStationary(design: SolvedDesign): SolvedDesign {
    const functions = [design.objective, ...design.constraints.filter(({ value }) => value < 0)];
    if (functions.every(({ gradient }) => maxNorm(gradient) > 1e-10)) return design;
    const moved = design.point.map((value, j) => value + (value > 0.5 ? -0.02 : 0.02) / (1 + 0.3 * j));
    return this.solver.tryDesign(moved) ?? design;
  }

  /** Restarts the search if the objective has become small beside its scale. Returns whether it did. */
  private rescale(sqp: Sqp<SolvedDesign>): boolean {
    if (this.noise) return false;
    const { point, solve } = sqp.current;
    const isStill = this.rescaledAt?.point.every(
      (value, j) => Math.abs(value - point[j]) < Math.sqrt(this.tolerance) / 10,
    );
    // An objective whose least is zero can always be scaled again, until only noise is left to stall on.
    if (isStill && sqp.status === "stalled") sqp.status = "optimal";
    if (isStill || sqp.status !== "optimal" || !this.goal.rescale(solve, this.box.widths)) return false;
    this.rescaledAt = storedDesign(sqp.current);
    sqp.restart(this.solver.designOf(point, solve));
    this.accepted.splice(-1, 1, sqp.current);
    return true;
  }

  /** Goes on at another resolution, if the present design can be solved there. Returns whether it could. */
  private moveTo(sqp: Sqp<SolvedDesign>, resolution: Resolution, level?: Level): boolean {
    const before = this.solver.resolution;
    this.solver.resolution = resolution;
    const design = this.solver.tryDesign(sqp.current.point, sqp.current, level);
    if (design) {
      sqp.resume(design);
      this.accepted.splice(-1, 1, design);
    } else this.solver.resolution = before;
    return design !== undefined;
  }

  /** An optimiser exploits the errors of its model, so the optimum is solved again, and searched again if it has moved. */
  private conclude(sqp: Sqp<SolvedDesign>): void {
    const { goal, solver, tolerance } = this;
    const { point, solve } = sqp.current;
    if (sqp.status === "infeasible") {
      const message = `No design within the bounds was found to meet the constraints. The nearest breaks ${goal.broken(solve.values, tolerance).join(" and ")}.`;
      this.outcome = { status: "infeasible", message: `${message} Relax them, or widen the bounds.` };
      return;
    }
    const { result, sources } = solver.solveFully(point);
    const { work, results } = result;
    if (!results) {
      this.outcome = { status: "failed", message: `The best design could not be solved again. ${result.message}` };
      return;
    }
    const values = goal.outputs.map((name) => resultNamed(result, name));
    const checked = goal.design(point, { ...solve, values }, this.box.widths);
    const drift = maxNorm([
      (values[0] - solve.values[0]) / Math.max(Math.abs(values[0]), Math.abs(this.accepted[0].solve.values[0])) || 0,
      violation(checked) - violation(sqp.current),
    ]);
    const broken = goal.broken(values, 10 * tolerance);
    const [{ resolution, level }] = sources;
    const hasMoved = !this.reduced && (drift > solver.tolerance || broken.length > 0);
    if (hasMoved && this.refinements++ < MOST_REFINEMENTS && this.moveTo(sqp, resolution, level)) return;
    const obstacle = solver.lastFailure ? ` The last design that could not be solved gave: ${solver.lastFailure}` : "";
    const shortfall = {
      stalled: `The search could not improve on this design, which may not be the optimum.${obstacle}`,
      "too-many-iterations":
        "The search had not settled within its limit of iterations. Start again from this design, or raise the limit.",
      optimal:
        broken.length > 0 ? `Solved with the full model, the optimum breaks ${broken.join(" and ")}.` : undefined,
    }[sqp.status ?? "optimal"];
    const onBounds = this.box.keys.filter((_, j) => point[j] < 1e-9 || point[j] > 1 - 1e-9);
    const warnings = [
      ...(result.warnings ?? []),
      ...(onBounds.length > 0 ? [`The optimum lies on a bound of ${onBounds.join(", ")}.`] : []),
      ...(drift > solver.tolerance
        ? [`The model that was searched is off by ${drift.toExponential(0)} here, so the optimum is approximate.`]
        : []),
    ];
    this.finalWork = work;
    this.outcome = {
      ...result,
      warnings,
      ...(shortfall ? { status: "inaccurate", message: shortfall } : {}),
      optimum: this.box.valuesAt(point),
    };
  }
}

/** Finds the best design, as `shockfit optimize` does. Bad input throws an InputError; a failed search is a status. */
export function optimize(input: Case, options: OptimizeOptions): OptimizeResult {
  warnOfUnknownKeys("optimize", options, ["minimize", "maximize", "vary", "constraints", "model", "maxIterations"]);
  const start = performance.now();
  const search = new Optimization(checkCase(input), options);
  while (search.step());
  return withoutScene(search.result(start));
}
