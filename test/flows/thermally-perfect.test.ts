import { gradient, solve } from "shockfit";
import { expect, test } from "vitest";
import { expectClose, expectRelative, shipped } from "../helpers.js";

const sphere = { ...shipped("sphere-mach-10"), mach: 7, temperature: 230 };

test("a constant c_p gives the perfect gas's blunt body", () => {
  const { results } = solve({ ...shipped("sphere-mach-10"), temperature: 230, gas: { cp: 3.5 } });
  expectRelative(results.standoff, 0.1357102282, 1e-6);
  expectRelative(results.drag, 1.084913492, 1e-6);
});

test("with vibration, enthalpy is uniform and the nose has the pressure of the exact shock and compression", () => {
  // Closed forms for a harmonic oscillator of 3056 K, over the gas constant.
  const cp = (T) => 3.5 + (1528 / T / Math.sinh(1528 / T)) ** 2;
  const heat = (T) => 3.5 * T + 3056 / Math.expm1(3056 / T);
  const phi = (T) => 3.5 * Math.log(T) + 3056 / T / Math.expm1(3056 / T) - Math.log(-Math.expm1(-3056 / T));
  const temperatureOf = (enthalpy) => Array.from({ length: 30 }).reduce((T) => T + (enthalpy - heat(T)) / cp(T), 2000);
  const speed2 = (49 * 230 * cp(230)) / (cp(230) - 1);
  const total = heat(230) + speed2 / 2;
  let [volume, pressure, behind] = [0.1, 0, 0];
  for (let k = 0; k < 100; k++) {
    [pressure, behind] = [1 + (speed2 / 230) * (1 - volume), temperatureOf(total - (speed2 * volume ** 2) / 2)];
    volume = behind / 230 / pressure;
  }
  const { results, checks } = solve({ ...sphere, gas: { cp: "3.5 + (1528/T/sinh(1528/T))^2" }, tolerance: 1e-7 });
  expectRelative(results.stagnationPressure, pressure * Math.exp(phi(temperatureOf(total)) - phi(behind)), 1e-7);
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
