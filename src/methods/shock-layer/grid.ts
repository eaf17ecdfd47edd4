import * as z from "zod/mini";
import type { Grid } from "../../accuracy/discretisation.js";
import { count, expecting } from "../../cases/schema.js";
import { multiply, transpose } from "../../linalg/matrix.js";
import { dot } from "../../linalg/vector.js";
import { type ChebyshevGrid, chebyshevGrid } from "../../spectral/chebyshev.js";
import { crowded, PiecewiseGrid } from "../../spectral/piecewise.js";

const MOST_NODES = 2200;

const counts = expecting("the nodes along the body and across the layer, such as [17, 9]");

/** The `grid` key of a shock layer. Its limit keeps the dense factors of a domain under 1 GB. */
export const grid = z.optional(
  z.array(count("a number of nodes", 4, 257), counts).check(
    z.minLength(2, counts),
    z.maxLength(8, counts),
    z.refine(
      (nodes) => nodes.slice(0, -1).every((along) => along >= 5 && along * nodes[nodes.length - 1] <= MOST_NODES),
      {
        error: `must have at least 5 nodes along the body, and at most ${MOST_NODES} in all, which [65, 33] is within. Give others, or a tolerance instead.`,
      },
    ),
  ),
);

/** A layer's grid lists the nodes along each piece of the wall, and last those across the layer. */
export function layerUnknowns(grid: Grid): number {
  return 4 * grid.slice(0, -1).reduce((rays, nodes) => rays + nodes - 1, 1) * grid[grid.length - 1];
}

/** Two counts, along and across, as the grid of a wall in pieces. */
export function onEachPiece(pieces: number, [along, across]: Grid): Grid {
  return [...new Array(pieces).fill(along), across];
}

/** The two directions of a shock layer. A field on it is one row along the wall, or one for each node across. */
export interface LayerGrid {
  readonly along: PiecewiseGrid;
  readonly across: ChebyshevGrid;
}

/** `crowding` says how strongly each direction draws its nodes to its start and to its end. */
export function layerGrid(grid: Grid, crowding: readonly (readonly [number, number])[] = []): LayerGrid {
  const lines = grid.map((count, d) => crowded(chebyshevGrid(count), ...(crowding[d] ?? [0, 0])));
  return { along: new PiecewiseGrid(lines.slice(0, -1)), across: lines[lines.length - 1] };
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

/** The size of the last two Chebyshev coefficients. Two, since symmetry can make one vanish. */
function tail(line: ChebyshevGrid, values: Float64Array): number {
  const { length } = line.nodes;
  return Math.hypot(line.coefficient(values, length - 2), line.coefficient(values, length - 1));
}

/** A field's spectral tails along each piece of the wall and across the layer, each averaged over the other direction. */
export function layerTails({ along, across }: LayerGrid, values: Float64Array): number[] {
  const rays = along.nodes.length;
  const alongPieces = along.pieces.map((piece, k) =>
    across.integrate(across.nodes.map((_, row) => tail(piece, values.subarray(row * rays + along.edges[k])))),
  );
  const onRay = new Float64Array(across.nodes.length);
  const acrossRays = along.nodes.map((_, ray) => {
    for (let row = 0; row < onRay.length; row++) onRay[row] = values[row * rays + ray];
    return tail(across, onRay);
  });
  return [...alongPieces, dot(along.weights, acrossRays)];
}
