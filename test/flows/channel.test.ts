import { gradient, optimize, solve } from "shockfit";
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

  test("has gradients that match differences, and near the duct's", () => {
    const input = nozzle("planar", 0.1, 1.4);
    const { gradients, differences } = gradient(input, { of: "shockPosition", wrt: ["outlet.pressure"], check: true });
    expectRelative(gradients["outlet.pressure"], differences["outlet.pressure"], 1e-6);
    const backAt = (x) => relations(1.4).behindShockAt((x / 2 + 1 / x) / throat, exit / throat).pressure;
    expectRelative(gradients["outlet.pressure"], 2e-4 / (backAt(2.4001) - backAt(2.3999)), 0.01);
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

test("a nozzle that chokes at its outlet says so, and has a discharge coefficient", () => {
  const { results, warnings } = solve(channel({ domain: [-3, 0], upper: "1 - 0.1*x", grid: 4 }));
  // A wall at 6° turns the stream by too little to cost it 1%.
  expectClose(results.dischargeCoefficient, 0.995, 0.005);
  expect(warnings).toContainEqual(expect.stringMatching(/chokes at its outlet/));
});

test("the outlet's definitions may use y, though the walls' cannot", () => {
  const keys = { domain: [0, 1], upper: "gap", outlet: { pressure: "back" }, grid: 3 };
  const { results } = converged(
    channel({ ...keys, definitions: { gap: "1 + 0*x", back: `${relations(1.4).pressure(0.5)} + 0*y` } }),
  );
  expectClose(results.exitMach, 0.5, 1e-9);
});

test("a result that the flow lacks has no gradient, and cannot be optimised", () => {
  const input = channel({ domain: [0, 1], upper: 1, outlet: { pressure: 0.9 }, grid: 3 });
  expect(gradient(input, { of: "shockPosition", wrt: ["upper"] }).message).toBe("This flow has no shockPosition.");
  const search = optimize(input, { maximize: "dischargeCoefficient", vary: { upper: [1, 2] } });
  expect(search.message).toMatch(/This flow has no dischargeCoefficient/);
});

const machTwo = { pressure: 1, density: 1.4, velocity: 2 };

test.each([
  ["a corner", "max(0, 0.1*(x - 0.5))", /corner at x = 0\.5 on the lower wall .* oblique shock/],
  ["a smooth bend", "0.02*log(1 + exp(10*x))", /oblique shock forms/],
])("the oblique shock from %s in a supersonic stream is named, and never converged", (_, lower, message) => {
  const result = solve(channel({ inlet: machTwo, domain: [-1, 2], lower, upper: 2 }));
  expect(result.status).not.toBe("converged");
  expect(result.message).toMatch(message);
});

test.each([
  [{ upper: "1 - x" }, /^upper: meets or crosses the lower wall at x = 1\./],
  [{ outlet: { pressure: 1.2 } }, /^outlet\.pressure: is 1\.2, and the inlet's total pressure is 1,/],
  [{ outlet: { pressure: "0.5 + y" } }, /^outlet\.pressure: is 1 at y = 0\.5\./],
  [{ inlet: { pressure: 1, density: 1.4, velocity: 0.5 } }, /^inlet: is at Mach 0\.5, which is not supersonic/],
  [{ grid: 2 }, /^grid: /],
  // A normal shock at Mach 2 raises the pressure 4.5 times.
  [
    { inlet: machTwo, outlet: { pressure: 5 } },
    /^outlet\.pressure: drives the shock out of the inlet\. Give at most 4\.5\./,
  ],
  [{ inlet: machTwo, upper: "1 - 0.6*sin(pi*x/2)^2" }, /^upper: the channel is too narrow at x = 1 /],
  [{ upper: "1 + 0.1*x" }, /^domain: the flow chokes at the inlet/],
  [
    { inlet: { totalPressure: 1, totalDensity: 1, angle: 180 }, outlet: { pressure: 0.9 } },
    /^inlet\.angle: is 180 .* within 80° of 0\./,
  ],
])("%j is refused, with the place", (keys, message) => {
  expect(() => solve(channel({ domain: [0, 2], upper: 1, ...keys }))).toThrow(message);
});
