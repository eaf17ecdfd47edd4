import type { Discretisation } from "../accuracy/discretisation.js";
import { GridSequence, type Resolved } from "../accuracy/grid-sequence.js";
import type { TimeProblem } from "../cases/flow.js";
import { attempt, SolveFailure } from "../model/failure.js";
import { addWork } from "../solvers/work.js";
import { GridPasses } from "./grid-passes.js";
import { harmonicAnalysis } from "./harmonics.js";
import { OdePasses } from "./ode-passes.js";
import { beginPass, type Pass, type PassPlan, PassRunner } from "./pass.js";
import type { PassErrors } from "./pass-comparison.js";
import type { Findings, Result } from "./result.js";
import { accuracyOf, errorsOfFit, steadyFailure } from "./steady-case.js";
import { failedFindings, historyOf, sceneOfPass, timeFindings } from "./time-findings.js";

/** A case's run in time, one step at a time, through as many passes as its plan calls for. */
export class TimeRun {
  private readonly done: Pass[];
  private current: PassRunner | undefined;
  private readonly sequence: GridSequence<Discretisation>;
  private readonly rest: Resolved | undefined;
  private readonly plan: PassPlan | SolveFailure;
  private readonly sample: Discretisation;

  /** `saved` holds the passes of a run to carry on. */
  constructor(
    private readonly problem: TimeProblem,
    saved: readonly Pass[] = [],
  ) {
    const { steady } = problem;
    this.sample = problem.discretise(steady.coarsest);
    harmonicAnalysis(problem, this.sample.system);
    this.sequence = new GridSequence(steady, steady.review);
    // The steady flow shows the least grid that will do, and whether the case is well posed at all.
    const accuracy = { tolerance: accuracyOf(steady).tolerance, grid: steady.grid };
    const rest = steady.coarsest.length > 0 ? attempt(() => this.sequence.resolve(accuracy)) : undefined;
    if (rest instanceof SolveFailure) this.plan = rest;
    else [this.rest, this.plan] = [rest, rest ? new GridPasses(problem, rest) : new OdePasses(problem, this.sample)];
    this.done = saved.filter((pass) => pass.status !== "running");
    const running = saved.find((pass) => pass.status === "running");
    this.current = running ? new PassRunner(problem, running) : this.nextPass();
  }

  get progress(): { pass: number; time: number; fraction: number } {
    const [start, end] = this.problem.span;
    const time = this.current?.time ?? end;
    return { pass: this.done.length + 1, time, fraction: (time - start) / (end - start) || 0 };
  }

  /** Returns false once the run is over. */
  step(): boolean {
    if (this.current && !this.current.step()) {
      this.done.push(this.current.snapshot(false));
      this.current = this.nextPass();
    }
    return this.current !== undefined;
  }

  /** Everything needed to carry the run on. */
  passes(): Pass[] {
    return this.current ? [...this.done, this.current.snapshot(true)] : this.done;
  }

  /** The best history so far. */
  history(): Result["history"] {
    const best = this.answer() ?? this.current?.snapshot(true);
    return best && historyOf(this.problem, this.sample.system, best);
  }

  findings(): Findings {
    const { problem, rest, plan } = this;
    const work = { ...this.sequence.work };
    if (plan instanceof SolveFailure) return steadyFailure(problem.steady, plan.message, work);
    for (const pass of this.passes()) addWork(work, pass.work);
    const comparison = this.current ? undefined : this.comparison();
    if (comparison)
      return timeFindings(problem, comparison, plan.isFixed, rest ? errorsOfFit(problem.steady, rest, work) : [], work);
    const reached = this.current?.snapshot(true) ?? (this.done.at(plan.isFixed ? 0 : -1) as Pass);
    return {
      ...failedFindings(problem, this.sample.system, reached, work),
      makeScene: () => sceneOfPass(problem, problem.discretise(reached.grid), reached),
    };
  }

  /** Of the answer with its secondary. */
  comparison(): PassErrors | undefined {
    return this.plan instanceof SolveFailure ? undefined : this.plan.compare(this.done);
  }

  private answer(): Pass | undefined {
    return this.plan instanceof SolveFailure ? undefined : this.plan.answer(this.done);
  }

  private nextPass(): PassRunner | undefined {
    const { problem, rest, sequence, plan } = this;
    const fidelity = plan instanceof SolveFailure ? undefined : plan.next(this.done);
    if (!fidelity) return undefined;
    const discretisation = problem.steady.discretise(fidelity.grid);
    const atRest = (from: Resolved): Float64Array => {
      const level = attempt(() => sequence.solve(fidelity.grid, from.solution));
      return level instanceof SolveFailure
        ? discretisation.adopt(from.solution.discretisation, from.solution.state)
        : level.state;
    };
    const state = rest && problem.start === "steady" ? atRest(rest) : discretisation.firstGuess();
    const start = beginPass(fidelity, problem.span[0], problem.disturb?.(discretisation, state) ?? state);
    return new PassRunner(problem, start);
  }
}
