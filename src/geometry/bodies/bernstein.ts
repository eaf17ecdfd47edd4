import { type Matrix, matrixFrom } from "../../linalg/matrix.js";

/** All the Bernstein polynomials of degree n at s, or their derivatives of some order. */
function bernstein(n: number, s: number, order: number): Float64Array {
  const values = new Float64Array(n + 1);
  if (order > n) return values;
  if (order > 0) {
    const lower = bernstein(n - 1, s, order - 1);
    for (let k = 0; k <= n; k++) values[k] = n * ((k > 0 ? lower[k - 1] : 0) - (k < n ? lower[k] : 0));
    return values;
  }
  for (let k = 0, term = 1; k <= n; term *= (s * (n - k)) / ++k) values[k] = term;
  for (let k = n, power = 1; k >= 0; k--, power *= 1 - s) values[k] *= power;
  return values;
}

/** The matrices that take the weights of a Bernstein polynomial in xi² to its value and first two derivatives in xi. */
export function evenBernstein(degree: number, xi: ArrayLike<number>): Matrix[] {
  const [value, first, second] = [0, 1, 2].map((order) => Array.from(xi, (x) => bernstein(degree, x * x, order)));
  return [
    matrixFrom(xi.length, degree + 1, (i, k) => value[i][k]),
    matrixFrom(xi.length, degree + 1, (i, k) => 2 * xi[i] * first[i][k]),
    matrixFrom(xi.length, degree + 1, (i, k) => 2 * first[i][k] + 4 * xi[i] ** 2 * second[i][k]),
  ];
}
