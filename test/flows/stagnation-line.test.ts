import fc from "fast-check";
import { gradient, solve, stability } from "shockfit";
import { expect, test } from "vitest";
import { standardAtmosphere } from "../../src/gas/atmosphere.js";
import { Model } from "../../src/model/model.js";
import { between, expectClose, expectRelative, shipped } from "../helpers.js";

const lee = shipped("stagnation-line");
const billig = { ...lee, closure: "billig" };
const inFlight = { problem: "stagnation-line", closure: "billig", velocity: 2500, altitude: 35000, radius: 0.3 };

test.each([
  ["normal", 0.117543, 222005],
  ["billig", 0.123566, 217613],
])("the %s closure gives its reference digits", (closure, standoff, heatFlux) => {
  const { results } = solve({ ...lee, closure, tolerance: 1e-8 });
  expectClose(results.standoff, standoff, 5e-7);
  expectClose(results.heatFlux, heatFlux, 0.5);
});

test.each([3.5, 7, 10.6])(
  "with the euler closure the stand-off at Mach %f is within 1.5% of the inviscid one",
  (mach) => {
    const { standoff } = solve({
      problem: "blunt-body",
      mach,
      body: { shape: "sphere", angle: 70 },
      tolerance: 1e-4,
    }).results;
    const wallTemperature = 0.3 * 47.3 * (1 + 0.2 * mach ** 2);
    expectRelative(
      solve({ ...lee, mach, reynolds: 1e6, wallTemperature, tolerance: 1e-4 }).results.standoff,
      standoff,
      0.015,
    );
  },
);

test("a cold start converges for Re from 1e3 to 1e7, Mach 2 to 25, and cold to hot walls", () => {
  const corners = [3, 7].flatMap((digits) => [2, 25].flatMap((mach) => [0.05, 1].map((wall) => [digits, mach, wall])));
  fc.assert(
    fc.property(between(3, 7), between(2, 25), between(0.05, 1), (digits, mach, wall) => {
      const input = {
        ...billig,
        mach,
        temperature: 220,
        reynolds: 10 ** digits,
        wallTemperature: wall * 220 * (1 + 0.2 * mach ** 2),
      };
      expect(solve(input).status).toBe("converged");
    }),
    { numRuns: 40, examples: corners },
  );
});

test("heat flux tends to the square root of the Reynolds number", () => {
  const [a, b, c] = [1e5, 1e7, 1e9].map(
    (reynolds) => solve({ ...billig, reynolds }).results.heatFlux / Math.sqrt(reynolds),
  );
  expect(Math.abs(c - b)).toBeLessThan(0.15 * Math.abs(b - a));
  expectRelative(b, c, 0.002);
});

test("an adiabatic wall takes no heat, and a radiating one gives off what it takes", () => {
  const adiabatic = solve({ ...billig, wallTemperature: undefined, wall: "adiabatic", reynolds: 1e7 }).results;
  expectClose(adiabatic.heatFlux, 0, 1e-3);
  expectRelative(adiabatic.surfaceTemperature, 47.3 * (1 + 0.2 * 10.6 ** 2), 1e-4);
  const { heatFlux, surfaceTemperature } = solve({ ...inFlight, wall: "radiative", emissivity: 0.8 }).results;
  expectRelative(heatFlux, 0.8 * 5.670374419e-8 * surfaceTemperature ** 4, 1e-9);
  expectRelative(solve({ ...inFlight, wallTemperature: surfaceTemperature }).results.heatFlux, heatFlux, 1e-5);
});

test("each way of giving the same flight gives the same heat flux", () => {
  const velocity = 10.6 * Math.sqrt(1.4 * 287 * 47.3);
  const density = (1.1e5 * ((1.458e-6 * 47.3 ** 1.5) / (47.3 + 110.4))) / (velocity * 0.02794);
  const unset = { ...billig, reynolds: undefined };
  expectClose(solve({ ...unset, density, mach: undefined, velocity }).results.heatFlux, 217613, 1);
  expectClose(solve({ ...unset, pressure: density * 287 * 47.3 }).results.heatFlux, 217613, 1);
});

test.each([
  [0, 288.15, 101325],
  [11000, 216.65, 22632.06],
  [32000, 228.65, 868.0187],
  [71000, 214.65, 3.95642],
])("the standard atmosphere at the geopotential height %i m", (height, temperature, pressure) => {
  const model = new Model();
  const air = standardAtmosphere(model, { altitude: model.constant((6356766 * height) / (6356766 - height)) });
  const read = model.build().inspect(0, new Float64Array(0));
  expectClose(read(air.temperature)[0], temperature, 1e-9);
  expectRelative(read(air.pressure)[0], pressure, 1e-6);
});

test.each([
  [{ ...lee, tolerance: 1e-7 }, ["mach", "gas.gamma"]],
  [{ ...inFlight, wall: "radiative", emissivity: 0.8 }, ["velocity", "altitude", "radius", "emissivity", "prandtl"]],
])("gradients agree with differences, through the closure too: %#", (input, wrt) => {
  const { gradients, differences } = gradient(input, { of: "standoff", wrt, check: true });
  for (const key of wrt) expectRelative(gradients[key], differences[key], 1e-4);
});

test("it is stable, and marches to the same state", () => {
  const input = { ...billig, reynolds: 1e4, grid: [24] };
  expect(stability(input).stable).toBe(true);
  expectRelative(solve({ ...input, time: 10 }).results.heatFlux, solve(input).results.heatFlux, 1e-7);
});

test("a constant c_p gives the perfect gas, and real air a thinner layer", () => {
  const input = { ...inFlight, wallTemperature: 600 };
  const [perfect, constant, air] = [{}, { cp: 3.5 }, { cp: "air" }].map((gas) =>
    solve({ ...input, gas, tolerance: 1e-5 }),
  );
  expectRelative(constant.results.heatFlux, perfect.results.heatFlux, 1e-9);
  expect(air.results.standoff).toBeLessThan(0.9 * perfect.results.standoff);
  expect([perfect.warnings, air.warnings]).toEqual([[expect.stringMatching(/not a perfect gas/)], []]);
});

test("a thick shock earns a warning", () => {
  expect(solve({ ...billig, reynolds: 300 }).warnings[0]).toMatch(/too thick/);
});

test.each([
  [{ altitude: 30000 }, /altitude: contradicts reynolds/],
  [{ velocity: 2000 }, /velocity: contradicts mach/],
  [{ wall: "adiabatic" }, /wall: contradicts wallTemperature/],
  [{ emissivity: 0.8 }, /emissivity: goes with wall: radiative/],
  [{ reynolds: undefined }, /reynolds: is missing/],
  [{ mach: undefined, velocity: 100 }, /velocity: is Mach 0.725/],
])("refuses %o", (change, message) => {
  expect(() => solve({ ...billig, ...change })).toThrow(message);
});

test("the closure's own error counts, and the message names a tolerance that can be met", () => {
  const input = { ...lee, gas: { cp: "air" }, tolerance: 1e-8 };
  const { status, message } = solve(input);
  expect(status).toBe("inaccurate");
  expect(solve({ ...input, tolerance: Number(message.match(/Give tolerance: (1e-\d)/)[1]) }).status).toBe("converged");
});
