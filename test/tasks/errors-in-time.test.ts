import { defineSystem, integrate, solve } from "shockfit";
import { expect, test } from "vitest";
import { inUnits, randomOdes } from "../../scripts/studies/random-odes.js";
import { runTrial } from "../../scripts/studies/trials.js";
import { expectClose, expectRelative, expectWithinBar, ode } from "../helpers.js";

const methods = ["auto", "explicit", "implicit", "extrapolation"];

test.each(methods)("a variable that dips by 36 decades grows back: %s", (method) => {
  expectWithinBar(solve(ode({ y: "(t - 13)*y" }, { y: 1 }, { span: [0, 26], method })), { y: 1 }, 1e-6);
});

test("a dip that float64 cannot hold is not called converged", () => {
  const offset = solve(ode({ y: "(t - 13)*(y - 1)" }, { y: 2 }, { span: [0, 26] }));
  expect(offset.status).toBe("inaccurate");
  expect(offset.message).toMatch(/a variable of its own/);
});

test("an atol that hides a dip shows in the error", () => {
  const { status, message } = solve(ode({ y: "(t - 13)*y" }, { y: 1 }, { span: [0, 26], atol: 1e-12 }));
  expect([status, message]).toEqual(["inaccurate", expect.stringMatching(/remove atol/)]);
});

test.each([1e-16, 1, 1e16])("a forced oscillator that starts at rest has its digits in units of %f", (unit) => {
  const result = solve(ode({ x: "v", v: `-x + ${unit}*cos(3*t)` }, { x: 0, v: 0 }, { span: [0, 200] }));
  expectWithinBar(result, { x: (unit * (Math.cos(200) - Math.cos(600))) / 8 }, 1e-6 * unit);
});

test("a change of units by powers of two changes no digit", () => {
  const pendulum = { equations: { x: "v", v: "sin(s) - sin(x)" }, initial: { x: 0, v: 0 }, end: 10, exact: {} };
  const [small, large] = [2 ** -60, 2 ** 60].map((unit) => solve(inUnits(pendulum, () => unit).input).results.x / unit);
  expectRelative(small, large, 1e-9);
});

test("the time at which a run stops has an error bar", () => {
  const result = solve(ode({ y: "-y" }, { y: 1 }, { span: [0, 1000], events: [{ when: "y - 1e-20", stop: true }] }));
  expectWithinBar(result, { time: Math.log(1e20) }, 1e-6);
});

test("a trace species needs no atol: problem E5 of Enright, Hull and Lindberg", () => {
  const { status, results } = solve(
    ode(
      { a: "-A*a - B*a*c", b: "A*a - M*b*c", c: "A*a - B*a*c - M*b*c + C*d", d: "B*a*c - C*d" },
      { a: 1.76e-3, b: 0, c: 0, d: 0 },
      { parameters: { A: 7.89e-10, B: 1.1e7, C: 1.13e3, M: 1.13e9 }, span: [0, 1e13] },
    ),
  );
  expect(status).toBe("converged");
  expectRelative(results.b, 8.86e-23, 0.01);
});

test.each(["implicit", "auto"])("a stiff history is as good between steps as at their ends: %s", (method) => {
  const input = ode({ y: "-1e8*(y - sin(t)) + cos(t)" }, { y: 0 }, { span: [0, 200], rtol: 1e-6, method });
  const { history } = solve(input);
  for (const [k, t] of history.t.entries()) expectClose(history.y[k], Math.sin(t), 2e-6);
  const { events } = solve({ ...input, events: [{ when: "y - 0.5", direction: "rising" }] });
  expect(events.length).toBe(32);
  for (const [k, { time }] of events.entries()) expectClose(time, Math.PI / 6 + 2 * Math.PI * k, 4e-6);
});

test.each([{}, { rtol: 1e-8 }])("the checking runs are not charged for their shorter steps: %o", (more) => {
  const input = ode({ y: "-y" }, { y: 1 }, { span: [0, 1], maxStep: 1e-3, maxSteps: 1100, ...more });
  expectWithinBar(solve(input), { y: Math.exp(-1) }, 1e-6);
});

test.each([
  ["1/(t - 1)", 1],
  ["1/(t - 1)^2", 1],
  ["tan(t)", Math.PI / 2],
])("the pole of %s is not passed as converged, however loose the tolerance", (y, pole) => {
  const { status, message } = solve(ode({ y }, { y: 0 }, { span: [0, 3], tolerance: 0.1 }));
  expect(status).not.toBe("converged");
  expectClose(Number(/At t = ([\d.]+)/.exec(message)[1]), pole, 1e-8);
});

test("a singularity that can be integrated is", () => {
  expectWithinBar(solve(ode({ y: "1/sqrt(abs(t - 1))" }, { y: 0 }, { span: [0, 2] })), { y: 4 }, 4e-6);
});

test("the library holds formulas to rtol alone if atol is zero, and asks functions for a scale", () => {
  const options = { initial: { y: 0 }, span: [0, 2], rtol: 1e-9, atol: 0 };
  expectRelative(integrate(defineSystem({ equations: { y: "1e-30*t^3" } }), options).state[0], 4e-30, 1e-9);
  expect(() => integrate(defineSystem({ variables: ["y"], rate: (t) => [t] }), options)).toThrow(/atol/);
});

test.each([1e-1, 1e-3, 1e-6])("a pulse of width %f is not stepped over", (width) => {
  const result = solve(ode({ y: `exp(-((t - 37)/${width})^2)` }, { y: 0 }, { span: [0, 100] }));
  expectWithinBar(result, { y: width * Math.sqrt(Math.PI) }, 1e-6 * width);
});

test.each([0, -1, 1e3])("bounces on a floor at %f accumulate, and the message says when", (floor) => {
  const events = [{ when: `h - (${floor})`, direction: "falling", set: { v: "-0.5*v" } }];
  const { status, message } = solve(ode({ h: "v", v: "-9.81" }, { h: floor + 1, v: 0 }, { span: [0, 3], events }));
  expect(status).toBe("failed");
  expectClose(Number(/accumulate at t = (\d+\.\d+)/.exec(message)[1]), 3 * Math.sqrt(2 / 9.81), 1e-8);
});

test("an event whose condition is zero at the start does not fire there, and the result says so", () => {
  const events = [{ name: "up", when: "y", direction: "rising", stop: true }];
  const { time, warnings } = solve(ode({ y: "1" }, { y: 0 }, { span: [0, 3], events }));
  expect([time, warnings]).toEqual([3, [expect.stringMatching(/"up".*start/)]]);
});

test("an event whose condition is not a number fails by name and time", () => {
  const events = [{ name: "dry", when: "sqrt(y) + 1", stop: true }];
  const { status, message, time } = solve(ode({ y: "-1" }, { y: 1 }, { span: [0, 3], events }));
  expect([status, message]).toEqual(["failed", expect.stringMatching(/At t = .*"dry" is not a number/)]);
  expectClose(time, 1, 1e-9);
});

test("a sample of the ODEs with exact solutions converges within its bars", () => {
  const trials = randomOdes(120, 20).map((trial) => ({ family: trial.family, ...runTrial(trial) }));
  expect(trials.filter(({ status }) => status !== "converged").length).toBeLessThanOrEqual(1);
  expect(trials.filter(({ status, bars }) => status === "converged" && !(bars <= 1))).toEqual([]);
});
