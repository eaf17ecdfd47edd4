// The space between two walls: its area, and the walls that leave none.

import { type Point2D, showPoint, thinned } from "../../cases/points.js";
import type { Field } from "../../model/field.js";
import { InputError } from "../../model/input-error.js";
import type { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import { type AreaCurve, sampleArea } from "../contours/area-curve.js";
import type { Interval } from "../contours/pieces.js";
import { rounded } from "../contours/sampled-curve.js";
import type { WallShape } from "./shapes.js";
import { addWall, distinctInside, type SampledWall } from "./wall.js";

/** Walls that are closer than this share of the channel's size meet. */
const LEAST_GAP = 1e-9;
const POLYGON_POINTS = 300;

// Round the axis the gap sweeps the frustum of a cone.
const section = pointwise("section of a channel", ["x0", "y0", "x1", "y1", "isGraph", "isRound"], {
  gap: "isGraph ? y1 - y0 : sqrt((x1 - x0)^2 + (y1 - y0)^2)",
  area: "isRound ? pi*(y0 + y1)*gap : gap",
});

function meeting(place: string): InputError {
  return new InputError(`meets or crosses the lower wall ${place}. Keep the two apart over the whole domain.`, "upper");
}

/** `size` is that of the channel's coordinates. */
export function areaBetween(shapes: readonly WallShape[], domain: Interval, isRound: boolean, size: number): AreaCurve {
  const [isGraph, variable] = shapes[0].x ? [false, "t"] : [true, "x"];
  const breaks = shapes.flatMap((shape) => shape.breaks);
  const edges = [domain[0], ...distinctInside(breaks, domain), domain[1]];
  const pieces = edges.slice(1).map((to, k) => {
    const middle = (edges[k] + to) / 2;
    const add = (model: Model, t: Field): Field => {
      const [{ x: x0, y: y0 }, { x: x1, y: y1 }] = shapes.map((shape) => addWall(model, shape, t, middle, middle));
      const kinds = { isGraph: model.constant(Number(isGraph)), isRound: model.constant(Number(isRound)) };
      return section(model, { x0, y0, x1, y1, ...kinds }).area;
    };
    return { key: "upper", from: edges[k], to, add };
  });
  const unit = isRound ? size ** 2 : size;
  const check = (area: number, t: number): void => {
    if (!(area > LEAST_GAP * unit)) throw meeting(`at ${variable} = ${Number(rounded(t).toPrecision(4))}`);
  };
  // Each wall may step by a share of the size, and has been checked for more.
  return sampleArea(pieces, { check, variable, size: 4 * Math.PI * unit });
}

/** Twice the area of the triangle, which is positive if c lies to the left of the way from a to b. */
const leftOf = (a: Point2D, b: Point2D, c: Point2D): number =>
  (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);

/** Refuses curves that cross at different t, or that have the stream on the wrong side. */
export function checkCurves(lower: SampledWall, upper: SampledWall): void {
  const places = thinned(
    [...lower.stations, ...upper.stations].sort((a, b) => a - b),
    POLYGON_POINTS,
  );
  const [right, left] = [lower, upper].map(({ point }) => places.map(point));
  const outline = [...right, ...left.toReversed(), right[0]];
  const straddles = (i: number, j: number): boolean => {
    const [a, b] = [outline[i - 1], outline[i]];
    const [before, after] = [leftOf(a, b, outline[j - 1]), leftOf(a, b, outline[j])];
    // Points in line differ in sign by round-off.
    return before * after < 0 && Math.abs(before - after) > LEAST_GAP * ((b[0] - a[0]) ** 2 + (b[1] - a[1]) ** 2);
  };
  for (let i = 1; i < outline.length; i++)
    for (let j = i + 2; j < outline.length; j++)
      if (straddles(i, j) && straddles(j, i))
        throw new InputError(
          `the walls, the inlet and the outlet cross near ${showPoint(outline[i], 4)}. Keep them apart over the whole domain.`,
          "upper",
        );
  for (const [k, t] of places.entries()) {
    const across: Point2D = [left[k][0] - right[k][0], left[k][1] - right[k][1]];
    if ([lower, upper].some(({ tangent }) => leftOf([0, 0], tangent(t), across) < 0))
      throw new InputError(
        `is not on the left of the stream at t = ${rounded(t)}. Exchange the walls, or let t run the same way along both, with equal t at facing points.`,
        "upper",
      );
  }
}
