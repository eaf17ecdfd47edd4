import { gradient } from "../../model/autodiff.js";
import { constant, type Expression, substitute } from "../../model/expression.js";
import { type Field, join } from "../../model/field.js";
import { derive } from "../../model/formula.js";
import { builtInKernel, byName } from "../../model/kernel.js";
import { Model } from "../../model/model.js";
import { evenBernstein } from "./bernstein.js";
import type { BodySpec } from "./schema.js";
import { WALL_QUANTITIES, type Wall, wallGeometry } from "./wall.js";

const OUTPUTS = [...WALL_QUANTITIES, "frontalRadius"] as const;

const ellipse = builtInKernel("ellipse", ["xi", "axial", "radial", "angle"], OUTPUTS, (v) => {
  const curve = derive(v, {
    t: "xi*angle*pi/180",
    r: "radial*sin(t)",
    z: "2*axial*sin(t/2)^2",
    frontalRadius: "radial*sin(min(angle, 90)*pi/180)",
  });
  return { ...curve, ...wallGeometry(v.xi, curve) };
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
  OUTPUTS,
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
    return { ...wallGeometry(v.xi, { r, z }, { r, z: guide }), frontalRadius: v.radius };
  },
);

/** A body's wall at points xi, from 0 at the nose to 1 at its end. Each of its numbers becomes a parameter. */
export function addWall(model: Model, body: BodySpec, points: ArrayLike<number>): Wall & { frontalRadius: Field } {
  const xi = model.constant(points);
  const numbers = Object.entries(body).filter(([, value]) => typeof value === "number");
  const sizes = Object.fromEntries(numbers.map(([key, value]) => [key, model.parameter(`body.${key}`, Number(value))]));
  const { radius, angle, exponent, length, axial = radius, radial = radius } = sizes;
  if (body.shape === "sphere" || body.shape === "ellipse") return model.map(ellipse, { xi, axial, radial, angle });

  // The polynomial is in r², so that with the exponent 0.5 the nose is smooth. Its last weight is 1, to keep the length.
  const free =
    body.shape === "free-form" ? body.weights.map((weight, k) => model.parameter(`body.weights.${k}`, weight)) : [];
  const weights = join(...free, model.constant(1));
  const series = (at: ArrayLike<number>): Field[] =>
    evenBernstein(free.length, at).map((matrix) => model.applyToColumns(matrix, weights));
  const [[shape, shapeXi, shapeXiXi], [middleShape, middleShapeXi], [, endShapeXi]] = [points, [0.5], [1]].map(series);
  return model.map(classShape, {
    ...{ xi, about: xi, exponent, length, radius, shape, shapeXi, shapeXiXi, middleShape, middleShapeXi, endShapeXi },
    isSmoothed: model.constant(Number(body.rays === "smooth")),
  });
}

/** The wall's quantities as plain numbers. */
export function sampleWall(body: BodySpec, xi: ArrayLike<number>): Record<keyof Wall, Float64Array> {
  const model = new Model();
  const wall = addWall(model, body, xi);
  const read = model.build().inspect(0, new Float64Array(0));
  return byName(
    WALL_QUANTITIES,
    WALL_QUANTITIES.map((name) => read(wall[name])),
  );
}

/**
 * For a body that is not smooth at its nose, the power of the number of nodes with which errors fall. It is twice
 * that of the singular term, because Chebyshev nodes crowd quadratically towards an end.
 */
export function algebraicOrder(body: BodySpec): number | undefined {
  return "exponent" in body && !Number.isInteger(0.5 / body.exponent) ? 2 / body.exponent : undefined;
}
