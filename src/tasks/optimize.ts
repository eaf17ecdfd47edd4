import { totalTail } from "../accuracy/discretisation.js";
import type { Level } from "../accuracy/grid-sequence.js";
import { smootherGrid } from "../accuracy/next-grid.js";
import { valueAt } from "../cases/keys.js";
import { DEFAULT_TOLERANCE } from "../cases/schema.js";
import { type Case, type CheckedCase, checkCase, steadyOf } from "../flows/registry.js";
import { maxNorm } from "../linalg/vector.js";
import { attempt, SolveFailure } from "../model/failure.js";
import { InputError, warnOfUnknownKeys } from "../model/input-error.js";
import { byName } from "../model/kernel.js";
import { type Design, Sqp, type SqpMemory, violation } from "../solvers/optimize/sqp.js";
import { addWork } from "../solvers/work.js";
import { changedCase, DifferentiableCase, type Differentiated, vocabularyOf } from "./differentiable-case.js";
import { withFigures, withoutScene } from "./figures.js";
import { Goal } from "./goal.js";
import type { Fidelity } from "./pass.js";
import { Box, type Ranges } from "./ranges.js";
import { reduceChecked } from "./reduce.js";
import { ReducedModel } from "./reduced-model.js";
import { type Findings, type Result, resultNamed, timedResult } from "./result.js";
import { searchFigures } from "./search-figures.js";
import { type Source, solveChecked } from "./solve.js";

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

type SearchFindings = Omit<Findings, "status"> & Pick<OptimizeResult, "status" | "optimum" | "best" | "designs">;

interface SolvedDesign extends Design {
  readonly solve: Differentiated;
}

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
  readonly fidelity: Fidelity;
  readonly refinements: number;
  readonly memory: SqpMemory;
}

/** How often the search may move to the finer grid that its optimum proves to need. */
const MOST_REFINEMENTS = 4;
/** A search repeats its solves many times over, so its grid stops short of a single solve's. */
const MOST_UNKNOWNS = 3000;
/** The search works on a grid up to this many times less accurate than the answer, whose error is then of second order. */
const WORKING_SLACK = 100;

/** A search for the best design, one iteration at a time. */
export class Optimization {
  readonly reduced: ReducedModel | undefined;
  private readonly goal: Goal;
  private readonly box: Box;
  private readonly model: DifferentiableCase;
  private readonly tolerance: number;
  private readonly accepted: SolvedDesign[] = [];
  private fidelity: Fidelity = { grid: [], toleranceFactor: 1 };
  /** The spectral tail above which the grid is refined. Far above it a search would find errors to exploit, not less drag. */
  private allowedTail = Infinity;
  private sqp: Sqp<SolvedDesign> | undefined;
  private outcome: Omit<SearchFindings, "work"> | undefined;
  private finalWork = {};
  private refinements = 0;
  /** Where the objective was last scaled afresh. */
  private rescaledAt: StoredDesign | undefined;
  private obstacle = "";

  constructor(
    private readonly checked: CheckedCase,
    options: OptimizeOptions,
    saved?: SearchState,
  ) {
    const known = vocabularyOf(checked);
    this.goal = new Goal(options, known.outputs);
    this.box = new Box(checked, options.vary, known.inputs);
    this.model = new DifferentiableCase(this.goal.outputs, this.box.keys);
    this.tolerance = Number(valueAt(checked.spec, "tolerance") ?? DEFAULT_TOLERANCE);
    const reduced = attempt(() => this.reducedModel(options));
    this.reduced = reduced instanceof SolveFailure ? undefined : reduced;
    const first = reduced instanceof SolveFailure ? reduced : attempt(() => this.offStationary(this.firstDesign()));
    if (first instanceof SolveFailure)
      this.outcome = { status: "failed", message: `The search could not start. ${first.message}` };
    else {
      const start = saved ? this.restore(saved, first) : first;
      this.accepted.push(start);
      this.sqp = new Sqp(start, (point) => this.tryDesign(point), this.tolerance, options.maxIterations ?? 200);
      if (saved) this.sqp.memory = saved.memory;
    }
  }

