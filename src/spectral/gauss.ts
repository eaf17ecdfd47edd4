import { matrixFrom, multiplyVector } from "../linalg/matrix.js";
import type { Basis } from "./basis.js";
import { barycentricInterpolation } from "./chebyshev.js";

/** Legendre's polynomial of a degree, and the one before it. */
function legendre(degree: number, x: number): [number, number] {
  let [value, before] = [1, 0];
  for (let k = 1; k <= degree; k++) [value, before] = [((2 * k - 1) * x * value - (k - 1) * before) / k, value];
  return [value, before];
}

/** Polynomials on the Gauss-Legendre nodes of [0, 1]. Their quadrature is exact to twice their degree, and one more. */
export function gaussBasis(count: number): Basis {
  const slope = (x: number): number => {
    const [value, before] = legendre(count, x);
    return (count * (before - x * value)) / (1 - x * x);
  };
  const roots = new Float64Array(count).map((_, j) => {
    let x = -Math.cos((Math.PI * (j + 0.75)) / (count + 0.5));
    for (let step = 0; step < 6; step++) x -= legendre(count, x)[0] / slope(x);
    return x;
  });
  const nodes = roots.map((x) => (1 + x) / 2);
  const weights = roots.map((x) => 1 / ((1 - x * x) * slope(x) ** 2));
  const barycentric = roots.map((x) => 1 / slope(x));
  const derivative = matrixFrom(count, count, (i, j) =>
    i === j ? 0 : barycentric[j] / barycentric[i] / (nodes[i] - nodes[j]),
  );
  for (const [i, sum] of multiplyVector(derivative, new Float64Array(count).fill(1)).entries())
    derivative.data[i * count + i] = -sum;
  return {
    nodes,
    weights,
    derivative,
    interpolation: (points) => barycentricInterpolation(nodes, barycentric, points),
    coefficient: (values, degree) =>
      (2 * degree + 1) * roots.reduce((sum, x, j) => sum + weights[j] * values[j] * legendre(degree, x)[0], 0),
  };
}
