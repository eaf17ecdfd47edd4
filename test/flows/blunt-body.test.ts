import { InputError, solve } from "shockfit";
import { describe, expect, test } from "vitest";
import { randomBluntBodies } from "../../scripts/studies/random-cases.js";
import { expectClose, expectRelative, shipped } from "../helpers.js";

const paraboloid = shipped("paraboloid");
const sphere = { problem: "blunt-body", mach: 3, body: { shape: "sphere" } };

test("at tolerance 1e-10 the paraboloid is within its error bars of the reference", () => {
  const { status, results, errors } = solve({ ...paraboloid, tolerance: 1e-10 });
  expect(status).toBe("converged");
  expectClose(results.drag, 0.742666292865, errors.drag + 5e-13);
  expectClose(results.standoff, 0.10714189436, errors.standoff + 5e-12);
  expect(errors.drag).toBeLessThan(1e-10 * results.drag);
});

test("total enthalpy and pitot pressure converge exponentially, and are not imposed", () => {
  const checks = [9, 17, 25, 41].map((along) => solve({ ...paraboloid, grid: [along, (along + 1) / 2] }).checks);
  expect(checks[0].totalEnthalpy).toBeGreaterThan(1e-5);
  expect(checks[0].pitotPressure).toBeGreaterThan(1e-6);
  for (const k of [1, 2, 3]) expect(checks[k].totalEnthalpy).toBeLessThan(checks[k - 1].totalEnthalpy / 200);
  expect(checks[3].totalEnthalpy).toBeLessThan(1e-12);
  expect(checks[3].pitotPressure).toBeLessThan(1e-12);
});

describe("cold starts", () => {
  const corners = [
    { ...sphere, mach: 1.3, gas: { gamma: 1.67 }, tolerance: 1e-4 },
    { ...sphere, mach: 30, gas: { gamma: 1.1 }, tolerance: 1e-6 },
    { ...sphere, mach: 2, gas: { gamma: 1.67 }, symmetry: "planar", tolerance: 1e-4 },
    { ...sphere, gas: { gamma: 1.67 }, body: { shape: "ellipse", axial: 0.4, radial: 1 }, tolerance: 1e-6 },
    {
      ...sphere,
      gas: { gamma: 1.67 },
      body: { shape: "power-law", exponent: 0.5 },
      symmetry: "planar",
      tolerance: 1e-6,
    },
  ];
  test.each([...corners, ...randomBluntBodies(8, 1)])(
    "case %# converges, within its estimate of a finer solve",
    (input) => {
      const { status, results, errors, work } = solve(input);
      expect(status).toBe("converged");
      const finer = solve({ ...input, tolerance: undefined, grid: work.grid.map((nodes) => nodes + 6) });
      for (const name of Object.keys(results)) expectClose(results[name], finer.results[name], errors[name]);
    },
  );
});

test.each([1e-9, 1e9])("lengths may be in any unit: radius %f", (radius) => {
  const { results } = solve({ ...sphere, mach: 5, body: { shape: "sphere", radius } });
  expectRelative(results.standoff, 0.157883233 * radius, 1e-6);
  expectClose(results.drag, 0.871796, 1e-6);
});

test("each direction gets the nodes that it needs", () => {
  const [along, across] = solve({ ...paraboloid, body: { shape: "ellipse", axial: 3, radial: 1 } }).work.grid;
  expect(along).toBeGreaterThan(1.5 * across);
  const cylinder = solve({ ...sphere, symmetry: "planar", tolerance: 1e-8 }).work.grid;
  expect(cylinder[1]).toBeGreaterThan(cylinder[0]);
});

test.each([
  [5, 4],
  [9, 5],
  [17, 9],
  [33, 6],
  [7, 17],
])("a fixed grid of %i×%i has an honest error bar", (...grid) => {
  const { results, errors, work } = solve({ ...paraboloid, grid: grid.slice(0, 2) });
  expect(work.grid).toEqual(grid.slice(0, 2));
  expectClose(results.drag, 0.742666292865, errors.drag);
  expectClose(results.standoff, 0.10714189436, errors.standoff);
});

test("a grid that misses a given tolerance is not called converged", () => {
  expect(solve({ ...paraboloid, grid: [9, 5], tolerance: 1e-8 })).toMatchObject({
    status: "inaccurate",
    message: expect.stringMatching(/short of the tolerance 1e-8/),
  });
});

describe("a body that ends in subsonic flow", () => {
  const refusal = (input) => {
    try {
      return solve(input);
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
      return error.message;
    }
  };

  test.each([
    [3, 5, "axisymmetric"],
    [3, 35, "axisymmetric"],
    [1.3, 60, "axisymmetric"],
    [2, 60, "planar"],
  ])("is refused at Mach %f and %f°, with an angle that works", (mach, angle, symmetry) => {
    const input = { ...sphere, mach, symmetry, tolerance: 1e-3 };
    const [, enough] = /still subsonic.*body.angle to at least (\d+)/.exec(
      refusal({ ...input, body: { shape: "sphere", angle } }),
    );
    expect(solve({ ...input, body: { shape: "sphere", angle: Number(enough) } }).status).toBe("converged");
  });

  test("is refused as a stubby power law, with a size that works", () => {
    const body = { shape: "power-law", exponent: 0.5, length: 0.2 };
    const [, length, radius] = /body.length ([\d.]+) and body.radius ([\d.]+)\./
      .exec(refusal({ ...sphere, body }))
      .map(Number);
    expect(solve({ ...sphere, body: { ...body, length, radius } }).status).toBe("converged");
  });
});
