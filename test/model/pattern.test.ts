import fc from "fast-check";
import { defineSystem, integrate, spectrum, steadyGradients, steadyState } from "shockfit";
import { expect, test } from "vitest";
import { expectClose, expectRelative, jacobianOf, largestDifference } from "../helpers.js";

const BAND = { lower: 1, upper: 1 };

/** u′ = k uₓₓ + source on (0, 1), with cold ends. `more` adds to each rate. */
function rod(n, pattern, more = () => 0) {
  const calls = { rate: 0 };
  const system = defineSystem({
    variables: n,
    parameters: { k: 1, source: 0 },
    rate(_, u, { k, source }) {
      calls.rate++;
      return u.map((own, i) => k * (n + 1) ** 2 * ((u[i - 1] ?? 0) - 2 * own + (u[i + 1] ?? 0)) + source + more(u, i));
    },
    outputs: { middle: (_, u) => u[(n - 1) / 2], total: (_, u) => u.reduce((a, b) => a + b) },
    pattern,
  });
  return { system, calls, sine: new Float64Array(n).map((_, i) => Math.sin((Math.PI * (i + 1)) / (n + 1))) };
}

const slowest = (n) => -4 * (n + 1) ** 2 * Math.sin(Math.PI / (2 * (n + 1))) ** 2;

test("lists, a function and a band give the same Jacobian, in a few calls", () => {
  const read = (i) => [i - 1, i + 1].filter((j) => j >= 0 && j < 41);
  const dense = rod(41, undefined);
  for (const pattern of [BAND, read, Array.from({ length: 41 }, (_, i) => Int32Array.from([...read(i), i, i]))]) {
    const { system, calls, sine } = rod(41, pattern);
    const jacobian = jacobianOf(system.withParameters({ source: 1 }), sine);
    expect(largestDifference(jacobian, jacobianOf(dense.system, sine))).toBeLessThan(1e-7 * 42 ** 2);
    expect(calls.rate).toBe(5);
  }
});

test("a pattern is read once, however the parameters change", () => {
  let rows = 0;
  const { system, sine } = rod(5, () => [0, 1, 2, 3, 4, ++rows % 5]);
  system.withParameters({ k: 2 }).linearise(0, sine).backward({ rates: sine });
  expect(rows).toBe(5);
});

const networks = fc
  .integer({ min: 3, max: 40 })
  .chain((n) => fc.array(fc.uniqueArray(fc.nat(n - 1), { maxLength: 3 }), { minLength: n, maxLength: n }));

const network = (reads, pattern) =>
  defineSystem({
    variables: reads.length,
    rate: (_, x) => reads.map((read, i) => read.reduce((sum, j) => sum + Math.exp(x[j] / 3), -x[i])),
    pattern,
  });

test("any pattern gives the exact Jacobian and its transpose's products, and any omission from it is named", () => {
  fc.assert(
    fc.property(networks, fc.nat(), (reads, choice) => {
      const n = reads.length;
      const x = new Float64Array(n).map((_, j) => Math.cos(j));
      const exact = (i, j) => (reads[i].includes(j) ? Math.exp(x[j] / 3) / 3 : 0) - Number(i === j);
      const system = network(reads, reads);
      const entries = new Float64Array(n * n).map((_, k) => exact(Math.floor(k / n), k % n));
      expect(largestDifference(jacobianOf(system, x), entries)).toBeLessThan(1e-6);
      const products = x.map((_, j) => x.reduce((sum, weight, i) => sum + weight * exact(i, j), 0));
      expect(largestDifference(system.linearise(0, x).backward({ rates: x }).state, products)).toBeLessThan(1e-5);

      const links = reads.flatMap((read, i) => read.flatMap((j) => (j === i ? [] : [[i, j]])));
      fc.pre(links.length > 0);
      const [row, column] = links[choice % links.length];
      const short = reads.with(
        row,
        reads[row].filter((j) => j !== column),
      );
      expect(() => jacobianOf(network(reads, short), x)).toThrow(`the rate of x[${row}] depends on x[${column}],`);
    }),
  );
});

test("a stiff rod of 9999 nodes cools at the exact rate", () => {
  const { system, calls, sine } = rod(9999, BAND);
  const run = integrate(system, { initial: sine, span: [0, 0.1], rtol: 1e-7 });
  expect(
    largestDifference(
      run.state,
      sine.map((u) => u * Math.exp(0.1 * slowest(9999))),
    ),
  ).toBeLessThan(1e-7);
  expect(calls.rate).toBeLessThan(1000);
});

test("its steady state, gradients and slowest mode are the exact ones", () => {
  const { system, calls, sine } = rod(199, BAND);
  const heated = system.withParameters({ source: 8 });
  const { state } = steadyState(heated, sine, { near: true });
  expectClose(state[99], 1, 1e-9);
  expectRelative(spectrum(heated, state, { count: 1 })[0].real, slowest(199), 1e-4);
  calls.rate = 0;
  const { middle, total } = steadyGradients(heated, state);
  expectRelative(middle.k, -1, 1e-4);
  expectRelative(total.source, (200 ** 2 - 1) / 2400, 1e-4);
  expect(calls.rate).toBeLessThan(100);
});

test("a weak dependence that is left out stops steps, Newton's method, gradients and eigenvalues", () => {
  const { system, sine } = rod(99, BAND, (u, i) => (i === 7 ? 0.5 * u[60] : 0));
  for (const task of [
    () => integrate(system, { initial: sine, span: [0, 1] }),
    () => steadyState(system, sine, { near: true }),
    () => steadyGradients(system.withParameters({ source: 0 }), new Float64Array(99)),
    () => spectrum(system, new Float64Array(99)),
  ])
    expect(task).toThrow(/^pattern\.7: at t = .* the rate of x\[7\] depends on x\[60\], which is not listed\. Add 60/);
});

test("a large system with too narrow a band is refused for that, and not for its size", () => {
  const { system, sine } = rod(9999, { lower: 0, upper: 1 });
  expect(() => integrate(system, { initial: sine, span: [0, 1], method: "implicit" })).toThrow(/^pattern\.\d+: /);
});

test("kinks, large offsets and the edges of the domain are not taken for omissions", () => {
  const flat = new Float64Array(31);
  for (const more of [(u, i) => 1e3 * Math.abs(u[i] - (u[i + 1] ?? 0)), (u, i) => 1e7 + u[i] - 1e7])
    expect(jacobianOf(rod(31, BAND, more).system, flat).every(Number.isFinite)).toBe(true);
  const edges = rod(31, BAND, (u, i) => ((i % 2 ? 1 : -1) * u[i]) ** 1.5).system;
  expect(largestDifference(jacobianOf(edges, flat), jacobianOf(rod(31, BAND).system, flat))).toBeLessThan(1e-3);
});

test.each([
  [[[0], [1]], /^pattern: needs 3 lists, one for each rate, but has 2/],
  [[[0], 1, [2]], /^pattern\.1: needs a list/],
  [(i) => [i - 1, i + 1], /^pattern\.0: got -1\. Give indices of variables, from 0 to 2/],
  [[[0], [0.5], [2]], /^pattern\.1: got 0\.5/],
  [[["1"], [], []], /^pattern\.0: got "1"/],
  [{ lower: 1, upper: -1 }, /^pattern\.upper: got -1/],
  [{ band: 1 }, /^pattern: needs a list .* \{ lower: 1, upper: 1 \}/],
  [null, /^pattern: needs a list/],
  [2, /^pattern: needs a list/],
])("the pattern %j is refused", (pattern, message) => {
  expect(() => rod(3, pattern)).toThrow(message);
});
