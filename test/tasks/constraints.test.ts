import fc from "fast-check";
import { defineSystem, gradient, integrate, sensitivities, solve, spectrum, stability } from "shockfit";
import { expect, test } from "vitest";
import { massOf } from "../../src/linalg/mass.js";
import { fromDense, multiplySparseTransposed } from "../../src/linalg/sparse.js";
import { between, expectClose, expectRelative, expectWithinBar, ode, shipped } from "../helpers.js";

// With z³ = x, x' = −3k z³ gives z = exp(−kt).
const cube = (more) =>
  ode({ x: "-3*k*z^3" }, { x: 1, z: 5 }, { constraints: { z: "z^3 - x" }, parameters: { k: 0.7 }, ...more });

test.each(["robertson-constrained", "transistor-amplifier"])("%s has its published values within its bars", (name) => {
  const input = shipped(name);
  const values = Object.entries(input.reference.values).map(([key, { value }]) => [key, value]);
  expectWithinBar(solve(input), Object.fromEntries(values), 1e-5);
});

test("a diode's voltage is found from a guess that is 170 e-foldings too high", () => {
  // The source is that for which 0.6 V is the answer.
  const constraints = { v: "(0.6 + 1e-11*expm1(24) - v)/1000 - 1e-14*expm1(v/0.025)" };
  expectWithinBar(solve(ode({ q: "v" }, { q: 0, v: 5 }, { constraints, span: [0, 1] })), { q: 0.6, v: 0.6 }, 1e-6);
});

test("a value far below its guess is found where zero is outside the constraint's domain", () => {
  const result = solve(ode({ y: "-1" }, { y: -30, z: 1 }, { constraints: { z: "log(z) - y" }, span: [0, 10] }));
  expectWithinBar(result, { z: Math.exp(-40) }, 1e-6 * Math.exp(-40));
});

test("a system that starts at zero settles to its steady state", () => {
  const result = solve(ode({ y: "1 - z" }, { y: 0 }, { constraints: { z: "z^3 + z - y" }, span: undefined }));
  expectWithinBar(result, { y: 2, z: 1 }, 1e-9);
  expect(result.warnings).toEqual([]);
});

test("a wrong guess is made consistent before the first row", () => {
  const result = solve(cube({ span: [0, 2], tolerance: 1e-9 }));
  expectWithinBar(result, { x: Math.exp(-4.2), z: Math.exp(-1.4) }, 1e-9);
  result.history.t.forEach((t, i) => {
    expectClose(result.history.z[i], Math.exp(-0.7 * t), 1e-9);
  });
});

test.each([
  ["atan(z) - x/2", 30, Math.tan(0.5)],
  ["1e-12*(exp(z/0.026) - 1) - x", 0, 0.026 * Math.log(1e12 + 1)],
])("%s is solved from a guess at which Newton's method overshoots", (formula, z, exact) => {
  expectWithinBar(
    solve(ode({ x: "0" }, { x: 1, z }, { constraints: { z: formula }, span: [0, 1] })),
    { z: exact },
    1e-6,
  );
});

test("the units of a constraint and its variable do not change the digits", () => {
  fc.assert(
    fc.property(between(-15, 15), between(-15, 15), (a, b) => {
      const parameters = { unit: 10 ** a, factor: 10 ** b };
      const constraints = { z: "factor*(z/unit - sin(t) - x)" };
      const result = solve(ode({ x: "-z/unit" }, { x: 0 }, { constraints, parameters, span: [0, 3] }));
      const x = (Math.cos(3) - Math.sin(3) - Math.exp(-3)) / 2;
      expectWithinBar(result, { x }, 1e-6);
      expectRelative(result.results.z, 10 ** a * (x + Math.sin(3)), 1e-6);
    }),
    { numRuns: 12 },
  );
});

test("an event on a constrained variable has its time, and that time's gradient", () => {
  const input = cube({ span: [0, 9], events: [{ when: "z - 0.5", stop: true }], tolerance: 1e-9 });
  const { time, errors, gradients } = gradient(input, { of: "time", wrt: ["parameters.k", "initial.x", "initial.z"] });
  expectClose(time, Math.LN2 / 0.7, errors.time);
  expectRelative(gradients["parameters.k"], -Math.LN2 / 0.49, 1e-8);
  expectRelative(gradients["initial.x"], 1 / 2.1, 1e-8);
  expectClose(gradients["initial.z"], 0, 1e-12);
});

test("constrained variables follow a jump, and gradients pass it", () => {
  // Each time that z falls to 1/2, x is multiplied by 8, which doubles z.
  const input = cube({ span: [0, 1.5], events: [{ when: "z - 0.5", set: { x: "8*x" } }], tolerance: 1e-9 });
  const result = gradient(input, { of: "z", wrt: ["parameters.k"] });
  expectWithinBar(result, { z: 2 * Math.exp(-1.05) }, 1e-8);
  expectRelative(result.gradients["parameters.k"], -3 * Math.exp(-1.05), 1e-8);
});

