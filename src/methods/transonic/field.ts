// A solution as a function of t and η.
import type { Variable } from "../../equations/conservative-euler.js";
import { dot } from "../../linalg/vector.js";
import { mapValues } from "../../model/field.js";
import type { Basis } from "../../spectral/basis.js";
import type { MovingMesh } from "./moving-mesh.js";
import { placeIn } from "./shock-line.js";
import type { Built } from "./system.js";

export type Point = Record<Variable, number>;

export function machOf({ logP, u, v, entropy }: Point, gamma: number): number {
  return Math.sqrt((u * u + v * v) / (gamma * Math.exp(entropy + ((gamma - 1) / gamma) * logP)));
}

/** The flow along one line of constant η. */
export interface Row {
  /** The t of the columns' edges. */
  readonly edges: readonly number[];
  /** At a share of the way across one column. */
  within(column: number, share: number): Point;
  placeOf(column: number, share: number): Record<"x" | "y", number>;
  at(t: number): Point;
}

export interface FlowSample extends Point {
  readonly t: number;
  readonly mach: number;
  /** Of its column. */
  readonly width: number;
  /** Which way in t the stream runs there. */
  readonly direction: number;
}

const SHARES = [0, 0.2, 0.4, 0.6, 0.8, 1];

export class FlowField {
  readonly values: Readonly<Record<Variable, Float64Array>>;
  readonly shifts: Float64Array;
  readonly own: Float64Array;
  /** The lattice's points, element by element. */
  private readonly points: Readonly<Record<"x" | "y", Float64Array>>;

  constructor(
    readonly mesh: MovingMesh,
    built: Built,
    state: Float64Array,
  ) {
    const read = built.system.inspect(0, state);
    [this.values, this.shifts, this.own] = [mapValues(built.flow, read), read(built.shifts), read(built.own)];
    this.points = mapValues(built.lattice, (field) => read(mesh.elements.byElement(field)));
  }

  row(eta: number): Row {
    const { basis, outline } = this.mesh.elements;
    const edges = this.mesh.edgesAt(eta, this.shifts);
    const within = this.interpolant(this.values, basis, eta);
    return {
      edges,
      within,
      at: (t) => within(...placeIn(edges, t)),
      placeOf: this.interpolant(this.points, outline, eta),
    };
  }

  /** Along a line of constant η, with both sides of every face. */
  samples(eta: number): FlowSample[] {
    const { gamma, direction } = this.mesh.region;
    const { edges, within } = this.row(eta);
    return edges.slice(1).flatMap((end, column) =>
      SHARES.map((share) => {
        const [point, width] = [within(column, share), end - edges[column]];
        const t = share < 1 ? edges[column] + share * width : end;
        return { ...point, t, width, mach: machOf(point, gamma), direction: direction(end - width / 2) };
      }),
    );
  }

  private interpolant<Name extends string>(
    fields: Readonly<Record<Name, Float64Array>>,
    basis: Basis,
    eta: number,
  ): (column: number, share: number) => Record<Name, number> {
    const [{ columns }, { length }] = [this.mesh.elements, basis.nodes];
    const [row, height] = placeIn(this.mesh.layout.rows, eta);
    const across = basis.interpolation([height]).data;
    const lines = mapValues(fields, (values) => {
      const line = new Float64Array(columns * length);
      for (let column = 0, from = row * columns * length * length; column < columns; column++)
        for (let j = 0; j < length; j++)
          for (let i = 0; i < length; i++) line[column * length + i] += across[j] * values[from++];
      return line;
    });
    // Every column is read at the same few shares.
    const known = new Map<number, Float64Array>();
    return (column, share) => {
      const along = known.get(share) ?? basis.interpolation([share]).data;
      known.set(share, along);
      return mapValues(lines, (line) => dot(along, line.subarray(column * length)));
    };
  }
}
