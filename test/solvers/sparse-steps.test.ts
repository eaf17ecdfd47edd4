import { defineSystem, integrate, sensitivities } from "shockfit";
import { expect, test, vi } from "vitest";
import { largestDifference } from "../helpers.js";
import { fourierLaplacian, range } from "../linalg/patterns.js";

/** Heat on the inner nodes of a unit square or line, with its slowest mode and that mode's rate of decay. */
function heat(width, height) {
  const at = (x, y) => (x < 0 || y < 0 || x >= width || y >= height ? "0" : `u${y * width + x}`);
  const nodes = range(width * height).map((i) => [i % width, Math.floor(i / width)]);
  const [a, b] = [(width + 1) ** 2, height > 1 ? (height + 1) ** 2 : 0];
  const equations = Object.fromEntries(
    nodes.map(([x, y]) => [
      at(x, y),
      `k*(${a}*(${at(x - 1, y)} + ${at(x + 1, y)}) + ${b}*(${at(x, y - 1)} + ${at(x, y + 1)}) - ${2 * (a + b)}*${at(x, y)})`,
    ]),
  );
  const mode = Float64Array.from(
    nodes,
    ([x, y]) => Math.sin((Math.PI * (x + 1)) / (width + 1)) * Math.sin((Math.PI * (y + 1)) / (height + 1)),
  );
  const decay = 4 * a * Math.sin(Math.PI / (2 * width + 2)) ** 2 + 4 * b * Math.sin(Math.PI / (2 * height + 2)) ** 2;
  return { system: defineSystem({ equations, parameters: { k: 1 } }), mode, decay };
}

test.each([
  [8000, 1, 0.1],
  [60, 60, 1],
])("auto is implicit from the start on a stiff grid of %i by %i", (width, height, end) => {
  const { system, mode, decay } = heat(width, height);
  const run = integrate(system, { initial: mode, span: [0, end], rtol: 1e-6, atol: 1e-12 });
  const left = Math.exp(-decay * end);
  expect(
    largestDifference(
      run.state,
      mode.map((value) => left * value),
    ),
  ).toBeLessThan(1e-6 * left + 1e-12);
  expect(run.switches[0]).toEqual({ time: 0, to: "implicit" });
  expect(run.work.factorisations).toBeLessThan(25);
});

test("a grid that is not stiff has no Jacobian formed", () => {
  const { system, mode } = heat(100, 1);
  expect(integrate(system, { initial: mode, span: [0, 1e-3] }).work.jacobians).toBe(0);
});

test("a plain function that is too large is refused before it is differenced", () => {
  const rate = vi.fn((_, x) => x);
  const options = { initial: new Float64Array(20000), span: [0, 1], method: "implicit" };
  expect(() => integrate(defineSystem({ variables: 20000, rate }), options)).toThrow(/at most 7000 unknowns/);
  expect(rate.mock.calls.length).toBeLessThan(5);
});

test("implicit steps by GMRES take no more than those with exact factors", () => {
  const jacobian = fourierLaplacian(16);
  const plain = defineSystem({ variables: 256, rate: (_, x) => jacobian.exact.times(x) });
  const structured = Object.assign(Object.create(plain), {
    linearise: (...point) => ({ ...plain.linearise(...point), structured: () => jacobian }),
  });
  const waves = (time) =>
    Float64Array.from(range(256), (i) => {
      const [x, y] = [i % 16, i >> 4].map((k) => (k * Math.PI) / 8);
      return 1 + Math.exp(-2 * time) * Math.sin(x) * Math.cos(y) + Math.exp(-49 * time) * Math.cos(7 * x);
    });
  const [exact, rough] = [plain, structured].map((system) =>
    integrate(system, { initial: waves(0), span: [0, 2], rtol: 1e-7, atol: 1e-7, method: "implicit" }),
  );
  expect(largestDifference(rough.state, waves(2))).toBeLessThan(1e-7);
  expect(rough.work.steps).toBeLessThan(1.1 * exact.work.steps);
});

test("a stiff grid and its derivative, together past the limit of dense factors", () => {
  const { system, mode, decay } = heat(4000, 1);
  const { gradients } = sensitivities(system, { initial: mode, span: [0, 0.1], rtol: 1e-7, atol: 1e-9, wrt: ["k"] });
  expect(gradients.u2000.k).toBeCloseTo(-0.1 * decay * Math.exp(-0.1 * decay) * mode[2000], 7);
});
