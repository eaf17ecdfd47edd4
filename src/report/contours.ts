// Contours are traced on a patch's rows and columns, and then carried to where its points lie.
import { contours } from "d3-contour";
import type { Patch } from "../cases/scene.js";

export type Vertex = [number, number];

/** In units of rows and columns. The tracer puts each value at the middle of a cell, and its edges half a cell out. */
function ringsAbove(patch: Patch, of: string, level: number): Vertex[][] {
  const size: Vertex = [patch.columns, patch.x.length / patch.columns];
  const { coordinates } = contours().size(size).contour(Array.from(patch.values[of]), level);
  const inside = (place: number[]): Vertex =>
    place.map((value, d) => Math.min(size[d] - 1, Math.max(0, value - 0.5))) as Vertex;
  return coordinates.flat().map((ring) => ring.map(inside));
}

function placeOn({ columns, x, y }: Patch, [column, row]: Vertex): Vertex {
  const [i, j] = [Math.min(columns - 2, Math.floor(column)), Math.min(x.length / columns - 2, Math.floor(row))];
  const [s, t, corner] = [column - i, row - j, j * columns + i];
  const blend = (values: Float64Array): number =>
    (1 - t) * ((1 - s) * values[corner] + s * values[corner + 1]) +
    t * ((1 - s) * values[corner + columns] + s * values[corner + columns + 1]);
  return [blend(x), blend(y)];
}

/** The outlines of the region in which a value exceeds a level, its holes among them. */
export function regionAbove(patch: Patch, of: string, level: number): Vertex[][] {
  return ringsAbove(patch, of, level).map((ring) => ring.map((place) => placeOn(patch, place)));
}

/** The lines on which a value equals a level: those outlines, less what runs along the patch's edges. */
export function linesAt(patch: Patch, of: string, level: number): Vertex[][] {
  const ends = [patch.columns - 1, patch.x.length / patch.columns - 1];
  const isAlongEdge = (a: Vertex, b: Vertex): boolean =>
    [0, 1].some((d) => a[d] === b[d] && (a[d] === 0 || a[d] === ends[d]));
  const lines: Vertex[][] = [];
  for (const ring of ringsAbove(patch, of, level)) {
    for (const [k, place] of ring.entries()) {
      if (k === 0 || isAlongEdge(ring[k - 1], place)) lines.push([]);
      lines[lines.length - 1].push(placeOn(patch, place));
    }
  }
  return lines.filter(({ length }) => length > 1);
}
