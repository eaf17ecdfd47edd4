// Walls in pieces, each given by its length and the angle through which the wall has turned since the nose.
import { multiply } from "../../linalg/matrix.js";
import type { Field } from "../../model/field.js";
import type { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import { antiderivative, type ChebyshevGrid, chebyshevGrid } from "../../spectral/chebyshev.js";
import type { Wall } from "./wall.js";

/** `angle` is in radians, at the nodes of `turningGrid`: 0 where the wall faces the stream, and π/2 along it. */
export interface WallPiece<Length = Field, Angle = Field> {
  readonly length: Length;
  readonly angle: Angle;
}

let shared: (ChebyshevGrid & { integral: ReturnType<typeof antiderivative> }) | undefined;

/** Fine enough to integrate the sine of any piece's angle to round-off. */
export function turningGrid(): NonNullable<typeof shared> {
  if (shared) return shared;
  const grid = chebyshevGrid(41);
  shared = { ...grid, integral: antiderivative(grid) };
  return shared;
}

const tangent = pointwise("tangent of a piece", ["length", "angle"], {
  sinSlope: "cos(angle)",
  cosSlope: "sin(angle)",
  rXi: "length*sinSlope",
  zXi: "length*cosSlope",
});
const onward = pointwise("point of a piece", ["r0", "z0", "dr", "dz", "length", "turning"], {
  r: "r0 + dr",
  z: "z0 + dz",
  curvature: "turning/length",
  stretch: "length",
  rise: "0",
});

/** One of the pieces, at points from 0 to 1 along it. Its rays are normal to it. */
export function addPiece(model: Model, pieces: readonly WallPiece[], index: number, points: ArrayLike<number>): Wall {
  const grid = turningGrid();
  const { length, angle } = pieces[index];
  const zero = model.constant(0);
  const start = index === 0 ? { r: zero, z: zero } : addPiece(model, pieces, index - 1, [1]);
  const toPoints = grid.interpolation(points);
  const { rXi, zXi } = tangent(model, { length, angle });
  const [dr, dz] = [rXi, zXi].map((rate) => model.applyToColumns(multiply(toPoints, grid.integral), rate));
  const turning = model.applyToColumns(multiply(toPoints, grid.derivative), angle);
  return {
    turning,
    ...tangent(model, { length, angle: model.applyToColumns(toPoints, angle) }),
    ...onward(model, { r0: start.r, z0: start.z, dr, dz, length, turning }),
  };
}

const between = pointwise("angle along an arc", ["from", "to", "t"], { angle: "from + (to - from)*t" });

/** Circular arcs and straight lines, from their lengths and the angles at their ends. */
export function arcs(model: Model, lengths: readonly Field[], ends: readonly Field[]): WallPiece[] {
  const t = model.constant(turningGrid().nodes);
  return lengths.map((length, k) => ({
    length,
    ...between(model, { from: ends[k - 1] ?? model.constant(0), to: ends[k], t }),
  }));
}
