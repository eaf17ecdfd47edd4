import { chebyshevGrid, defineFlow, defineSystem, gradient, optimize, solve, stability } from "shockfit";
import { expect, test } from "vitest";
import { expectClose, expectRelative } from "./helpers.js";

// A fin: u″ = m² u, held at 1 at x = 0 and at 0 at x = 1. It is written as formulas, so its derivatives are exact.
const fin = defineFlow({
  name: "fin",
  keys: { m: { above: 0, to: 50 } },
  coarsest: [6],
  discretise({ m }, [count]) {
    const grid = chebyshevGrid(count);
    const inner = grid.nodes.subarray(1, -1);
    const names = ["1", ...Array.from(inner, (_, i) => `u${i}`)];
    const columns = names.map((_, j) => grid.differentiate(grid.nodes.map((__, k) => Number(k === j))));
    const sum = (weightOf) => names.map((name, j) => `(${weightOf(columns[j])})*${name}`).join(" + ");
    const equations = names
      .slice(1)
      .map((name, i) => [name, `${sum((column) => grid.differentiate(column)[i + 1])} - m^2*${name}`]);
    const outputs = { heat: `-(${sum((column) => column[0])})` };
    return {
      system: defineSystem({ equations: Object.fromEntries(equations), parameters: { m }, outputs }),
      firstGuess: () => inner.map((x) => 1 - x),
      adopt: ([before], u) => inner.map((x) => chebyshevGrid(before).interpolate([1, ...u, 0], x)),
      roughness: (u) => [Math.hypot(...grid.coefficients([1, ...u, 0]).subarray(-2))],
    };
  },
});

test("a flow defined from outside is solved within its error bar", () => {
  const { status, results, errors } = solve(fin({ m: 3, tolerance: 1e-9 }));
  expect([status, Object.keys(results)]).toEqual(["converged", ["heat"]]);
  expectClose(results.heat, 3 / Math.tanh(3), errors.heat);
  expect(errors.heat).toBeLessThan(4e-9);
});

test("and has gradients, an optimum and a spectrum", () => {
  const { gradients } = gradient(fin({ m: 2 }), { of: "heat", wrt: ["m"] });
  expectRelative(gradients.m, 1 / Math.tanh(2) - 2 / Math.sinh(2) ** 2, 1e-6);
  const search = { minimize: "heat", vary: { m: [0.5, 3] }, constraints: [`heat >= ${2 / Math.tanh(2)}`] };
  expectRelative(optimize(fin({ m: 1 }), search).optimum.m, 2, 1e-4);
  expectRelative(stability(fin({ m: 2 }), { count: 1 }).eigenvalues[0].real, -4 - Math.PI ** 2, 1e-5);
});

test("its keys are checked, and it cannot take a built-in name", () => {
  expect(() => solve(fin({ m: 60 }))).toThrow("m: got 60. Give a number above 0 up to 50.");
  expect(() => solve(fin({ m: 1, n: 2 }))).toThrow(/n: unknown key/);
  expect(() => defineFlow({ name: "cone", keys: {}, coarsest: [] })).toThrow(/built in/);
});
