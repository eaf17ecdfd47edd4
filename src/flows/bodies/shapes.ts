import { gradient } from "../../model/autodiff.js";
import { constant, substitute } from "../../model/expression.js";
import type { Field } from "../../model/field.js";
import { derive } from "../../model/formula.js";
import { builtInKernel, byName, type Equations, Kernel } from "../../model/kernel.js";
import { Model } from "../../model/model.js";
import type { BodySpec } from "./schema.js";
import { WALL_QUANTITIES, type Wall, wallGeometry } from "./wall.js";

const OUTPUTS = [...WALL_QUANTITIES, "frontalRadius"] as const;
type Output = (typeof OUTPUTS)[number];

const ellipse = builtInKernel("ellipse", ["xi", "axial", "radial", "angle"], OUTPUTS, (v) => {
  const curve = derive(v, {
    t: "xi*angle*pi/180",
    r: "radial*sin(t)",
    z: "2*axial*sin(t/2)^2",
    frontalRadius: "radial*sin(min(angle, 90)*pi/180)",
  });
  return { ...curve, ...wallGeometry(v.xi, curve) };
});

/**
 * Kulfan's class-shape form: a power law times a Bernstein polynomial, whose last weight is 1. The polynomial is in
 * r², so that with the exponent 0.5 the nose is smooth whatever the weights.
 */
function classShape(count: number): Equations<string, Output> {
  const binomial = (k: number): number => (k === 0 ? 1 : (binomial(k - 1) * (count - k + 1)) / k);
  const terms = Array.from({ length: count }, (_, k) => `${binomial(k)}*weight${k}*s^${k}*(1 - s)^${count - k}`);
  return (v) => {
    const { r, z } = derive(v, {
      s: "xi^2",
      r: "radius*xi",
      z: `length*xi^(1/exponent)*(${[...terms, `s^${count}`].join(" + ")})`,
    });
    // The normals of z = r^(1/exponent) do not turn smoothly through the axis, and would carry that kink out to the
    // shock. So the rays follow the even quartic that has the wall's slope at its middle and its end.
    const slope = gradient(z, [v.xi]);
    const [[middle], [end]] = [0.5, 1].map((xi) => substitute(slope, new Map([[v.xi, constant(xi)]])));
    const { guide } = derive(
      { ...v, z, middle, end },
      {
        linear: "(8*middle - end)/3",
        guide: "isSmoothed*max(linear, 0) > 0 ? linear*xi^2/2 + (end - linear)*xi^4/4 : z",
      },
    );
    return { ...wallGeometry(v.xi, { r, z }, { r, z: guide }), frontalRadius: v.radius };
  };
}

const POWER_LAW_INPUTS = ["xi", "exponent", "length", "radius", "isSmoothed"];
const classShapes = new Map([[0, builtInKernel("power law", POWER_LAW_INPUTS, OUTPUTS, classShape(0))]]);

/** A body's wall at points xi, from 0 at the nose to 1 at its end. Each of its numbers becomes a parameter. */
export function addWall(model: Model, body: BodySpec, xi: Field): Wall & { frontalRadius: Field } {
  const numbers = Object.entries(body).filter(([, value]) => typeof value === "number");
  const sizes = Object.fromEntries(numbers.map(([key, value]) => [key, model.parameter(`body.${key}`, Number(value))]));
  const { radius, angle, axial = radius, radial = radius } = sizes;
  if (body.shape === "sphere" || body.shape === "ellipse") return model.map(ellipse, { xi, axial, radial, angle });

  const weights =
    body.shape === "free-form" ? body.weights.map((weight, k) => model.parameter(`body.weights.${k}`, weight)) : [];
  const names = weights.map((_, k) => `weight${k}`);
  const kernel =
    classShapes.get(names.length) ?? new Kernel([...POWER_LAW_INPUTS, ...names], OUTPUTS, classShape(names.length));
  classShapes.set(names.length, kernel);
  return model.map(kernel, {
    ...sizes,
    ...byName(names, weights),
    xi,
    isSmoothed: model.constant(Number(body.rays === "smooth")),
  });
}

/** The wall's quantities as plain numbers. */
export function sampleWall(body: BodySpec, xi: ArrayLike<number>): Record<keyof Wall, Float64Array> {
  const model = new Model();
  const wall = addWall(model, body, model.constant(xi));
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
