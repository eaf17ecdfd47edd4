// Any body as a wall, in one smooth piece or several.

import { type Field, join } from "../../model/field.js";
import { memoised } from "../../model/memoised.js";
import { Model } from "../../model/model.js";
import { recordOf } from "../../model/records.js";
import { locate } from "../../spectral/piecewise.js";
import { addArcs } from "./jointed.js";
import type { BodySpec } from "./schema.js";
import { addSmoothWall } from "./shapes.js";
import { addPiece, type WallPiece } from "./turning.js";
import { WALL_QUANTITIES, type Wall } from "./wall.js";

/** The curve that was fitted to a table of points. */
export interface FittedBody {
  readonly shape: "fitted";
  readonly pieces: readonly WallPiece<number, Float64Array>[];
  readonly frontalRadius: number;
  /** If it is only the nose of that curve: how it may be carried on, and the wall that is marched behind it. */
  readonly marched?: {
    readonly overhangs: readonly Overhang[];
    readonly stretches: readonly FittedStretch[];
    /** Of that wall's curvature, leaving out its corners. */
    readonly smallestRadius: number;
  };
}

/** A body carried on downstream. */
export interface Overhang {
  readonly body: Body;
  /** The xi of this longer body at which the given one ends. */
  readonly givenEnd: number;
}

/** A wall's radius and slope between two values of z, as Chebyshev series. */
export interface FittedStretch {
  readonly from: number;
  readonly to: number;
  readonly radius: readonly number[];
  readonly slope: readonly number[];
}

export type Body = Exclude<BodySpec, { shape: "profile" }> | FittedBody;

export function pieceCount(body: Body): number {
  if (body.shape === "fitted") return body.pieces.length;
  if (body.shape === "capsule") return body.halfAngle === undefined ? 2 : 3;
  return body.shape === "sphere-cone" || body.shape === "flat-face" ? 2 : 1;
}

/** A body in a model. */
export interface Surface {
  readonly pieces: number;
  readonly frontalRadius: Field;
  /** At points from 0 to 1 along one piece. */
  onPiece(piece: number, points: ArrayLike<number>): Wall;
  /** At rising points from 0, the nose, to 1, the end. Each piece has an equal share. */
  at(points: ArrayLike<number>): Wall;
}

function addPieces(model: Model, body: Body): Pick<Surface, "frontalRadius" | "onPiece"> {
  const numbers = body.shape === "fitted" ? [] : Object.entries(body).filter(([, value]) => typeof value === "number");
  const sizes = Object.fromEntries(numbers.map(([key, value]) => [key, model.parameter(`body.${key}`, Number(value))]));
  const jointed = ({ pieces, frontalRadius }: ReturnType<typeof addArcs>): ReturnType<typeof addPieces> => ({
    frontalRadius,
    onPiece: (piece, points) => addPiece(model, pieces, piece, points),
  });
  switch (body.shape) {
    case "fitted":
      return jointed({
        frontalRadius: model.constant(body.frontalRadius),
        pieces: body.pieces.map(({ length, angle }) => ({
          length: model.constant(length),
          angle: model.constant(angle),
        })),
      });
    case "sphere-cone":
    case "capsule":
    case "flat-face":
      return jointed(addArcs(model, body, sizes));
    default:
      return addSmoothWall(model, body, sizes);
  }
}

/** Each of the body's numbers becomes a parameter. */
export function addSurface(model: Model, body: Body): Surface {
  const { frontalRadius, onPiece } = addPieces(model, body);
  const pieces = pieceCount(body);
  const at = (points: ArrayLike<number>): Wall => {
    const places = Array.from(points, (point) => locate(point, pieces));
    const pointsOn = (k: number): number[] => places.filter(({ piece }) => piece === k).map(({ local }) => local);
    return joinWalls([...new Set(places.map(({ piece }) => piece))].map((k) => onPiece(k, pointsOn(k))));
  };
  return { pieces, frontalRadius, onPiece, at };
}

export function joinWalls(walls: readonly Wall[]): Wall {
  return recordOf(WALL_QUANTITIES, (name) => join(...walls.map((wall) => wall[name])));
}

/** The wall's quantities as plain numbers, at rising points. */
export const sampleWall = memoised((body: Body, points: ArrayLike<number>): Record<keyof Wall, Float64Array> => {
  const model = new Model();
  const wall = addSurface(model, body).at(points);
  const read = model.build().inspect(0, new Float64Array(0));
  return recordOf(WALL_QUANTITIES, (name) => read(wall[name]));
});

/**
 * For a body that is not smooth, the power of the number of nodes with which errors fall. At a nose it is twice that
 * of the singular term, because Chebyshev nodes crowd quadratically towards an end.
 */
export function algebraicOrder(body: Body): number | undefined {
  if (pieceCount(body) > 1) return 4;
  if (body.shape === "fitted") return 6;
  return "exponent" in body && !Number.isInteger(0.5 / body.exponent) ? 2 / body.exponent : undefined;
}
