// A problem that is marched to its end with events that change its system, and that chooses its own resolution.
import type { System } from "../model/system.js";
import type { IntegrateOptions, Trajectory } from "../solvers/integrate/options.js";
import type { Work } from "../solvers/work.js";
import type { Roughness } from "./flow.js";
import type { Fitted } from "./points.js";
import type { Scene } from "./scene.js";

export interface MarchReport {
  /** Why it did not reach its end, if it did not, with the place and the remedy. */
  readonly failure?: string;
  /** Whether that failure could come of too coarse a march. */
  readonly isBreakdown?: boolean;
  /** Where it ended, if it is a run in time. */
  readonly time?: number;
  /** The size against which to judge a number's error. Undefined for one that is not to decide the status. */
  sizeOf(name: string, value: number): number | undefined;
  /** For a number with no such size that may be near zero, the least that its error is a share of. */
  leastSizeOf?(name: string): number;
  /** What each entry of a list of results is, and where, so that it can be found among those of another march. */
  readonly lists: Readonly<Record<string, readonly { readonly kind: string; readonly at: number }[]>>;
  /** The relative error that the march is seen to have, whatever another says. */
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
  /** The first state, for parameters that differ a little. */
  startFor(parameters: System["parameters"]): Float64Array;
  /** From 0 to 1. */
  progress(): number;
  /** The results by dotted name, as a smooth function of the last system's parameters and state. */
  read(system: System, state: Float64Array, time: number): Record<string, number>;
  report(end: Pick<Trajectory, "status" | "system" | "state" | "time">): MarchReport;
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
  /**
   * `accuracy` is the local error to allow. `followsBirths` gives the births of shocks their derivatives, at some cost.
   * Bad input throws an InputError, and a start that fails a SolveFailure.
   */
  begin(accuracy: number, followsBirths?: boolean): March;
  /** The body alone, to compare designs by. */
  shape?(): Omit<Scene["figures"][number], "name" | "title">;
}