test("a constraint may switch", () => {
  const more = { constraints: { z: "z - (t > a ? 2 : x)" }, parameters: { a: 1 }, span: [0, 3], tolerance: 1e-9 };
  const result = gradient(ode({ x: "z" }, { x: 1 }, more), { of: "x", wrt: ["parameters.a"] });
  expectWithinBar(result, { x: Math.E + 4, z: 2 }, 1e-8);
  expectRelative(result.gradients["parameters.a"], Math.E - 2, 1e-7);
});

test("a steady state has the eigenvalue and gradient of the equation that the constraint leaves", () => {
  // z = √x, so x' = a − √x, which rests at a² with the eigenvalue −1/2a.
  const input = ode({ x: "a - z" }, { x: 1, z: 2 }, { constraints: { z: "z^2 - x" }, parameters: { a: 3 } });
  const { results, eigenvalues, stable } = stability(input);
  expect([stable, eigenvalues.length]).toEqual([true, 1]);
  expectRelative(results.x, 9, 1e-12);
  expectRelative(eigenvalues[0].real, -1 / 6, 1e-10);
  expectRelative(gradient(input, { of: "x", wrt: ["parameters.a"] }).gradients["parameters.a"], 6, 1e-10);
});

test("a regular mass matrix gives what its inverse would, from formulas and from a function", () => {
  const mass = [
    [2, 1],
    [1, 1],
  ];
  // M⁻¹q = (v, −w²x).
  const systems = [
    defineSystem({ equations: { x: "2*v - w^2*x", v: "v - w^2*x" }, parameters: { w: 2 }, mass }),
    defineSystem({
      variables: ["x", "v"],
      rate: (_, [x, v], { w }) => [2 * v - w * w * x, v - w * w * x],
      parameters: { w: 2 },
      mass,
    }),
  ];
  for (const system of systems) {
    const { state, stateGradients } = sensitivities(system, { initial: [1, 0], span: [0, 1], rtol: 1e-9, wrt: ["w"] });
    expectClose(state[0], Math.cos(2), 1e-8);
    expectClose(stateGradients.w[0], -Math.sin(2), 1e-6);
    const modes = spectrum(system, [0, 0]);
    expect(modes).toHaveLength(1);
    expectClose(modes[0].imaginary, 2, 1e-6);
  }
});

test("the constraints of a mass matrix span its left null space", () => {
  const entries = fc.array(fc.integer({ min: -3, max: 3 }), { minLength: 36, maxLength: 36 });
  fc.assert(
    fc.property(entries, fc.integer({ min: 0, max: 6 }), (random, rank) => {
      // Unit triangular factors make the rank exact.
      const lower = (i, k) => (i === k ? 1 : i > k ? random[6 * i + k] / 3 : 0);
      const upper = (k, j) => (j === k ? 1 : j > k ? random[6 * k + j] / 7 : 0);
      const sum = (i, j) =>
        Array.from({ length: rank }, (_, k) => lower(i, k) * upper(k, j)).reduce((a, b) => a + b, 0);
      const matrix = fromDense(
        6,
        Float64Array.from(random, (_, at) => sum(Math.floor(at / 6), at % 6)),
      );
      const { constraints, constraintCount } = massOf(matrix);
      expect(constraintCount).toBe(6 - rank);
      const weights = multiplySparseTransposed(constraints, Float64Array.of(1, 2, 3, 5, 7, 11));
      expect(weights.some(Boolean)).toBe(rank < 6);
      for (const entry of multiplySparseTransposed(matrix, weights)) expectClose(entry, 0, 1e-11);
    }),
  );
});

const pendulum = { x: "u", y: "v", u: "-force*x", v: "-force*y - 1" };

test.each([
  [
    ode(pendulum, { x: 1, y: 0, u: 0, v: 0 }, { constraints: { force: "x^2 + y^2 - 1" } }),
    /^constraints: that of force .* index is above 1/,
  ],
  [
    ode({ x: "y + z" }, { x: 1 }, { constraints: { y: "y + z - 1", z: "2*y + 2*z - x" } }),
    /^constraints: these do not fix/,
  ],
  [cube({ method: "explicit" }), /^method: .* Use auto or implicit/],
  [cube({ constraints: { x: "x" } }), /^constraints.x: the name x already/],
  [cube({ mass: [[1, 2]] }), /^mass.0: needs 1 entries/],
  [cube({ mass: { y: 1 } }), /^mass.y: unknown variable/],
])("bad input is refused: %#", (input, message) => {
  expect(() => solve({ span: [0, 1], ...input })).toThrow(message);
});

test("a constraint with no solution, or one that ends, is a failure that says so", () => {
  const system = (z) => defineSystem({ equations: { x: "-1" }, constraints: { z } });
  const run = (z) => integrate(system(z), { initial: { x: 1, z: 1 }, span: [0, 2] });
  expect(run("z^2 + x").message).toMatch(/At t = 0, no values .* meet the constraints/);
  const ended = run("z^2 - x");
  expect(ended.message).toMatch(/a constraint may cease to fix its variable/);
  expectClose(ended.time, 1, 1e-6);
});
