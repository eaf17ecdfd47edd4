// What a channel or an airfoil tells the method: a region of the plane, as the image of a rectangle in t and η.
import type { FaceMetric } from "../../blocks/elements.js";
import type { Conserved, FlowFields, Variable } from "../../equations/conservative-euler.js";
import type { Field, Fields } from "../../model/field.js";
import type { Model } from "../../model/model.js";
import type { Basis } from "../../spectral/basis.js";
import type { FlowField } from "./field.js";

/** A place towards which elements shrink, and the size of the one next to it. */
export interface Cluster {
  readonly at: number;
  readonly size: number;
  /** Whether the flow is singular there, so that finer grids must shrink them further. */
  readonly isSingular?: boolean;
}

/** The bottom of the rectangle, at η = 0, or its top. */
export type WallIndex = 0 | 1;

/** The t of a lattice's points: at all of them, and on its bottom and top rows. */
export interface Lattice {
  readonly t: Field;
  readonly eta: Field;
  /** The t of each of its columns, before any shock has moved. */
  readonly columns: readonly number[];
  readonly walls: readonly [Field, Field];
}

export type EdgeName = "start" | "end" | "bottom" | "top";

/** The face nodes along one edge of the rectangle. */
export interface EdgeNodes extends FaceMetric {
  /** Of the quadrature along it. */
  readonly weights: readonly number[];
  readonly basis: Basis;
}

/** The region's own part of one model. */
export interface RegionModel {
  place(lattice: Lattice): Fields<"x" | "y">;
  /** The flow beyond an edge. A closed region has no start or end. */
  outside(name: EdgeName, edge: EdgeNodes, inside: FlowFields): FlowFields;
  /** State of its own, such as a circulation. */
  readonly state?: Field;
  /** Adds the results, and the rates of its own state. */
  close(solution: Closing): void;
}

/** Where a shock meets a wall. */
export interface Foot extends Fields<"x"> {
  readonly wall: WallIndex;
  readonly direction: number;
}

export interface Closing {
  edge(name: EdgeName): EdgeNodes & { readonly flux: Fields<Conserved>; readonly flow: FlowFields };
  readonly feet: readonly Foot[];
}

export interface Region {
  readonly span: readonly [number, number];
  /** η runs from 0 to this. */
  readonly height: number;
  /** Whether the two ends of the span are one line. */
  readonly isClosed: boolean;
  readonly isAxisymmetric: boolean;
  /** Whether the bottom is the axis, and no wall. */
  readonly hasAxis: boolean;
  readonly gamma: number;
  /** The pressure and the density that are 1 in the model, in the case's units. */
  readonly units: Readonly<Record<"pressure" | "density", number>>;
  /** A typical Mach number. */
  readonly mach: number;
  /** The walls on which a shock may stand. */
  readonly walls: readonly WallIndex[];
  /** For the bottom and the top: the t that must stay on an edge of the elements, such as corners. */
  readonly anchors: readonly [readonly number[], readonly number[]];
  /** The t that had better be on one, such as jumps in curvature. */
  readonly joints: readonly number[];
  readonly columns: Grading;
  readonly rows: Grading;
  /** The length of a unit of η over that of a unit of t. */
  aspect(t: number): number;
  /** Which way in t the stream runs: 1 or −1. */
  direction(t: number): number;
  /** The flow to start from. */
  guess(t: number, eta: number): Readonly<Record<Variable, number>>;
  readonly outputScales: Readonly<Record<string, number>>;
  /** Results at one point. They converge more slowly than the rest, and do not decide the status. */
  readonly derivedOutputs: readonly string[];
  /** Names a pattern of shocks that cannot be solved for, if even a rough solution has one. */
  unhandled(field: FlowField): string | undefined;
  /** Names one that may be solved for, but not fitted. After a failure it looks harder. */
  objection?(field: FlowField, hasFailed: boolean): string | undefined;
  /** A place on a wall, for a message. */
  placeOf(wall: WallIndex, t: number): string;
  addTo(model: Model): RegionModel;
}

export interface Grading {
  largest(at: number): number;
  readonly clusters: readonly Cluster[];
}
