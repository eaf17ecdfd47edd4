import { withKey } from "../cases/keys.js";
import type { March, MarchProblem, MarchReport } from "../cases/march.js";
import type { Results } from "../cases/points.js";
import { DEFAULT_TOLERANCE } from "../cases/schema.js";
import { maxNorm } from "../linalg/vector.js";
import { attempt, SolveFailure } from "../model/failure.js";
import { byName } from "../model/kernel.js";
import { Integration } from "../solvers/integrate/integration.js";
import { addWork, noWork } from "../solvers/work.js";
import type { Findings } from "./result.js";
import { verdict } from "./verdict.js";

const FINEST = 3e-13;
const MOST_PASSES = 5;
const PROBING_TOLERANCE = 1e-3;

interface Pass {
  readonly accuracy: number;
  readonly values: Record<string, number>;
  readonly report: MarchReport;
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

/** Absolute errors, and the largest relative one. A weak front that only one pass has takes the largest of the rest. */
function errorsOf(
  { values, report }: Pass,
  secondary: Pass,
  ofFit: Results = {},
): { errors: Record<string, number>; error: number } {
  const entries = Object.entries(values).map(([name, value]) => {
    const other = secondary.values[counterpart(name, report.lists, secondary.report.lists) ?? ""];
    return {
      name,
      value,
      size: report.sizeOf(name, value),
      difference: other === undefined ? undefined : Math.abs(value - other),
    };
  });
  const floor = Math.max(report.leastError, 1e-13);
  const error = Math.max(
    floor,
    maxNorm(entries.map(({ size, difference }) => (size && difference ? difference / size : 0))),
  );
  const shareOfFit = maxNorm(entries.map(({ name, size }) => (size ? (ofFit[name] ?? 0) / size : 0)));
  // One number can agree by luck, so each has a share of the worst. A front carries whatever the fit did where it began.
  const errors = entries.map(
    ({ name, value, size = Math.max(Math.abs(value), report.leastSizeOf?.(name) ?? 0), difference }) => [
      name,
      Math.max(difference ?? error * size, size * floor, 0.1 * size * error, report.leastErrors?.[name] ?? 0) +
        Math.max(ofFit[name] ?? 0, name.startsWith("fronts.") ? size * Math.min(1, shareOfFit) : 0),
    ],
  );
  return { errors: Object.fromEntries(errors), error: error + shareOfFit };
}

/** Numbers with dotted names as groups and lists. Those of events are reported apart. */
function nested(
  values: Record<string, number>,
  lists: MarchReport["lists"],
  hasKinds: boolean,
): Record<string, number> {
  const start = Object.fromEntries(
    Object.entries(lists).map(([name, entries]) => [name, entries.map(({ kind }) => (hasKinds ? { kind } : {}))]),
  );
  const { events: _, ...rest } = Object.entries(values).reduce(
    (all, [name, value]) => withKey(all, name, value),
    start as unknown,
  ) as Record<string, number>;
  const isList = ([, value]: [string, unknown]): number => Number(Array.isArray(value));
  return Object.fromEntries(Object.entries(rest).sort((a, b) => isList(a) - isList(b)));
}

/** A case that is marched, one step at a time. Each pass is finer than the last, until two agree. */
export class MarchRun {
  readonly passes: Pass[] = [];
  private readonly work = noWork();
  private readonly tolerance: number;
  private current: { accuracy: number; march: March; integration: Integration } | undefined;
  private failure: string | undefined;

  constructor(private readonly problem: MarchProblem) {
    this.tolerance = problem.tolerance ?? problem.rough?.aim ?? DEFAULT_TOLERANCE;
    this.begin(Math.max(problem.tightening * FINEST, problem.firstAccuracy(this.tolerance)));
  }

  get progress(): { fraction: number; label: string } {
    return { fraction: this.current?.march.progress() ?? 1, label: `pass ${this.passes.length + 1}` };
  }

