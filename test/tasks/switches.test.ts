import fc from "fast-check";
import { defineSystem, gradient, integrate, sensitivities, solve } from "shockfit";
import { expect, test } from "vitest";
import { between, expectClose, expectWithinBar, ode } from "../helpers.js";

const methods = ["auto", "explicit", "implicit", "extrapolation"];

test.each(methods)("a step in the forcing needs no break time: %s", (method) => {
  const input = ode({ x: "v", v: "(t >= 1 ? 1 : 0) - x" }, { x: 0, v: 0 }, { span: [0, 3], tolerance: 1e-9, method });
  expectWithinBar(solve(input), { x: 1 - Math.cos(2) }, 2e-9);
});

test.each([
  ["sign(t - 1)", 1.5],
  ["floor(t)", 4.5],
  ["abs(t - 1)", 3.625],
  ["min(t, 1)", 3],
  ["max(t, 1)", 6.625],
  ["(t > 2)*(t < 2.000001)*1e6", 1],
  ["t > 1 ? sqrt(t - 1) : 0", (2 / 3) * 2.5 ** 1.5],
  ["sqrt(max(1 - t, 0))", 2 / 3],
  ["(t - 1)/abs(t - 1)", 1.5],
  ["sign(sin(10*pi*t))", 0.1],
])("the integral of %s is found through its switches", (formula, integral) => {
  expectWithinBar(solve(ode({ y: formula }, { y: 0 }, { span: [0, 3.5], tolerance: 1e-8 })), { y: integral }, 1e-7);
});

test("a block with dry friction swings, and then sticks", () => {
  // Each half swing is about x = ±0.15, so the turning points are 1, −0.7, 0.4 and −0.1, where friction holds it.
  const input = ode({ x: "v", v: "-x - 0.15*sign(v)" }, { x: 1, v: 0 }, { span: [0, 30] });
  expectWithinBar(solve(input), { x: -0.1, v: 0 }, 1e-6);
});

test("a slide along a switch ends when one side lets go", () => {
  // x stays at 0 while |t/2| < 1, and then x' = t/2 − 1.
  expectWithinBar(solve(ode({ x: "t/2 - sign(x)" }, { x: 0.1 }, { span: [0, 4] })), { x: 1 }, 1e-6);
});

test("a run backwards crosses switches too", () => {
  const run = integrate(defineSystem({ equations: { x: "1.5 - 0.5*sign(x)" } }), { initial: { x: 1.5 }, span: [2, 0] });
  expectClose(run.state[0], -1, 1e-12);
});

test("the gradient counts the shift of a switch", () => {
  const { gradients, gradientErrors, derivatives } = gradient(
    ode({ x: "1.5 - 0.5*sign(x)" }, { x: -1 }, { span: [0, 2] }),
    { of: "x", wrt: ["initial.x"] },
  );
  expectClose(gradients["initial.x"], 0.5, gradientErrors["initial.x"]);
  expect(gradientErrors["initial.x"]).toBeLessThan(1e-7);
  expect(derivatives).toBe("autodiff");
});

test("the gradients by the time and height of a step are those of its exact response", () => {
  const system = defineSystem({ equations: { x: "v", v: "(t > on ? f : 0) - x" }, parameters: { on: 1, f: 1 } });
  fc.assert(
    fc.property(between(0.1, 2.9), between(-2, 2), (on, f) => {
      const options = { initial: { x: 0, v: 0 }, span: [0, 3], rtol: 1e-10, wrt: ["on", "f"] };
      const { x } = sensitivities(system.withParameters({ on, f }), options).gradients;
      expectClose(x.on, -f * Math.sin(3 - on), 1e-8);
      expectClose(x.f, 1 - Math.cos(3 - on), 1e-8);
    }),
    { numRuns: 20 },
  );
});

test("the gradient passes into a slide", () => {
  // It stops at −x₀ + 6μ, as in the swings above.
  const input = ode({ x: "v", v: "-x - mu*sign(v)" }, { x: 1, v: 0 }, { span: [0, 30], parameters: { mu: 0.15 } });
  const { gradients } = gradient(input, { of: "x", wrt: ["parameters.mu", "initial.x"] });
  expectClose(gradients["parameters.mu"], 6, 1e-6);
  expectClose(gradients["initial.x"], -1, 1e-6);
});

test("the gradient through a bounce with quadratic drag agrees with differences", () => {
  const events = [{ when: "h", direction: "falling", set: { v: "-0.8*v" } }];
  const more = { span: [0, 1.5], parameters: { c: 0.2 }, events, tolerance: 1e-10 };
  const input = ode({ h: "v", v: "-9.81 - c*v*abs(v)" }, { h: 1, v: 0 }, more);
  const { gradients, differences } = gradient(input, { of: "h", wrt: ["parameters.c", "initial.h"], check: true });
  for (const key of Object.keys(gradients)) expectClose(gradients[key], differences[key], 1e-6);
});

test("a kink at the point of differentiation is warned of, and lies in the error", () => {
  const input = ode({ y: "abs(p)" }, { y: 0 }, { span: [0, 1], parameters: { p: 0 } });
  const { gradients, gradientErrors, warnings } = gradient(input, { of: "y", wrt: ["parameters.p"] });
  expect(warnings).toEqual([expect.stringMatching(/kink/)]);
  for (const side of [-1, 1]) expectClose(gradients["parameters.p"], side, gradientErrors["parameters.p"]);
});

test.each(methods)("an infinite derivative at the start does not stop a run: %s", (method) => {
  const result = solve(ode({ h: "1 - sqrt(h)" }, { h: 0 }, { span: [0, 3], method }));
  // t = −2(√h + ln(1 − √h)).
  expectWithinBar(result, { h: 0.828469373373 }, 1e-6);
});

test("nor its gradient", () => {
  const input = ode({ h: "a - sqrt(h)" }, { h: 0 }, { span: [0, 3], method: "implicit", parameters: { a: 1 } });
  const { results, gradients } = gradient(input, { of: "h", wrt: ["parameters.a"] });
  // h = a²H(t/a), so dh/da = 2h − t·h' at a = 1.
  expectClose(gradients["parameters.a"], 2 * results.h - 3 * (1 - Math.sqrt(results.h)), 1e-6);
});

test("a derivative of the form 0 × ∞ is zero", () => {
  const equations = { T: "-(T - 280) + 50/(1 + exp(50*(300 - T)))", z: "-1e6*(z - T)" };
  expectWithinBar(solve(ode(equations, { T: 270, z: 270 }, { span: [0, 10] })), { T: 280 - 10 * Math.exp(-10) }, 3e-4);
  const steady = solve(ode(equations, { T: 270, z: 270 }));
  expectWithinBar(steady, { T: 280 }, 3e-4);
  expect(steady.warnings).toEqual([]);
  const falling = { u: "-u*sqrt(u^2 + v^2)", v: "1 - v*sqrt(u^2 + v^2)" };
  expectWithinBar(solve(ode(falling, { u: 0, v: 0 }, { span: [0, 2], method: "implicit" })), { v: Math.tanh(2) }, 1e-6);
});
