import fc from "fast-check";
import { gradient, optimize, solve, stability } from "shockfit";
import { describe, expect, test } from "vitest";
import { between, expectClose } from "../helpers.js";
import { bisect, relations } from "./exact-duct.js";

const { pressure, area, machAt, chokedFlow, behindShockAt } = relations(1.4);
const vessel = { problem: "duct", inlet: { totalPressure: 1, totalDensity: 1 } };

const LINE = (s) => s;
const SHAPES = [LINE, (s) => `${s}^2`, (s) => `(1 - cos(pi*${s}))/2`, (s) => `${s}^4`, (s) => `(1 - sqrt(1 - ${s}^2))`];

/** Pieces through corners given as [x, radius], each rising as its shape does from 0 to 1. */
function through(corners, shapes = []) {
  const pieces = corners.slice(1).map(([to, radius], k) => {
    const [from, before] = corners[k];
    const shape = (shapes[k] ?? LINE)(`((x - ${from})/${to - from})`);
    return { area: `pi*(${before} + (${radius - before})*${shape})^2`, to };
  });
  return { area: pieces, domain: [corners[0][0], corners.at(-1)[0]] };
}

function expectWithinBars(input, exact) {
  const { status, results, errors } = solve({ ...vessel, ...input });
  expect(status).toBe("converged");
  for (const [name, value] of Object.entries(exact)) expectClose(results[name], value, errors[name] + 1e-10 * value);
  return results;
}

/** With no shock, with the flow short of choking, and with a shock at a share of the way to the exit's area. */
function expectEveryRegime(contour, throat, exit, share = 0.5) {
  const [ratio, massFlow] = [exit / throat, throat * chokedFlow];
  expectWithinBars(contour, { massFlow, exitMach: machAt(ratio, true) });
  const exitMach = 0.99 * machAt(ratio, false);
  const subsonic = { exitMach, massFlow: (exit * chokedFlow) / area(exitMach) };
  expectWithinBars({ ...contour, outlet: { pressure: pressure(exitMach) } }, subsonic);
  if (ratio === 1) return;
  const behind = behindShockAt(1 + share * (ratio - 1), ratio);
  expectWithinBars({ ...contour, outlet: { pressure: behind.pressure } }, { massFlow, exitMach: behind.mach });
}

describe("in every regime, the exact flow through", () => {
  test.each([
    ["a cone", "0 30, 20 10, 80 26"],
    ["a chamber and a cone", "0 30, 30 30, 50 10, 110 26"],
    ["a straight throat", "0 30, 30 30, 50 10, 55 10, 115 26"],
    ["a straight throat at the inlet", "0 10, 5 10, 60 26"],
    ["a straight throat at the exit", "0 30, 20 10, 25 10"],
    ["a pipe", "0 10, 50 10"],
    ["two equal bores", "0 30, 10 10, 15 10, 20 20, 30 10, 35 10, 60 15, 70 15"],
  ])("%s", (_, text) => {
    const corners = text.split(", ").map((corner) => corner.split(" ").map(Number));
    expectEveryRegime(through(corners), 100 * Math.PI, Math.PI * corners.at(-1)[1] ** 2);
  });

  test.each([
    ["max(1, abs(x))", 1, 2],
    ["x < 0 ? 1 + x^2 : 1 + x^2/4", 1, 2],
    ["1 + x^4/16", 1, 2],
    ["1 + sqrt(x^2 + 1e-8)", 1.0001, 1 + Math.sqrt(4 + 1e-8)],
    ["2 + cos(pi*x)", 1, 3],
    ["min(2, 1 + 300*abs(x - 0.3037))", 1, 2],
  ])("%s", (formula, throat, exit) => expectEveryRegime({ area: formula, domain: [-2, 2] }, throat, exit));

  test("random contours of up to 30 lines and curves", () => {
    const radius = fc.oneof(fc.constantFrom(1, 2), between(1, 4));
    const piece = fc.record({ length: between(0.01, 1), radius, shape: fc.constantFrom(...SHAPES) });
    fc.assert(
      fc.property(
        fc.array(piece, { minLength: 1, maxLength: 30, size: "max" }),
        between(0.05, 0.95),
        (pieces, share) => {
          const corners = [[0, 3]];
          for (const { length, radius } of pieces) corners.push([corners.at(-1)[0] + length, radius]);
          const [throat, exit] = [Math.min(...corners.map(([, r]) => r)), corners.at(-1)[1]];
          const shapes = pieces.map(({ shape }) => shape);
          expectEveryRegime(through(corners, shapes), Math.PI * throat ** 2, Math.PI * exit ** 2, share);
        },
      ),
      { numRuns: 8 },
    );
  });
});

