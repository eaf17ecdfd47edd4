import { expect, test } from "vitest";
import { isCondensable } from "../../src/linalg/condensation.js";
import { DenseFactors } from "../../src/linalg/dense-factors.js";
import { LinearSolver } from "../../src/linalg/linear-solver.js";
import { semiExplicitMass } from "../../src/linalg/mass.js";
import { NO_BLOCK } from "../../src/linalg/sites.js";
import { fromRows, multiplyShifted } from "../../src/linalg/sparse.js";
import { analyse } from "../../src/linalg/sparse-analysis.js";
import { largestDifference } from "../helpers.js";
import { generator, grid, matrixOn, range, shuffled } from "./patterns.js";

/** Elements with unknowns on their faces, and some that touch a whole row of them, all numbered at random. */
function elements(width, height, random, { inside = 8, onFace = 3, hubs = 0, isPeriodic = false } = {}) {
  const count = width * height;
  const touched = range(count).flatMap((e) => range(inside).map(() => [e]));
  for (const e of range(count)) {
    const [x, y] = [e % width, Math.floor(e / width)];
    if (isPeriodic || x + 1 < width) touched.push(...range(onFace).map(() => [e, y * width + ((x + 1) % width)]));
    if (y + 1 < height) touched.push(...range(onFace).map(() => [e, e + width]));
  }
  touched.push(...range(hubs).map((y) => range(width).map((x) => y * width + x)));
  const unknowns = shuffled(touched, random);
  const members = range(count).map((e) => range(unknowns.length).filter((v) => unknowns[v].includes(e)));
  const isInside = (v) => unknowns[v].length === 1;
  const rows = unknowns.map((own, v) => [
    [v, 1],
    ...own
      .flatMap((e) => members[e])
      .filter((w) => w !== v && (isInside(v) || isInside(w)) && random() < 0.8)
      .map((w) => [w, random() - 0.5]),
  ]);
  return {
    rows,
    jacobian: fromRows(rows),
    sites: unknowns.map(([e], v) => ({ variable: "u", block: isInside(v) ? e : NO_BLOCK, node: [] })),
    mass: semiExplicitMass(Uint8Array.from(unknowns, (_, v) => Number(!isInside(v)))),
    scale: new Float64Array(unknowns.length).fill(1),
  };
}

test.each([
  ["a box", 5, 4, {}],
  ["a ring", 6, 3, { isPeriodic: true }],
  ["a ring two elements round", 2, 9, { isPeriodic: true }],
  ["a ring with unknowns that touch many elements", 5, 6, { isPeriodic: true, hubs: 3 }],
])("the factors of %s solve as dense ones do", (name, width, height, options) => {
  const random = generator(name.length);
  const system = elements(width, height, random, options);
  const { jacobian, sites, mass, scale } = system;
  expect(isCondensable(jacobian, sites)).toBe(true);
  for (const isComplex of [false, true]) {
    const shift = { real: 0.3, imaginary: isComplex ? 0.7 : 0 };
    const [solver, dense] = [new LinearSolver(system, { isComplex }), new DenseFactors(jacobian.size, isComplex)];
    expect(solver.kindOf(jacobian)).toBe("multifrontal");
    expect(solver.factor(jacobian, shift)).toBe(true);
    dense.refactor({ jacobian, mass: mass.matrix, shift, scale });
    for (const method of ["solve", "solveTransposed"]) {
      const b = Float64Array.from({ length: (isComplex ? 2 : 1) * jacobian.size }, random);
      const x = solver[method](b, 1);
      dense[method](b);
      expect(largestDifference(x, b)).toBeLessThan(1e-9 * Math.max(...b.map(Math.abs)));
    }
  }
});

test.each([false, true])(
  "elements wider than a panel are solved though some pivots are delayed (complex: %s)",
  (isComplex) => {
    const random = generator(3);
    const { rows, sites, mass, scale } = elements(6, 6, random, { inside: 60 });
    const isInside = (v) => sites[v].block !== NO_BLOCK;
    const weakened = (row) => row.map(([w, entry]) => [w, isInside(w) ? 1e-9 * entry : entry]);
    const jacobian = fromRows(rows.map((row, v) => (isInside(v) && v % 40 === 0 ? weakened(row) : row)));
    const shift = { real: 0, imaginary: isComplex ? 1e-3 : 0 };
    const solver = new LinearSolver({ sites, mass, scale }, { isComplex });
    expect(solver.factor(jacobian, shift)).toBe(true);
    const b = Float64Array.from({ length: (isComplex ? 2 : 1) * jacobian.size }, random);
    const x = solver.solve(b, 1);
    const product = multiplyShifted({ jacobian, mass: mass.matrix, shift, scale }, x, false);
    expect(solver.kindOf(jacobian)).toBe("multifrontal");
    expect(largestDifference(product, b)).toBeLessThan(1e-10 * Math.max(...x.map(Math.abs)));
  },
);

test("condensation fills less than dissection by level sets", () => {
  const { jacobian, sites, mass } = elements(16, 8, generator(1), { inside: 12, onFace: 4, isPeriodic: true });
  const condensed = analyse(jacobian, mass.matrix, sites);
  expect(condensed.entries).toBeLessThan(0.8 * analyse(jacobian, undefined).entries);
});

test("blocks are not condensed if one entry ties two of them", () => {
  const { rows, sites } = elements(4, 4, generator(2));
  const [first, second] = [0, 1].map((e) => sites.findIndex(({ block }) => block === e));
  rows[first].push([second, 1]);
  expect(isCondensable(fromRows(rows), sites)).toBe(false);
});

test("large blocks of finite differences are not condensed, which would fill them", () => {
  const block = grid(10, 10);
  const pattern = range(8).flatMap((e) => block.map((row) => row.map((j) => 100 * e + j)));
  const sites = pattern.map((_, v) => ({ variable: "u", block: Math.floor(v / 100), node: [] }));
  expect(
    isCondensable(
      matrixOn(pattern, () => 1),
      sites,
    ),
  ).toBe(false);
});
