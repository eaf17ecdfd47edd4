import { gradient } from "shockfit";
import { expect, test } from "vitest";
import { expectClose, ode, shipped } from "../helpers.js";

/** Each derivative by the adjoint, which many inputs call for, against that carried forwards for the input alone. */
function expectAsForwards(input, of, wrt) {
  const all = gradient(input, { of, wrt });
  expect([all.status, all.derivatives, all.warnings]).toEqual(["converged", "autodiff", []]);
  expect(Object.keys(all.gradients).length).toBeGreaterThan(4);
  for (const key of Object.keys(all.gradients)) {
    const one = gradient(input, { of, wrt: [key] });
    expectClose(all.gradients[key], one.gradients[key], all.gradientErrors[key] + one.gradientErrors[key]);
  }
}

test("a stiff chain of 100 decays has the derivatives of its exact solution", () => {
  // What reaches the end of a chain by the time t is 1 − Σ cᵢ exp(−kᵢt), with cᵢ = Π kⱼ/(kⱼ − kᵢ).
  const rates = Array.from({ length: 100 }, (_, i) => (i < 3 ? 1 + i : 50 * 1.15 ** i));
  const equations = Object.fromEntries(
    rates.map((_, i) => [`x${i}`, `${i ? `k${i - 1}*x${i - 1}` : ""} - k${i}*x${i}`]),
  );
  const initial = Object.fromEntries(rates.map((_, i) => [`x${i}`, Number(i === 0)]));
  const parameters = Object.fromEntries(rates.map((rate, i) => [`k${i}`, rate]));
  const input = ode(
    { ...equations, end: "k99*x99" },
    { ...initial, end: 0 },
    { parameters, span: [0, 1], atol: 1e-12 },
  );
  const { gradients, gradientErrors, status } = gradient(input, { of: "end", wrt: ["parameters"] });
  expect(status).toBe("converged");
  const term = (i) =>
    rates.reduce((product, k, j) => (j === i ? product : (product * k) / (k - rates[i])), Math.exp(-rates[i]));
  for (const [m, km] of rates.entries()) {
    const logSlope = (i) =>
      i === m
        ? rates.reduce((sum, k, j) => (j === i ? sum : sum + 1 / (k - km)), -1)
        : -rates[i] / (km * (km - rates[i]));
    const exact = -[0, 1, 2].reduce((sum, i) => sum + term(i) * logSlope(i), 0);
    expectClose(gradients[`parameters.k${m}`], exact, gradientErrors[`parameters.k${m}`]);
    expectClose(km * gradients[`parameters.k${m}`], km * exact, 1e-7);
  }
});

const robertson = { parameters: { a: 0.04, b: 1e4, c: 3e7 }, span: [0, 400], maxSteps: 5e4 };
const kinetics = { x: "-a*x + b*y*z", y: "a*x - b*y*z - c*y^2" };

test.each([
  ["a trace species", ode({ ...kinetics, z: "c*y^2" }, { x: 1, y: 0, z: 0 }, robertson), "y"],
  [
    "a constrained variable",
    ode(kinetics, { x: 1, y: 0 }, { ...robertson, constraints: { z: "x + y + z - 25*a" } }),
    "z",
  ],
  [
    "the time of a stop",
    ode(
      { ...kinetics, z: "c*y^2" },
      { x: 1, y: 0, z: 0 },
      { ...robertson, events: [{ when: "x - 20*a", stop: true }] },
    ),
    "time",
  ],
])("the adjoint gives the gradient of %s", (_, input, of) => {
  expectAsForwards(input, of, ["parameters", "initial.x", "span.1"]);
});

test("the adjoint passes a singular mass matrix", () => {
  const input = { ...shipped("transistor-amplifier"), span: [0, 0.004], samples: 2, tolerance: 1e-5 };
  expectAsForwards(input, "y8", ["parameters.alpha", "parameters.r", "parameters.supply", "initial.y3", "initial.y1"]);
});

test("a forcing that is switched off, and so leaves no mark on the steps, still has its gradient", () => {
  const parameters = { a: 0, b: 0, c: 0, d: 0, e: 0 };
  const input = ode({ x: "1 - x + (a + b + c + d + e)*cos(300*t)" }, { x: 1 }, { parameters, span: [0, 10] });
  const exact = (Math.cos(3000) + 300 * Math.sin(3000) - Math.exp(-10)) / 90001;
  expectClose(gradient(input, { of: "x", wrt: ["parameters"] }).gradients["parameters.c"], exact, 1e-8);
});

test.each([
  [{ x: [0, "L"] }, "at(u, p)", {}],
  [{ x: [0, "L"], y: [0, 1] }, "at(u, p, 0.2)", { bottom: "u_y = 0", top: "u_y = 0" }],
])("a PDE on %j has its exact gradients, by the adjoint and forwards", (domain, probe, more) => {
  // u = A exp(−(kπ²/L² + c) t) cos(πx/L).
  const [A, k, L, c, p, t] = [2, 0.7, 1.5, 0.3, 0.4, 0.2];
  const input = {
    ...{ problem: "pde", domain, parameters: { A, k, L, c, p }, span: [0, t], outputs: { probe } },
    ...{ equations: { u: `k*(u_xx${domain.y ? " + u_yy" : ""}) - c*u` }, initial: { u: "A*cos(pi*x/L)" } },
    boundaries: { left: "u_x = 0", right: "u_x = 0", ...more },
  };
  const [wave, tangent] = [Math.PI / L, Math.tan((Math.PI * p) / L)];
  const u = A * Math.exp(-(k * wave ** 2 + c) * t) * Math.cos(wave * p);
  const shares = {
    A: 1 / A,
    k: -t * wave ** 2,
    c: -t,
    p: -wave * tangent,
    L: (2 * k * t * wave ** 2 + wave * p * tangent) / L,
  };
  for (const wrt of [["parameters"], ["parameters.L", "parameters.p"]]) {
    const { gradients, gradientErrors, derivatives } = gradient(input, { of: "probe", wrt });
    expect(derivatives).toBe("autodiff");
    for (const [key, slope] of Object.entries(gradients))
      expectClose(slope, u * shares[key.split(".")[1]], Math.min(1e-6, gradientErrors[key]));
  }
});
