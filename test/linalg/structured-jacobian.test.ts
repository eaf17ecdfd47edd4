import { expect, test, vi } from "vitest";
import { LinearSolver } from "../../src/linalg/linear-solver.js";
import { repeatedMass, semiExplicitMass } from "../../src/linalg/mass.js";
import { multiplyShifted, spectralRadius } from "../../src/linalg/sparse.js";
import { withCopies } from "../../src/linalg/state-copies.js";
import { largestDifference } from "../helpers.js";
import { fourierLaplacian, generator, grid, matrixOn, range, withExact } from "./patterns.js";

const ones = (length) => new Float64Array(length).fill(1);
const everyThird = (size) => semiExplicitMass(Uint8Array.from(range(size), (i) => Number(i % 3 === 0)));

/** The largest error in recovering x from the plain matrix times x: real and complex, plain and transposed. */
function errorOfSolves(jacobian, plain, mass) {
  const errors = [false, true].flatMap((isComplex) => {
    const [unknowns, shift] = [
      { scale: ones(plain.size), mass },
      { real: 3, imaginary: isComplex ? 2 : 0 },
    ];
    const solver = new LinearSolver(unknowns, { isComplex, factors: "exact" });
    expect(solver.factor(jacobian, shift)).toBe(true);
    const x = ones((isComplex ? 2 : 1) * plain.size).map((_, i) => Math.sin(i * i));
    return ["solve", "solveTransposed"].map((method) => {
      const b = multiplyShifted({ jacobian: plain, mass: mass?.matrix, shift }, x, method !== "solve");
      return largestDifference(solver[method](b, 1e-12), x);
    });
  });
  return Math.max(...errors);
}

test.each([false, true])("finite differences precondition a Fourier Laplacian, with constraints: %s", (hasMass) => {
  const jacobian = fourierLaplacian(16);
  const plain = jacobian.exact.matrix();
  const [formed, times] = [vi.spyOn(jacobian.exact, "matrix"), vi.spyOn(jacobian.exact, "times")];
  expect(errorOfSolves(jacobian, plain, hasMass ? everyThird(256) : undefined)).toBeLessThan(1e-9);
  expect(formed).not.toHaveBeenCalled();
  expect(times.mock.calls.length).toBeLessThan(100);
});

test("the spectral radius is the exact operator's, 2.5 times that of its entries", () => {
  expect(spectralRadius(fourierLaplacian(16)) / (2 * 8 ** 2)).toBeGreaterThan(0.75);
});

test("a preconditioner that is of no use gives way to the dense factors, or to NaN if those are too large", () => {
  const random = generator(1);
  const useless = (size) =>
    withExact(
      matrixOn(
        range(size).map((i) => [i]),
        () => -1,
      ),
      matrixOn(grid(size, 1), () => 100 * (random() - 0.5)),
    );
  const small = useless(400);
  expect(errorOfSolves(small, small.exact.matrix())).toBeLessThan(1e-9);
  const solver = new LinearSolver({ scale: ones(6001) });
  expect(solver.factor(useless(6001), 0)).toBe(true);
  expect(solver.solve(ones(6001), 1e-6).every(Number.isNaN)).toBe(true);
});

test.each([
  ["dense", matrixOn(grid(5, 1), (i, j) => (i === j ? -4 : Math.sin(i + 2 * j)))],
  ["sparse", matrixOn(grid(20, 20), (i, j) => (i === j ? -4 : Math.sin(i + 2 * j)))],
  ["low-order", fourierLaplacian(8)],
])("one %s block serves three copies of a state", (_, block) => {
  const { size } = block;
  const random = generator(size);
  const drive = matrixOn(
    range(3 * size).map((i) => (i < size ? [] : [i % size, (7 * i) % size])),
    random,
  );
  const plain = withCopies(drive, block.exact?.matrix() ?? block);
  for (const mass of [undefined, repeatedMass(everyThird(size), 3)])
    expect(errorOfSolves({ ...drive, diagonalBlock: block }, plain, mass)).toBeLessThan(1e-9);
});
