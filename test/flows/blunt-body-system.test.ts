import { stability } from "shockfit";
import { expect, test } from "vitest";
import { bluntBodyOnGrids } from "../../src/flows/blunt-body/system.js";
import { checkCase } from "../../src/flows/registry.js";
import { LinearSolver } from "../../src/linalg/linear-solver.js";
import { modalLines, modalPreconditioner } from "../../src/linalg/modal-preconditioner.js";
import { multiplySparse, multiplySparseTransposed } from "../../src/linalg/sparse.js";
import { maxNorm } from "../../src/linalg/vector.js";
import { differences, jacobianOf, largestDifference, rateOf, shipped } from "../helpers.js";

const discretise = (name, grid) => bluntBodyOnGrids(checkCase(shipped(name)).spec).discretise(grid);

test.each(["paraboloid", "cylinder-mach-4"])(
  "the Jacobian of the %s agrees with finite differences, far from rest",
  (name) => {
    const body = discretise(name, [8, 6]);
    const { system } = body;
    const state = body.firstGuess().map((value, i) => value + 0.01 * system.scale[i] * Math.sin(i));
    const jacobian = jacobianOf(system, state);
    for (let j = 0; j < system.size; j++) {
      const column = differences((step) => rateOf(system, state.with(j, state[j] + step)), 1e-5 * system.scale[j]);
      const exact = column.map((_, i) => jacobian[i * system.size + j]);
      expect(largestDifference(exact, column)).toBeLessThan(1e-8 * maxNorm(column));
    }
  },
);

test("every eigenvalue of the paraboloid's 17×9 steady state has a negative real part", () => {
  const { eigenvalues } = stability({ ...shipped("paraboloid"), grid: [17, 9] }, { count: 1 });
  expect(eigenvalues[0].real).toBeLessThan(-1);
});

const products = [
  ["solve", multiplySparse],
  ["solveTransposed", multiplySparseTransposed],
];

test.each(products)("a modal band that reaches every mode is the inverse: %s", (method, multiply) => {
  const body = discretise("paraboloid", [9, 6]);
  const jacobian = body.system.linearise(0, body.firstGuess()).jacobian();
  const x = body.firstGuess().map((_, i) => Math.cos(i));
  const b = multiply(jacobian, x);
  modalPreconditioner(jacobian, modalLines(body.system.sites, 8), 8)[method](b);
  expect(largestDifference(b, x)).toBeLessThan(1e-3);
});

test.each([7, 15, 45])("rough factors and GMRES solve to round-off with %i rays", (rays) => {
  const body = discretise("sphere-mach-5", [rays, 7]);
  const jacobian = body.system.linearise(0, body.firstGuess()).jacobian();
  const factors = new LinearSolver(body.system);
  expect(factors.factor(jacobian, 0.5)).toBe(true);
  const x = body.firstGuess().map((_, i) => Math.cos(i));
  for (const [method, multiply] of products) {
    const b = multiply(jacobian, x).map((entry, i) => 0.5 * x[i] - entry);
    expect(largestDifference(factors[method](b, 1e-12), x)).toBeLessThan(1e-9);
  }
});
