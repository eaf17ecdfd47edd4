import { gradient } from "../../model/autodiff.js";
import type { Expression } from "../../model/expression.js";
import type { Field } from "../../model/field.js";
import { derive } from "../../model/formula.js";

export const WALL_QUANTITIES = [
  "r",
  "z",
  "rXi",
  "zXi",
  "curvature",
  "stretch",
  "rise",
  "turning",
  "sinSlope",
  "cosSlope",
] as const;

/**
 * Points of a wall, as a curve in a parameter xi, and the ray that leaves each. The stream runs along z. A ray is
 * normal to a line whose slope to the stream is given, and falls by `turning` per unit xi. Per unit xi the wall
 * advances by `stretch` along that line and by `rise` along the ray, so `rise` is zero where rays are normal to it.
 */
export type Wall = Record<(typeof WALL_QUANTITIES)[number], Field>;

type WallFormulas = Record<keyof Wall, Expression>;
type ParametricCurve = Record<"r" | "z", Expression>;

/** A wall's quantities from its coordinates as functions of xi. Its rays are normal to the curve `guide`. */
export function wallGeometry(xi: Expression, wall: ParametricCurve, guide: ParametricCurve = wall): WallFormulas {
  const { r, z } = wall;
  const slope = (value: Expression): Expression => gradient(value, [xi])[0];
  const [rXi, zXi, a, b] = [r, z, guide.r, guide.z].map(slope);
  return derive(
    { r, z, rXi, zXi, rXiXi: slope(rXi), zXiXi: slope(zXi), a, b, aXi: slope(a), bXi: slope(b) },
    {
      curvature: "(rXi*zXiXi - zXi*rXiXi)/(rXi^2 + zXi^2)^1.5",
      speed: "sqrt(a^2 + b^2)",
      sinSlope: "a/speed",
      cosSlope: "b/speed",
      turning: "(a*bXi - b*aXi)/speed^2",
      stretch: "(rXi*a + zXi*b)/speed",
      rise: "(rXi*b - zXi*a)/speed",
    },
  );
}