  private get workingTolerance(): number {
    return Math.min(WORKING_SLACK * this.tolerance, Math.max(1e-3, this.tolerance));
  }

  get progress(): { iterations: number; objective: number } {
    return { iterations: this.accepted.length - 1, objective: this.sqp?.current.solve.values[0] ?? Number.NaN };
  }

  /** What another search needs to carry on from here, unless this one could not start. */
  state(): SearchState | undefined {
    const { sqp, rescaledAt, fidelity, refinements } = this;
    return sqp && { accepted: this.accepted.map(storedDesign), rescaledAt, fidelity, refinements, memory: sqp.memory };
  }

  /** Returns false once the search is over. */
  step(): boolean {
    const { sqp } = this;
    if (!sqp || this.outcome) return false;
    const isSearching = sqp.step();
    if (sqp.current !== this.accepted.at(-1)) this.accepted.push(sqp.current);
    if (isSearching) {
      const { level } = sqp.current.solve;
      const grid = level && totalTail(level) > this.allowedTail && smootherGrid(level, this.allowedTail);
      if (grid && steadyOf(this.checked).unknowns(grid) <= MOST_UNKNOWNS) this.moveTo(sqp, { ...this.fidelity, grid });
    } else if (!this.rescale(sqp)) this.conclude(sqp);
    return !this.outcome;
  }

