import { optimize } from "shockfit";
import { expect, test } from "vitest";
import { expectClose, largestDifference, shipped } from "../helpers.js";

const paraboloid = shipped("paraboloid");
const exponent = { minimize: "drag", vary: { "body.exponent": [0.3, 0.5] } };

/** Plain functions of parameters, as the outputs of a trivial steady state. */
const algebraic = (parameters, outputs) => ({
  problem: "ode",
  equations: { x: "-x" },
  initial: { x: 0 },
  parameters,
  outputs,
  tolerance: 1e-9,
});

test.each(["full", "kl"])("the %s model finds the least-drag power law", (model) => {
  const { status, optimum, results, designs } = optimize(paraboloid, { ...exponent, model });
  expect(status).toBe("converged");
  expectClose(optimum["body.exponent"], 0.34959, 2e-4);
  expectClose(results.drag, 0.707409, 1e-5);
  expect(designs["body.exponent"][0]).toBe(0.5);
});

test("Rosenbrock's valley", () => {
  const input = algebraic({ a: -1.2, b: 1 }, { f: "1 + 100*(b - a^2)^2 + (1 - a)^2" });
  const { status, optimum } = optimize(input, { minimize: "f", vary: { parameters: [-2, 2] } });
  expect(status).toBe("converged");
  expect(largestDifference(Object.values(optimum), [1, 1])).toBeLessThan(1e-4);
});

test("Hock and Schittkowski's problem 71: a bound, an inequality and an equality, from an infeasible start", () => {
  const input = algebraic(
    { a: 1, b: 5, c: 5, d: 1 },
    { f: "a*d*(a + b + c) + c", product: "a*b*c*d", squares: "a^2 + b^2 + c^2 + d^2" },
  );
  const { status, optimum, results } = optimize(input, {
    minimize: "f",
    vary: { parameters: [1, 5] },
    constraints: ["product >= 25", "squares = 40"],
  });
  expect(status).toBe("converged");
  expectClose(results.f, 17.0140173, 1e-6);
  expect(largestDifference(Object.values(optimum), [1, 4.7429994, 3.8211503, 1.3794082])).toBeLessThan(1e-4);
});

test("a design that cannot be solved shortens the step", () => {
  const input = {
    problem: "ode",
    equations: { x: "a - x^2" },
    initial: { x: 1 },
    parameters: { a: 1 },
    outputs: { f: "1 + (x - 0.2)^2" },
  };
  const { status, optimum } = optimize(input, { minimize: "f", vary: { "parameters.a": [-9, 1] } });
  expect(status).toBe("converged");
  expectClose(optimum["parameters.a"], 0.04, 1e-4);
});

test("a run in time can be optimised: a throw goes furthest at 45°", () => {
  const equations = { x: "cos(angle)", y: "sin(angle) - t" };
  const input = {
    problem: "ode",
    equations,
    initial: { x: 0, y: 0 },
    parameters: { angle: 0.3 },
    span: [0, 9],
    events: [{ when: "y", stop: true }],
  };
  const { optimum, results } = optimize(input, { maximize: "x", vary: { "parameters.angle": [0.1, 1.5] } });
  expectClose(optimum["parameters.angle"], Math.PI / 4, 1e-4);
  expectClose(results.x, 1, 1e-8);
});

test("infeasible constraints give no optimum, and say which is broken", () => {
  const result = optimize(paraboloid, { ...exponent, constraints: ["volume >= 3"] });
  expect(result).toMatchObject({
    status: "infeasible",
    message: expect.stringMatching(/"volume >= 3" \(volume is 1.96/),
  });
  expect([result.optimum, result.results]).toEqual([undefined, {}]);
});

test("a search that runs out of iterations is not called converged", () => {
  const input = algebraic({ a: -1.2, b: 1 }, { f: "1 + 100*(b - a^2)^2 + (1 - a)^2" });
  expect(optimize(input, { minimize: "f", vary: { parameters: [-2, 2] }, maxIterations: 3 }).status).toBe("inaccurate");
});

test.each([
  [{ vary: { "body.exponent": [0.5, 0.3] } }, /bounds of body.exponent are reversed/],
  [{ vary: { mach: [0.5, 3] } }, /--vary: mach: got 0.5/],
  [{ vary: { "body.angle": [60, 90] } }, /not a number that this case depends on.*body.exponent/],
  [{ minimize: "lift" }, /unknown output "lift".*drag/],
  [{ maximize: "drag" }, /either --minimize or --maximize/],
  [{ constraints: ["volume"] }, /cannot read "volume"/],
  [{ constraints: ["volum > 1"] }, /Did you mean "volume"/],
])("refuses %o", (change, message) => {
  expect(() => optimize(paraboloid, { ...exponent, ...change })).toThrow(message);
});

test.each([
  ["whose objective falls by many orders", "exp(a) - 2*a", 25, [-30, 30], Math.LN2],
  ["whose least is zero", "(exp(3*a) - exp(1.5))^2", 2, [0, 3], 0.5],
  ["that starts on a maximum", "cos(a)", 0, [-1, 4], Math.PI],
])("a search %s", (_, f, a, bounds, best) => {
  const { status, optimum } = optimize(
    { ...algebraic({ a }, { f }), tolerance: 1e-6 },
    { minimize: "f", vary: { "parameters.a": bounds } },
  );
  expect(status).toBe("converged");
  expectClose(optimum["parameters.a"], best, 1e-3);
});
