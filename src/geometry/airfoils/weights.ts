// Kulfan's (2008) class-shape form, √ξ (1 − ξ) Σ wₖ Bₖ(ξ) with ξ = cos²(t/2), added to the y of either side.
import { sumOfProducts } from "../../model/arithmetic.js";
import type { Field } from "../../model/field.js";
import type { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import type { Outline } from "./outline.js";
import type { SectionSpec } from "./schema.js";

const classFunction = pointwise("class function of a section", ["t"], {
  xi: "cos(t/2)^2",
  upper: "t <= pi ? cos(t/2)*(1 - xi) : 0",
  lower: "t <= pi ? 0 : -cos(t/2)*(1 - xi)",
});

const hornerStep = pointwise("term of a Bernstein sum", ["xi", "sum", "power", "binomial", "weight"], {
  nextSum: "sum*(1 - xi) + binomial*weight*power",
  nextPower: "power*xi",
});

function bernsteinSum(model: Model, weights: readonly Field[], xi: Field): Field {
  let [sum, power, binomial] = [model.constant(0), model.constant(1), 1];
  for (const [k, weight] of weights.entries()) {
    const next = hornerStep(model, { xi, sum, power, weight, binomial: model.constant(binomial) });
    [sum, power, binomial] = [next.nextSum, next.nextPower, (binomial * (weights.length - 1 - k)) / (k + 1)];
  }
  return sum;
}

export function withWeights(outline: Outline, body: SectionSpec): Outline {
  const sides = (["upper", "lower"] as const).filter((side) => body[side]);
  if (sides.length === 0) return outline;
  return {
    ...outline,
    at(model, t) {
      const { x, y } = outline.at(model, t);
      const classes = classFunction(model, { t });
      const shapes = sides.map((side) => {
        const weights = (body[side] ?? []).map((weight, k) => model.parameter(`body.${side}.${k}`, weight));
        return bernsteinSum(model, weights, classes.xi);
      });
      const factors = sides.map((side) => classes[side]);
      return { x, y: sumOfProducts(model, factors, shapes, y) };
    },
    // The first weight of each side changes the nose's radius on that side alone.
    joints: [...new Set([...outline.joints, Math.PI])].sort((a, b) => a - b),
    description: `${outline.description}, with weights`,
  };
}
