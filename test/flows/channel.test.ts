import { solve } from "shockfit";
import { describe, expect, test } from "vitest";
import { expectClose, expectRelative, expectWithinBar } from "../helpers.js";
import { channel, converged } from "./channels.js";
import { relations } from "./exact-duct.js";
import { ringleb } from "./ringleb.js";

test("a uniform stream stays uniform on a skewed and uneven mesh", () => {
  const { results, checks } = converged(
    channel({
      domain: [0, 2],
      lower: { x: "t + 0.2*sin(3*t)", y: "(t + 0.2*sin(3*t))/2" },
      upper: { x: "t - 0.5", y: "1 + t/2" },
      outlet: { pressure: relations(1.4).pressure(0.5) },
      grid: 3,
    }),
  );
  expectRelative(results.massFlow, (Math.sqrt(1.25) * 0.5 * Math.sqrt(1.4)) / 1.05 ** 3, 1e-11);
  expectClose(results.inletMach, 0.5, 1e-11);
  expect(Math.max(checks.entropy, checks.totalEnthalpy)).toBeLessThan(1e-12);
});

test("Ringleb's subsonic flow has its exact mass flow and wall force, within their bars", () => {
  const { input, exact } = ringleb([0.5, 0.8], [0.7, 2.5]);
  const result = solve(input);
  expectWithinBar(result, exact, 1e-6);
  expect(Math.max(result.checks.entropy, result.checks.totalEnthalpy)).toBeLessThan(1e-7);
});

describe("a nozzle with a shock across it", () => {
  const [throat, shock, exit] = [Math.SQRT2, 2.4, 3].map((x) => x / 2 + 1 / x);
  const nozzle = (symmetry, width, gamma) =>
    channel({
      symmetry,
      domain: [0.6, 3],
      upper: `${width}*(x/2 + 1/x)^${symmetry === "planar" ? 1 : 0.5}`,
      outlet: { pressure: relations(gamma).behindShockAt(shock / throat, exit / throat).pressure },
      gas: { gamma },
      grid: 4,
    });

  test.each([
    ["planar", 1.4, (width) => width],
    ["axisymmetric", 1.2, (width) => Math.PI * width ** 2],
  ])("tends to the duct's answer as the square of its width: %s, γ = %d", (symmetry, gamma, areaOf) => {
    const [wide, narrow] = [0.2, 0.1].map((width) => converged(nozzle(symmetry, width, gamma)).results);
    const { mach, kept } = relations(gamma).behindShockAt(shock / throat, exit / throat);
    const duct = { shockPosition: 2.4, upperShockPosition: 2.4, exitMach: mach, totalPressureLoss: 1 - kept };
    for (const [name, exact] of Object.entries(duct))
      expectClose((narrow[name] - exact) / (wide[name] - exact), 0.25, 0.03);
    expectRelative(narrow.massFlow, relations(gamma).chokedFlow * throat * areaOf(0.1), 1e-5);
  });

  test("scales with the units of length, pressure and density, and warns that it would separate", () => {
    const [length, pressure, density] = [0.003, 2e6, 7];
    const input = nozzle("axisymmetric", 0.2, 1.4);
    const plain = converged(input).results;
    const { results, warnings } = converged({
      ...input,
      domain: input.domain.map((x) => length * x),
      upper: `${length}*${input.upper.replaceAll("x", `(x/${length})`)}`,
      inlet: { totalPressure: pressure, totalDensity: density },
      outlet: { pressure: pressure * input.outlet.pressure },
    });
    const units = {
      ...{ massFlow: length ** 2 * Math.sqrt(pressure * density), thrust: length ** 2 * pressure },
      ...{ shockPosition: length, upperShockPosition: length, exitMach: 1, dischargeCoefficient: 1 },
    };
    for (const [name, unit] of Object.entries(units)) expectRelative(results[name], unit * plain[name], 1e-6);
    expect(warnings).toContainEqual(expect.stringMatching(/x = 0\.0071.* upper wall has Mach 1\.4.* separate/));
  });
});

test.each([
  ["a corner", "max(0, 0.1*(x - 0.5))", /corner at x = 0\.5 on the lower wall .* oblique shock/],
  ["a smooth bend", "0.02*log(1 + exp(10*x))", /oblique shock forms/],
])("the oblique shock from %s in a supersonic stream is named, and never converged", (_, lower, message) => {
  const inlet = { pressure: 1, density: 1.4, velocity: 2 };
  const result = solve(channel({ inlet, domain: [-1, 2], lower, upper: 2 }));
  expect(result.status).not.toBe("converged");
  expect(result.message).toMatch(message);
});

test.each([
  [{ upper: "1 - x" }, /^upper: meets or crosses the lower wall at x = 1\./],
  [{ outlet: { pressure: 1.2 } }, /^outlet\.pressure: is 1\.2, and the inlet's total pressure is 1,/],
  [{ outlet: { pressure: "0.5 + y" } }, /^outlet\.pressure: is 1 at y = 0\.5\./],
  [{ inlet: { pressure: 1, density: 1.4, velocity: 0.5 } }, /^inlet: is at Mach 0\.5, which is not supersonic/],
  [{ grid: 2 }, /^grid: /],
])("%j is refused, with the place", (keys, message) => {
  expect(() => solve(channel({ domain: [0, 2], upper: 1, ...keys }))).toThrow(message);
});
