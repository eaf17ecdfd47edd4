import { describe, expect, test } from "vitest";
import { LinearSolver } from "../../src/linalg/linear-solver.js";
import { fromRows } from "../../src/linalg/sparse.js";
import { analyse } from "../../src/linalg/sparse-analysis.js";
import { generator, grid, matrixOn, patterns, range, shuffled } from "./patterns.js";

const ones = (length) => new Float64Array(length).fill(1);
const identity = (size) => fromRows(range(size).map((i) => [[i, 1]]));

/** The largest residual of (αM − J) x = b, over the magnitudes of its row with every unknown at the largest's size. */
function backwardError({ jacobian, mass = identity(jacobian.size), shift, scale }, method, x, b) {
  const n = jacobian.size;
  const isTransposed = method === "solveTransposed";
  const [residual, sums] = [Float64Array.from({ length: 2 * n }, (_, i) => b[i] ?? 0), new Float64Array(n)];
  const units = isTransposed ? scale.map((unit) => 1 / unit) : scale;
  for (const [matrix, real, imaginary] of [
    [jacobian, -1, 0],
    [mass, shift.real, isTransposed ? -shift.imaginary : shift.imaginary],
  ]) {
    for (const row of range(n)) {
      for (let k = matrix.starts[row]; k < matrix.ends[row]; k++) {
        const [i, j] = isTransposed ? [matrix.columns[k], row] : [row, matrix.columns[k]];
        residual[i] -= matrix.entries[k] * (real * x[j] - imaginary * (x[n + j] ?? 0));
        residual[n + i] -= matrix.entries[k] * (real * (x[n + j] ?? 0) + imaginary * x[j]);
        sums[i] += Math.abs(matrix.entries[k]) * Math.hypot(real, imaginary) * units[j];
      }
    }
  }
  const largest = Math.max(...x.map((value, i) => Math.abs(value) / units[i % n]));
  return Math.max(...sums.map((sum, i) => Math.hypot(residual[i], residual[n + i]) / (sum * largest)));
}

/** Real and complex, plain and transposed, and twice over, so that the second factors are made in the first's memory. */
function expectSolved(jacobian, random, { mass, scale = ones(jacobian.size), size = 1 } = {}) {
  expect(analyse(jacobian, mass)).toBeDefined();
  for (const isComplex of [false, true]) {
    const solver = new LinearSolver({ scale, mass: mass && { matrix: mass } }, { isComplex });
    for (const _ of range(2)) {
      const shift = { real: size * random(), imaginary: isComplex ? size * (random() - 0.5) : 0 };
      expect(solver.factor(jacobian, shift)).toBe(true);
      for (const method of ["solve", "solveTransposed"]) {
        const unit = (i) => scale[i % scale.length] ** (method === "solve" ? 1 : -1);
        const b = ones((isComplex ? 2 : 1) * jacobian.size).map((_, i) => (random() - 0.5) * unit(i));
        const errorAt = (tolerance) =>
          backwardError({ jacobian, mass, shift, scale }, method, solver[method](b, tolerance), b);
        expect(errorAt(1)).toBeLessThan(1e-11);
        expect(errorAt(1e-12)).toBeLessThan(1e-14);
      }
    }
    solver.release();
  }
}

