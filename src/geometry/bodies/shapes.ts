import { gradient } from "../../model/autodiff.js";
import { constant, type Expression, substitute } from "../../model/expression.js";
import { type Field, join } from "../../model/field.js";
import { derive } from "../../model/formula.js";
import { builtInKernel } from "../../model/kernel.js";
import type { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import { evenBernstein } from "./bernstein.js";
import type { BodySpec } from "./schema.js";
import { WALL_QUANTITIES, type Wall, wallGeometry } from "./wall.js";

const widest = pointwise("widest radius", ["radial", "angle"], { frontalRadius: "radial*sin(min(angle, 90)*pi/180)" });

const ellipse = builtInKernel("ellipse", ["xi", "axial", "radial", "angle"], WALL_QUANTITIES, (v) => {
  const curve = derive(v, { t: "xi*angle*pi/180", r: "radial*sin(t)", z: "2*axial*sin(t/2)^2" });
  return wallGeometry(v.xi, curve);
});

// Kulfan's class-shape form: a power law times a polynomial. The polynomial comes in as its Taylor series about each
// point, so that one kernel serves any number of weights.
const classShape = builtInKernel(
  "class-shape body",
  [
    "xi",
    "exponent",
    "length",
    "radius",
    "isSmoothed",
    "about",
    "shape",
    "shapeXi",
    "shapeXiXi",
    "middleShape",
    "middleShapeXi",
    "endShapeXi",
  ],
  WALL_QUANTITIES,
  (v) => {
    const { r, z } = derive(v, {
      r: "radius*xi",
      z: "length*xi^(1/exponent)*(shape + (xi - about)*(shapeXi + (xi - about)*shapeXiXi/2))",
    });
    const slopeAt = (xi: number, shape: Expression, shapeXi: Expression): Expression =>
      substitute(
        gradient(z, [v.xi]),
        new Map([
          [v.xi, constant(xi)],
          [v.about, constant(xi)],
          [v.shape, shape],
          [v.shapeXi, shapeXi],
        ]),
      )[0];
    // The normals of z = r^(1/exponent) do not turn smoothly through the axis, and would carry that kink out to the
    // shock. So the rays follow the even quartic that has the wall's slope at its middle and its end.
    const { guide } = derive(
      { ...v, z, middle: slopeAt(0.5, v.middleShape, v.middleShapeXi), end: slopeAt(1, constant(1), v.endShapeXi) },
      {
        linear: "(8*middle - end)/3",
        guide: "isSmoothed*max(linear, 0) > 0 ? linear*xi^2/2 + (end - linear)*xi^4/4 : z",
      },
    );
    return wallGeometry(v.xi, { r, z }, { r, z: guide });
  },
);

type SmoothSpec = Extract<BodySpec, { shape: "sphere" | "ellipse" | "power-law" | "free-form" }>;

/** A body of one piece. `sizes` holds its numbers, by key. */
export function addSmoothWall(
  model: Model,
  body: SmoothSpec,
  sizes: Readonly<Record<string, Field>>,
): { frontalRadius: Field; onPiece(piece: number, points: ArrayLike<number>): Wall } {
  const { radius, angle, exponent, length, axial = radius, radial = radius } = sizes;
  if (body.shape === "sphere" || body.shape === "ellipse") {
    return {
      ...widest(model, { radial, angle }),
      onPiece: (_, points) => model.map(ellipse, { xi: model.constant(points), axial, radial, angle }),
    };
  }

  // The polynomial is in r², so that with the exponent 0.5 the nose is smooth. Its last weight is 1, to keep the length.
  const free =
    body.shape === "free-form" ? body.weights.map((weight, k) => model.parameter(`body.weights.${k}`, weight)) : [];
  const weights = join(...free, model.constant(1));
  const series = (at: ArrayLike<number>): Field[] =>
    evenBernstein(free.length, at).map((matrix) => model.applyToColumns(matrix, weights));
  const [[middleShape, middleShapeXi], [, endShapeXi]] = [[0.5], [1]].map(series);
  const isSmoothed = model.constant(Number(body.rays === "smooth"));
  return {
    frontalRadius: radius,
    onPiece(_, points) {
      const [xi, [shape, shapeXi, shapeXiXi]] = [model.constant(points), series(points)];
      return model.map(classShape, {
        ...{ xi, about: xi, exponent, length, radius, isSmoothed },
        ...{ shape, shapeXi, shapeXiXi, middleShape, middleShapeXi, endShapeXi },
      });
    },
  };
}
