import { defineSystem, spectrum, steadyState } from "shockfit";
import { expect, test } from "vitest";
import { expectClose, expectRelative, largestDifference } from "../helpers.js";

test("the Brusselator's steady state loses its stability at b = 1 + a²", () => {
  const system = defineSystem({
    equations: { x: "a - (b + 1)*x + x^2*y", y: "b*x - x^2*y" },
    parameters: { a: 1, b: 1.5 },
  });
  for (const b of [1.5, 2.5]) {
    const changed = system.withParameters({ b });
    const { state } = steadyState(changed, { x: 1.1, y: 2 }, { near: true });
    expect(largestDifference(state, [1, b])).toBeLessThan(1e-12);
    const [mode] = spectrum(changed, state);
    expect(
      largestDifference([mode.real, mode.imaginary, mode.residual], [(b - 2) / 2, Math.sqrt(15) / 4, 0]),
    ).toBeLessThan(1e-11);
  }
});

test("a large system's leading modes are found, a fast instability first", () => {
  const n = 200;
  const rate = (_, x) => [
    ...x.subarray(0, n).map((value, i) => (n + 1) ** 2 * ((x[i - 1] ?? 0) - 2 * value + (i + 1 < n ? x[i + 1] : 0))),
    0.5 * x[n] - 3000 * x[n + 1],
    3000 * x[n] + 0.5 * x[n + 1],
  ];
  const [fast, ...diffusive] = spectrum(defineSystem({ variables: n + 2, rate }), new Float64Array(n + 2), {
    count: 4,
  });
  expectClose(fast.real, 0.5, 1e-5);
  expectClose(fast.imaginary, 3000, 1e-4);
  for (const [k, mode] of diffusive.entries())
    expectRelative(mode.real, -((2 * (n + 1) * Math.sin(((k + 1) * Math.PI) / (2 * n + 2))) ** 2), 1e-6);
  expectClose(
    diffusive[0].shape.real[49] / diffusive[0].shape.real[99],
    Math.sin((50 * Math.PI) / 201) / Math.sin((100 * Math.PI) / 201),
    1e-6,
  );
});
