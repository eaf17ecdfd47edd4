import * as z from "zod/mini";
import { multiply, transpose } from "../../linalg/matrix.js";
import { transposeField } from "../../model/field.js";
import type { Grid } from "../../solvers/discretisation.js";
import { type ChebyshevGrid, chebyshevGrid } from "../../spectral/chebyshev.js";
import { count, expecting } from "../schema.js";

const MOST_NODES = 2200;

/** The `grid` key of a shock layer. Its limit keeps the dense factors under 1 GB. */
export const grid = z.optional(
  z
    .tuple(
      [count("the nodes along the body", 5, 257), count("the nodes across the layer", 4, 129)],
      expecting("the nodes along the body and across the layer, such as [17, 9]"),
    )
    .check(
      z.refine(([along, across]) => along * across <= MOST_NODES, {
        error: `has more than the limit of ${MOST_NODES} nodes, which [65, 33] is within. Give fewer, or a tolerance instead.`,
      }),
    ),
);

export function layerUnknowns([along, across]: Grid): number {
  return 4 * along * across;
}

/** The two directions of a shock layer. A field on it is one row along the wall, or one for each node across. */
export interface LayerGrid {
  readonly along: ChebyshevGrid;
  readonly across: ChebyshevGrid;
}

export function layerGrid([along, across]: Grid): LayerGrid {
  return { along: chebyshevGrid(along), across: chebyshevGrid(across) };
}

/** A field's interpolant on the tensor product of points xi and eta. */
export function interpolateLayer(
  from: LayerGrid,
  values: Float64Array,
  xi: ArrayLike<number>,
  eta: ArrayLike<number>,
): Float64Array {
  const columns = from.along.nodes.length;
  const rows = multiply(
    { rows: values.length / columns, columns, data: values },
    transpose(from.along.interpolation(xi)),
  );
  return rows.rows === 1 ? rows.data : multiply(from.across.interpolation(eta), rows).data;
}

/** The size of the last two Chebyshev coefficients of each row. Two, since symmetry can make one vanish. */
function tails(line: ChebyshevGrid, rows: Float64Array): number[] {
  const { length } = line.nodes;
  return Array.from({ length: rows.length / length }, (_, row) =>
    Math.hypot(...line.coefficients(rows.subarray(row * length, (row + 1) * length)).subarray(-2)),
  );
}

/** A field's spectral tails along the wall and across the layer, each averaged over the other direction. */
export function layerTails({ along, across }: LayerGrid, values: Float64Array): [number, number] {
  const order = transposeField(Int32Array.from(values.keys()), across.nodes.length);
  const byRay = Float64Array.from(order, (index) => values[index]);
  const mean = (list: number[], { weights }: ChebyshevGrid): number =>
    list.reduce((sum, tail, i) => sum + weights[i] * tail, 0);
  return [mean(tails(along, values), across), mean(tails(across, byRay), along)];
}
