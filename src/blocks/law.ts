// What holds inside a block, and what holds on its faces.
import type { Field, Fields, Rate } from "../model/field.js";
import type { Side } from "./block.js";

/** The derivatives of some fields by a coordinate of the blocks, by default the first. */
export type Derivatives = <Name extends string>(
  fields: Fields<Name>,
  direction: number,
  order?: number,
) => Fields<Name>;

/** What a law makes of a flow, at some nodes. */
export interface Evaluation {
  readonly rates: Fields;
  /** Whatever else it found on the way, such as the temperature. */
  readonly properties: Fields;
}

/** Differential equations, as steps of one model. `geometry` holds the fields that map the blocks to space. */
export interface Law {
  /** The variables, each with a typical magnitude. */
  readonly scales: Readonly<Record<string, number>>;
  evaluate(flow: Fields, geometry: Fields, derivatives: Derivatives): Evaluation;
  /** The rates on a face when each wave takes its own from the side that it comes from. A joint needs this. */
  upwind?(place: FaceGeometry, flow: Fields, inside: Evaluation, outside: Fields): Fields;
}

/** Where some nodes of a face lie. */
export interface FaceGeometry {
  readonly direction: number;
  readonly side: Side;
  readonly geometry: Fields;
}

/** The nodes of a face that are left to one boundary. */
export interface BoundaryNodes extends FaceGeometry {
  readonly nodes: Int32Array;
  /** Makes a variable there a part of the state. */
  state(name: string): Field;
}

/** A boundary holds as state only what its conditions leave free. The rest of its flow follows from that. */
export interface Boundary {
  /** The flow on each face that it covers: one, or two where it lies between blocks. */
  readonly sides: readonly Fields[];
  /** The rates of its state, from what the law gives on each of those faces. */
  close(...inside: readonly Evaluation[]): Rate[];
}

/** Makes a boundary. `flow` reads the whole mesh's, as far as the earlier boundaries have set it. */
export type Condition = (face: BoundaryNodes, flow: () => Fields) => Boundary;

/** Pairs some variables with their rates. */
export function withRates(variables: Fields, rates: Fields): Rate[] {
  return Object.entries(variables).map(([name, field]) => [field, rates[name]]);
}

/** Makes every variable a part of the state, but for those that are `held`. */
export function freeVariables(
  law: Pick<Law, "scales">,
  face: Pick<BoundaryNodes, "state">,
  held: readonly string[] = [],
): Fields {
  const names = Object.keys(law.scales).filter((name) => !held.includes(name));
  return Object.fromEntries(names.map((name) => [name, face.state(name)]));
}

/** No condition at all, which is right where every wave leaves. */
export function outflow(law: Pick<Law, "scales">): Condition {
  return (face) => {
    const flow = freeVariables(law, face);
    return { sides: [flow], close: ({ rates }) => withRates(flow, rates) };
  };
}

/** Every variable is given, which is right where every wave enters. */
export function inflow(flow: Fields): Condition {
  return () => ({ sides: [flow], close: () => [] });
}
