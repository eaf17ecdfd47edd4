import type { Stencil } from "../linalg/operator.js";
import { byRows } from "../linalg/sparse.js";

/** The weights on values at some offsets that give a derivative of their polynomial at zero (Fornberg, 1988, eq. 3.8). */
export function differenceWeights(offsets: readonly number[], order: number): number[] {
  return offsets.map((own, j) => {
    // The derivatives of this node's Lagrange polynomial, one factor at a time.
    const derivatives = Array.from({ length: order + 1 }, (_, m) => Number(m === 0));
    offsets.forEach((other, k) => {
      for (let m = order; k !== j && m >= 0; m--)
        derivatives[m] = (m * (derivatives[m - 1] ?? 0) - other * derivatives[m]) / (own - other);
    });
    return derivatives[order];
  });
}

/** The nodes of a grid line, by index. An index past either end is that of a periodic image. */
export interface NodeLine {
  readonly count: number;
  readonly isPeriodic: boolean;
  /** Where the nodes lie, if they are not one unit apart. */
  readonly positions?: Float64Array;
  /** The length of that unit. */
  readonly unit: number;
}

/** At each of some places, a derivative of the polynomial through a run of nodes. `run` gives its first node and its length. */
export function stencilAt(
  { count, isPeriodic, positions, unit }: NodeLine,
  places: ArrayLike<number>,
  order: number,
  run: (row: number) => readonly [first: number, length: number],
): Stencil {
  const factor = unit ** -order;
  let last = { offset: Number.NaN, weights: [] as number[] };
  const terms = byRows(places.length, (row, add) => {
    const [wanted, longest] = run(row);
    const length = Math.min(longest, count);
    const first = isPeriodic ? wanted : Math.max(0, Math.min(count - length, wanted));
    const offsetOf = (k: number): number => (positions?.[first + k] ?? first + k) - places[row];
    if (positions || last.offset !== offsetOf(0) || last.weights.length !== length) {
      const offsets = Array.from({ length }, (_, k) => offsetOf(k));
      last = { offset: offsets[0], weights: differenceWeights(offsets, order) };
    }
    for (const [k, weight] of last.weights.entries())
      if (weight !== 0) add((first + k + count) % count, factor * weight);
  });
  return { rows: places.length, columns: count, terms };
}

/** A derivative at the nodes, of an even order of accuracy: centred where there is room, and one-sided at the ends. */
export function differences(line: NodeLine, order: number, accuracy: number): Stencil {
  const { count, isPeriodic, positions } = line;
  const reach = Math.ceil(order / 2) + accuracy / 2 - 1;
  return stencilAt(line, positions ?? Float64Array.from({ length: count }, (_, j) => j), order, (row) => {
    if (isPeriodic || (row >= reach && row < count - reach)) return [row - reach, 2 * reach + 1];
    return [row < reach ? 0 : count, order + accuracy];
  });
}
