import fc from "fast-check";
import { expect, test } from "vitest";
import { seededRandom } from "../../scripts/studies/random-cases.js";
import { Lu } from "../../src/linalg/lu.js";
import { matrixFrom, multiply, multiplyVector, transpose } from "../../src/linalg/matrix.js";
import { maxNorm } from "../../src/linalg/vector.js";
import { largestDifference } from "../helpers.js";

function randomMatrix(rows, columns, seed) {
  const random = seededRandom(seed);
  return matrixFrom(rows, columns, () => random() - 0.5);
}

function expectSolves(a) {
  const lu = new Lu(a.rows);
  lu.matrix.set(a.data);
  expectInverts(lu, a, 2e-15);
}

function expectInverts(lu, a, precision) {
  expect(lu.factor()).toBe(true);
  const b = randomMatrix(a.rows, 1, 1).data;
  for (const [method, matrix] of [
    ["solve", a],
    ["solveTransposed", transpose(a)],
  ]) {
    const x = b.slice();
    lu[method](x);
    expect(largestDifference(multiplyVector(matrix, x), b)).toBeLessThan(precision * a.rows * maxNorm(x));
  }
}

test("plain and transposed solves are backward stable at any size", () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 150 }), fc.nat(), (n, seed) => expectSolves(randomMatrix(n, n, seed))),
  );
});

test.each([1, 2, 16, 17, 257, 701])("size %i, at the edges of the blocking", (n) =>
  expectSolves(randomMatrix(n, n, n)),
);

test("pivots past a zero diagonal", () => {
  expectSolves(matrixFrom(50, 50, (i, j) => ((i + 7) % 50 === j ? i + 1 : 0)));
});

test.each([0, Number.NaN, Infinity])("refuses a matrix with a column of %f", (bad) => {
  const lu = new Lu(40);
  lu.matrix.set(randomMatrix(40, 40, 3).data.map((entry, k) => (k % 40 === 29 ? bad : entry)));
  expect(lu.factor()).toBe(false);
});

test("factorisations that share memory do not disturb each other", () => {
  const all = Array.from({ length: 300 }, (_, k) => {
    const lu = new Lu(30);
    lu.matrix.set(matrixFrom(30, 30, (i, j) => (i === j ? k + 1 : 0)).data);
    lu.factor();
    return lu;
  });
  all.forEach((lu, k) => {
    const b = new Float64Array(30).fill(k + 1);
    lu.solve(b);
    expect(largestDifference(b, new Array(30).fill(1))).toBeLessThan(1e-15);
  });
});

test("the SIMD product equals the plain sum for any shape", () => {
  const size = fc.integer({ min: 1, max: 70 });
  fc.assert(
    fc.property(size, fc.integer({ min: 1, max: 300 }), size, (rows, inner, columns) => {
      const [a, b] = [randomMatrix(rows, inner, 1), randomMatrix(inner, columns, 2)];
      const plain = matrixFrom(rows, columns, (i, j) => {
        let sum = 0;
        for (let k = 0; k < inner; k++) sum += a.data[i * inner + k] * b.data[k * columns + j];
        return sum;
      });
      expect(largestDifference(multiply(a, b).data, plain.data)).toBeLessThan(1e-13);
    }),
  );
});

test("banded and single-precision factors solve to their own precision", () => {
  const options = fc.record({ band: fc.integer({ min: 0, max: 130 }), precision: fc.constantFrom("single", "double") });
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 600 }), options, (n, { band, precision }) => {
      const random = seededRandom(n);
      // A narrow random band is singular to round-off unless its diagonal has some weight.
      const a = matrixFrom(n, n, (i, j) => (Math.abs(i - j) > band ? 0 : random() - (i === j ? 1 : 0.5)));
      const lu = new Lu(n, { band, precision });
      a.data.forEach((entry, k) => {
        if (entry !== 0) lu.matrix[Math.floor(k / n) * lu.stride + (k % n)] = entry;
      });
      expectInverts(lu, a, precision === "single" ? 1e-6 : 2e-15);
    }),
    { numRuns: 60, examples: [[600, { band: 40, precision: "double" }]] },
  );
});
