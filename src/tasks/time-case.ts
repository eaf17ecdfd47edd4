import type { TimeProblem } from "../flows/flow.js";

import type { Discretisation, Grid } from "../solvers/discretisation.js";
import { attempt, SolveFailure } from "../solvers/failure.js";
import { TIGHTEST_RTOL } from "../solvers/integrate/options.js";
import { nextGrid } from "../solvers/next-grid.js";
import { Ladder, type Resolved } from "../solvers/refine.js";
import { addWork } from "../solvers/work.js";
import { harmonicAnalysis } from "./harmonics.js";
import { beginPass, type Fidelity, type Pass, PassRunner, stepTolerances } from "./pass.js";
import { hasEnded, PassComparison } from "./pass-comparison.js";
import type { Findings, Result } from "./result.js";
import { accuracyOf, errorsOfFit, steadyFailure } from "./steady-case.js";
import { depictPass, failedFindings, historyOf, timeFindings } from "./time-findings.js";

/** The chosen grids stop at this size, where a unit of time takes about a minute. */
const MOST_UNKNOWNS = 2500;
const MOST_PASSES = 8;
/** From one pass of an ODE to the next. */
const TIGHTENING = 30;

/**
 * A case's run in time, one step at a time. If the case fixes its grid, or an ODE its rtol, the first pass is the
 * answer and a second measures its error. Otherwise each pass is finer than the last, until two agree.
 */
export class TimeRun {
  private readonly done: Pass[];
  private current: PassRunner | undefined;
  private readonly ladder: Ladder<Discretisation>;
  private readonly rest: Resolved | SolveFailure | undefined;
  private readonly tolerance: number;
  private readonly isFixed: boolean;
  private readonly sample: Discretisation;

  /** `saved` holds the passes of a run to carry on. */
  constructor(
    private readonly problem: TimeProblem,
    saved: readonly Pass[] = [],
  ) {
    const { steady } = problem;
    const hasGrid = steady.coarsest.length > 0;
    this.sample = problem.discretise(steady.coarsest);
    harmonicAnalysis(problem, this.sample.system);
    this.tolerance = accuracyOf(steady).tolerance;
    this.isFixed = hasGrid ? steady.grid !== undefined : problem.rtol !== undefined;
    this.ladder = new Ladder(steady, steady.review);
    // The steady flow shows the least grid that will do, and whether the case is well posed at all.
    this.rest = hasGrid
      ? attempt(() => this.ladder.resolve({ tolerance: this.tolerance, grid: steady.grid }))
      : undefined;
    this.done = saved.filter((pass) => pass.status !== "running");
    const running = saved.find((pass) => pass.status === "running");
    this.current = running ? this.runner(running) : this.nextPass();
  }

  get progress(): { pass: number; time: number; fraction: number } {
    const [start, end] = this.problem.span;
    const time = this.current?.integration.time ?? end;
    return { pass: this.done.length + 1, time, fraction: (time - start) / (end - start) || 0 };
  }

  /** Returns false once the run is over. */
  step(): boolean {
    if (this.current && !this.current.integration.step()) {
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
    const { problem, rest } = this;
    const work = { ...this.ladder.work };
    if (rest instanceof SolveFailure) return steadyFailure(problem.steady, rest.message, work);
    for (const pass of this.passes()) addWork(work, pass.work);
    const [answer, comparison] = [this.answer(), this.comparison()];
    if (comparison && !this.current)
      return timeFindings(problem, comparison, this.isFixed, rest ? errorsOfFit(problem.steady, rest, work) : [], work);
    const reached = this.current?.snapshot(true) ?? (answer as Pass);
    return {
      ...failedFindings(problem, this.sample.system, reached, work),
      depict: () => depictPass(problem, problem.discretise(reached.grid), reached),
    };
  }

  private answer(): Pass | undefined {
    return this.isFixed ? this.done[0] : this.done.at(-1);
  }

  /** Of the answer with its witness, or as they stood some passes ago. */
  comparison(passesAgo = 0): PassComparison | undefined {
    const [answer, witness] = this.isFixed ? this.done : [this.done.at(-1 - passesAgo), this.done.at(-2 - passesAgo)];
    if (!answer || !witness || !hasEnded(answer)) return undefined;
    const discretisation = this.problem.discretise(answer.grid);
    return new PassComparison(
      answer,
      witness,
      discretisation,
      stepTolerances(this.problem, discretisation, this.tolerance, answer.looseness),
    );
  }

  private nextPass(): PassRunner | undefined {
    const { problem, rest, ladder } = this;
    const fidelity = rest instanceof SolveFailure ? undefined : this.nextFidelity(rest);
    if (!fidelity || rest instanceof SolveFailure) return undefined;
    const discretisation = problem.steady.discretise(fidelity.grid);
    const atRest = (from: Resolved): Float64Array => {
      const rung = attempt(() => ladder.solve(fidelity.grid, from.solution));
      return rung instanceof SolveFailure
        ? discretisation.adopt(from.solution.discretisation, from.solution.state)
        : rung.state;
    };
    const state = rest && problem.start === "steady" ? atRest(rest) : discretisation.firstGuess();
    return this.runner(beginPass(fidelity, problem.span[0], problem.disturb?.(discretisation, state) ?? state));
  }

  private runner(pass: Pass): PassRunner {
    const discretisation = this.problem.discretise(pass.grid);
    return new PassRunner(
      this.problem,
      discretisation,
      pass,
      stepTolerances(this.problem, discretisation, this.tolerance, pass.looseness),
    );
  }

  private nextFidelity(rest: Resolved | undefined): Fidelity | undefined {
    const { problem, done, tolerance } = this;
    const last = done.at(-1);
    if (!last) return { grid: (this.isFixed ? rest?.solution.grid : rest?.witness.grid) ?? [], looseness: 1 };
    if (!hasEnded(last) || done.length === (this.isFixed ? 2 : MOST_PASSES)) return undefined;
    const comparison = this.comparison();
    // Finer passes are no use once the error has stopped falling, as in a transient that is not smooth.
    const earlier = done.length > 3 ? this.comparison(2) : undefined;
    if (comparison && (comparison.error <= tolerance || comparison.error > 0.5 * (earlier?.error ?? Infinity)))
      return undefined;
    if (!rest) {
      const rtol = stepTolerances(problem, this.sample, tolerance, last.looseness).rtol.reduce((least, value) =>
        Math.min(least, value),
      );
      const canTighten = rtol > 5 * TIGHTEST_RTOL;
      if (!canTighten && comparison) return undefined;
      return { grid: [], looseness: last.looseness * (canTighten ? 1 / TIGHTENING : TIGHTENING) };
    }
    const slightly = (grid: Grid): Grid => grid.map((nodes) => nodes - Math.max(2, Math.round(nodes / 6)));
    if (this.isFixed) return { grid: slightly(last.grid), looseness: 3 };
    const grid = comparison ? nextGrid(problem.steady, comparison, tolerance, MOST_UNKNOWNS) : rest.solution.grid;
    return grid && { grid, looseness: 1 };
  }
}