describe.each(Object.keys(patterns))("a %s", (name) => {
  const forSeeds = (check) => {
    for (const seed of range(3)) {
      const random = generator(seed + name.length);
      check(patterns[name](random), random);
    }
  };

  test("of random entries, with no dominant diagonal", () =>
    forSeeds((pattern, random) =>
      expectSolved(
        matrixOn(pattern, () => random() - 0.5),
        random,
      ),
    ));

  test("in units sixty decades apart", () =>
    forSeeds((pattern, random) => {
      const scale = ones(pattern.length).map(() => 10 ** (60 * random() - 30));
      expectSolved(
        matrixOn(pattern, (i, j) => ((random() - 0.5) * scale[i]) / scale[j]),
        random,
        { scale },
      );
    }));

  test("with a mass matrix that has empty rows, and entries where J has none", () =>
    forSeeds((pattern, random) => {
      const mass = matrixOn(
        pattern.map((columns, i) => (i % 3 ? [i, pattern[columns.at(-1)].at(-1)] : [])),
        () => 0.5 + random(),
      );
      expectSolved(
        matrixOn(pattern, () => random() - 0.5),
        random,
        { mass },
      );
    }));

  test("with a zero row, a zero column or an entry that is not finite is refused", () =>
    forSeeds((pattern, random) => {
      const solver = new LinearSolver({ scale: ones(pattern.length) });
      for (const fault of [(i) => (i === 9 ? 0 : 1), (_, j) => (j === 9 ? 0 : 1), (i) => (i === 9 ? Number.NaN : 1)]) {
        expect(
          solver.factor(
            matrixOn(pattern, (i, j) => fault(i, j) * (1 + random())),
            0,
          ),
        ).toBe(false);
        expect(solver.solve(ones(pattern.length), 1e-6).every(Number.isNaN)).toBe(true);
      }
      expect(
        solver.factor(
          matrixOn(pattern, () => random()),
          0,
        ),
      ).toBe(true);
    }));
});

test.each([
  [40, 1],
  [16, 16],
])("a grid of %i by %i whose diagonal is all zeros", (width, height) => {
  const random = generator(width);
  const jacobian = matrixOn(grid(width, height), (i, j) => (i === j ? 0 : (random() < 0.5 ? -1 : 1) * (1 + random())));
  expectSolved(jacobian, random, { size: 0 });
});

test("a matrix whose rows are shuffled, which delays most pivots", () => {
  const random = generator(5);
  expectSolved(
    matrixOn(
      shuffled(grid(200, 1), random).map((columns) => columns.slice(0, 2)),
      () => 1 + random(),
    ),
    random,
    { size: 0 },
  );
});

describe("the analysis", () => {
  const analysed = (pattern) =>
    analyse(
      matrixOn(pattern, () => 1),
      undefined,
    );

  test("finds the band of unknowns that come variable by variable, on a line and on a ring", () => {
    expect(analysed(grid(500, 1, { variables: 2 }))).toMatchObject({ kind: "band", below: 2, above: 2 });
    expect(analysed(grid(500, 1, { isPeriodic: true }))).toMatchObject({ kind: "band", below: 2, above: 2 });
  });

  test("fills a square grid as n log n, where a band would take 2 n√n", () => {
    expect(analysed(grid(128, 128)).entries).toBeLessThan(4 * 128 ** 2 * 14);
  });

  test.each(["arrow", "tree"])("leaves the factors of a %s a few entries to a row", (name) => {
    const pattern = patterns[name](generator(1));
    expect(analysed(pattern).entries).toBeLessThan(12 * pattern.length);
  });

  test("leaves a matrix dense if its factors would be", () => {
    const random = generator(2);
    expect(analysed(range(200).map(() => range(12).map(() => Math.floor(200 * random()))))).toBeUndefined();
  });

  test("is kept for the same pattern, and a solver follows a change of pattern", () => {
    expect(analysed(grid(20, 20))).toBe(analysed(grid(20, 20)));
    const [scale, shift, random] = [ones(400), { real: 1, imaginary: 0 }, generator(3)];
    const solver = new LinearSolver({ scale });
    for (const pattern of [grid(20, 20), grid(400, 1), range(400).map(() => range(400)), grid(16, 25)]) {
      const jacobian = matrixOn(pattern, () => random() - 0.5);
      expect(solver.factor(jacobian, shift)).toBe(true);
      expect(backwardError({ jacobian, shift, scale }, "solve", solver.solve(scale, 1e-12), scale)).toBeLessThan(1e-12);
    }
  });
});
