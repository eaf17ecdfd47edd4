// What the fronts' machinery needs to know of a hyperbolic system. It calls the coordinate along which it marches
// "time" and the other "x", and takes lengths, speeds and variables to be of order one.
import type { Field } from "../../model/field.js";
import type { Model } from "../../model/model.js";

/** The waves that run backwards through the medium, with it, and forwards. */
export type Family = -1 | 0 | 1;
/** The low end of the domain, or the high one. */
export type Side = -1 | 1;
export type Parameters = Readonly<Record<string, number>>;

/** The medium at some places. */
export interface Nodes {
  /** One field for each variable. */
  readonly values: readonly Field[];
  readonly x: Field;
  readonly materials: readonly number[];
}

export interface End {
  readonly kind: "wall" | "open";
  /** Of an open end. A wall moves with the medium. */
  readonly speed?: number;
  /** A wall's velocity; or the state outside an open end, if waves are to come in from there. */
  given?(model: Model, time: Field, material: number): readonly Field[];
}

/** Some fronts of one kind, in a model. Each holds as state only what its conditions leave free. */
export interface Closure {
  readonly left: readonly Field[];
  readonly right: readonly Field[];
  readonly speed: Field;
  /** Pairs its state with rates, given those that the subdomains on either side have there by their own equations. */
  close(left: readonly Field[], right: readonly Field[]): (readonly [Field, Field])[];
}

/** Where some fronts of one kind and family are, and what lies on either side. */
export interface Sites {
  readonly family: Family;
  readonly x: Field;
  readonly leftMaterials: readonly number[];
  readonly rightMaterials: readonly number[];
}

/** A medium's steps, in one model. */
export interface Equations {
  /** At nodes that move at `nodeSpeed`, from the variables' derivatives in x. */
  rates(nodes: Nodes, slopes: readonly Field[], nodeSpeed: Field): Field[];
  /** Of each conserved quantity. */
  conserved(nodes: Nodes): { densities: Field[]; fluxes: Field[] };
  /** A shock, or for the family 0 a contact. */
  jumps(sites: Sites): Closure;
  /** Characteristics, across which only derivatives may jump. */
  kinks(sites: Sites): Closure;
  end(end: End, side: Side, x: Field, material: number, time: Field): Closure;
}

export interface Point {
  readonly values: readonly number[];
  readonly material: number;
}

/** One wave of a Riemann problem. */
export interface Wave {
  readonly family: Family;
  /** Its relative size. A negative one is a fan. */
  readonly strength: number;
  /** Of its low edge and its high one. */
  readonly speeds: readonly [number, number];
  readonly left: Point;
  readonly right: Point;
  /** Inside a fan, where the characteristics have this speed. */
  within(speed: number): readonly number[];
}

/** A medium's relations on plain numbers. A Riemann problem that has no solution throws a MarchFailure. */
export interface Relations {
  speed(point: Point, family: Family): number;
  /** The change of the variables, as the amplitude of each family's wave. */
  amplitudes(point: Point, change: readonly number[]): number[];
  densities(point: Point, x: number): ArrayLike<number>;
  /** A wave of each family, in order. */
  between(left: Point, right: Point): Wave[];
  /** The wave that brings the medium beside a wall to the wall's velocity. */
  atWall(side: Side, inner: Point, velocity: number): Wave;
  /** Why the march cannot go on through this state, if it cannot. */
  objection?(point: Point): string | undefined;
}

export interface Medium {
  readonly variables: readonly string[];
  /** The index of the variable whose gradient steepens a wave. */
  readonly velocity: number;
  readonly families: readonly Family[];
  /** The names of the conserved quantities. */
  readonly budgets: readonly string[];
  addTo(model: Model): Equations;
  relations(parameters: Parameters): Relations;
}

/** A state from which the march cannot go on. `cause` says which kind, and the message gives it in words. */
export class MarchFailure extends Error {
  constructor(
    override readonly cause: "vacuum" | "detachment" | "breakdown" | "limit",
    message: string,
  ) {
    super(message);
  }
}

/** Declares a problem's parameters in their order, which every system of one march must share. */
export function declare(model: Model, parameters: Parameters): void {
  for (const [name, value] of Object.entries(parameters)) model.parameter(name, value);
}
