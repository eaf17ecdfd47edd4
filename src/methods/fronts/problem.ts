import type { Field } from "../../model/field.js";
import type { Model } from "../../model/model.js";
import type { Trace } from "../../model/trace.js";
import type { CaseParameters } from "../parameters.js";
import type { MarchLimits } from "./keys.js";
import type { EndCondition, Medium, MediumEquations, Relations } from "./medium.js";
import type { Snapshot } from "./snapshot.js";

/** A stretch of the march over which the ends keep their form. */
export interface Phase {
  /** The low end and the high one. A ring has none. */
  readonly ends?: readonly [EndCondition, EndCondition];
  /** The weight of the kink that each end sends out as the phase begins, besides any wave of finite size. */
  readonly kinks?: readonly [number, number];
  /** The time at which it ends. */
  deadline(model: Model): Field;
}

/** A flow with moving fronts. */
export interface FrontProblem {
  readonly medium: Medium;
  readonly parameters: CaseParameters;
  readonly phases: readonly Phase[];
  /** The first and the last time, near enough. */
  readonly span: readonly [number, number];
  /** The size of the flow, against which the widths of its subdomains are judged. */
  extent(time: number): number;
  /** About how long the flow takes to change. */
  pace(time: number): number;
  /** The first snapshot, and the indices of the fronts in it whose Riemann problems are yet to be solved. */
  start(context: MarchContext): { snapshot: Snapshot; unsolved: readonly number[] };
  readonly limits: MarchLimits;
  /** What results call a front of the family 0. */
  readonly contactName: "contact" | "slip-line";
}

/** What every change of a snapshot is made with. */
export interface MarchContext {
  readonly problem: FrontProblem;
  /** Every number of a snapshot is computed in it, so that results can be differentiated through each change. */
  readonly trace: Trace;
  /** The medium's, in that trace. */
  readonly equations: MediumEquations;
  readonly relations: Relations;
  /** A subdomain's error times its share of the extent may be this large. */
  readonly tolerance: number;
  newId(): number;
  /** Adds the strength of a wave that is dropped to the march's error. */
  drop(strength: number): void;
  /** The jumps of the waves that first values or a corner would send out, were they not too weak to follow. */
  readonly dormant: Field[];
}

/** A subdomain this narrow has closed. What it holds is far below the tolerance. */
export function closedWidth({ problem, tolerance }: Pick<MarchContext, "problem" | "tolerance">, time: number): number {
  return 0.01 * tolerance * problem.extent(time);
}
