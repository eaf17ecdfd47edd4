import fc from "fast-check";
import { gradient, optimize, solve, stability } from "shockfit";
import { describe, expect, test } from "vitest";
import { checkCase } from "../../src/flows/registry.js";
import { solveSteady } from "../../src/solvers/steady.js";
import { between, expectClose, expectRelative, shipped } from "../helpers.js";
import { relations } from "./exact-duct.js";

const nozzle = shipped("nozzle");

describe.each([1.4, 1.15, 1.667])("a sweep of back pressure with γ = %f", (gamma) => {
  test.each([1.01, 2, 200])("matches the exact solution at area ratio %f, close to each limit too", (ratio) => {
    const { pressure, behindShockAt, machAt } = relations(gamma);
    const run = (back) => {
      const result = solve({
        ...nozzle,
        area: `1 + ${ratio - 1}*x^2`,
        domain: [-0.7, 1],
        gas: { gamma },
        outlet: { pressure: back },
        tolerance: 1e-8,
      });
      expect(result.status).toBe("converged");
      return result.results;
    };
    const withShockAt = (x) => behindShockAt(1 + (ratio - 1) * x * x, ratio).pressure;
    const [choking, design] = [machAt(ratio, false), machAt(ratio, true)];
    for (const mach of [0.3 * choking, 0.9999 * choking]) {
      expect(run(pressure(mach))).toMatchObject({
        regime: "subsonic",
        shockPosition: null,
        exitMach: expect.closeTo(mach, 9),
      });
    }
    for (const x of [0.05 / Math.sqrt(ratio - 1), 0.7, 0.9999]) {
      expect(run(withShockAt(x))).toMatchObject({ regime: "choked", shockPosition: expect.closeTo(x, 7) });
    }
    for (const [back, regime] of [
      [0.99999 * withShockAt(1), "over-expanded"],
      [1.00001 * pressure(design), "over-expanded"],
      [0.99999 * pressure(design), "under-expanded"],
    ]) {
      expect(run(back)).toMatchObject({ regime, shockPosition: null, exitMach: expect.closeTo(design, 7) });
    }
  });
});

test.each([
  ["nozzle", "outlet.pressure", -6.696460692],
  ["nozzle-parabolic", "outlet.pressure", -6.548231882],
  ["duct-supersonic-inflow", "outlet.density", -7.47956410701],
])("the shock of %s moves with %s as it should", (name, key, slope) => {
  expectClose(
    gradient({ ...shipped(name), tolerance: 1e-10 }, { of: "shockPosition", wrt: [key] }).gradients[key],
    slope,
    1e-9,
  );
});

test("every input has the gradient of its differences", () => {
  const input = { ...nozzle, area: "x/2 + a/x", parameters: { a: 1.1 }, tolerance: 1e-9 };
  const { gradients, differences } = gradient(input, {
    of: "thrust",
    wrt: ["parameters", "inlet", "outlet", "domain", "gas"],
    check: true,
  });
  for (const key of Object.keys(gradients)) expectClose(gradients[key], differences[key], 1e-7);
});

test("Newton's method finds the shock from a poor guess, and never a false root", () => {
  const { flow, spec } = checkCase(shipped("duct-supersonic-inflow"));
  fc.assert(
    fc.property(between(0.71, 0.83), (density) => {
      const guess = flow
        .steady({ ...spec, outlet: { density } })
        .discretise([16])
        .firstGuess();
      const { system } = flow.steady(spec).discretise([16]);
      const { status, state } = solveSteady(system, guess);
      expect(status).toBe("converged");
      expectClose(system.outputs(0, state)[0], 4.81978762672, 1e-9);
    }),
    { numRuns: 8 },
  );
});

test.each([
  ["2 - x", [0, 1], 0.1, { regime: "under-expanded", exitMach: expect.closeTo(1, 12) }],
  ["1 + x", [0, 1], 0.7, { regime: "choked", inletMach: expect.closeTo(1, 10) }],
  ["1 + abs(x)", [-1, 1], 0.7, { regime: "choked" }],
])("a throat may be an end or a corner: %s", (area, domain, pressure, expected) => {
  const { results } = solve({ ...nozzle, area, domain, outlet: { pressure } });
  expect(results).toMatchObject({ ...expected, massFlow: expect.closeTo(0.684731456377, 10) });
});

