import { type ErrorEstimate, estimateErrors } from "../accuracy/error-estimate.js";
import { type Comparison, Refinement, type Solving } from "../accuracy/refinement.js";
import { withKeys } from "../cases/keys.js";
import type { March, MarchProblem, MarchReport } from "../cases/march.js";
import type { Results } from "../cases/points.js";
import { DEFAULT_TOLERANCE } from "../cases/schema.js";
import { maxNorm } from "../linalg/vector.js";
import { attempt, SolveFailure } from "../model/failure.js";
import { mapValues } from "../model/field.js";
import { byName } from "../model/kernel.js";
import { Integration } from "../solvers/integrate/integration.js";
import { addWork, noWork } from "../solvers/work.js";
import type { PartialResult } from "./result.js";
import { verdict } from "./verdict.js";

const FINEST = 3e-13;
const MOST_PASSES = 5;
const PROBING_TOLERANCE = 1e-3;
/** The relative error that round-off leaves in a result. */
const ROUND_OFF = 1e-13;
const POOLING = 0.1;

interface MarchPass {
  readonly accuracy: number;
  readonly report: MarchReport;
}

interface MarchRunner extends Solving<MarchPass> {
  readonly march: March;
}

/** The name in another pass of a number from a list, whose entries may not be the same. */
export function counterpart(name: string, own: MarchReport["lists"], other: MarchReport["lists"]): string | undefined {
  const [list, index, ...rest] = name.split(".");
  if (!Object.hasOwn(own, list)) return name;
  if (!Object.hasOwn(other, list)) return undefined;
  const { kind, at } = own[list][Number(index)];
  const nearest = (entries: MarchReport["lists"][string], place: number): number => {
    const distances = entries.map((entry) => (entry.kind === kind ? Math.abs(entry.at - place) : Infinity));
    return distances.some(Number.isFinite) ? distances.indexOf(Math.min(...distances)) : -1;
  };
  const match = nearest(other[list], at);
  const isMutual = match >= 0 && own[list][nearest(own[list], other[list][match].at)].at === at;
  return isMutual ? [list, match, ...rest].join(".") : undefined;
}

/** In the order of the answer's values. */
function errorsOf({ report }: MarchPass, secondary: MarchPass, ofFit: Results = {}): ErrorEstimate {
  const { values } = report;
  const sizes = Object.keys(values).map((name): number | undefined => report.sizes[name]);
  const shareOfFit = maxNorm(Object.keys(values).map((name, k) => (sizes[k] ? (ofFit[name] ?? 0) / sizes[k] : 0)));
  const quantities = Object.entries(values).map(([name, value], k) => {
    const other = secondary.report.values[counterpart(name, report.lists, secondary.report.lists) ?? ""];
    const size = sizes[k] ?? Math.max(Math.abs(value), report.leastSizes?.[name] ?? 0);
    // A front or an event carries whatever the fit did where it began.
    const carried = Object.hasOwn(report.lists, name.split(".")[0]) ? size * Math.min(1, shareOfFit) : 0;
    return {
      ...{ value, size, isJudged: Boolean(sizes[k]), difference: other === undefined ? undefined : value - other },
      ...{ leastError: report.leastErrors?.[name], commonError: Math.max(ofFit[name] ?? 0, carried) },
    };
  });
  return estimateErrors(quantities, { pooling: POOLING, floor: Math.max(report.leastError, ROUND_OFF) });
}

/** Numbers with dotted names as groups and lists, with the lists last. The events are reported apart. */
function nested(
  values: Readonly<Record<string, number>>,
  lists: MarchReport["lists"],
  hasKinds: boolean,
): { results: Record<string, number>; events: Record<string, number>[] } {
  const start = mapValues(lists, (entries) => entries.map(({ kind }) => (hasKinds ? { kind } : {})));
  const { events, ...rest } = withKeys(start, values) as Record<string, never>;
  const isList = ([, value]: [string, unknown]): number => Number(Array.isArray(value));
  return { events, results: Object.fromEntries(Object.entries(rest).sort((a, b) => isList(a) - isList(b))) };
}

/** A case that is marched, one step at a time. Each pass is finer than the last, until two agree. */
export class MarchRun {
  private readonly work = noWork();
  private readonly refinement: Refinement<MarchPass, Comparison<MarchPass>, MarchRunner>;
  private failure: string | undefined;

