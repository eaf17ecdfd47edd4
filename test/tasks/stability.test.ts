import fc from "fast-check";
import { defineSystem, solve, spectrum, stability, steadyState } from "shockfit";
import { expect, test } from "vitest";
import { between, expectClose, largestDifference, ode } from "../helpers.js";

const distance = (mode, [real, imaginary = 0]) => Math.hypot(mode.real - real, Math.abs(mode.imaginary) - imaginary);

/** The modes of dx/dt = Ax. */
function modesOf(matrix) {
  const rows = matrix.map((row, i) => [`x${i}`, row.map((entry, j) => `(${entry})*x${j}`).join(" + ")]);
  const zero = new Float64Array(matrix.length);
  return spectrum(defineSystem({ equations: Object.fromEntries(rows) }), zero, { count: matrix.length });
}

test.each([1, 1e6, 1e9, 1e-40])("units that differ by %f change no eigenvalue", (k) => {
  const equations = { x: "-x + y/k", y: "k*x - 2*y + z/k", z: "k*y - 3*z" };
  const { stable, eigenvalues, results, errors } = stability(
    ode(equations, { x: 0, y: 0, z: 0 }, { parameters: { k } }),
  );
  const exact = [Math.sqrt(3) - 2, -2, -Math.sqrt(3) - 2];
  expect(stable).toBe(true);
  expect(
    largestDifference(
      eigenvalues.map(({ real }) => real),
      exact,
    ),
  ).toBeLessThan(1e-13);
  expectClose(results.growthRate, exact[0], errors.growthRate);
  expect(errors.growthRate).toBeLessThan(1e-12);
});

test("a matrix on which plain QR shifts cycle is solved", () => {
  const equations = { a: "0", b: "e", c: "d", d: "a + b + e", e: "a + c + e" };
  const modes = spectrum(defineSystem({ equations }), new Float64Array(5));
  const exact = [[(1 + Math.sqrt(5)) / 2], [0], [0, 1], [(1 - Math.sqrt(5)) / 2]];
  expect(modes.length).toBe(exact.length);
  for (const value of exact) expect(Math.min(...modes.map((mode) => distance(mode, value)))).toBeLessThan(1e-14);
});

test("the eigenvalues of matrices of zeros and ones sum to their traces", () => {
  const square = (n) =>
    fc.array(fc.array(fc.constantFrom(0, 0, 1, -1), { minLength: n, maxLength: n }), { minLength: n, maxLength: n });
  fc.assert(
    fc.property(fc.integer({ min: 2, max: 7 }).chain(square), (matrix) => {
      const sum = modesOf(matrix).reduce((total, { real, imaginary }) => total + (imaginary ? 2 : 1) * real, 0);
      expectClose(
        sum,
        matrix.reduce((total, row, i) => total + row[i], 0),
        1e-12,
      );
    }),
    { numRuns: 100 },
  );
});

test("a repeated root, in any units, lies within its error", () => {
  // The companion matrix of (λ + 1)ⁿ. Round-off ε moves its roots by the nth root of ε.
  const binomial = (n, k) => (k === 0 ? 1 : (binomial(n - 1, k - 1) * n) / k);
  fc.assert(
    fc.property(fc.integer({ min: 2, max: 8 }), between(-12, 12), (n, decades) => {
      const entry = (i, j) => (i < n - 1 ? Number(j === i + 1) : -binomial(n, j));
      const matrix = Array.from({ length: n }, (_, i) =>
        Array.from({ length: n }, (_, j) => entry(i, j) * 10 ** (decades * (i - j))),
      );
      for (const mode of modesOf(matrix)) {
        expect(distance(mode, [-1])).toBeLessThanOrEqual(mode.error);
        expect(mode.error).toBeLessThan(100 * Number.EPSILON ** (1 / n));
      }
    }),
    { numRuns: 100 },
  );
});

test("a steady state that the system circles is said to be unstable", () => {
  const equations = { x: "v", v: "(1 - x^2)*v - x" };
  const warning = expect.stringMatching(/unstable.* 0\.5000, and the system does not settle/);
  expect(solve(ode(equations, { x: 2, v: 0 })).warnings).toEqual([warning]);
  expect(steadyState(defineSystem({ equations }), { x: 2, v: 0 }).warnings).toEqual([warning]);
});

test("so is one that it starts on, and a stable one is not", () => {
  expect(solve(ode({ y: "y*(1 - y)" }, { y: 0 })).warnings).toEqual([expect.stringMatching(/unstable/)]);
  expect(solve(ode({ y: "y*(1 - y)" }, { y: 0.1 })).warnings).toEqual([]);
});

test("a chain whose first link starts at rest settles", () => {
  const { results, warnings } = solve(ode({ x: "1 - x", y: "x - y", z: "y - z" }, { x: 1, y: 0, z: 0 }));
  expect([results.z, warnings]).toEqual([expect.closeTo(1, 12), []]);
});

test("equations that use the time have no steady state", () => {
  expect(() => solve(ode({ y: "sin(t) + 1 - y" }, { y: 0 }))).toThrow(/equations: depend on t.*span/);
  expect(() => solve(ode({ y: "f - y" }, { y: 0 }, { definitions: { f: "cos(t)" } }))).toThrow(/span/);
  expect(steadyState(defineSystem({ equations: { y: "t - y" } }), { y: 1 }).warnings).toEqual([
    expect.stringMatching(/depend on t/),
  ]);
});