  /** Returns false once the run is over. */
  step(): boolean {
    if (!this.current || this.current.integration.step()) return this.current !== undefined;
    const pass = this.conclude(this.current);
    this.passes.push(pass);
    this.current = undefined;
    if (this.isFinerWanted(pass)) this.begin(Math.max(FINEST, pass.accuracy / this.problem.tightening));
    return this.current !== undefined;
  }

  /** The answer's pass and its secondary, if there are two that reached the end. */
  get sources(): Pass[] {
    const whole = this.passes.filter(({ report }) => !report.failure);
    return whole.length > 1 && !this.current ? whole.slice(-2).reverse() : [];
  }

  findings(): Findings {
    const [answer, secondary] = this.sources;
    const pass = answer ?? (this.current ? this.conclude(this.current) : this.passes.at(-1));
    if (!pass) return { status: "failed", message: this.failure, work: this.work };
    const { values, report } = pass;
    const events = report.lists.events.map(({ kind: name }, k) => {
      const own = Object.entries(values).filter(([key]) => key.startsWith(`events.${k}.`));
      const { time, ...rest } = Object.fromEntries(own.map(([key, value]) => [key.split(".")[2], value]));
      return { name, time: time ?? rest.z, values: rest };
    });
    const common = {
      ...(report.time === undefined ? {} : { time: report.time }),
      ...{
        events,
        checks: report.checks,
        budgets: report.budgets,
        profile: report.profile?.(),
        makeScene: report.scene,
      },
      ...(this.problem.fit ? { fit: this.problem.fit } : {}),
      work: { unknowns: report.unknowns, ...this.work },
    };
    if (!answer) {
      const message = this.current ? "Interrupted." : (report.failure ?? this.failure);
      return {
        status: this.current ? "interrupted" : "failed",
        message,
        lastGood: nested(values, report.lists, true),
        ...common,
      };
    }
    const { errors, error } = errorsOf(answer, secondary, this.errorsOfFit(answer));
    const judged = verdict(error, {
      tolerance: this.problem.tolerance,
      isFixed: false,
      grid: [],
      cause: this.problem.rough?.cause,
    });
    return {
      ...{ ...judged, warnings: [...(this.problem.caveats ?? []), ...report.warnings, ...judged.warnings] },
      ...{ results: nested(values, report.lists, true), errors: nested(errors, report.lists, false), ...common },
    };
  }

  /** One coarse pass on each other shape shows how the results change. */
  private errorsOfFit({ values, report }: Pass): Results | undefined {
    return this.problem.errorsOfFit?.(values, (other) => {
      const run = new MarchRun({ ...other, tolerance: PROBING_TOLERANCE });
      while (run.passes.length === 0 && run.step());
      const [pass] = run.passes;
      addWork(this.work, run.work);
      if (!pass || pass.report.failure) return undefined;
      const valueThere = (name: string): number =>
        pass.values[counterpart(name, report.lists, pass.report.lists) ?? ""];
      return byName(Object.keys(values), Object.keys(values).map(valueThere));
    });
  }

  /** A coarse pass may break down where the flow does not, so a breakdown is believed only the second time. */
  private isFinerWanted({ accuracy, report }: Pass): boolean {
    const whole = this.passes.filter((pass) => !pass.report.failure);
    if (accuracy < 1.01 * FINEST || whole.length === MOST_PASSES) return false;
    if (report.failure) return report.isBreakdown === true && this.passes.length === whole.length + 1;
    const [error, earlier] = [1, 2].map((back) =>
      whole.length > back ? errorsOf(whole[whole.length - back], whole[whole.length - back - 1]).error : Infinity,
    );
    return error > this.tolerance && error <= 0.5 * earlier;
  }

  private begin(accuracy: number): void {
    const march = attempt(() => this.problem.begin(accuracy));
    if (march instanceof SolveFailure) this.failure = march.message;
    else this.current = { accuracy, march, integration: new Integration(march.system, march.options) };
  }

  private conclude({ accuracy, march, integration }: NonNullable<MarchRun["current"]>): Pass {
    const end = integration.trajectory();
    const report = march.report(end);
    for (const work of [end.work, report.work ?? noWork()]) addWork(this.work, work);
    return { accuracy, values: march.read(end.system, end.state, end.time), report };
  }
}
