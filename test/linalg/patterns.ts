// Sparse matrices with the patterns that a solver meets, from a seeded generator.
import { fromRows, multiplySparse, multiplySparseTransposed } from "../../src/linalg/sparse.js";

export const range = (length) => Array.from({ length }, (_, i) => i);

/** Uniform in [0, 1), by Lehmer's generator. */
export function generator(seed) {
  let state = 1 + ((seed * 7919) % 2147483646);
  const next = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  range(3).forEach(next);
  return next;
}

export function shuffled(list, random) {
  return list
    .map((item) => [random(), item])
    .sort((a, b) => a[0] - b[0])
    .map(([, item]) => item);
}

/** The columns of each row, for some variables on a grid, one variable after the other. */
export function grid(width, height, { variables = 1, isPeriodic = false } = {}) {
  const nodes = width * height;
  return range(variables * nodes).map((row) => {
    const [first, x, y] = [row - (row % nodes), row % width, Math.floor((row % nodes) / width)];
    const near = [
      [x - 1, y],
      [x + 1, y],
      [x, y - 1],
      [x, y + 1],
    ]
      .map(([i, j]) => (isPeriodic ? [(i + width) % width, (j + height) % height] : [i, j]))
      .filter(([i, j]) => i >= 0 && i < width && j >= 0 && j < height);
    return [...range(variables).map((v) => v * nodes + (row % nodes)), ...near.map(([i, j]) => first + j * width + i)];
  });
}

const below = (limit, random) => Math.floor(limit * random());

export const patterns = {
  line: (random) => grid(30 + below(60, random), 1, { variables: 1 + below(3, random) }),
  ring: (random) => grid(60 + below(60, random), 1, { variables: 1 + below(2, random), isPeriodic: true }),
  square: (random) => grid(14 + below(12, random), 14 + below(12, random)),
  torus: (random) => grid(12 + below(6, random), 12 + below(6, random), { variables: 2, isPeriodic: true }),
  arrow: (random) => {
    const size = 100 + below(100, random);
    return grid(size, 1).map((columns, i) => (i === 7 ? range(size) : [...columns, 7, 20]));
  },
  tree: (random) => {
    const parents = range(200 + below(100, random)).map((i) => below(i, random));
    return parents.map((parent, i) => [i, parent, ...parents.flatMap((other, j) => (other === i ? [j] : []))]);
  },
  random: (random) => range(300).map((i) => [i, ...range(below(4, random)).map(() => below(300, random))]),
  pieces: () => [...grid(15, 15), ...grid(40, 1).map((columns) => columns.map((j) => 225 + j)), [265]],
};

export function matrixOn(pattern, entry) {
  return fromRows(pattern.map((columns, i) => columns.map((j) => [j, entry(i, j)])));
}

export function withExact(lowOrder, matrix) {
  const exact = {
    times: (x) => multiplySparse(matrix, x),
    timesTransposed: (x) => multiplySparseTransposed(matrix, x),
    matrix: () => matrix,
  };
  return { ...lowOrder, exact };
}

/** On n × n nodes of a square of side 2π, with the five-point operator as its entries (Trefethen, 2000, eq. 3.12). */
export function fourierLaplacian(n) {
  const h = (2 * Math.PI) / n;
  const second = (k) =>
    k === 0 ? -(Math.PI ** 2) / (3 * h * h) - 1 / 6 : -((-1) ** k) / (2 * Math.sin((k * h) / 2) ** 2);
  const rows = range(n * n).map((i) => {
    const [x, y] = [i % n, Math.floor(i / n)];
    return range(n).flatMap((k) => [
      [y * n + k, second(x - k)],
      [k * n + x, second(y - k)],
    ]);
  });
  return withExact(
    matrixOn(grid(n, n, { isPeriodic: true }), (i, j) => (i === j ? -4 : 1) / (h * h)),
    fromRows(rows),
  );
}