  constructor(
    readonly problem: MarchProblem,
    private readonly isDifferentiated = false,
  ) {
    const tolerance = problem.tolerance ?? problem.rough?.aim ?? DEFAULT_TOLERANCE;
    this.refinement = new Refinement({
      tolerance,
      errorOf: ({ error }) => error,
      compare(done): Comparison<MarchPass> | undefined {
        const [solution, secondary] = done.filter(({ report }) => !report.failure).reverse();
        const isNew = secondary && solution === done.at(-1);
        return isNew ? { solution, secondary, error: errorsOf(solution, secondary).error } : undefined;
      },
      next: (done) => this.next(done, tolerance),
    });
  }

  get passes(): readonly MarchPass[] {
    return this.refinement.done;
  }

  get progress(): { fraction: number; label: string } {
    return { fraction: this.refinement.running?.march.progress() ?? 1, label: `pass ${this.passes.length + 1}` };
  }

  /** Returns false once the run is over. */
  step(): boolean {
    return this.refinement.step();
  }

  /** The answer's pass and its secondary, if there are two that reached the end. */
  get sources(): MarchPass[] {
    const { running, lastComparison: last } = this.refinement;
    return last && !running ? [last.solution, last.secondary] : [];
  }

  result(): PartialResult {
    const { running } = this.refinement;
    const [answer, secondary] = this.sources;
    const pass = answer ?? running?.finish() ?? this.passes.at(-1);
    if (!pass) return { status: "failed", message: this.failure, work: this.work };
    const { report } = pass;
    const { values } = report;
    const { results, events: places } = nested(values, report.lists, true);
    const events = report.lists.events.map(({ kind: name, at }, k) => {
      const { kind: _, time: __, ...place } = places[k];
      return { name, time: at, values: place };
    });
    const { time, checks, budgets, scene: makeScene } = report;
    const common = {
      ...(time === undefined ? {} : { time }),
      ...{ events, checks, budgets, profile: report.profile?.(), makeScene },
      ...(this.problem.fit ? { fit: this.problem.fit } : {}),
      work: { unknowns: report.unknowns, ...this.work },
    };
    if (!answer) {
      const message = running ? "Interrupted." : (report.failure ?? this.failure);
      return { status: running ? "interrupted" : "failed", message, lastGood: results, ...common };
    }
    const { errors, error } = errorsOf(answer, secondary, this.errorsOfFit(answer));
    const { tolerance, rough, caveats = [] } = this.problem;
    const judged = verdict(error, { tolerance, isFixed: false, grid: [], rough: rough });
    return {
      ...judged,
      warnings: [...caveats, ...report.warnings, ...judged.warnings],
      results,
      errors: nested(byName(Object.keys(values), errors), report.lists, false).results,
      ...common,
    };
  }

  /** One coarse pass on each other shape shows how the results change. */
  private errorsOfFit({ report }: MarchPass): Results | undefined {
    return this.problem.errorsOfFit?.(report.values, (other) => {
      const run = new MarchRun({ ...other, tolerance: PROBING_TOLERANCE });
      while (run.passes.length === 0 && run.step());
      const [pass] = run.passes;
      addWork(this.work, run.work);
      if (!pass || pass.report.failure) return undefined;
      return mapValues(
        report.values,
        (_, name) => pass.report.values[counterpart(name, report.lists, pass.report.lists) ?? ""],
      );
    });
  }

  private next(done: readonly MarchPass[], tolerance: number): MarchRunner | undefined {
    const { tightening } = this.problem;
    const last = done.at(-1);
    if (!last) return this.begin(Math.max(tightening * FINEST, this.problem.firstAccuracy(tolerance)));
    const failures = done.filter(({ report }) => report.failure).length;
    if (last.accuracy < 1.01 * FINEST || done.length - failures === MOST_PASSES) return undefined;
    // A coarse pass may break down where the flow does not, so a breakdown is believed only the second time.
    if (last.report.failure && !(last.report.isBreakdown && failures === 1)) return undefined;
    return this.begin(Math.max(FINEST, last.accuracy / tightening));
  }

  private begin(accuracy: number): MarchRunner | undefined {
    const march = attempt(() => this.problem.begin(accuracy, this.isDifferentiated));
    if (march instanceof SolveFailure) {
      this.failure = march.message;
      return undefined;
    }
    const integration = new Integration(march.system, march.options);
    const finish = (): MarchPass => {
      const end = integration.trajectory();
      const report = march.report(end);
      for (const work of [end.work, report.work ?? noWork()]) addWork(this.work, work);
      return { accuracy, report };
    };
    return { march, step: () => integration.step(), finish };
  }
}
