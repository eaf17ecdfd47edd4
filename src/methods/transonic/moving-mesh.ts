// Elements whose columns follow the shocks.
import { Elements } from "../../blocks/elements.js";
import type { Stencil } from "../../linalg/operator.js";
import { fromRows } from "../../linalg/sparse.js";
import { sum } from "../../model/arithmetic.js";
import { type Field, repeatEach } from "../../model/field.js";
import type { Model } from "../../model/model.js";
import type { Layout } from "./layout.js";
import type { Lattice, Region } from "./region.js";
import { ShockLine, scaledTerms, type Terms } from "./shock-line.js";

export function stencilOf(rows: readonly Terms[], columns: number): Stencil {
  return { rows: rows.length, columns, terms: fromRows(rows) };
}

/** Each interval of some edges, at some shares of it. The last share must be 1. */
function within(edges: readonly number[], shares: Float64Array): number[] {
  const inner = [...shares.subarray(0, -1)];
  return edges.flatMap((edge, k) => (k + 1 < edges.length ? inner.map((s) => edge + s * (edges[k + 1] - edge)) : edge));
}

/** 1 at a peak, and falling evenly to 0 at the nearest of some ends on either side. */
function hat(t: number, peak: number, ends: readonly number[]): number {
  const end = t < peak ? Math.max(...ends.filter((at) => at < peak)) : Math.min(...ends.filter((at) => at > peak));
  return Math.max(0, (t - end) / (peak - end));
}

export class MovingMesh {
  readonly elements: Elements;
  readonly lines: readonly ShockLine[];
  /** The number of all the lines' unknowns. */
  readonly unknowns: number;

  constructor(
    readonly region: Region,
    readonly layout: Layout,
    order: number,
  ) {
    this.elements = new Elements(layout.columns.length - 1, layout.rows.length - 1, order);
    let count = 0;
    this.lines = layout.shocks
      .map((shock) => {
        const line = new ShockLine(shock, layout, order, count);
        count += line.heights.length;
        return line;
      })
      .filter(({ rows }) => rows.length > 0);
    this.unknowns = count;
  }

  /** The lines' unknowns for the paths that the layout gives. */
  firstShifts(): Float64Array {
    const { columns } = this.layout;
    return Float64Array.from(
      this.lines.flatMap(({ heights, shock, edge }) => heights.map((eta) => shock.path(eta) - columns[edge])),
    );
  }

  /** The t of the columns' edges at one η. */
  edgesAt(eta: number, shifts: Float64Array): number[] {
    const termsAt = this.displacement(eta);
    return this.layout.columns.map((t) => termsAt(t).reduce((at, [index, weight]) => at + weight * shifts[index], t));
  }

  lattice(model: Model, shifts: Field): Lattice {
    const { nodes } = this.elements.outline;
    const [ts, etas] = [within(this.layout.columns, nodes), within(this.layout.rows, nodes)];
    const base = model.constant(etas.flatMap(() => ts));
    const moves = (): Stencil =>
      stencilOf(
        etas.flatMap((eta) => ts.map(this.displacement(eta))),
        this.unknowns,
      );
    const t = this.unknowns > 0 ? sum(model, base, model.applyToColumns(moves(), shifts)) : base;
    return {
      t,
      columns: ts,
      eta: repeatEach(model.constant(etas), ts.length),
      walls: [t.subarray(0, ts.length), t.subarray(-ts.length)],
    };
  }

  /**
   * How far the points at one η move. A foot takes along its wall as far as the next anchors. The rest of a line's
   * shape is shared among all the columns up to the next line, so that a shock may lean over a corner.
   */
  private displacement(eta: number): (t: number) => Terms {
    const { span, height, anchors } = this.region;
    const peaks = this.lines.map(({ edge }) => this.layout.columns[edge]);
    const wide = [...span, ...peaks];
    const parts = this.lines.flatMap((line, k) => {
      const onWalls = [0, height].map((wall) => scaledTerms(1 - Math.abs(eta - wall) / height, line.termsAt(wall)));
      const rest = eta > 0 && eta < height ? [...line.termsAt(eta), ...scaledTerms(-1, onWalls.flat())] : [];
      return [
        ...onWalls.map((terms, wall) => ({ terms, peak: peaks[k], ends: [...wide, ...anchors[wall]] })),
        { terms: rest, peak: peaks[k], ends: wide },
      ];
    });
    return (t) => parts.flatMap(({ terms, peak, ends }) => scaledTerms(hat(t, peak, ends), terms));
  }
}
