import { solve, stability } from "shockfit";
import { expect, test } from "vitest";
import { expectClose, expectRelative, ode } from "../helpers.js";

const decay = { problem: "ode", equations: { y: "-k*y" }, parameters: { k: 2 }, initial: { y: 1 }, span: [0, 1] };

test.each([1e-3, 1e-6, 1e-11])("a tolerance of %f is met over the whole run, not just in each step", (tolerance) => {
  const input = { problem: "ode", equations: { x: "v", v: "-x" }, initial: { x: 1, v: 0 }, span: [0, 300], tolerance };
  const { status, results, errors } = solve(input);
  expect(status).toBe("converged");
  expectClose(results.x, Math.cos(300), errors.x);
  expect(errors.x).toBeLessThanOrEqual(tolerance);
});

test("variables of any size get their digits", () => {
  expectRelative(solve({ ...decay, initial: { y: 1e-20 } }).results.y, 1e-20 * Math.exp(-2), 1e-6);
});

test("a chaotic run that has lost all its digits is not called converged", () => {
  const equations = { x: "10*(y - x)", y: "x*(28 - z) - y", z: "x*y - 8/3*z" };
  expect(solve({ problem: "ode", equations, initial: { x: 1, y: 1, z: 1 }, span: [0, 100], rtol: 1e-6 }).status).toBe(
    "inaccurate",
  );
});

test("a blow-up gives no results, only the last good point", () => {
  const { status, results, time, lastGood } = solve({ ...decay, equations: { y: "y^2" }, span: [0, 2] });
  expect([status, results]).toEqual(["failed", {}]);
  expectClose(time, 1, 1e-6);
  expect(lastGood.y).toBeGreaterThan(1e9);
});

test("outputs, chosen times and a stopping event", () => {
  const result = solve({
    ...decay,
    outputs: { square: "y^2" },
    times: [0.1, 0.9],
    events: [{ when: "y - 0.5", stop: true }],
  });
  expectClose(result.time, Math.LN2 / 2, 1e-7);
  expect(Object.keys(result.results)).toEqual(["y", "square"]);
  expect(result.history.t).toEqual([0.1]);
  expectClose(result.history.square[0], Math.exp(-0.4), 1e-7);
});

test("the spectrum finds a tone between its bins, and a harmonic a millionth of its size", () => {
  const outputs = { signal: "3 + sin(2*pi*7.3*t) + 1e-6*cos(2*pi*21.9*t)" };
  const { results, errors } = solve({ ...decay, outputs, span: [0, 4], samples: 801, spectrum: { of: "signal" } });
  expectClose(results.frequency, 7.3, errors.frequency);
  expect(errors.frequency).toBeLessThan(1e-4);
  expectClose(results.harmonic1, 1, 1e-8);
  expectClose(results.harmonic3, 1e-6, 1e-9);
});

test("without a span the steady state is found, and its stability", () => {
  const { results, eigenvalues, stable } = stability({
    problem: "ode",
    equations: { y: "4 - y^2" },
    initial: { y: 1 },
  });
  expectClose(results.y, 2, 1e-12);
  expectClose(eigenvalues[0].real, -4, 1e-12);
  expect(stable).toBe(true);
});

test.each([
  [{ equations: { y: "-kk*y" } }, /equations.y: unknown name "kk" at column 2.*Did you mean "k"/],
  [{ equations: { y: "z", z: "1" } }, /initial.z: is missing/],
  [{ equations: { t: "1" } }, /equations.t: the name t already stands/],
  [{ equations: { "=cmd": "1" } }, /is not a usable name/],
  [{ equations: { y: "process.exit(0)" } }, /equations.y: /],
  [{ equations: {} }, /equations: has none/],
  [{ parameters: { y: 1 } }, /parameters.y: the name y already stands/],
  [{ definitions: { a: "b", b: "1" } }, /definitions.a: unknown name "b"/],
  [{ rtol: 1e-17 }, /rtol: got 1e-17/],
  [{ atol: { y: -1 } }, /atol.y: got -1/],
  [{ atol: { z: 1 } }, /atol.z: unknown variable/],
  [{ events: [{ when: "y", set: { z: 1 } }] }, /events.0.set.z: unknown variable/],
  [{ spectrum: { of: "z" } }, /spectrum.of: unknown output/],
  [{ span: undefined, rtol: 1e-8 }, /rtol: applies only to a run in time/],
])("refuses %o", (change, message) => {
  expect(() => solve({ ...decay, ...change })).toThrow(message);
});

test("the steady state is the one that the system comes to", () => {
  expectClose(solve(ode({ y: "y*(1 - y)" }, { y: 0.1 })).results.y, 1, 1e-12);
  expectClose(solve(ode({ x: "1 - x", y: "1e-13*(5 - y)" }, { x: 0, y: 1 })).results.y, 5, 1e-10);
  // An epidemic ends where ln(s/s₀) = 3(s − 1).
  const { status, results, errors } = solve(ode({ s: "-3*s*i", i: "3*s*i - i", r: "i" }, { s: 0.99, i: 0.01, r: 0 }));
  expect(status).toBe("converged");
  expectClose(Math.log(results.s / 0.99), 3 * (results.s - 1), 14 * errors.s);
  expect(results.s).toBeLessThan(0.1);
});

test("a system with no rest fails, and one that circles gives its unstable centre", () => {
  expect(solve(ode({ y: "exp(-y)" }, { y: 0 })).status).toBe("failed");
  expect(stability(ode({ x: "v", v: "(1 - x^2)*v - x" }, { x: 2, v: 0 }))).toMatchObject({
    status: "converged",
    stable: false,
  });
});

test.each([
  ode({ x: "1 - x^2", y: "2 - y^2" }, { x: 0.5, y: 1 }, { outputs: { zero: "y^2 - 2*x" } }),
  ode({ x: "v", v: "-x" }, { x: 1, v: 0 }, { span: [0, 10], outputs: { drift: "x^2 + v^2 - 1" } }),
  ode({ y: "cos(t)" }, { y: 0 }, { span: [0, 2 * Math.PI], times: [0] }),
  ode({ y: "1" }, { y: -1 }, { span: [0, 2], outputs: { root: "sqrt(y)" } }),
  ode({ constructor: "-constructor" }, { constructor: 1 }, { span: [0, 1] }),
])("a result that is zero, partly undefined or oddly named does not spoil the status: %#", (input) => {
  expect(solve(input).status).toBe("converged");
});

test("a smooth pulse is not stepped over", () => {
  expectClose(
    solve(ode({ y: "exp(-(t - 50)^2)" }, { y: 1 }, { span: [0, 100] })).results.y,
    1 + Math.sqrt(Math.PI),
    1e-6,
  );
});

test("an aliased spectrum and a comparison for an event are caught", () => {
  expect(
    solve(ode({ x: "v", v: "-1600*x" }, { x: 1, v: 0 }, { span: [0, 20], spectrum: { of: "x" } })).message,
  ).toMatch(/alias/);
  expect(() => solve({ ...decay, events: [{ when: "y < 0.5" }] })).toThrow(/events.0.when: is a comparison/);
});