test("the shock travels to its new place, and its first move waits for the sound from the outlet", () => {
  const { history } = solve({ ...shipped("nozzle-back-pressure-step"), time: 3, samples: 31, tolerance: 1e-4 });
  const start = solve({ ...nozzle, outlet: { pressure: 0.79 } }).results.shockPosition;
  expectClose(history.shockPosition[10], start, 1e-5);
  expect(history.shockPosition[30]).toBeGreaterThan(start + 0.01);
});

test("a slowly varying inlet gives the steady flow of each moment", () => {
  const inlet = { totalPressure: "1 + 0.05*sin(pi*t/2e4)^2", totalDensity: 1 };
  const steady = solve({ ...nozzle, inlet: { totalPressure: 1.05, totalDensity: 1 } }).results;
  expectClose(solve({ ...nozzle, inlet, time: 1e4 }).results.shockPosition, steady.shockPosition, 1e-5);
});

test("a shock that is driven out ends the run, by name", () => {
  expect(solve({ ...nozzle, outlet: { pressure: "0.75 - 0.002*t" }, time: 200 })).toMatchObject({
    status: "failed",
    message: expect.stringMatching(/left through the outlet/),
  });
});

test("a shock is unstable where the duct narrows, and stable where it widens", () => {
  const narrowing = {
    ...nozzle,
    area: "1.3 - 0.3*x",
    domain: [0, 1],
    inlet: { density: 1, velocity: 2.6, pressure: 1 },
    outlet: { pressure: 4.9 },
  };
  expect(solve(narrowing).warnings).toEqual([expect.stringMatching(/unstable/)]);
  expect(stability(narrowing).results.growthRate).toBeGreaterThan(0.01);
  expect(stability(nozzle).stable).toBe(true);
});

test("thrust is greatest when the exit is at the back pressure", () => {
  const input = { ...nozzle, area: "1 + a*x^2", domain: [-1, 1], parameters: { a: 0.5 }, outlet: { pressure: 0.03 } };
  expectRelative(
    optimize(input, { maximize: "thrust", vary: { "parameters.a": [0.2, 5] } }).results.exitPressure,
    0.03,
    1e-3,
  );
});

test.each([
  ["air", [0.241604015057, 0.667479762737, 810.657580802, 3.00081118676, 2.22234906912, 0.0243479990256]],
  [
    "3.5 + (1528/T/sinh(1528/T))^2",
    [0.241486350977, 0.667808924149, 811.206722055, 3.00035209084, 2.22154133339, 0.0243853706513],
  ],
  [3.5, [0.238831042435, 0.684731456377, 663.163878068, 3.17478015417, 2.16308262134, 0.0209926871755]],
])("Lentini's nozzle with c_p = %s", (cp, exact) => {
  const r = solve({ ...shipped("nozzle-hot-air"), gas: { cp }, tolerance: 1e-9 }).results;
  const unit = Math.sqrt(287 * 2000);
  const ours = [
    r.inletMach,
    (r.massFlow * unit) / (1e6 * Math.PI * 0.0144),
    r.exitPressure / r.exitDensity / 287,
    r.exitMach,
    r.exitVelocity / unit,
    r.exitPressure / 1e6,
  ];
  for (const [k, value] of exact.entries()) expectRelative(ours[k], value, 1e-9);
});

test.each([
  [{ area: "x - 1" }, /area: is -0.4\d* at x = 0.6/],
  [{ area: "(x - 1.2345)^2 - 1e-9" }, /area: .*must be positive/],
  [{ area: [{ area: 1, to: 1 }, { area: 2 }] }, /area.1.area: jumps/],
  [{ area: "x < 1.2345 ? 2 : 1 + x" }, /area: jumps from 2 to 2.2345 at x = 1.2345/],
  [{ area: [{ area: 1 }, { area: 1 }] }, /area.0.to: /],
  [{ outlet: { pressure: 1.2 } }, /outlet.pressure: is 1.2, no less than the inlet's total/],
  [{ outlet: { pressure: 0.7, density: 0.7 } }, /outlet: has both/],
  [{ inlet: { totalPressure: 1, velocity: 2 } }, /inlet: has totalPressure, velocity/],
  [{ inlet: { totalPressure: -1, totalDensity: 1 } }, /inlet.totalPressure: is -1/],
  [{ inlet: { density: 1, velocity: 0.5, pressure: 1 } }, /inlet: is subsonic/],
  [{ domain: [3, 0.6] }, /domain: /],
  [{ gas: { gamma: 1.3, cp: "air" } }, /gas: has both/],
  [{ gas: { cp: "1004*Temp" } }, /gas.cp: unknown name/],
])("refuses %o", (change, message) => {
  expect(() => solve({ ...nozzle, ...change })).toThrow(message);
});
