import * as z from "zod/mini";
import type { Grid } from "../../accuracy/discretisation.js";
import type { Mesh } from "../../blocks/mesh.js";
import { Tiling } from "../../blocks/tiling.js";
import { count, expecting } from "../../cases/schema.js";
import { type Field, join, pick, slotRange } from "../../model/field.js";
import { gather } from "../../model/tape.js";
import { resample } from "../../spectral/basis.js";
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

/**
 * A block for each piece of the wall. Results see them as one grid, on which a field is a row along the whole wall for
 * each node across, or one row alone.
 */
export class LayerGrid {
  readonly along: PiecewiseGrid;
  readonly across: ChebyshevGrid;
  readonly mesh: Tiling;
  readonly wallMesh: Mesh;
  /** For each node of the mesh, its place in the rows; and the reverse. */
  private readonly places: Int32Array;
  readonly rows: Int32Array;

  /** `crowding` says how strongly each direction draws its nodes to its start and to its end. */
  constructor(grid: Grid, crowding: readonly (readonly [number, number])[] = []) {
    const bases = grid.map((count, d) => crowded(chebyshevGrid(count), ...(crowding[d] ?? [0, 0])));
    [this.along, this.across] = [new PiecewiseGrid(bases.slice(0, -1)), bases[bases.length - 1]];
    const { pieces, edges, nodes } = this.along;
    this.mesh = new Tiling([pieces, [this.across]]);
    this.wallMesh = this.mesh.along(0);
    const rowStarts = Array.from(this.across.nodes, (_, row) => row * nodes.length);
    this.places = join(
      ...pieces.flatMap((piece, k) => rowStarts.map((start) => slotRange(start + edges[k], piece.nodes.length))),
    );
    this.rows = new Int32Array(nodes.length * rowStarts.length);
    for (let node = this.places.length - 1; node >= 0; node--) this.rows[this.places[node]] = node;
  }

  /** Where an entry of a field's rows lies. */
  placeOf(entry: number): { ray: number; row: number; xi: number; eta: number } {
    const { length } = this.along.nodes;
    const [ray, row] = [entry % length, Math.floor(entry / length)];
    return { ray, row, xi: this.along.nodes[ray], eta: this.across.nodes[row] };
  }

  /** A field's first row, on the wall's mesh. */
  onWall(field: Field): Field {
    return pick(field, pick(this.places, this.mesh.slice(1, 0)));
  }

  /** A field on the ray at the end of the wall, from the wall to the shock. */
  onLastRay(field: Field): Field {
    return pick(field, pick(this.places, this.mesh.edge(0, 1).nodes));
  }

  /** A field's interpolant on the product of points xi and eta. */
  interpolate(values: Float64Array, xi: ArrayLike<number>, eta: ArrayLike<number>): Float64Array {
    const bases = values.length > this.along.nodes.length ? [this.along, this.across] : [this.along];
    return resample(bases, values, [xi, eta]);
  }

  /** A field's spectral tails along each piece of the wall and across the layer, each averaged over the other direction. */
  tails(values: Float64Array): number[] {
    const { mesh } = this;
    const onMesh = gather(values, this.places);
    const [along, across] = [0, 1].map((d) => mesh.blocks.map((block, k) => block.meanTail(mesh.on(k, onMesh), d)));
    return [...along, across.reduce((sum, tail) => sum + tail) / across.length];
  }
}
