import type { Discretisation } from "../accuracy/discretisation.js";
import { GridSequence, type Resolved } from "../accuracy/grid-sequence.js";
import { Refinement } from "../accuracy/refinement.js";
import type { TimeProblem } from "../cases/flow.js";
import { attempt, SolveFailure } from "../model/failure.js";
import { addWork } from "../solvers/work.js";
import { fieldPasses } from "./field-passes.js";
import { gridPasses } from "./grid-passes.js";
import { harmonicAnalysis } from "./harmonics.js";
import { odePasses } from "./ode-passes.js";
import { beginPass, type Pass, type PassComparison, PassRunner, type Resolution } from "./pass.js";
import type { PartialResult, Result } from "./result.js";
import { accuracyOf, errorsOfFit, steadyFailure } from "./steady-case.js";
import { failedResult, historyOf, sceneOfPass, timeResult } from "./time-result.js";

/** A case's run in time, one step at a time, through as many passes as its plan calls for. */
export class TimeRun {
  private readonly sequence: GridSequence<Discretisation>;
  private readonly sample: Discretisation;
  /** The steady flow, which shows the least grid that will do, and whether the case is well posed at all. */
  private readonly rest: Resolved | SolveFailure | undefined;
  private readonly refinement: Refinement<Pass, PassComparison, PassRunner> | undefined;
  private readonly isFixed: boolean = false;

  /** `saved` holds the passes of a run to carry on. */
  constructor(
    private readonly problem: TimeProblem,
    saved: readonly Pass[] = [],
  ) {
    const { steady, field } = problem;
    this.sample = problem.discretise(steady.coarsest);
    harmonicAnalysis(problem, this.sample.system);
    this.sequence = new GridSequence(steady, steady.review);
    const { tolerance } = accuracyOf(steady);
    const rest =
      steady.coarsest.length > 0 && !field
        ? attempt(() => this.sequence.resolve({ tolerance, grid: steady.grid }))
        : undefined;
    this.rest = rest;
    if (rest instanceof SolveFailure) return;
    const plan = rest
      ? gridPasses(problem, rest)
      : field
        ? fieldPasses(problem, field)
        : odePasses(problem, this.sample);
    this.isFixed = plan.isFixed;
    const running = saved.find((pass) => pass.status === "running");
    this.refinement = new Refinement(
      { ...plan, tolerance, next: (done, comparison) => this.begin(plan.next(done, comparison), rest) },
      saved.filter((pass) => pass !== running),
      running && new PassRunner(problem, running),
    );
  }

  get progress(): { pass: number; time: number; fraction: number } {
    const [start, end] = this.problem.span;
    const time = this.refinement?.running?.time ?? end;
    return { pass: (this.refinement?.done.length ?? 0) + 1, time, fraction: (time - start) / (end - start) || 0 };
  }

  /** Returns false once the run is over. */
  step(): boolean {
    return this.refinement?.step() ?? false;
  }

  /** Everything needed to carry the run on. */
  passes(): Pass[] {
    const { done = [], running } = this.refinement ?? {};
    return running ? [...done, running.snapshot()] : done;
  }

  /** The best history so far: of the last plain pass to finish, or else of any. */
  history(): Result["history"] {
    const { done = [], running } = this.refinement ?? {};
    const best =
      (this.isFixed ? done[0] : done.findLast((pass) => !pass.isPerturbed)) ?? done.at(-1) ?? running?.snapshot();
    return best && historyOf(this.problem, this.sample.system, best);
  }

  result(): PartialResult {
    const { problem, rest, isFixed } = this;
    const work = { ...this.sequence.work };
    if (rest instanceof SolveFailure) return steadyFailure(problem.steady, rest.message, work);
    const [passes, comparison] = [this.passes(), this.comparison()];
    for (const pass of passes) addWork(work, pass.work);
    if (comparison)
      return timeResult(problem, comparison, isFixed, rest ? errorsOfFit(problem.steady, rest, work) : [], work);
    const reached = passes[isFixed && !this.refinement?.running ? 0 : passes.length - 1];
    return {
      ...failedResult(problem, this.sample.system, reached, work),
      makeScene: () => sceneOfPass(problem, problem.discretise(reached.grid), reached),
    };
  }

  /** Of the answer with its secondary, once the run is over. */
  comparison(): PassComparison | undefined {
    return this.refinement?.running ? undefined : this.refinement?.comparison;
  }

  private begin(resolution: Resolution | undefined, rest: Resolved | undefined): PassRunner | undefined {
    const { problem, sequence } = this;
    if (!resolution) return undefined;
    const discretisation = problem.steady.discretise(resolution.grid);
    const atRest = (from: Resolved): Float64Array => {
      const level = attempt(() => sequence.solve(resolution.grid, from.solution));
      return level instanceof SolveFailure
        ? discretisation.adopt(from.solution.discretisation, from.solution.state)
        : level.state;
    };
    const state = rest && problem.start === "steady" ? atRest(rest) : discretisation.firstGuess();
    const start = beginPass(resolution, problem.span[0], problem.disturb?.(discretisation, state) ?? state);
    return new PassRunner(problem, start);
  }
}
