import { expect, test } from "vitest";
import { eliminateBlocks } from "../../src/linalg/block-elimination.js";
import { LinearSolver } from "../../src/linalg/linear-solver.js";
import { oneWayGroups } from "../../src/linalg/one-way.js";
import { blocksOf, stiffLines } from "../../src/linalg/sites.js";
import { fromRows, multiplySparse, multiplySparseTransposed } from "../../src/linalg/sparse.js";
import { largestDifference } from "../helpers.js";

const products = [
  ["solve", multiplySparse],
  ["solveTransposed", multiplySparseTransposed],
];
const range = (length) => Array.from({ length }, (_, i) => i);
const ones = (length) => new Float64Array(length).fill(1);
const wave = (length) => ones(length).map((_, i) => Math.cos(i));
const noise = (i, j) => Math.sin(1 + i * i + 3 * j * (i + j));
const matrixOf = (size, entry) =>
  fromRows(range(size).map((i) => range(size).flatMap((j) => (entry(i, j) ? [[j, entry(i, j)]] : []))));

/** Dense blocks of n unknowns. Along each edge two rows of one block reach all of the other, and two columns reach back. */
function onGraph(edges, n) {
  const count = Math.max(...edges.flat()) + 1;
  const sites = range(count * n).map((i) => ({ variable: "u", block: i % count, node: [Math.floor(i / count)] }));
  const reaches = (a, b) => a.node[0] < 2 && edges.some(([from, to]) => from === a.block && to === b.block);
  const entry = (i, j) =>
    sites[i].block === sites[j].block || reaches(sites[i], sites[j]) || reaches(sites[j], sites[i])
      ? noise(i, j) - (i === j ? Math.sqrt(n) + 2 : 0)
      : 0;
  return { sites, matrix: matrixOf(sites.length, entry) };
}

const pairs = (text) => text.split(" ").map((edge) => [...edge].map(Number));
const graphs = {
  "a chain out of order": pairs("20 03 31"),
  "two by two": pairs("01 02 13 23"),
  "a star": pairs("01 20 03 40"),
  "three by three": pairs("01 12 34 45 67 78 03 36 14 47 25 58"),
  "two pieces": pairs("02 13"),
};

test.each(Object.entries(graphs))("block elimination is exact on %s", (_, edges) => {
  const { sites, matrix } = onGraph(edges, 9);
  const factors = eliminateBlocks(matrix, blocksOf(matrix.size, sites), "double");
  for (const [method, multiply] of products) {
    const b = multiply(matrix, wave(matrix.size));
    factors[method](b);
    expect(largestDifference(b, wave(matrix.size))).toBeLessThan(1e-11);
  }
});

test.each([10, 60, 240])("four blocks of %i unknowns in units far apart are solved to round-off", (n) => {
  const { sites, matrix } = onGraph(graphs["two by two"], n);
  const scale = ones(4 * n).map((_, i) => 10 ** (6 * Math.sin(i)));
  for (const i of range(4 * n))
    for (let k = matrix.starts[i]; k < matrix.ends[i]; k++) matrix.entries[k] *= scale[i] / scale[matrix.columns[k]];
  const solver = new LinearSolver({ scale, sites });
  expect(solver.factor(matrix, 0.5)).toBe(true);
  for (const [method, multiply] of products) {
    const units = method === "solve" ? scale : scale.map((unit) => 1 / unit);
    const x = wave(4 * n).map((value, i) => value * units[i]);
    const b = multiply(matrix, x).map((entry, i) => 0.5 * x[i] - entry);
    const found = solver[method](b, 1e-12).map((value, i) => value / units[i]);
    expect(largestDifference(found, wave(4 * n))).toBeLessThan(1e-9);
  }
});

test("a singular block does not make the matrix singular", () => {
  const size = 1000;
  const sites = range(size).map((i) => ({ variable: "u", block: i % 2, node: [i >> 1] }));
  const solver = new LinearSolver({ scale: ones(size), sites });
  expect(solver.factor(fromRows(range(size).map((i) => [[i ^ 1, -1]])), 0)).toBe(true);
  expect([...solver.solve(wave(size), 1e-12).subarray(0, 2)]).toEqual(
    [Math.cos(1), 1].map((x) => expect.closeTo(x, 11)),
  );
});

test.each([3, 300])("a singular matrix of %i rows is refused, and solves to NaN", (size) => {
  const solver = new LinearSolver({ scale: ones(size) });
  expect(solver.factor(fromRows(range(size).map((i) => [[i, i]])), 0)).toBe(false);
  expect(solver.solve(ones(size), 1e-6).every(Number.isNaN)).toBe(true);
});

test.each([
  ["exact", 1e-13],
  [[Int32Array.of(0, 2, 4), Int32Array.of(3, 1)], 1e-5],
])("a complex shift, with the factors %j, renewed in place", (factors, within) => {
  const matrix = matrixOf(5, (i, j) => (factors === "exact" || (i - j) % 2 === 0 ? noise(i, j) : 0));
  const solver = new LinearSolver({ scale: Float64Array.of(1, 2, 3, 4, 5) }, { isComplex: true, factors });
  const [u, v] = [wave(10).subarray(0, 5), wave(10).subarray(5)];
  for (const shift of [
    { real: 2, imaginary: 3 },
    { real: -1, imaginary: 0.5 },
  ]) {
    expect(solver.factor(matrix, shift)).toBe(true);
    for (const [method, multiply] of products) {
      const [a, b] = [shift.real, method === "solve" ? shift.imaginary : -shift.imaginary];
      const right = Float64Array.of(
        ...multiply(matrix, u).map((entry, i) => a * u[i] - b * v[i] - entry),
        ...multiply(matrix, v).map((entry, i) => a * v[i] + b * u[i] - entry),
      );
      expect(largestDifference(solver.precondition(right, method), wave(10))).toBeLessThan(within);
    }
  }
});

test.each([
  [1e-3, ["p p u u", "s s"]],
  [1, ["s s p p u u"]],
])("a variable that acts on the rest with strength %d", (strength, expected) => {
  const sites = [..."ssppuu"].map((variable, i) => ({ variable, block: 0, node: [i % 2] }));
  const matrix = matrixOf(6, (i, j) => (i >= 2 && j < 2 ? strength : 1));
  const groups = oneWayGroups(matrix, ones(6), sites);
  expect(groups.map((members) => Array.from(members, (i) => sites[i].variable).join(" "))).toEqual(expected);
});

test("lines follow the direction of the fastest modes, and not that of a large entry that acts one way", () => {
  const sites = range(4).map((i) => ({ variable: "u", block: 0, node: [i & 1, i >> 1] }));
  const matrix = matrixOf(4, (i, j) => ((i ^ j) === 2 ? 100 : i === 0 && j === 1 ? 1e3 : 0));
  expect(stiffLines(matrix, sites).map((members) => members.join(""))).toEqual(["02", "13"]);
});
