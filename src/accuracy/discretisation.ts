import type { System } from "../model/system.js";
import type { SteadyOptions } from "../solvers/steady.js";

/** The number of nodes in each direction. */
export type Grid = readonly number[];

export interface Instant {
  readonly time: number;
  readonly state: Float64Array;
}

/** A problem on one grid. */
export interface Discretisation {
  readonly grid: Grid;
  /** If the grid is that of each of many elements, their number. */
  readonly elements?: number;
  readonly system: System;
  /** For outputs that may be zero, the size against which to judge their errors. */
  readonly outputScales?: Readonly<Record<string, number>>;
  /** The same, where they depend on the solution. */
  outputScalesAt?(time: number, state: Float64Array): Record<string, number>;
  /** Outputs that only follow from the others or from the inputs. Their errors do not decide a status. */
  readonly derivedOutputs?: readonly string[];
  /** Fields to report the Karhunen-Loève eigenvalues of, weighted so that a dot product is an integral. */
  weightedFields?(system: System, state: Float64Array): Record<string, Float64Array>;
  /** Whether Newton's method can start from the first guess. It then also finds a state that is unstable. */
  readonly isGuessNear?: boolean;
  /** Whether to follow the system from the first guess, before Newton's method. If it comes to no rest, the guess is kept. */
  readonly isFollowed?: boolean;
  /** The components of each variable. The error of a step is held to a share of the variable's largest value. */
  readonly variables?: readonly Int32Array[];
  /** The same grid for other values of some parameters, if nothing else was built from them. It saves building it again. */
  withParameters?(changes: Readonly<Record<string, number>>): Discretisation;
  firstGuess(): Float64Array;
  /** Its derivative by an input. Without this it is differenced. */
  guessSlope?(input: string): Float64Array;
  /** The relative difference of a whole field from that on another grid. It is judged as a result is. */
  distance?(own: Instant, source: this, other: Instant): number;
  /** A state of the same problem on another grid, moved to this one. */
  adopt(source: this, state: Float64Array): Float64Array;
  /** For each direction, the spectral tail of a state, weighted to the size of the relative error that it causes. */
  roughness(state: Float64Array, time?: number): number[];
}

/** How well a grid resolves a solution. */
export interface Tails {
  readonly grid: Grid;
  /** The spectral tail in each direction. */
  readonly roughness: readonly number[];
}

export function totalTail({ roughness }: Tails): number {
  return roughness.reduce((sum, part) => sum + part, 0);
}

/** A state, and the discretisation that it belongs to. */
export interface Solved<D extends Discretisation = Discretisation> {
  readonly discretisation: D;
  readonly state: Float64Array;
}

/** The steady state near a guess, or undefined if none is found. */
export type Newton<D extends Discretisation = Discretisation> = (
  guess: Solved<D>,
  options: SteadyOptions,
) => Solved<D> | undefined;

/** For a mesh that is laid out to suit the solution. Its grid is one number: the nodes along an element's side. */
export interface Meshing<D extends Discretisation = Discretisation> {
  /** The relative change in a result that may be due only to a change of mesh. */
  readonly noise: number;
  /** Solves roughly on one mesh after another, until one suits. Throws a SolveFailure if none does. */
  adapt(grid: Grid, from: Solved<D> | undefined, newton: Newton<D>): Solved<D>;
  /** Whether one more node along each side is worth its cost, after a solution with this relative error. */
  isWorthRefining(solution: Solved<D>, error: number): boolean;
}

/** A problem that can be put on any grid. */
export interface Refinable<D extends Discretisation = Discretisation> {
  readonly coarsest: Grid;
  /** If the solution is known not to be smooth: its errors fall no faster than the number of nodes to this power. */
  readonly algebraicOrder?: number;
  /** An error is at least so many times the difference between two grids, which may be all round-off of the finer. */
  readonly leastMargin?: number;
  /** Whether the error depends on where a kink falls between the nodes, so that two grids may agree by luck. */
  readonly isErratic?: boolean;
  /** How long a state the chosen grids may have, if not the usual. */
  readonly mostUnknowns?: number;
  readonly meshing?: Meshing<D>;
  /** About how long the state would be. */
  unknowns(grid: Grid): number;
  discretise(grid: Grid): D;
}

/** The size against which to judge the error of each output. */
export function magnitudesOf(discretisation: Discretisation, outputs: ArrayLike<number>, at?: Instant): Float64Array {
  const scales = (at && discretisation.outputScalesAt?.(at.time, at.state)) ?? discretisation.outputScales ?? {};
  return Float64Array.from(discretisation.system.outputNames, (name, k) =>
    Math.max(Math.abs(outputs[k]), Object.hasOwn(scales, name) ? scales[name] : 0),
  );
}

/** Such as 17×9, or (13+21)×15 where several domains lie in a row, or 600 elements of 5×5. */
export function describeGrid(grid: Grid, elements?: number): string {
  if (elements) return `${elements} elements of ${grid[0]}×${grid[0]}`;
  return grid.length > 2 ? `(${grid.slice(0, -1).join("+")})×${grid.at(-1)}` : grid.join("×");
}
