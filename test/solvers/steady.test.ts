import { expect, test } from "vitest";
import { parseFormula } from "../../src/model/formula.js";
import { Kernel } from "../../src/model/kernel.js";
import { Model } from "../../src/model/model.js";
import { solveSteady } from "../../src/solvers/steady.js";
import { expectClose } from "../helpers.js";

function systemOf(equations) {
  const names = Object.keys(equations);
  const model = new Model();
  const state = Object.fromEntries(names.map((name) => [name, model.state(name, 1)]));
  const kernel = new Kernel(names, names, (v) =>
    Object.fromEntries(names.map((name) => [name, parseFormula(equations[name], v)])),
  );
  const rates = model.map(kernel, state);
  for (const name of names) model.evolve(state[name], rates[name]);
  return model.build();
}

test.each([
  ["where Newton's method diverges", { x: "-atan(x - 1)" }, [50], [1]],
  ["past trial states outside the domain", { x: "-log(x) - 7" }, [5], [Math.exp(-7)]],
  ["from a singular Jacobian", { x: "1 - x^3" }, [0], [1]],
  ["with time scales 1e10 apart", { x: "1e8*(y^2 - x)", y: "0.01*(2 - y)" }, [0, 0], [4, 2]],
  ["keeping a conserved sum", { a: "b - 2*a^2", b: "2*a^2 - b" }, [3, 0], [1, 2]],
  ["from the steady state itself", { x: "-x" }, [0], [0]],
])("finds the steady state %s", (_, equations, guess, expected) => {
  const outcome = solveSteady(systemOf(equations), Float64Array.from(guess));
  expect(outcome.status).toBe("converged");
  for (const [i, value] of expected.entries()) expectClose(outcome.state[i], value, 1e-10);
});

test("a near guess costs one factorisation, whose factors are reused", () => {
  const { state, work } = solveSteady(systemOf({ x: "2 - x^2" }), Float64Array.of(1.5), { near: true });
  expectClose(state[0], Math.SQRT2, 1e-12);
  expect(work.factorisations).toBe(1);
  expect(work.steps).toBeGreaterThan(2);
});

test.each([
  [{ x: "1 + x^2" }, /no steady state/],
  [{ x: "1" }, /no steady state/],
  [{ x: "1e-14" }, /no steady state/],
  [{ x: "sqrt(x - 5)" }, /first guess is unphysical: the rate of x/],
])("fails with a reason on %o", (equations, message) => {
  const outcome = solveSteady(systemOf(equations), Float64Array.of(1));
  expect(outcome.status).toBe("failed");
  expect(outcome.message).toMatch(message);
});
