// The one refinement loop: solve ever more finely, until two solutions agree or the error stops falling.

/** An answer, and its relative error. */
export interface Comparison<Solution> {
  readonly solution: Solution;
  /** The solution at a second resolution, which the estimate rests on. */
  readonly secondary: Solution;
  readonly error: number;
}

/** One solve. It advances a step at a time, so that a run can be watched, saved and interrupted. */
export interface Solving<Solution> {
  /** Returns false once it has ended. */
  step(): boolean;
  finish(): Solution;
}

/** How one kind of problem is refined. */
export interface RefinementPlan<Solution, Compared, Running extends Solving<Solution> = Solving<Solution>> {
  readonly tolerance: number;
  /** The answer that the latest of these completes, if it completes one. */
  compare(done: readonly Solution[]): Compared | undefined;
  /** The relative error that has to meet the tolerance. */
  errorOf(comparison: Compared): number;
  /** An error of this size must have halved within so many refinements. Default 1. */
  patience?(error: number): number;
  /** Starts the next solve, unless there is no room or no use for one. */
  next(done: readonly Solution[], comparison: Compared | undefined): Running | undefined;
}

/** Whether refinement has failed to halve an error. */
export function hasStalled(error: number, earlier = Infinity): boolean {
  return error > earlier / 2;
}

export class Refinement<Solution, Compared, Running extends Solving<Solution> = Solving<Solution>> {
  readonly done: Solution[] = [];
  /** Undefined once the refinement is over. */
  running: Running | undefined;
  /** Of the solutions as they stand. */
  comparison: Compared | undefined;
  /** The last that there was, though a later solve may have failed. */
  lastComparison: Compared | undefined;
  private readonly errors: number[] = [];

  /** Carries on from any solutions already found, and from one under way. */
  constructor(
    private readonly plan: RefinementPlan<Solution, Compared, Running>,
    done: readonly Solution[] = [],
    running?: Running,
  ) {
    for (const solution of done) this.add(solution);
    this.running = running ?? this.next();
  }

  /** Returns false once the refinement is over. */
  step(): boolean {
    if (this.running && !this.running.step()) {
      this.add(this.running.finish());
      this.running = this.next();
    }
    return this.running !== undefined;
  }

  private add(solution: Solution): void {
    this.done.push(solution);
    this.comparison = this.plan.compare(this.done);
    if (!this.comparison) return;
    this.lastComparison = this.comparison;
    this.errors.push(this.plan.errorOf(this.comparison));
  }

  private next(): Running | undefined {
    const { plan, comparison, errors } = this;
    const last = errors.length - 1;
    const isOver =
      comparison &&
      (errors[last] <= plan.tolerance || hasStalled(errors[last], errors[last - (plan.patience?.(errors[last]) ?? 1)]));
    return isOver ? undefined : plan.next(this.done, comparison);
  }
}
