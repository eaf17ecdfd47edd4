// Pointed noses as stretches of wall.

import { jumpIn } from "../../cases/jumps.js";
import {
  atAngle,
  curved,
  endOf,
  powerLaw,
  type Span,
  type Stretch,
  sizes,
  straight,
} from "../../methods/marching/wall.js";
import { declared } from "../../methods/parameters.js";
import type { Field } from "../../model/field.js";
import { addFormulas, type Vocabulary } from "../../model/formulas.js";
import { InputError, spoken } from "../../model/input-error.js";
import type { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import type { PointedSpec } from "./schema.js";

const ogive = pointwise("tangent ogive", ["z", "length", "radius"], {
  arc: "(radius^2 + length^2)/(2*radius)",
  height: "sqrt(arc^2 - (length - z)^2)",
  r: "z*(2*length - z)/(height + arc - radius)",
  slope: "(length - z)/height",
});
/** Where a power law has the slope `steepest`, unless that is nearer to its tip than can matter. */
const tangency = pointwise("tip of a power law", ["length", "radius", "exponent", "steepest"], {
  z: "length*max(1e-4, (exponent*radius/(length*steepest))^(1/max(1e-3, 1 - exponent)))",
});

/** A formula in z, and its derivative. */
export function addFormulaOfZ(
  model: Model,
  [key, text]: [key: string, text: string | number],
  fields: Readonly<Record<string, Field>>,
  vocabulary: Vocabulary,
): Record<"r" | "slope", Field> {
  const r = addFormulas(model, { [key]: text }, fields, vocabulary)[key];
  return { r, slope: model.ratesOf([r], [[fields.z, model.constant(1)]])[0] };
}

/** The cone's radius times a Bernstein polynomial in z/length, whose last weight is 1. */
function freeForm(count: number): Stretch {
  let binomial = 1;
  const terms = Array.from({ length: count + 1 }, (_, k) => {
    binomial *= k === 0 ? 1 : (count + 1 - k) / k;
    const powers = [...new Array(k).fill("x"), ...new Array(count - k).fill("(1 - x)")];
    return [binomial, k < count ? `w${k}` : 1, ...powers].join("*");
  });
  return curved((model, z) => {
    const weights = terms.slice(1).map((_, k) => [`w${k}`, declared(model, `body.weights.${k}`)]);
    const fields = { z, ...sizes(model, "length", "radius"), ...Object.fromEntries(weights) };
    return addFormulaOfZ(model, ["body", `radius*x*(${terms.join(" + ")})`], fields, {
      definitions: { x: "z/length" },
    });
  });
}

/** A power law's slope is infinite at its tip, so that is replaced by the tangent cone of slope `steepest`. */
export function noseOf(spec: PointedSpec, steepest: number): Stretch[] {
  const { body } = spec;
  switch (body.shape) {
    case "cone":
      return [
        straight((model) => ({ z: model.constant(0), r: model.constant(0) }), "body.length", atAngle("body.halfAngle")),
      ];
    case "ogive":
      if (!(body.radius < body.length))
        throw new InputError("leaves the ogive no point. Give less than its length.", "body.radius");
      return [curved((model, z) => ogive(model, { z, ...sizes(model, "length", "radius") }))];
    case "free-form":
      return [freeForm(body.weights.length)];
    case "formula":
      return [curved((model, z) => addFormulaOfZ(model, ["body.radius", body.radius], { z }, spec))];
    default: {
      if (!((body.exponent * body.radius) / body.length < 0.8 * steepest))
        throw new InputError(
          "is so steep that its shock would not stay attached. Make it longer, or solve it as a blunt-body.",
          "body",
        );
      const end = (model: Model): Field =>
        tangency(model, { ...sizes(model, "length", "radius", "exponent"), steepest: model.constant(steepest) }).z;
      const touch = endOf({ ...powerLaw, end });
      return [{ ...straight(touch, "body.exponent", (model) => powerLaw.slope(model, end(model))), end }, powerLaw];
    }
  }
}

/** Refuses a curve that is not a pointed nose. */
export function checkCurve({ to, at }: Span): void {
  const refuse = (problem: string): never => {
    throw new InputError(problem, "body.radius");
  };
  const tip = at(0);
  if (!(Math.abs(tip.r) < 1e-12 * to && tip.slope > 1e-3 && tip.slope < 10))
    refuse("must be 0 at z = 0, with a finite slope above 0 there, as 0.2*z is.");
  const bad = Array.from({ length: 400 }, (_, k) => (to * (k + 1)) / 400).find(
    (z) => !(at(z).r > 0 && Number.isFinite(at(z).slope)),
  );
  if (bad !== undefined)
    refuse(`is ${spoken(at(bad).r)} at z = ${Number(bad.toPrecision(4))}. Keep it above 0, or end the body sooner.`);
  const corner = jumpIn((share) => Float64Array.of(at(share * to).r, at(share * to).slope), 200);
  if (corner !== undefined)
    refuse(
      `has a corner at z = ${Number((corner * to).toPrecision(5))}. End the body there, and go on with afterbody.`,
    );
}
