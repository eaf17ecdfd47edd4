import { readFileSync } from "node:fs";
import { join } from "node:path";
import { defineSystem, gradient, integrate, solve } from "shockfit";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import {
  expectClose,
  expectRelative,
  largestDifference,
  shockfit,
  temporaryFile,
  temporaryFolder,
} from "../helpers.js";

const each = (n, value) => Object.fromEntries(Array.from({ length: n }, (_, i) => [`u${i + 1}`, value(i + 1)]));

/** The heat equation on n nodes, with its right end at 0. */
const rod = (n, left = 0) => each(n, (i) => `k*(${i > 1 ? `u${i - 1}` : left} - 2*u${i} + ${i < n ? `u${i + 1}` : 0})`);

const mode = (n, m, i) => Math.sin((Math.PI * m * i) / (n + 1));
const decay = (n, m) => -4 * Math.sin((Math.PI * m) / (2 * (n + 1))) ** 2;

/** The rod that starts cold with its left end at 1, at kt = τ, and its derivative by τ. */
function heated(n, i, tau) {
  let [value, slope] = [1 - i / (n + 1), 0];
  for (let m = 1; m <= n; m++) {
    const term = (2 * mode(n, m, 1) * mode(n, m, i) * Math.exp(decay(n, m) * tau)) / (n + 1);
    [value, slope] = [value + term / decay(n, m), slope + term];
  }
  return { value, slope };
}

const coldRod = (n, end, left = 1) => ({
  problem: "ode",
  equations: rod(n, left),
  parameters: { k: (n + 1) ** 2 },
  initial: each(n, () => 0),
  span: [0, end],
});

test("a thousand formulas of a rod cool at the exact rate", () => {
  const system = defineSystem({ equations: rod(1000), parameters: { k: 1e6 } });
  const initial = each(1000, (i) => mode(1000, 1, i));
  const { state } = integrate(system, { initial, span: [0, 0.1], rtol: 1e-8, method: "implicit" });
  const exact = Object.values(initial).map((u) => u * Math.exp(1e5 * decay(1000, 1)));
  expect(largestDifference(state, exact)).toBeLessThan(1e-8);
});

test("a cold rod is heated in few steps, within its bars, and so is its gradient", () => {
  const [input, tau] = [coldRod(120, 0.1), 0.1 * 121 ** 2];
  const { status, results, errors, work, gradients, gradientErrors } = gradient(input, {
    of: "u60",
    wrt: ["parameters.k"],
  });
  expect(status).toBe("converged");
  for (let i = 1; i <= 120; i++) expectClose(results[`u${i}`], heated(120, i, tau).value, errors[`u${i}`]);
  expectClose(gradients["parameters.k"], 0.1 * heated(120, 60, tau).slope, gradientErrors["parameters.k"]);
  expect(work.steps).toBeLessThan(8000);
});

test.each([0.05, 5])("values far below the largest keep their relative accuracy, at t = %d", (end) => {
  // Each link of a decay chain holds a term of Poisson's distribution, down to 1e-126.
  const equations = each(50, (i) => `${i > 1 ? `u${i - 1}` : 0} - u${i}`);
  const { status, results, errors } = solve({
    problem: "ode",
    equations,
    initial: each(50, (i) => +(i === 1)),
    span: [0, end],
  });
  expect(status).toBe("converged");
  for (let i = 1, exact = Math.exp(-end); i <= 50; exact *= end / i++) {
    expectClose(results[`u${i}`], exact, errors[`u${i}`] + 1e-14 * exact);
    expectRelative(results[`u${i}`], exact, 1e-6);
  }
});

test("a trace that later explodes is not taken as negligible", () => {
  const equations = { ...each(50, (i) => `${i > 1 ? `u${i - 1}` : 0} - u${i}`), y: "60*y" };
  const initial = { ...each(50, (i) => +(i === 1)), y: 1e-26 };
  const { status, results, errors } = solve({ problem: "ode", equations, initial, span: [0, 1] });
  expect(status).toBe("converged");
  expectClose(results.y, 1e-26 * Math.exp(60), errors.y);
});

test("the round-off of two variables counts in their difference, though they are moved together", () => {
  const equations = each(150, (i) => `-u${i}`);
  const input = { problem: "ode", equations, initial: each(150, () => 1), span: [0, 1] };
  const { errors } = solve({ ...input, outputs: { near: "u1 - u2", far: "u1 - u101" } });
  expect(errors.near).toBeGreaterThan(0);
  expectRelative(errors.far, errors.near, 1e-3);
});

test("switches, sliding and a shared definition work among many formulas", () => {
  // Friction stops v at t = 1, and holds it. The rest relax to their mean, which v drives.
  const mean = `(${Object.keys(each(120, String)).join(" + ")})/120`;
  const { status, results, errors } = solve({
    problem: "ode",
    definitions: { mean },
    equations: { v: "0.5 - 1.5*sign(v)", ...each(120, (i) => `mean - u${i} + v`) },
    initial: { v: 1, ...each(120, (i) => i) },
    span: [0, 2],
  });
  expect(status).toBe("converged");
  expectClose(results.v, 0, 1e-12);
  expectClose(results.u7, 61 + (7 - 60.5) * Math.exp(-2), errors.u7);
});

test("a switch that every formula repeats is crossed once, and one that differs on its own", () => {
  const system = defineSystem({ equations: each(400, (i) => `(t > ${i === 7 ? 0.25 : 0.5} ? ${i} : 0) - u${i}`) });
  const { state, work } = integrate(system, { initial: each(400, () => 0), span: [0, 1], rtol: 1e-10 });
  const exact = state.map((_, k) => (k + 1) * (1 - Math.exp(k === 6 ? -0.75 : -0.5)));
  expect(largestDifference(state, exact)).toBeLessThan(1e-7);
  expect(work.evaluations).toBeLessThan(800);
});

test("the command shows the ends of a long list of results, and writes them all", () => {
  const input = { ...coldRod(300, 1e-5, 0), initial: each(300, (i) => mode(300, 1, i)), outputs: { twice: "2*u150" } };
  const folder = temporaryFolder();
  const { status, stdout } = shockfit("run", temporaryFile(`${stringify(input)}#${" ".repeat(2e6)}`), "--out", folder);
  expect(status).toBe(0);
  expect(stdout).toMatch(/u20 .*\n {2}…\n[\s\S]*twice .*\n261 more results are left out/);
  expect(readFileSync(join(folder, "report.html"), "utf8")).toContain("261 more results");
  expect(Object.keys(JSON.parse(readFileSync(join(folder, "result.json"), "utf8")).results)).toHaveLength(301);
});
