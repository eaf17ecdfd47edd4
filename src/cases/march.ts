// A problem that is marched to its end with events that change its system, and that chooses its own resolution.
import type { Field } from "../model/field.js";
import type { System } from "../model/system.js";
import type { Trace } from "../model/trace.js";
import type { IntegrateOptions, Trajectory } from "../solvers/integrate/options.js";
import type { Work } from "../solvers/work.js";
import type { Roughness } from "./flow.js";
import type { Fitted } from "./points.js";
import type { Scene } from "./scene.js";

/** Numbers of a trace, in groups and lists. One that is undefined is left out. */
export type TracedResults = Field | undefined | { readonly [name: string]: TracedResults } | readonly TracedResults[];

export interface MarchReport {
  /** The results, by dotted name. */
  readonly values: Readonly<Record<string, number>>;
  /** A result's derivative by each input, if the march was begun with `isDifferentiated`. */
  gradientOf(name: string): Record<string, number>;
  /** The inputs that would start a new wave, whose share those derivatives lack. */
  wakingInputs?(): string[];
  /** Why it did not reach its end, if it did not, with the place and the remedy. */
  readonly failure?: string;
  /** Whether that failure could come of too coarse a march. */
  readonly isBreakdown?: boolean;
  /** Where it ended, if it is a run in time. */
  readonly time?: number;
  /** For each result that is to decide the status, the size against which to judge its error. */
  readonly sizes: Readonly<Record<string, number>>;
  /** For any other result that may be near zero, the least size to scale its error by. */
  readonly leastSizes?: Readonly<Record<string, number>>;
  /** What each entry of a list of results is, and where, so that it can be found among those of another march. */
  readonly lists: Readonly<Record<string, readonly { readonly kind: string; readonly at: number }[]>>;
  /** A lower bound on the relative error, as from the budgets, which holds even if two marches agree. */
  readonly leastError: number;
  /** By result, absolute errors of that kind. */
  readonly leastErrors?: Readonly<Record<string, number>>;
  /** And the relative errors of their derivatives. */
  readonly leastSlopeErrors?: Readonly<Record<string, number>>;
  readonly checks: Readonly<Record<string, number>>;
  readonly budgets?: Readonly<Record<string, Readonly<Record<"initial" | "entered" | "final", number>>>>;
  readonly warnings: readonly string[];
  readonly unknowns: number;
  /** What was done before the march itself. */
  readonly work?: Work;
  profile?(): Record<string, number[]>;
  scene(): Scene;
}

/** One integration of such a problem. */
export interface March {
  readonly system: System;
  readonly options: IntegrateOptions;
  /** From 0 to 1. */
  progress(): number;
  report(end: Pick<Trajectory, "status" | "state" | "time">): MarchReport;
}

export interface MarchProblem extends Fitted<MarchProblem> {
  readonly tolerance?: number;
  readonly rough?: Roughness;
  /** The keys that results can be differentiated by. */
  readonly inputs: readonly string[];
  /** The loosest accuracy that is likely to meet a tolerance. */
  firstAccuracy(tolerance: number): number;
  /** Each pass allows this much less error than the last. */
  readonly tightening: number;
  /** `accuracy` is the local error to allow. Bad input throws an InputError, and a start that fails a SolveFailure. */
  begin(accuracy: number, isDifferentiated: boolean): March;
  /** The body alone, to compare designs by. */
  shape?(): Omit<Scene["figures"][number], "name" | "title">;
}

export function readResults(trace: Trace, results: TracedResults): Pick<MarchReport, "values" | "gradientOf"> {
  const entriesOf = (own: TracedResults, path: readonly string[]): [string, Field][] =>
    own instanceof Int32Array
      ? [[path.join("."), own]]
      : Object.entries(own ?? {}).flatMap(([name, inner]) => entriesOf(inner, [...path, name]));
  const entries = entriesOf(results, []);
  return {
    values: Object.fromEntries(entries.map(([name, field]) => [name, trace.value(field)])),
    gradientOf: (name) => trace.gradient(Object.fromEntries(entries)[name]),
  };
}
