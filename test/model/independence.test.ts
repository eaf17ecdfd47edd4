import { expect, test } from "vitest";
import { multiplySparse } from "../../src/linalg/sparse.js";
import { defineSystem } from "../../src/model/define-system.js";
import { Model } from "../../src/model/model.js";
import { rateOf } from "../helpers.js";

const one = Float64Array.of(1);
const cubic = { equations: { x: "k*t*x^3" }, parameters: { k: 1 } };

/** ∂q/∂x in each of the three ways. */
const slopesOf = (linear) => [
  multiplySparse(linear.jacobian(), one)[0],
  linear.forward({ state: one }).rates[0],
  linear.backward({ rates: one }).state[0],
];

test("systems that differ in their parameters keep their own linearisations", () => {
  const system = defineSystem(cubic);
  const [first, second] = [system, system.withParameters({ k: 5 })].map((each) => each.linearise(1, one));
  for (let round = 0; round < 2; round++) {
    expect(slopesOf(first)).toEqual([3, 3, 3]);
    expect(slopesOf(second)).toEqual([15, 15, 15]);
  }
});

test("a linearisation and its Jacobian outlive later ones, and changes to the state that was given", () => {
  const system = defineSystem(cubic);
  const state = Float64Array.of(2);
  const [first, unused] = [system.linearise(1, state), system.linearise(2, state)];
  const jacobian = first.jacobian();
  expect(slopesOf(system.linearise(3, state.fill(10)))).toEqual([900, 900, 900]);
  expect(multiplySparse(jacobian, one)[0]).toBe(12);
  expect(slopesOf(first)).toEqual([12, 12, 12]);
  expect(slopesOf(unused)).toEqual([24, 24, 24]);
});

test("the branches of a system keep their own linearisations", () => {
  const { switches } = defineSystem({ equations: { x: "abs(x)*x" } });
  const [above, below] = [1, -1].map((side) =>
    switches.on({ sides: Float64Array.of(side), slides: [] }).linearise(0, one),
  );
  expect([slopesOf(above)[0], slopesOf(below)[0], slopesOf(above)[0]]).toEqual([2, -2, 2]);
});

test("what is added to a model does not reach a system built before", () => {
  const model = new Model();
  const x = model.state("x", 1);
  model.evolve(x, x);
  const before = model.build();
  model.requirePositive(model.constant(-1), "never met");
  expect([before.fault(0, one), model.build().fault(0, one)]).toEqual([undefined, "never met"]);
});

test("changes to a definition do not reach a system made from it", () => {
  const definition = { variables: ["x"], parameters: { k: 1 }, scale: [2], rate: (_, [x], { k }) => [k * x] };
  const system = defineSystem(definition);
  Object.assign(definition, { rate: () => [0] });
  [definition.scale[0], definition.variables[0]] = [7, "y"];
  const other = system.withParameters({ k: 3 });
  expect([rateOf(system, one)[0], rateOf(other, one)[0], other.scale[0], other.nameOf(0)]).toEqual([1, 3, 2, "x"]);
});
