import type { System } from "../model/system.js";

/** The number of nodes in each direction. */
export type Grid = readonly number[];

/** A problem on one grid. */
export interface Discretisation {
  readonly grid: Grid;
  readonly system: System;
  /** For outputs that may be zero, the size against which to judge their errors. */
  readonly outputScales?: Readonly<Record<string, number>>;
  /** Outputs that only follow from the others or from the inputs. Their errors do not decide a status. */
  readonly derivedOutputs?: readonly string[];
  /** Fields to report the Karhunen-Loève eigenvalues of, weighted so that a dot product is an integral. */
  weightedFields?(system: System, state: Float64Array): Record<string, Float64Array>;
  /** Whether Newton's method can start from the first guess. It then also finds a state that is unstable. */
  readonly isGuessNear?: boolean;
  /** The same grid for other values of some parameters, if nothing else was built from them. It saves building it again. */
  withParameters?(changes: Readonly<Record<string, number>>): Discretisation;
  firstGuess(): Float64Array;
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

/** A problem that can be put on any grid. */
export interface Refinable<D extends Discretisation = Discretisation> {
  readonly coarsest: Grid;
  /** If the solution is known not to be smooth: its errors fall no faster than the number of nodes to this power. */
  readonly algebraicOrder?: number;
  /** How long a state the chosen grids may have, if not the usual. */
  readonly mostUnknowns?: number;
  /** About how long the state would be. */
  unknowns(grid: Grid): number;
  discretise(grid: Grid): D;
}

/** The size against which to judge the error of an output that has this value. */
export function magnitudeOf({ system, outputScales = {} }: Discretisation, output: number, value: number): number {
  const name = system.outputNames[output];
  return Math.max(Math.abs(value), Object.hasOwn(outputScales, name) ? outputScales[name] : 0);
}

/** Such as 17×9, or (13+21)×15 where several domains lie in a row. */
export function describeGrid(grid: Grid): string {
  return grid.length > 2 ? `(${grid.slice(0, -1).join("+")})×${grid.at(-1)}` : grid.join("×");
}
