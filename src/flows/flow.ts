import type * as z from "zod/mini";
import type { Discretisation, Grid, Refinable } from "../solvers/discretisation.js";
import type { Rung } from "../solvers/refine.js";

/** What a flow has to say about a solution, besides its outputs. */
export interface Remarks {
  /** Relative errors in exact properties that the equations do not impose. */
  readonly checks?: Readonly<Record<string, number>>;
  readonly warnings?: readonly string[];
}

export interface SteadyProblem<D extends Discretisation = Discretisation> extends Refinable<D> {
  readonly tolerance?: number;
  readonly grid?: Grid;
  /** Sees each grid's solution, or undefined for a failure. Throws an InputError if the case proves to have none. */
  review?(rung: Rung<D> | undefined): void;
  remarks?(solution: Rung<D>): Remarks;
  /** What to try if no steady state is found. */
  readonly advice?: string;
}

/** One kind of problem. It turns a checked case into systems, and solves nothing itself. */
export interface Flow<Schema extends z.ZodMiniType = z.ZodMiniType> {
  readonly schema: Schema;
  /** The case in one line. */
  describe(spec: z.output<Schema>): string;
  steady(spec: z.output<Schema>): SteadyProblem;
}