  findings(): SearchFindings {
    const { accepted, box, goal, tolerance } = this;
    const rows = accepted.map(({ point, solve }) => ({
      ...box.valuesAt(point),
      ...byName(goal.outputs, solve.values),
    }));
    const designs = Object.fromEntries(
      [...box.keys, ...goal.outputs].map((name) => [name, rows.map((row) => row[name])]),
    );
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
      work: { ...this.finalWork, ...this.model.work },
    };
  }

  private reducedModel({ model = "full" }: OptimizeOptions): ReducedModel | undefined {
    const { box } = this;
    if (model === "full") return undefined;
    if (model === "kl")
      return reduceChecked(
        changedCase(this.checked, { tolerance: this.workingTolerance }),
        { vary: box.ranges },
        this.model.work,
      );
    if (!(model instanceof ReducedModel)) throw new InputError("--model: give full, kl, or a saved model.");
    const beyond = box.keys.find(
      (key) => box.ranges[key][0] < model.vary[key]?.[0] || box.ranges[key][1] > model.vary[key]?.[1],
    );
    if (beyond)
      throw new InputError(
        `--model: it holds for ${beyond} from ${model.vary[beyond].join(" to ")} only. Narrow the bounds, or use --model kl.`,
      );
    if (model.describes(this.checked, box.keys)) return model;
    throw new InputError(
      `--model: this model is of another case, or of other keys (${Object.keys(model.vary).join(", ")}). Use --model kl.`,
    );
  }

  private firstDesign(): SolvedDesign {
    const point = this.box.nearest(this.checked);
    if (this.reduced) return this.designAt(point);
    const { fidelity, level } = this.workingSource(point);
    this.fidelity = fidelity;
    if (level && !steadyOf(this.checked).grid) this.allowedTail = Math.max(this.workingTolerance, 3 * totalTail(level));
    return this.designAt(point, level && this.model.atRest(level));
  }

  /** Takes up an earlier search. Returns the last of its designs that can be solved from a cold start. */
  private restore({ accepted, rescaledAt, fidelity, refinements }: SearchState, first: SolvedDesign): SolvedDesign {
    const firstFidelity = this.fidelity;
    [this.rescaledAt, this.fidelity, this.refinements] = [rescaledAt, fidelity, refinements];
    if (rescaledAt) this.goal.rescale(rescaledAt, this.box.widths);
    this.accepted.push(...accepted.map((stored) => this.designAt(stored.point, stored)));
    for (const [back, stored] of accepted.toReversed().entries()) {
      const solved = this.tryDesign(stored.point);
      if (!solved) continue;
      if (back === 0) this.accepted.pop();
      return this.designAt(stored.point, { ...stored, level: solved.solve.level });
    }
    this.fidelity = firstFidelity;
    return this.designAt(first.point, first.solve);
  }

  /** A start with no slope may be the worst design as well as the best, and shows no way to go. So it is left a little. */
  private offStationary(design: SolvedDesign): SolvedDesign {
    const functions = [design.objective, ...design.constraints.filter(({ value }) => value < 0)];
    if (functions.every(({ gradient }) => maxNorm(gradient) > 1e-10)) return design;
    return (
      this.tryDesign(design.point.map((value, j) => value + (value > 0.5 ? -0.02 : 0.02) / (1 + 0.3 * j))) ?? design
    );
  }

  /** Searches on if the objective has become small beside the size that it was scaled by. Returns whether to. */
  private rescale(sqp: Sqp<SolvedDesign>): boolean {
    const { point, solve } = sqp.current;
    const isStill = this.rescaledAt?.point.every(
      (value, j) => Math.abs(value - point[j]) < Math.sqrt(this.tolerance) / 10,
    );
    // An objective whose least is zero can always be scaled again, until only noise is left to stall on.
    if (isStill && sqp.status === "stalled") sqp.status = "optimal";
    if (isStill || sqp.status !== "optimal" || !this.goal.rescale(solve, this.box.widths)) return false;
    this.rescaledAt = storedDesign(sqp.current);
    sqp.restart(this.designAt(point, solve));
    this.accepted.splice(-1, 1, sqp.current);
    return true;
  }

  private solveFully(point: readonly number[], changes = {}): ReturnType<typeof solveChecked> {
    const answer = solveChecked(changedCase(this.checked, { ...this.box.valuesAt(point), ...changes }));
    addWork(this.model.work, answer.findings.work);
    return answer;
  }

  /** The bounds may hold both designs that are marched and designs that are not. The other kind finds its own fidelity. */
  private differentiate(point: readonly number[]): Differentiated {
    const design = changedCase(this.checked, this.box.valuesAt(point));
    if (Boolean(design.flow.marched?.(design.spec)) === Boolean(this.fidelity.isMarched))
      return this.model.at(design, this.fidelity, this.sqp?.current.solve.level);
    const { fidelity, level } = this.workingSource(point);
    return level ? this.model.atRest(level) : this.model.at(design, fidelity);
  }

  private workingSource(point: readonly number[]): Source {
    const { findings, sources } = this.solveFully(point, { tolerance: this.workingTolerance });
    if (sources.length === 0) throw new SolveFailure(findings.message);
    return sources[0];
  }

  private designAt(point: readonly number[], known?: Differentiated): SolvedDesign {
    const { box, goal, reduced } = this;
    const fromModel = (model: ReducedModel): Differentiated => {
      const { results, gradients } = model.evaluate(box.valuesAt(point));
      const slopes = gradients();
      return {
        values: goal.outputs.map((name) => results[name]),
        gradients: goal.outputs.map((name) => box.keys.map((key) => slopes[name][key])),
      };
    };
    const solve = known ?? (reduced ? fromModel(reduced) : this.differentiate(point));
    if (![...solve.values, ...solve.gradients.flat()].every(Number.isFinite))
      throw new SolveFailure("A result or its gradient is not finite.");
    return { ...goal.design(point, solve, box.widths), solve };
  }

  private tryDesign(point: readonly number[], level?: Level): SolvedDesign | undefined {
    try {
      const design = this.designAt(point, level && this.model.atRest(level));
      if (design.solve.level && totalTail(design.solve.level) > 30 * this.allowedTail)
        throw new SolveFailure("It is too sharp for the grid to resolve.");
      return design;
    } catch (error) {
      if (!(error instanceof SolveFailure || error instanceof InputError)) throw error;
      this.obstacle = ` The last design that could not be solved gave: ${error.message}`;
      return undefined;
    }
  }

  /** Goes on at another fidelity, if the present design can be solved there. Returns whether it could. */
  private moveTo(sqp: Sqp<SolvedDesign>, fidelity: Fidelity, level?: Level): boolean {
    const before = this.fidelity;
    this.fidelity = fidelity;
    const design = this.tryDesign(sqp.current.point, level);
    if (design) {
      sqp.resume(design);
      this.accepted.splice(-1, 1, design);
    } else this.fidelity = before;
    return design !== undefined;
  }

  /** An optimiser exploits the errors of its model, so the optimum is solved again, and searched again if it has moved. */
  private conclude(sqp: Sqp<SolvedDesign>): void {
    const { goal, tolerance } = this;
    const { point, solve } = sqp.current;
    if (sqp.status === "infeasible") {
      const message = `No design within the bounds was found to meet the constraints. The nearest breaks ${goal.broken(solve.values, tolerance).join(" and ")}.`;
      this.outcome = { status: "infeasible", message: `${message} Relax them, or widen the bounds.` };
      return;
    }
    const { findings, sources } = this.solveFully(point);
    const { work, results } = findings;
    if (!results) {
      this.outcome = { status: "failed", message: `The best design could not be solved again. ${findings.message}` };
      return;
    }
    const values = goal.outputs.map((name) => resultNamed(findings, name));
    const checked = goal.design(point, { ...solve, values }, this.box.widths);
    const drift = maxNorm([
      (values[0] - solve.values[0]) / Math.max(Math.abs(values[0]), Math.abs(this.accepted[0].solve.values[0])) || 0,
      violation(checked) - violation(sqp.current),
    ]);
    const broken = goal.broken(values, 10 * tolerance);
    const [{ fidelity, level }] = sources;
    const hasMoved = !this.reduced && (drift > this.workingTolerance || broken.length > 0);
    if (hasMoved && this.refinements++ < MOST_REFINEMENTS && this.moveTo(sqp, fidelity, level)) return;
    const shortfall = {
      stalled: `The search could not improve on this design, which may not be the optimum.${this.obstacle}`,
      "too-many-iterations":
        "The search had not settled within its limit of iterations. Start again from this design, or raise the limit.",
      optimal:
        broken.length > 0 ? `SolvedDesign with the full model, the optimum breaks ${broken.join(" and ")}.` : undefined,
    }[sqp.status ?? "optimal"];
    const onBounds = this.box.keys.filter((_, j) => point[j] < 1e-9 || point[j] > 1 - 1e-9);
    const warnings = [
      ...(findings.warnings ?? []),
      ...(onBounds.length > 0 ? [`The optimum lies on a bound of ${onBounds.join(", ")}.`] : []),
      ...(drift > this.workingTolerance
        ? [`The model that was searched is off by ${drift.toExponential(0)} here, so the optimum is approximate.`]
        : []),
    ];
    this.finalWork = work;
    this.outcome = {
      ...findings,
      warnings,
      ...(shortfall ? { status: "inaccurate", message: shortfall } : {}),
      optimum: this.box.valuesAt(point),
    };
  }
}

export function optimizationResult(search: Optimization, start: number): OptimizeResult {
  return timedResult(() => search.findings() as Findings, start);
}

/** Finds the best design, as `shockfit optimize` does. Bad input throws an InputError; a failed search is a status. */
export function optimize(input: Case, options: OptimizeOptions): OptimizeResult {
  warnOfUnknownKeys("optimize", options, ["minimize", "maximize", "vary", "constraints", "model", "maxIterations"]);
  const start = performance.now();
  const search = new Optimization(checkCase(input), options);
  while (search.step());
  return withoutScene(optimizationResult(search, start));
}
