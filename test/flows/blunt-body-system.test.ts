import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { bluntBodyOnGrids } from "../../src/flows/blunt-body/discretisation.js";
import { checkCase } from "../../src/flows/registry.js";
import { maxNorm } from "../../src/linalg/vector.js";
import { solveSteady } from "../../src/solvers/steady.js";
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
  const body = discretise("paraboloid", [17, 9]);
  const { size } = body.system;
  const { status, state } = solveSteady(body.system, body.firstGuess());
  expect(status).toBe("converged");
  const { realEigenvalues } = new EigenvalueDecomposition(
    Matrix.from1DArray(size, size, jacobianOf(body.system, state)),
  );
  expect(Math.max(...realEigenvalues)).toBeLessThan(-1);
});
