import { describe, expect, test } from "vitest";
import { multiplyVector } from "../../src/linalg/matrix.js";
import { gaussBasis } from "../../src/spectral/gauss.js";
import { largestDifference } from "../helpers.js";

test("three Gauss nodes and their weights are the tabulated ones", () => {
  const { nodes, weights } = gaussBasis(3);
  expect(largestDifference(nodes, [0.5 - Math.sqrt(0.15), 0.5, 0.5 + Math.sqrt(0.15)])).toBeLessThan(1e-15);
  expect(largestDifference(weights, [5 / 18, 8 / 18, 5 / 18])).toBeLessThan(1e-15);
});

describe.each([1, 2, 5, 16])("%i Gauss nodes", (count) => {
  const { nodes, weights, derivative, interpolation } = gaussBasis(count);

  test("integrate every power below twice their number", () => {
    for (let power = 0; power < 2 * count; power++)
      expect(weights.reduce((sum, weight, j) => sum + weight * nodes[j] ** power, 0)).toBeCloseTo(1 / (power + 1), 14);
  });

  test("differentiate a polynomial of their degree, and extrapolate it to both ends", () => {
    const degree = count - 1;
    const values = nodes.map((x) => ((1 + x) / 2) ** degree);
    const slopes = nodes.map((x) => (degree / 2) * ((1 + x) / 2) ** (degree - 1));
    expect(largestDifference(multiplyVector(derivative, values), slopes)).toBeLessThan(1e-12);
    expect(largestDifference(multiplyVector(interpolation([0, 1]), values), [0.5 ** degree, 1])).toBeLessThan(1e-13);
  });
});

test("the coefficients are those of Legendre's polynomials", () => {
  const { nodes, coefficient } = gaussBasis(5);
  // z³ = (3 P₁ + 2 P₃)/5, where z = 2x − 1.
  const values = nodes.map((x) => (2 * x - 1) ** 3);
  const found = [0, 1, 2, 3, 4].map((degree) => coefficient(values, degree));
  expect(largestDifference(found, [0, 0.6, 0, 0.4, 0])).toBeLessThan(1e-14);
});
