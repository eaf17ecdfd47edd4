import type { Basis } from "../spectral/basis.js";
import { Block, type Side } from "./block.js";
import { type Face, Mesh } from "./mesh.js";

/** A box that is cut into blocks, by a list of pieces in each direction. The first direction runs fastest. */
export class Tiling extends Mesh {
  /** For each block, which piece it has in each direction. */
  private readonly places: readonly (readonly number[])[];

  constructor(private readonly pieces: readonly (readonly Basis[])[]) {
    const places = pieces.reduce<number[][]>(
      (inner, { length }) => Array.from({ length }, (_, k) => inner.map((place) => [...place, k])).flat(),
      [[]],
    );
    super(places.map((place) => new Block(place.map((k, d) => pieces[d][k]))));
    this.places = places;
  }

  /** One side of the whole box. */
  edge(direction: number, side: Side): Face {
    return this.face(
      direction,
      side,
      this.blocksWhere(direction, (k) => k === this.outermost(direction, side)),
    );
  }

  /** All the faces that neighbours share, direction by direction. */
  get joints(): [Face, Face][] {
    const inner = (direction: number, side: Side): Face =>
      this.face(
        direction,
        side,
        this.blocksWhere(direction, (k) => k !== this.outermost(direction, side)),
      );
    return this.pieces.flatMap(({ length }, d): [Face, Face][] => (length > 1 ? [[inner(d, 1), inner(d, -1)]] : []));
  }

  private outermost(direction: number, side: Side): number {
    return side < 0 ? 0 : this.pieces[direction].length - 1;
  }

  private blocksWhere(direction: number, hasPiece: (piece: number) => boolean): number[] {
    return [...this.places.keys()].filter((block) => hasPiece(this.places[block][direction]));
  }
}
