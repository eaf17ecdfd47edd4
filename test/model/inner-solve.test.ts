import { expect, test } from "vitest";
import { matrixFrom } from "../../src/linalg/matrix.js";
import { addFormulas } from "../../src/model/formulas.js";
import { innerSolve } from "../../src/model/inner-solve.js";
import { Model } from "../../src/model/model.js";
import { Restriction } from "../../src/model/restriction.js";
import { jacobianOf, largestDifference, rateOf } from "../helpers.js";

const solveOf = (g) => innerSolve(["x", "a"], (model, y, given) => addFormulas(model, { g }, { y, ...given }, {}).g);

/** q is the root of g at each x, or its derivative by x of some order. */
function systemOf(g, guess, order = 0) {
  const model = new Model();
  const x = model.state("x", 3);
  let y = solveOf(g)(model, { x, a: model.parameter("a", 2) }, model.constant(guess));
  for (let k = 0; k < order; k++) [y] = model.ratesOf([y], [[x, model.constant(1)]]);
  model.evolve(x, y);
  return model.build();
}

const at = Float64Array.of(0.5, 4, 32);
const expectNear = (actual, expected) => expect(largestDifference(actual, expected)).toBeLessThan(1e-13);
/** The derivatives by x of (2x)^(1/3). */
const cubeRoot = (order) => at.map((x) => [1, 1 / 3, -2 / 9, 10 / 27][order] * Math.cbrt(2 * x) * x ** -order);

test.each([0, 1, 2])("a root's rate of order %i has exact values and derivatives", (order) => {
  const system = systemOf("y^3 - a*x", 1, order);
  const [values, slopes] = [cubeRoot(order), cubeRoot(order + 1)];
  expectNear(rateOf(system, at), values);
  expectNear(jacobianOf(system, at), [slopes[0], 0, 0, 0, slopes[1], 0, 0, 0, slopes[2]]);
  const [linear, ones] = [system.linearise(0, at), Float64Array.of(1, 1, 1)];
  const byParameter = values.map((value) => value / 6);
  expectNear(linear.forward({ parameters: Float64Array.of(1) }).rates, byParameter);
  const { state, parameters } = linear.backward({ rates: ones });
  expectNear([...state, ...parameters], [...slopes, byParameter.reduce((sum, part) => sum + part)]);
});

test.each([
  ["Newton's steps would diverge", "atan(y - x)", 35],
  ["a step leaves the domain", "log(y/x)", 100],
])("the root is found where %s", (_, g, guess) => expectNear(rateOf(systemOf(g, guess), at), at));

test("a point without a root is NaN, and leaves the others alone", () => {
  const [none, ...others] = rateOf(systemOf("y^2 - (x - 1)", 1), at);
  expect(none).toBeNaN();
  expectNear(others, [Math.sqrt(3), Math.sqrt(31)]);
  expect([...rateOf(systemOf("y - x + (y < x ? -1 : 1)", 1), at)]).toEqual([Number.NaN, Number.NaN, Number.NaN]);
});

test("a restriction keeps the solve at the points that it needs", () => {
  const system = systemOf("y^3 - a*x", 1, 1);
  const basis = matrixFrom(1, 3, (_, j) => at[j]);
  const restricted = new Restriction(system).to(system.tape.layout.rates.subarray(1), basis);
  expectNear(restricted.outputs(0, Float64Array.of(1)), cubeRoot(1).subarray(1));
});

test("a parameter cannot hide inside the equation", () => {
  const model = new Model();
  const x = model.state("x", 1);
  const hiding = innerSolve(["x"], (inner, y) => addFormulas(inner, { g: "y - k" }, { y }, { parameters: { k: 1 } }).g);
  model.evolve(x, hiding(model, { x }, x));
  expect(() => model.build()).toThrow(/must take parameters.k as an input/);
});
