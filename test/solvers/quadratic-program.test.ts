import fc from "fast-check";
import { Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { seededRandom } from "../../scripts/studies/random-cases.js";
import { dot } from "../../src/linalg/vector.js";
import { solveQuadraticProgram } from "../../src/solvers/optimize/quadratic-program.js";
import { expectClose } from "../helpers.js";

test("the solution meets the Karush-Kuhn-Tucker conditions", () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 8 }), fc.integer({ min: 1, max: 16 }), fc.nat(), (n, count, seed) => {
      const random = seededRandom(seed);
      const vector = () => Array.from({ length: n }, () => 2 * random() - 1);
      const root = new Matrix(vector().map(vector));
      const hessian = root.transpose().mmul(root).add(Matrix.eye(n).mul(0.01)).to2DArray();
      const [gradient, inside] = [vector(), vector()];
      const inequalities = Array.from({ length: count }, vector).map((normal) => ({
        normal,
        least: dot(normal, inside) - 0.3 * random(),
      }));
      const { step, multipliers } = solveQuadraticProgram(hessian, gradient, inequalities);
      for (const [k, { normal, least }] of inequalities.entries())
        expectClose(Math.min(multipliers[k], dot(normal, step) - least), 0, 1e-8);
      for (const [j, row] of hessian.entries()) {
        expectClose(
          dot(row, step) + gradient[j],
          dot(
            multipliers,
            inequalities.map(({ normal }) => normal[j]),
          ),
          1e-8,
        );
      }
    }),
  );
});

test("inequalities that contradict each other have no solution", () => {
  expect(
    solveQuadraticProgram(
      Matrix.eye(2),
      [1, 0],
      [
        { normal: [1, 1], least: 1 },
        { normal: [-1, -1], least: 0 },
      ],
    ),
  ).toBeUndefined();
});