test("a straight throat is stable, and follows a slow change of the inlet", () => {
  const input = { ...vessel, area: "max(1, abs(x))", domain: [-2, 2], outlet: { pressure: 0.7 } };
  expect(stability(input).stable).toBe(true);
  const inlet = { totalPressure: "1 + 0.05*sin(pi*t/2e4)^2", totalDensity: 1 };
  const { results } = solve({ ...input, inlet, time: 1e4, tolerance: 1e-4 });
  expectClose(results.massFlow, Math.sqrt(1.05) * chokedFlow, 1e-5);
});

test("a second throat that a shock would choke swallows it", () => {
  const tunnel = { area: "1 + abs(x) - 2.9*max(0, 1 - abs(x - 3))", domain: [-1, 4] };
  const behind = behindShockAt(2.5, 5);
  const { results, warnings } = solve({ ...vessel, ...tunnel, outlet: { pressure: behind.pressure } });
  expectClose(results.shockPosition, 3 + 1.4 / 3.9, 1e-10);
  expect(warnings).toEqual([expect.stringMatching(/second throat/)]);
});

test("a shock that could stand anywhere in a straight stretch is refused", () => {
  const input = { area: "1 + abs(x) - min(max(x - 1, 0), 1)", domain: [-1, 3] };
  expect(() => solve({ ...vessel, ...input, outlet: { pressure: behindShockAt(2, 3).pressure } })).toThrow(
    /outlet.pressure: .* straight stretch from x = 1(\.0\d*)? to (2|1\.9\d*)\./,
  );
});

describe("a throat that the parameters move", () => {
  const corner = { ...vessel, area: "max(2 - x, c*x)", parameters: { c: 1.5 }, domain: [0, 2] };

  test.each([
    ["max(2 - x, c*x)", 2 / 2.5 ** 2],
    ["max(3 - x^2, c*x)", (1.5 * (1.5 / Math.sqrt(14.25) - 1) + Math.sqrt(14.25) - 1.5) / 2],
    ["c + abs(x - c)", 1],
    ["max(c, 4*abs(x - 1))", 1],
    ["x < c ? 1 + (x - c)^2 : 1 + 3*(x - c)^2", 0],
  ])("gives the mass flow the gradient of its area: %s", (formula, slope) => {
    const { gradients, gradientErrors } = gradient(
      { ...corner, area: formula },
      { of: "massFlow", wrt: ["parameters"] },
    );
    expectClose(gradients["parameters.c"], slope * chokedFlow, gradientErrors["parameters.c"]);
  });

  test("is widened to the bound by a search for the greatest mass flow", () => {
    const { results } = optimize(corner, { maximize: "massFlow", vary: { "parameters.c": [1, 3] } });
    expectClose(results.massFlow, 1.5 * chokedFlow, 1e-12);
  });
});

test("the bars of a slow stream cover its round-off", () => {
  const input = { area: "max(1 - 999*x, 1 + x)", domain: [-1, 1], inlet: { totalPressure: 1e6, totalDensity: 3 } };
  const { results, errors } = solve({ ...vessel, ...input });
  expectClose(results.inletMach, machAt(1000, false), errors.inletMach);
  expect(errors.inletMach).toBeLessThan(1e-6 * results.inletMach);
});

describe("Summerfield's criterion", () => {
  const motor = (back) => ({
    problem: "duct",
    area: "pi*0.01^2*(1 + 19*(x/0.1)^2)",
    domain: [-0.04, 0.1],
    gas: { gamma: 1.2, constant: 350 },
    inlet: { totalPressure: 2e6, totalTemperature: 3000 },
    outlet: { pressure: back },
  });
  const gas = relations(1.2);
  const design = 2e6 * gas.pressure(gas.machAt(20, true));

  test.each([101325, 4e5, design / 0.39])("warns at a back pressure of %d, and says where", (back) => {
    const mach = bisect((value) => 2e6 * gas.pressure(value) - 0.4 * back, 1, 10);
    const [warning] = solve(motor(back)).warnings;
    expectClose(Number(/separates.* x = (\d\.\d+)/.exec(warning)[1]), 0.1 * Math.sqrt((gas.area(mach) - 1) / 19), 1e-5);
  });

  test("is silent for a nozzle that runs full", () => expect(solve(motor(design / 0.41)).warnings).toEqual([]));
});
