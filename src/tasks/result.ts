import { valueAt } from "../cases/keys.js";
import type { MarchReport } from "../cases/march.js";
import type { Misfit } from "../cases/points.js";
import type { Scene } from "../cases/scene.js";
import type { System } from "../model/system.js";
import type { Trajectory } from "../solvers/integrate/options.js";
import type { Work } from "../solvers/work.js";

export const RESULT_FORMAT_VERSION = 1;

export interface WorkReport extends Work {
  /** The nodes in each direction of the final grid. */
  readonly grid?: readonly number[];
  /** In a channel or round an airfoil, the number of elements. `grid` is then the nodes along each side of one. */
  readonly elements?: number;
  readonly unknowns?: number;
  readonly seconds: number;
}

/** The answer to a case, as `--json` prints it. */
export interface Result {
  readonly formatVersion: typeof RESULT_FORMAT_VERSION;
  /**
   * `converged`: the results meet the tolerance. `inaccurate`: they fall short of it, by `errors`.
   * `failed` and `interrupted`: there are no results.
   */
  readonly status: "converged" | "inaccurate" | "failed" | "interrupted";
  /** Why the status is not `converged`, and what to try. */
  readonly message?: string;
  readonly results: Readonly<Record<string, number>>;
  /** The estimated absolute error of each result. */
  readonly errors: Readonly<Record<string, number>>;
  /** Relative errors in exact properties of the flow that the solver does not impose. */
  readonly checks: Readonly<Record<string, number>>;
  readonly warnings: readonly string[];
  readonly work: WorkReport;
  /** Of a shape that was given by points: how well the curve fits them. */
  readonly fit?: Misfit;
  /** Of a march: how much of each conserved quantity there was, has come in through the ends, and is left. */
  readonly budgets?: MarchReport["budgets"];
  /** The flow at each node of a duct or a stagnation line. */
  readonly profile?: Readonly<Record<string, readonly number[]>>;
  /** Of a run in time: where it ended. */
  readonly time?: number;
  /** The results at each of the history's times, which are in `t`. */
  readonly history?: Readonly<Record<string, readonly number[]>>;
  readonly events?: readonly {
    readonly name: string;
    readonly time: number;
    readonly values: Readonly<Record<string, number>>;
  }[];
  /** Each change of method by `auto`. */
  readonly switches?: Trajectory["switches"];
  readonly spectrum?: { readonly frequency: readonly number[]; readonly power: readonly number[] };
  /** Of a run in time that broke off: the values at `time`, the last good point. */
  readonly lastGood?: Readonly<Record<string, number>>;
}

export function isResult(system: System, name: string): boolean {
  return !system.auxiliaryOutputs?.has(name);
}

/** A value for each of a system's results, from its index among the outputs. */
export function resultsOf<Value>(system: System, value: (index: number) => Value): Record<string, Value> {
  return Object.fromEntries(
    system.outputNames.flatMap((name, k) => (isResult(system, name) ? [[name, value(k)]] : [])),
  );
}

/** What a command can write of an answer besides the result. The library leaves it out. */
export interface WithScene {
  readonly makeScene?: () => Scene;
}

/** A result before it is timed, with only the parts that apply. */
export type PartialResult = Pick<Result, "status"> &
  Partial<Omit<Result, "formatVersion" | "work">> &
  WithScene & { work: Omit<WorkReport, "seconds"> };

/** Runs a task, times it, and puts what it found in the order and form of a result. */
export function timedResult<Extra>(
  task: () => PartialResult & Extra,
  start: number = performance.now(),
): Result & Omit<Extra, keyof Result> {
  const { status, message, results = {}, errors = {}, checks = {}, warnings = [], work, ...extra } = task();
  return {
    formatVersion: RESULT_FORMAT_VERSION,
    status,
    ...(message === undefined ? {} : { message }),
    results,
    errors,
    checks,
    warnings,
    work: { ...work, seconds: (performance.now() - start) / 1000 },
    ...(extra as Omit<Extra, keyof Result>),
  };
}

/** A number of a result, by its dotted name, or NaN. */
export function resultNamed({ results, events, time }: PartialResult, name: string): number {
  const listed = events?.map((event) => ({ time: event.time, ...event.values }));
  return Number(results && (valueAt({ events: listed, time, ...results }, name) ?? Number.NaN));
}

/** Results as one flat list. Of each entry of a list, only its kind and its own numbers are kept. */
export function flatResults<Value>(results: Readonly<Record<string, Value>>): Record<string, Value> {
  const entries = Object.entries(results).flatMap(([name, value]): [string, Value][] =>
    Array.isArray(value)
      ? value.flatMap((entry, k) =>
          Object.entries<Value>(entry).map(([key, inner]): [string, Value] => [`${name}.${k}.${key}`, inner]),
        )
      : [[name, value]],
  );
  return Object.fromEntries(entries.filter(([, value]) => typeof value !== "object" || value === null));
}
