import { type Complex, distance } from "../linalg/eigenvalues.js";
import { type ComplexVector, eigenvector, lengthOf } from "../linalg/eigenvector.js";
import { type Matrix, matrixFrom, multiply, multiplyVector, orthonormalise, transpose } from "../linalg/matrix.js";
import { dot, maxNorm } from "../linalg/vector.js";
import { convergedEigenvalues, type Eigenvalue } from "./eigenvalue-errors.js";

export interface Eigenpair extends Eigenvalue {
  readonly vector: ComplexVector;
}

interface RitzPair extends Complex {
  readonly vector: ComplexVector;
  readonly residual: number;
}

const MOST_ROUNDS = 100;
const PASSES_PER_ROUND = 4;

/** ‖Av − λv‖/‖v‖. */
export function residualOf(matrix: Matrix, { real, imaginary }: Complex, vector: ComplexVector): number {
  const { real: u, imaginary: v } = vector;
  const miss = {
    real: multiplyVector(matrix, u).map((value, i) => value - real * u[i] + imaginary * v[i]),
    imaginary: multiplyVector(matrix, v).map((value, i) => value - real * v[i] - imaginary * u[i]),
  };
  return lengthOf(miss) / lengthOf(vector);
}

/**
 * The rightmost eigenvalues of a large matrix A, by subspace iteration on exp(AT) with `width` vectors. Its largest
 * eigenvalues are A's rightmost whatever their frequency; shift-and-invert would miss a fast instability. T doubles,
 * by squaring, for as long as the wanted modes stay clear of round-off. The left eigenvectors are found alongside,
 * since the error of an eigenvalue is its residual over the cosine between its two vectors (Wilkinson, 1965, §2.9).
 */
export function rightmostEigenpairs(matrix: Matrix, count: number, width: number, entryError: number): Eigenpair[] {
  const { rows: size, data } = matrix;
  const sums = Float64Array.from({ length: size }, (_, i) =>
    data.subarray(i * size, (i + 1) * size).reduce((sum, entry) => sum + Math.abs(entry), 0),
  );
  const norm = maxNorm(sums) || 1;
  // Vectors are rows, so the transpose of the exponential is what is kept.
  const step = matrixFrom(size, size, (i, j) => data[j * size + i] / (2 * norm));
  let propagator = [4, 3, 2, 1].reduce((sum, k) => {
    const term = k === 4 ? step : multiply(step, sum);
    return matrixFrom(size, size, (i, j) => term.data[i * size + j] / k + Number(i === j));
  }, step);
  let basis = matrixFrom(width, size, (i, j) => Math.sin((i + 1) * (j + 1) ** 1.5));
  let leftBasis = basis;
  let pairs: RitzPair[] = [];
  for (let round = 0; round < MOST_ROUNDS; round++) {
    let lengths: number[] = [];
    for (let pass = 0; pass < PASSES_PER_ROUND; pass++) {
      [basis, leftBasis] = [multiply(basis, propagator), transpose(multiply(propagator, transpose(leftBasis)))];
      lengths = orthonormalise(basis);
      orthonormalise(leftBasis);
    }
    pairs = ritzPairs(matrix, propagator, basis, count);
    if (pairs.every((pair) => pair.residual <= 1e-8 * Math.hypot(pair.real, pair.imaginary) + 1e-11 * norm)) break;
    if (lengths[2 * count] < 1e-2 * lengths[0]) continue;
    const squared = multiply(propagator, propagator).data;
    const largest = maxNorm(squared);
    propagator = { ...propagator, data: squared.map((entry) => entry / largest) };
  }
  const lefts = ritzPairs(transpose(matrix), transpose(propagator), leftBasis, count + 4);
  return pairs.map(({ residual, ...pair }) => {
    // Only the left vectors of its own eigenvalue, which may be repeated, are not orthogonal to it.
    const nearest = Math.min(...lefts.map((left) => distance(left, pair)));
    const own = lefts.filter((left) => distance(left, pair) <= 2 * nearest + residual + left.residual);
    const cosine = Math.max(...own.map((left) => cosineBetween(left.vector, pair.vector)));
    return { ...pair, error: Math.min(2 * norm, nearest + (residual + entryError * norm) / cosine) };
  });
}

/** |yᵀx|/‖y‖‖x‖. */
function cosineBetween(y: ComplexVector, x: ComplexVector): number {
  const [real, imaginary] = [
    dot(y.real, x.real) - dot(y.imaginary, x.imaginary),
    dot(y.real, x.imaginary) + dot(y.imaginary, x.real),
  ];
  return Math.hypot(real, imaginary) / (lengthOf(x) * lengthOf(y));
}

/** The propagator's leading vectors within a basis, each with the matrix's Rayleigh quotient. */
function ritzPairs(matrix: Matrix, propagator: Matrix, basis: Matrix, count: number): RitzPair[] {
  const projected = multiply(basis, transpose(multiply(basis, propagator)));
  const expand = (data: Float64Array): Float64Array => multiply({ rows: 1, columns: basis.rows, data }, basis).data;
  return convergedEigenvalues(projected)
    .filter(({ imaginary }) => imaginary >= 0)
    .sort((a, b) => Math.hypot(b.real, b.imaginary) - Math.hypot(a.real, a.imaginary))
    .slice(0, count)
    .map((value, k) => {
      const within = eigenvector(projected, value, k);
      const [u, v] = [expand(within.real), expand(within.imaginary)];
      const [au, av] = [multiplyVector(matrix, u), multiplyVector(matrix, v)];
      const squared = dot(u, u) + dot(v, v);
      const turn = (dot(u, av) - dot(v, au)) / squared;
      const quotient = { real: (dot(u, au) + dot(v, av)) / squared, imaginary: Math.abs(turn) };
      const vector = { real: u, imaginary: turn < 0 ? v.map((entry) => -entry) : v };
      return { ...quotient, vector, residual: residualOf(matrix, quotient, vector) };
    });
}
