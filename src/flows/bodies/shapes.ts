import type { Field } from "../../model/field.js";
import { derive } from "../../model/formula.js";
import { builtInKernel, byName } from "../../model/kernel.js";
import { Model } from "../../model/model.js";
import { type BodySpec, LARGEST_ANGLE } from "./schema.js";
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

// The normals of z = r^(1/exponent) do not turn smoothly through the axis, and would carry that kink out to the
// shock. So the rays follow the even quartic that has the wall's slope at its middle and its end.
const powerLaw = builtInKernel("power law", ["xi", "exponent", "length", "radius"], OUTPUTS, (v) => {
  const { r, z, guide } = derive(v, {
    r: "radius*xi",
    z: "length*xi^(1/exponent)",
    square: "(2^(4 - 1/exponent) - 1)/3",
    guide: "square > 0 ? length/exponent*(square*xi^2/2 + (1 - square)*xi^4/4) : z",
  });
  return { ...wallGeometry(v.xi, { r, z }, { r, z: guide }), frontalRadius: v.radius };
});

/**
 * For a body that is not smooth at its nose, the power of the number of nodes with which errors fall. It is twice
 * that of the singular term, because Chebyshev nodes crowd quadratically towards an end.
 */
export function algebraicOrder(body: BodySpec): number | undefined {
  return body.shape === "power-law" && !Number.isInteger(0.5 / body.exponent) ? 2 / body.exponent : undefined;
}

/** A body's wall at points xi, from 0 at the nose to 1 at its end. Each of its numbers becomes a parameter. */
export function addWall(model: Model, body: BodySpec, xi: Field): Wall & { frontalRadius: Field } {
  const parameters = (numbers: object): Record<string, Field> =>
    Object.fromEntries(
      Object.entries(numbers)
        .filter(([, value]) => typeof value === "number")
        .map(([key, value]) => [key, model.parameter(`body.${key}`, value)]),
    );
  const { radius, angle, axial, radial, exponent, length } = parameters(body);
  switch (body.shape) {
    case "sphere":
      return model.map(ellipse, { xi, axial: radius, radial: radius, angle });
    case "ellipse":
      return model.map(ellipse, { xi, axial, radial, angle });
    case "power-law":
      return model.map(powerLaw, { xi, exponent, length, radius });
  }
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

/** The same surface carried on downstream. */
export interface Continuation {
  readonly body: BodySpec;
  /** The xi of the longer body at which the given one ends. */
  readonly givenEnd: number;
  /** How to make the given body reach a point xi of the longer one. */
  remedy(xi: number): string;
}

/** Ever longer continuations of a body. */
export function continuations(body: BodySpec): Continuation[] {
  if (body.shape !== "power-law") {
    return [90, 105, LARGEST_ANGLE]
      .filter((angle) => angle > body.angle)
      .map((angle) => ({
        body: { ...body, angle },
        givenEnd: body.angle / angle,
        remedy: (xi) => `Raise body.angle to at least ${Math.ceil(xi * angle)}.`,
      }));
  }
  const { exponent, length, radius } = body;
  const widened = (factor: number): typeof body => ({
    ...body,
    radius: radius * factor,
    length: length * factor ** (1 / exponent),
  });
  const roundUp = (value: number): number => Number((1.005 * value).toPrecision(3));
  return [3, 6, 12]
    .map((endSlope) => ((endSlope * exponent * radius) / length) ** (exponent / (1 - exponent)))
    .filter((factor) => factor > 1)
    .map((factor) => ({
      body: widened(factor),
      givenEnd: 1 / factor,
      remedy(xi) {
        const enough = widened(xi * factor);
        return `Continue the same nose to body.length ${roundUp(enough.length)} and body.radius ${roundUp(enough.radius)}.`;
      },
    }));
}
