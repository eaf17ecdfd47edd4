import type { Stencil } from "../linalg/operator.js";
import { byRows } from "../linalg/sparse.js";

/** The weights on values at some offsets that give a derivative of their polynomial at zero (Fornberg, 1988, eq. 3.8). */
export function differenceWeights(offsets: readonly number[], order: number): number[] {
  const derivatives: number[] = [];
  return offsets.map((own, j) => {
    // The derivatives of this node's Lagrange polynomial, one factor at a time.
    for (let m = 0; m <= order; m++) derivatives[m] = m === 0 ? 1 : 0;
    for (let k = 0; k < offsets.length; k++)
      for (let m = order; k !== j && m >= 0; m--)
        derivatives[m] = ((m > 0 ? m * derivatives[m - 1] : 0) - offsets[k] * derivatives[m]) / (own - offsets[k]);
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
      const offsets: number[] = [];
      for (let k = 0; k < length; k++) offsets.push(offsetOf(k));
      last = { offset: offsets[0], weights: differenceWeights(offsets, order) };
    }
    const { weights } = last;
    for (let k = 0; k < length; k++) if (weights[k] !== 0) add((first + k + count) % count, factor * weights[k]);
  });
  return { rows: places.length, columns: count, terms };
}

/**
 * The nodes that a slope of the fourth order takes at an end, and next to it. With five at each, a wave gains from every
 * reflection. These leave no growing eigenvalue, and one row of the third order costs the solution none (Gustafsson, 1975).
 */
const STABLE_ENDS = [6, 4];

/** A derivative at the nodes, of an even order of accuracy: centred where there is room, and one-sided at the ends. */
export function differences(line: NodeLine, order: number, accuracy: number): Stencil {
  const { count, isPeriodic, positions } = line;
  const reach = Math.ceil(order / 2) + accuracy / 2 - 1;
  return stencilAt(line, positions ?? Float64Array.from({ length: count }, (_, j) => j), order, (row) => {
    if (isPeriodic || (row >= reach && row < count - reach)) return [row - reach, 2 * reach + 1];
    const length = order === 1 && accuracy === 4 ? STABLE_ENDS[Math.min(row, count - 1 - row)] : order + accuracy;
    return [row < reach ? 0 : count, length];
  });
}
