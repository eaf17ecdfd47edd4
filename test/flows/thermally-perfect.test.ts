import { gradient, solve } from "shockfit";
import { describe, expect, test } from "vitest";
import { expectClose, expectRelative, shipped } from "../helpers.js";
import { gases, isentrope, pitot } from "./exact-gas.js";

const sphere = { ...shipped("sphere-mach-10"), mach: 7, temperature: 230 };

test("a constant c_p gives the perfect gas's blunt body", () => {
  const { results } = solve({ ...shipped("sphere-mach-10"), temperature: 230, gas: { cp: 3.5 } });
  expectRelative(results.standoff, 0.1357102282, 1e-6);
  expectRelative(results.drag, 1.084913492, 1e-6);
});

test("with vibration, enthalpy is uniform and the nose has the pressure of the exact shock and compression", () => {
  const cp = "3.5 + (1528/T/sinh(1528/T))^2";
  const { results, checks } = solve({ ...sphere, gas: { cp }, tolerance: 1e-7 });
  expectRelative(results.stagnationPressure, pitot(gases[cp], 230, 7).pressure, 1e-7);
  expect(checks.totalEnthalpy).toBeLessThan(1e-7);
});

test("air's stand-off has a gradient by the stream's temperature", () => {
  const { gradients, differences } = gradient(
    { ...sphere, gas: { cp: "air" }, grid: [11, 7] },
    { of: "standoff", wrt: ["temperature"], check: true },
  );
  expect(gradients.temperature).toBeLessThan(0);
  expectClose(gradients.temperature / differences.temperature, 1, 1e-6);
});

test("it needs a temperature, and warns past its range", () => {
  expect(() => solve({ ...sphere, temperature: undefined, gas: { cp: "air" } })).toThrow(/temperature: is missing/);
  expect(solve({ ...sphere, mach: 12, gas: { cp: "air" }, tolerance: 1e-3 }).warnings).toEqual([
    expect.stringMatching(/dissociates/),
  ]);
});

const duct = (cp, totalTemperature, contour) => ({
  problem: "duct",
  gas: { cp },
  inlet: { totalPressure: 1e6, totalTemperature },
  ...contour,
});

function expectWithinBars({ status, results, errors }, exact) {
  expect(status).toBe("converged");
  for (const [name, value] of Object.entries(exact)) expectClose(results[name], value, errors[name]);
}

describe.each(Object.entries(gases))("c_p = %s", (cp, gas) => {
  test.each([330, 900, 1250])("gives the exact flow from %i K, through a sonic inlet or a smooth throat", (T0) => {
    const { sonic, atArea } = isentrope(gas, T0);
    const exact = { massFlow: (1e6 * sonic.flux) / Math.sqrt(287), exitMach: atArea(26, true).mach };
    for (const start of [0, -1])
      expectWithinBars(solve(duct(cp, T0, { area: "1 + x^2", domain: [start, 5], tolerance: 1e-11 })), exact);
  });

  test("puts a strong shock in its exact place", () => {
    const { atArea } = isentrope(gas, 3000);
    const ahead = atArea(100, true);
    const kept = pitot(gas, ahead.T, ahead.mach).pressure * ahead.pressure;
    const outlet = { pressure: 1e6 * kept * atArea(200 * kept, false).pressure };
    const { results } = solve(duct(cp, 3000, { area: "1 + x", domain: [0, 199], outlet }));
    expectRelative(results.shockPosition, 99, 1e-11);
  });

  test("gives Fay and Riddell the exact temperature at rest", () => {
    // Their flux is in proportion to the excess of the total enthalpy over the wall's.
    const { total } = pitot(gas, 230, 8);
    const flight = { mach: 8, temperature: 230, pressure: 1000, radius: 0.1, wallTemperature: total };
    const { results } = solve({ problem: "stagnation-line", closure: "billig", gas: { cp }, grid: [24], ...flight });
    expectClose(results.fayRiddellHeatFlux, 0, 1e-6);
  });
});

test("nitrogen keeps a diatomic gas's c_p below the range of its fit", () => {
  const { results } = solve(duct("air", 240, { area: "2 - x", domain: [0, 1] }));
  const gamma = (results.exitVelocity ** 2 * results.exitDensity) / results.exitPressure;
  expectRelative(gamma / (gamma - 1), 0.99 * 3.5 + 0.01 * 2.5, 1e-3);
});
