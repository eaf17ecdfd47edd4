import { expect, test } from "vitest";
import { matrixFrom } from "../../src/linalg/matrix.js";
import { join, slotRange } from "../../src/model/field.js";
import { derive } from "../../src/model/formula.js";
import { Kernel } from "../../src/model/kernel.js";
import { Model } from "../../src/model/model.js";
import { jacobianOf, rateOf } from "../helpers.js";

const product = new Kernel(["a", "b"], ["c"], (v) => derive(v, { c: "a*b" }));

/** q = k t L(x²) with L = [[1, 2], [3, 4]], and the output x₀². */
function example() {
  const model = new Model();
  const x = model.state("x", 2);
  const squares = model.map(product, { a: x, b: x }).c;
  const mixed = model.applyToColumns(
    matrixFrom(2, 2, (i, j) => 2 * i + j + 1),
    squares,
  );
  const factor = model.map(product, { a: model.parameter("k", 5), b: model.time }).c;
  model.evolve(x, model.map(product, { a: factor, b: mixed }).c);
  model.output("first", squares.subarray(0, 1));
  model.requirePositive(x, "x is negative");
  return { model, x, mixed };
}
const at = Float64Array.of(1, 2);

test("rates, outputs and the Jacobian", () => {
  const system = example().model.build();
  expect([...rateOf(system, at, 2)]).toEqual([90, 190]);
  expect([...system.outputs(2, Float64Array.of(3, 1))]).toEqual([9]);
  expect([...jacobianOf(system, at, 2)]).toEqual([20, 80, 60, 160]);
});

test("forward and backward derivatives cover the state, the parameters and time", () => {
  const linear = example().model.build().linearise(2, at);
  expect([...linear.forward({ parameters: Float64Array.of(1) }).rates]).toEqual([18, 38]);
  expect([...linear.forward({ time: 1, state: Float64Array.of(1, 0) }).rates]).toEqual([65, 155]);
  const { state, parameters, time } = linear.backward({ rates: Float64Array.of(0, 1), outputs: Float64Array.of(1) });
  expect([...state, ...parameters, time]).toEqual([62, 160, 38, 95]);
});

test("changing a parameter leaves the original system alone", () => {
  const system = example().model.build();
  expect([...rateOf(system.withParameters({ k: 1 }), at, 1)]).toEqual([9, 19]);
  expect([...rateOf(system, at, 1)]).toEqual([45, 95]);
  expect(() => system.withParameters({ K: 1 })).toThrow(/Did you mean "k"/);
});

test("an unphysical state gives NaN, and a reason", () => {
  const system = example().model.build();
  expect([...rateOf(system, Float64Array.of(1, -1))]).toEqual([Number.NaN, Number.NaN]);
  expect(system.fault(0, Float64Array.of(1, -1))).toBe("x is negative");
});

test("the rate of a field passes through kernels and matrices", () => {
  const { model, x, mixed } = example();
  const [rate] = model.ratesOf([mixed], [[x, model.constant([10, 100])]]);
  expect([...model.build().inspect(0, at)(rate)]).toEqual([820, 1660]);
});

test("a state without a rate is refused by name", () => {
  const model = new Model();
  model.state("idle", 1);
  expect(() => model.build()).toThrow(/idle has no rate/);
});

test("a located field gives each unknown its variable, block and node", () => {
  const model = new Model();
  const [u, drag] = [model.state("inner", 4), model.state("drag", 1)];
  model.evolve(join(u, drag), join(u, drag));
  const wall = model.constant([0, 0]);
  model.locate(join(wall, u), { variable: "u", block: 0, nodes: [[4, 5], slotRange(0, 3)] });
  model.locate(u.subarray(3), { variable: "u", block: 1, nodes: [[0], [0]] });
  expect(model.build().sites.map(({ variable, block, node }) => `${variable} ${block} ${node}`)).toEqual([
    ...["u 0 4,1", "u 0 5,1", "u 0 4,2", "u 0 5,2"],
    "drag -1 ",
  ]);
  expect(() => model.locate(u, { variable: "u", block: 0, nodes: [[0, 1, 2]] })).toThrow("4 values for 3 nodes");
});
