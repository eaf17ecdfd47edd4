import type * as z from "zod/mini";
import type { Discretisation, Grid, Refinable, Tails } from "../accuracy/discretisation.js";
import type { Level } from "../accuracy/grid-sequence.js";
import type { IntegrateOptions } from "../solvers/integrate/options.js";
import type { MarchProblem } from "./march.js";
import type { Fitted } from "./points.js";
import type { Figure, Scene } from "./scene.js";

/** Why a case cannot be expected to meet the default tolerance, and what to try for if it gives none. */
export interface Roughness {
  readonly cause: string;
  readonly aim: number;
  /** The error that it may then be left with, if not the usual. */
  readonly worst?: number;
  readonly mostUnknowns?: number;
}

export interface SteadyProblem<D extends Discretisation = Discretisation> extends Refinable<D>, Fitted<Refinable<D>> {
  readonly tolerance?: number;
  readonly grid?: Grid;
  /** Is given each grid's solution, or undefined for a failure. Throws an InputError if the case has none. */
  review?(level: Level<D> | undefined): void;
  /** Errors in exact properties of the steady flow that the equations do not impose. */
  checks?(discretisation: D, state: Float64Array): Record<string, number>;
  /** Caveats on the final solution. It too may throw an InputError. */
  warnings?(discretisation: D, state: Float64Array): string[];
  /** Why the final solution is `inaccurate`, however well the grids agree. */
  objection?(discretisation: D, state: Float64Array): string | undefined;
  /** Results that are not numbers. */
  readonly labels?: Readonly<Record<string, string | null>>;
  /** Outputs that this solution turns out not to have: null to say so, or undefined to leave one out. */
  lacking?(discretisation: D, state: Float64Array): Readonly<Record<string, null | undefined>>;
  /** A table of the flow at the nodes. */
  profile?(discretisation: D, state: Float64Array, time?: number): Record<string, number[]>;
  /**
   * The relative error of a value that the system takes from another solve. That value is linearised in the
   * parameters, so the system cannot be moved far from its own.
   */
  borrowedError?(): number;
  /** Inputs that move a point at which a result is read. The system follows those only to first order too. */
  readonly movingInputs?: readonly string[];
  readonly rough?: Roughness;
  /** By output, a lower bound on the relative error, which holds however well two grids agree. */
  leastErrors?(discretisation: D, state: Float64Array): Record<string, number>;
  /** The tables, fields and figures that `--out` writes. */
  scene?(discretisation: D, state: Float64Array, time: number): Scene;
  /** The body or contour alone, to compare designs by. */
  shape?(): Omit<Figure, "name" | "title">;
  /** Throws an InputError if autodiff would miss part of the derivative by one of these. */
  checkInputs?(inputs: readonly string[]): void;
  /** What to try if no steady state is found. */
  readonly advice?: string;
}

export type Stepping = Pick<
  IntegrateOptions,
  "span" | "method" | "rtol" | "atol" | "breakTimes" | "events" | "maxStep" | "maxSteps" | "maxEvents"
>;

/** How to refine a run that has no steady flow to show which grids will do. */
export interface EvolvingField<D extends Discretisation = Discretisation> {
  /** The grid that follows a solution's. Undefined at the limit on size. */
  finer(tails: Tails): Grid | undefined;
  /** The grid that checks a fixed one. */
  beside(grid: Grid): Grid;
  /** A relative error that the grid has, whatever another says. */
  leastError(discretisation: D): number;
  /** The fastest rate at which a small disturbance of a state may grow. */
  growthRate(discretisation: D, time: number, state: Float64Array): number;
  /** What to try if a run breaks down. */
  readonly advice: string;
  /** Of the whole run. */
  figures(frames: NonNullable<Scene["frames"]>): Figure[];
}

export interface TimeProblem<D extends Discretisation = Discretisation>
  extends Stepping,
    Pick<SteadyProblem<D>, "checks"> {
  /** The same problem without its forcing. It gives the grids, and the states to start from. */
  readonly steady: SteadyProblem<D>;
  readonly start: "steady" | "guess";
  /** Given if there need be no steady flow. `steady` then gives only the grids and the first state. */
  readonly field?: EvolvingField<D>;
  /** The keys that the first state depends on, besides the system's parameters, and the key of the last time. */
  readonly startInputs: readonly string[];
  readonly endInput: string;
  /** The forced system. Its state is laid out as the steady one's. */
  discretise(grid: Grid): D;
  disturb?(discretisation: D, state: Float64Array): Float64Array;
  /** Times at which the forcing may hold a narrow pulse. */
  readonly pulseTimes?: readonly number[];
  /** The times of the history's rows. */
  readonly times: readonly number[];
  /** At how many of those to keep the whole field. */
  readonly frames?: number;
  /** The output to take the power spectrum of, and the time from which to take it. */
  readonly spectrum?: { readonly of: string; readonly from?: number };
  /** Says why a state lies outside the model's validity, if it does. */
  concern?(discretisation: D, time: number, state: Float64Array): string | undefined;
}

/** One kind of problem. It turns a checked case into systems, and solves nothing itself. */
export interface Flow<Schema extends z.ZodMiniType = z.ZodMiniType> {
  readonly schema: Schema;
  /** Sets of keys that say the same thing. A sweep that gives one takes the others out of the case. */
  readonly rivalKeys?: readonly (readonly string[])[];
  /** For a flow that can follow a trajectory. */
  readonly flight?: {
    /** The result to integrate over time, and what to call the integral. */
    readonly rate: string;
    readonly total: string;
    /** Why a point of a trajectory is passed over, if it is. Its case has not been checked. */
    skipReason(input: unknown): string | undefined;
    /** The reason that it gives for a point above the atmosphere's model, where the integral leaves something out. */
    readonly aboveAtmosphere: string;
  };
  /** The case in one line. */
  describe(spec: z.output<Schema>): string;
  /** A case is solved as the first of these three that is defined for it. Its steady problem also serves `stability`. */
  marched?(spec: z.output<Schema>): MarchProblem | undefined;
  inTime?(spec: z.output<Schema>): TimeProblem | undefined;
  steady?(spec: z.output<Schema>): SteadyProblem;
}
