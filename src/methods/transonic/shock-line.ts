// A line of the mesh that is a shock on some rows of elements, and goes on smoothly across the others.
import { intervalOf } from "../../linalg/root.js";
import { type ChebyshevGrid, chebyshevGrid } from "../../spectral/chebyshev.js";
import type { EmbeddedShock, Layout } from "./layout.js";

/** A weighted sum of unknowns, by their indices. */
export type Terms = [index: number, weight: number][];

export const scaledTerms = (factor: number, terms: Terms): Terms =>
  factor === 0 ? [] : terms.map(([index, weight]) => [index, factor * weight]);

/** Past its tip the line straightens over this share of the shock's length. */
const STRAIGHTENING = 0.6;

/** The interval of some rising edges that holds a place, and the share of it that lies before. */
export function placeIn(edges: ArrayLike<number>, at: number): [index: number, share: number] {
  const k = intervalOf(edges, at);
  return [k, (at - edges[k]) / (edges[k + 1] - edges[k])];
}

/** Its unknowns are its distances in t from the column's edge, at the nodes of a polynomial on each fitted face. */
export class ShockLine {
  /** Which edge of the columns it is. */
  readonly edge: number;
  /** The rows on which it is fitted. */
  readonly rows: readonly number[];
  /** For each of those, the unknown at the bottom of its face. */
  readonly firsts: readonly number[];
  /** The η of each unknown. */
  readonly heights: readonly number[];
  readonly grid: ChebyshevGrid;
  private readonly etas: readonly number[];

  constructor(
    readonly shock: EmbeddedShock,
    { columns, rows: etas }: Layout,
    order: number,
    /** The index of its first unknown among those of all lines. */
    readonly start: number,
  ) {
    [this.etas, this.grid] = [etas, chebyshevGrid(order)];
    this.edge = columns.indexOf(shock.foot);
    this.rows = [...etas.keys()].filter(
      (j) => etas[j + 1] <= shock.below || (j + 1 < etas.length && etas[j] >= shock.above),
    );
    const heights: number[] = [];
    this.firsts = this.rows.map((j) => {
      if (heights.at(-1) === etas[j]) heights.pop();
      const first = heights.length;
      heights.push(
        ...this.grid.nodes.map((node) => (node === 1 ? etas[j + 1] : etas[j] + node * (etas[j + 1] - etas[j]))),
      );
      return start + first;
    });
    this.heights = heights;
  }

  isFittedAt(eta: number): boolean {
    return this.rows.some((j) => this.etas[j] <= eta && eta <= this.etas[j + 1]);
  }

  /** Its t where it is fitted, for these values of all the lines' unknowns. */
  path(shifts: Float64Array): (eta: number) => number | undefined {
    return (eta) =>
      this.isFittedAt(eta)
        ? this.termsAt(eta).reduce((t, [index, weight]) => t + weight * shifts[index], this.shock.foot)
        : undefined;
  }

  /** Its distance from the column's edge at any η. */
  termsAt(eta: number): Terms {
    const { rows, etas, firsts, grid } = this;
    const face = rows.findIndex((j) => etas[j] <= eta && eta <= etas[j + 1]);
    if (face >= 0) {
      const [from, to] = [etas[rows[face]], etas[rows[face] + 1]];
      const weights = grid.interpolation([(eta - from) / (to - from)]).data;
      return Array.from(weights, (weight, k): Terms[0] => [firsts[face] + k, weight]).filter(([, weight]) => weight);
    }
    const { below, above } = this.shock;
    const height = etas[etas.length - 1];
    const share =
      below <= 0 ? 1 : above >= height ? 0 : Math.sin((Math.PI / 2) * ((eta - below) / (above - below))) ** 2;
    return [
      ...(below > 0 ? scaledTerms(1 - share, this.continued(below, etas[etas.indexOf(below) - 1], below, eta)) : []),
      ...(above < height
        ? scaledTerms(share, this.continued(above, etas[etas.indexOf(above) + 1], height - above, eta))
        : []),
    ];
  }

  /** From a tip, with the mean slope of the last face at first. */
  private continued(tip: number, before: number, length: number, eta: number): Terms {
    const reach = STRAIGHTENING * length;
    const gain = (reach * Math.tanh(Math.abs(eta - tip) / reach)) / Math.abs(tip - before);
    return [...scaledTerms(1 + gain, this.termsAt(tip)), ...scaledTerms(-gain, this.termsAt(before))];
  }
}
