// What front tracking needs to know of a hyperbolic system. The coordinate along which it marches is called "time" and
// the other "x". Lengths, speeds and variables are of order one.
//
// The flow is a row of smooth subdomains. A front between two is a jump (a shock or a contact), a kink (a weak
// discontinuity, on a characteristic), or a joint (a characteristic that only splits a subdomain for resolution).
// A material numbers the gases of a case. A ring is a periodic domain.
import type { Side } from "../../blocks/block.js";
import type { Boundary, Law } from "../../blocks/law.js";
import { type Field, repeatEach } from "../../model/field.js";
import type { Model } from "../../model/model.js";
import type { Trace } from "../../model/trace.js";

/** The waves that run backwards through the medium, with it, and forwards. */
export type Family = -1 | 0 | 1;

/** The medium at some places. */
export interface Nodes {
  /** One field for each variable. */
  readonly values: readonly Field[];
  readonly x: Field;
  readonly materials: readonly number[];
}

export interface EndCondition {
  readonly kind: "wall" | "open";
  /** Of an open end. A wall moves with the medium. */
  readonly speed?: number;
  /** A wall's velocity; or the state outside an open end, if waves are to come in from there. */
  given?(model: Model, time: Field, material: number): readonly Field[];
}

/** Some fronts of one kind, in a model. Their sides are the left and the right; an end has only the inner one. */
export interface FrontBoundary extends Boundary {
  readonly speed: Field;
}

/** Where some fronts of one kind and family are, and what lies on either side. */
export interface FrontGroup {
  readonly family: Family;
  readonly x: Field;
  readonly leftMaterials: readonly number[];
  readonly rightMaterials: readonly number[];
}

/** A medium's steps, in one model. */
export interface MediumEquations {
  /** Its geometry is `x`, `width` and `nodeSpeed`. Its properties hold each variable's slope, as in `uXi`. */
  law(materials: readonly number[]): Law;
  /** Of each conserved quantity. */
  conserved(nodes: Nodes): { densities: Field[]; fluxes: Field[] };
  /** A shock, or for the family 0 a contact. */
  jumps(group: FrontGroup): FrontBoundary;
  /** Characteristics, across which only derivatives may jump. */
  kinks(group: FrontGroup): FrontBoundary;
  end(end: EndCondition, side: Side, x: Field, material: number, time: Field): FrontBoundary;
}

/** The medium at one place; or with fields for values, at any number of places in one material. */
export interface MediumState<Value = number> {
  readonly values: readonly Value[];
  readonly material: number;
}

/** Single values are spread over all the places. Most of a medium's steps do not depend on x. */
export function asNodes({ values, material }: MediumState<Field>, x: Field = values[0]): Nodes {
  const count = Math.max(x.length, ...values.map(({ length }) => length));
  const spread = (field: Field): Field => repeatEach(field, count / field.length);
  return { values: values.map(spread), x: spread(x), materials: new Array(count).fill(material) };
}

export function readPoint(trace: Trace, { values, material }: MediumState<Field>): MediumState {
  return { values: values.map((field) => trace.value(field)), material };
}

/** One wave of a Riemann problem, in a trace. */
export interface RiemannWave {
  readonly family: Family;
  /** Its relative size. A negative one is a fan. */
  readonly strength: number;
  /** Of its low edge and its high one. */
  readonly speeds: readonly [Field, Field];
  readonly left: MediumState<Field>;
  readonly right: MediumState<Field>;
  /** The variables inside a fan, where the characteristics have these speeds. */
  within?(speeds: Field): readonly Field[];
}

/** A medium's waves, for the parameters of one trace. A Riemann problem that has no solution throws a MarchFailure. */
export interface Relations {
  speed(point: MediumState, family: Family): number;
  tracedSpeed(points: MediumState<Field>, family: Family): Field;
  /** The change of the variables, as the amplitude of each family's wave. */
  amplitudes(point: MediumState, change: readonly number[]): number[];
  /** A wave of each family, in order. */
  between(left: MediumState<Field>, right: MediumState<Field>): RiemannWave[];
  /** The wave that brings the medium beside a wall to the wall's velocity. */
  atWall(side: Side, inner: MediumState<Field>, velocity: Field): RiemannWave;
  /** Why the march cannot go on through this state, if it cannot. */
  fault?(point: MediumState): string | undefined;
}

export interface Medium {
  readonly variables: readonly string[];
  /** The index of the variable whose gradient steepens a wave. */
  readonly velocity: number;
  readonly families: readonly Family[];
  /** The names of the conserved quantities. */
  readonly budgets: readonly string[];
  addTo(model: Model): MediumEquations;
  relations(trace: Trace): Relations;
}

/** A state from which the march cannot go on. `cause` says which kind, and the message gives it in words. */
export class MarchFailure extends Error {
  constructor(
    override readonly cause: "vacuum" | "detachment" | "breakdown" | "limit",
    message: string,
    /** Where it arose, and whether at a wall or at the start of a phase. */
    readonly place: { readonly x?: number; readonly atWall?: boolean; readonly atDeadline?: boolean } = {},
  ) {
    super(message);
  }
}
