import type { Field } from "./field.js";
import { derive } from "./formula.js";
import { builtInKernel } from "./kernel.js";
import type { Model } from "./model.js";

const multiplyAdd = builtInKernel("multiply-add", ["a", "b", "c"], ["result"], (v) => derive(v, { result: "a*b + c" }));
const multiply = builtInKernel("product", ["a", "b"], ["result"], (v) => derive(v, { result: "a*b" }));
const divide = builtInKernel("quotient", ["a", "b"], ["result"], (v) => derive(v, { result: "a/b" }));
const lesser = builtInKernel("lesser", ["a", "b"], ["result"], (v) => derive(v, { result: "min(a, b)" }), "final");

/** start + Σ aₖ bₖ, point by point. */
export function sumOfProducts(
  model: Model,
  a: readonly Field[],
  b: readonly Field[],
  start: Field = model.constant(0),
): Field {
  return a.reduce((c, _, k) => model.map(multiplyAdd, { a: a[k], b: b[k], c }).result, start);
}

export function difference(model: Model, a: Field, b: Field): Field {
  return model.map(multiplyAdd, { a: b, b: model.constant(-1), c: a }).result;
}

export function product(model: Model, a: Field, b: Field): Field {
  return model.map(multiply, { a, b }).result;
}

export function quotient(model: Model, a: Field, b: Field): Field {
  return model.map(divide, { a, b }).result;
}

/** Point by point. */
export function sum(model: Model, first: Field, ...others: readonly Field[]): Field {
  return others.reduce((c, a) => model.map(multiplyAdd, { a, b: model.constant(1), c }).result, first);
}

export function scaled(model: Model, factor: number, field: Field): Field {
  return product(model, model.constant(factor), field);
}

/** The points that lie these shares of the way from `start` to `end`. */
export function between(model: Model, start: Field, end: Field, shares: number | ArrayLike<number>): Field {
  return model.map(multiplyAdd, { a: difference(model, end, start), b: model.constant(shares), c: start }).result;
}

/** The least value of a field. */
export function leastOf(model: Model, field: Field): Field {
  if (field.length === 1) return field;
  const half = Math.ceil(field.length / 2);
  return leastOf(model, model.map(lesser, { a: field.subarray(0, half), b: field.subarray(-half) }).result);
}
