import type { Level } from "../accuracy/grid-sequence.js";
import type { MarchReport } from "../cases/march.js";
import type { RegimeName } from "../flows/duct/regime.js";
import { type Case, type CaseOf, type CheckedCase, checkCase, steadyOf } from "../flows/registry.js";
import type { FrontName } from "../methods/fronts/snapshot.js";
import { withoutScene } from "./figures.js";
import { MarchRun } from "./march-case.js";
import type { Resolution } from "./pass.js";
import { type PartialResult, type Result, timedResult } from "./result.js";
import { solveSteadyCase } from "./steady-case.js";
import { TimeRun } from "./time-case.js";

/** One of the two solves that an answer rests on. A steady one keeps its state and factors, and a march its report. */
export interface Source {
  readonly resolution: Resolution;
  readonly level?: Level;
  readonly march?: MarchReport;
}

/** Undefined for a case that is not marched. */
export function marchOf({ flow, spec }: CheckedCase, isDifferentiated = false): MarchRun | undefined {
  const marched = flow.marched?.(spec);
  return marched && new MarchRun(marched, isDifferentiated);
}

/** What a case gave. Unless it failed, `sources` holds the answer's solve and then its secondary. */
export function solveChecked(
  checked: CheckedCase,
  march = marchOf(checked),
): { result: PartialResult; sources: Source[] } {
  const { flow, spec } = checked;
  if (march) {
    while (march.step());
    const sources = march.sources.map(({ accuracy, report }) => ({
      resolution: { grid: [], toleranceFactor: accuracy, isMarched: true },
      march: report,
    }));
    return { result: march.result(), sources };
  }
  const inTime = flow.inTime?.(spec);
  if (!inTime) {
    const { result, resolved } = solveSteadyCase(steadyOf(checked));
    const levels = resolved ? [resolved.solution, resolved.secondary] : [];
    return {
      result,
      sources: levels.map((level) => ({ resolution: { grid: level.grid, toleranceFactor: 1 }, level })),
    };
  }
  const run = new TimeRun(inTime);
  while (run.step());
  const [result, comparison] = [run.result(), run.comparison()];
  const passes = comparison && result.results ? [comparison.solution, comparison.secondary] : [];
  return {
    result,
    sources: passes.map(({ grid, toleranceFactor, isPerturbed, negligible }) => ({
      resolution: { grid, toleranceFactor, isPerturbed, negligible },
    })),
  };
}

type DuctNumbers =
  | "exitMach"
  | "massFlow"
  | "thrust"
  | "totalPressureLoss"
  | "inletMach"
  | "exitPressure"
  | "exitDensity"
  | "exitVelocity";

/** The result of a duct, whose `shockPosition` is null if it has no shock. */
export interface DuctResult extends Omit<Result, "results"> {
  readonly results: Readonly<Record<DuctNumbers, number> & { shockPosition: number | null; regime: RegimeName }>;
}

/** The result of an airfoil. A side with no shock has null for its place. */
export interface AirfoilResult extends Omit<Result, "results"> {
  readonly results: Readonly<
    Record<"lift" | "drag" | "pitchingMoment" | "leastPressure" | "area", number> &
      Record<"upperShock" | "lowerShock", number | null>
  >;
}

/** The result of a channel. A wall with no shock has null for its place, and only a choked flow has a discharge coefficient. */
export interface ChannelResult extends Omit<Result, "results"> {
  readonly results: Readonly<
    Record<"massFlow" | "inletMach" | "exitMach" | "wallForce" | "thrust" | "totalPressureLoss", number> &
      Record<"shockPosition" | "upperShockPosition", number | null> & { dischargeCoefficient?: number }
  >;
}

/** A front at the end of a run, with the flow on either side of it. */
export interface FrontResult {
  readonly kind: FrontName;
  readonly position: number;
  readonly speed: number;
  readonly left: Readonly<Record<string, number>>;
  readonly right: Readonly<Record<string, number>>;
}

type Landmarks = Partial<
  Record<"birthTime" | "birthPosition" | "collisionTime" | "collisionPosition" | "arrivalTime", number>
>;

/** The result of a shock tube, or of Burgers' equation. */
export interface FrontsResult extends Omit<Result, "results" | "errors"> {
  readonly results: Readonly<Landmarks & { fronts: readonly FrontResult[] }>;
  readonly errors: Readonly<Landmarks & { fronts: readonly Omit<FrontResult, "kind">[] }>;
}

/** A front behind the bow shock at the end of a marched body, with the flow on its inner and outer side. */
export interface EmbeddedFront {
  readonly kind: Exclude<FrontName, "contact"> | "slip-line";
  readonly radius: number;
  /** To the axis, in degrees. */
  readonly angle: number;
  readonly inner: Readonly<Record<string, number>>;
  readonly outer: Readonly<Record<string, number>>;
}

/** The result of a body, which has `fronts` if it was marched and there are any. */
export interface BodyResult extends Omit<Result, "results"> {
  readonly results: Result["results"] & { readonly fronts?: readonly EmbeddedFront[] };
}

/** Solves a case, as `shockfit run` does. Bad input throws an InputError; a failed solve is a status. */
export function solve(input: CaseOf<"duct">): DuctResult;
export function solve(input: CaseOf<"airfoil">): AirfoilResult;
export function solve(input: CaseOf<"channel">): ChannelResult;
export function solve(input: CaseOf<"shock-tube" | "burgers">): FrontsResult;
export function solve(input: CaseOf<"blunt-body" | "pointed-body">): BodyResult;
export function solve(input: Case): Result;
export function solve(input: Case): Result | DuctResult | AirfoilResult | ChannelResult | FrontsResult {
  const checked = checkCase(input);
  const timed = timedResult(() => {
    const { result, sources } = solveChecked(checked);
    for (const { level } of sources) level?.factors.release();
    return result;
  });
  return withoutScene(timed);
}
