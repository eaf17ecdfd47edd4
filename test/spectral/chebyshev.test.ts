import fc from "fast-check";
import { expect, test } from "vitest";
import { multiplyVector } from "../../src/linalg/matrix.js";
import { dot } from "../../src/linalg/vector.js";
import { chebyshevGrid } from "../../src/spectral/chebyshev.js";
import { between, expectClose, largestDifference } from "../helpers.js";

test("differentiates, integrates and interpolates a polynomial of the full degree exactly", () => {
  fc.assert(
    fc.property(
      fc.integer({ min: 2, max: 40 }),
      between(-1, 0),
      between(0.5, 1),
      between(0, 0.5),
      (count, a, b, point) => {
        const grid = chebyshevGrid(count, [a, b]);
        const values = grid.nodes.map((x) => x ** (count - 1));
        const slopes = grid.nodes.map((x) => (count - 1) * x ** (count - 2));
        expect(largestDifference(multiplyVector(grid.derivative, values), slopes)).toBeLessThan(1e-14 * count ** 2);
        expectClose(dot(grid.weights, values), (b ** count - a ** count) / count, 1e-14);
        const interpolated = multiplyVector(grid.interpolation([point, b]), values);
        expect(largestDifference(interpolated, [point ** (count - 1), b ** (count - 1)])).toBeLessThan(1e-14);
      },
    ),
  );
});

test.each([0, 1, 4, 7])("T%i has that one coefficient", (k) => {
  const grid = chebyshevGrid(8, [-1, 1]);
  const coefficients = grid.coefficients(grid.nodes.map((x) => Math.cos(k * Math.acos(x))));
  expect(
    largestDifference(
      coefficients,
      coefficients.map((_, i) => Number(i === k)),
    ),
  ).toBeLessThan(1e-14);
});

test("refuses a grid of one node, or an empty interval", () => {
  expect(() => chebyshevGrid(1)).toThrow(/at least 2/);
  expect(() => chebyshevGrid(5, [1, 1])).toThrow(/not an interval/);
});
