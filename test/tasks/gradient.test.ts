import fc from "fast-check";
import { gradient } from "shockfit";
import { expect, test } from "vitest";
import { randomBluntBodies } from "../../scripts/studies/random-cases.js";
import { GridSequence } from "../../src/accuracy/grid-sequence.js";
import { valueAt, withKey } from "../../src/cases/keys.js";
import { checkCase } from "../../src/flows/registry.js";
import { outputGradients } from "../../src/solvers/gradient.js";
import { between, expectClose, expectRelative, largestDifference, shipped } from "../helpers.js";

const paraboloid = shipped("paraboloid");

test("the paraboloid's gradients have their reference digits, within their error bars", () => {
  const drag = gradient(
    { ...paraboloid, tolerance: 1e-9 },
    { of: "drag", wrt: ["mach", "gas.gamma", "body.length"] },
  ).gradients;
  expectClose(drag.mach, -0.01082723, 5e-9);
  expectClose(drag["gas.gamma"], -0.04266, 5e-8);
  expectClose(drag["body.length"], -0.7043166, 5e-8);
  const { gradients, results } = gradient(
    { ...paraboloid, tolerance: 1e-9 },
    { of: "standoff", wrt: ["mach", "body.length"] },
  );
  expectClose(gradients.mach, -0.0236439, 5e-8);
  expectRelative(gradients["body.length"], -results.standoff, 1e-8);
  const loose = gradient({ ...paraboloid, tolerance: 1e-3 }, { of: "drag", wrt: ["mach"] });
  expectClose(loose.gradients.mach, -0.01082723, loose.gradientErrors.mach);
});

const others = [
  {
    problem: "blunt-body",
    mach: 6,
    body: { shape: "free-form", exponent: 0.45, weights: [0.7, 0.8, 1.05] },
    probes: { p: { quantity: "mach", along: 0.7, across: 0.4 } },
  },
  { problem: "cone", mach: 2.7, halfAngle: 23 },
];
const openEnded = (input) =>
  input.body.shape === "power-law" ? input : { ...input, body: { ...input.body, angle: 86 } };

test.each([...randomBluntBodies(8, 5).map(openEnded), ...others])(
  "every output by every input agrees with central differences: case %#",
  (input) => {
    const { flow, spec } = checkCase(input);
    const solved = (changed, from) => new GridSequence(flow.steady(changed)).solve([11, 8], from);
    const level = solved(spec);
    const { system } = level.discretisation;
    const keys = Object.keys(system.parameters);
    const [outputs, inputs] = [[...system.outputNames.keys()], [...keys.keys()]];
    const adjoint = outputs.map((output) => outputGradients({ ...level, system }, [output], inputs)[0]);
    for (const [k, key] of keys.entries()) {
      const value = valueAt(spec, key);
      const [ahead, behind] = [1 + 1e-5, 1 - 1e-5].map(
        (factor) => solved(withKey(spec, key, factor * value), level).outputs,
      );
      const direct = outputGradients({ ...level, system }, outputs, [k]);
      for (const output of outputs) {
        const slope = (ahead[output] - behind[output]) / (2e-5 * value);
        const size = Math.abs(slope) + Math.abs(level.outputs[output] / value);
        expectClose(adjoint[output][k], slope, 1e-6 * size);
        expectClose(direct[output][0], adjoint[output][k], 1e-9 * size);
      }
    }
  },
);

test("a power law's volume and curvature are those of its formula", () => {
  fc.assert(
    fc.property(between(0.3, 0.45), (exponent) => {
      const body = { shape: "power-law", exponent };
      const { results, gradients } = gradient(
        { ...paraboloid, body, grid: [9, 5] },
        { of: "volume", wrt: ["body.exponent"] },
      );
      expectRelative(results.volume, Math.PI / (2 * exponent + 1), 1e-10);
      expectRelative(gradients["body.exponent"], (-2 * Math.PI) / (2 * exponent + 1) ** 2, 1e-9);
      const n = 1 / exponent;
      const r = ((n - 2) / (n * n * (2 * n - 1))) ** (1 / (2 * n - 2));
      expectRelative(results.smallestRadius, (1 + (n * r ** (n - 1)) ** 2) ** 1.5 / (n * (n - 1) * r ** (n - 2)), 5e-8);
    }),
    { numRuns: 4 },
  );
});

test("gradients pass through a run of the shock layer in time, from its steady state and a disturbance", () => {
  const unsteady = {
    time: 0.15,
    grid: [7, 5],
    parameters: { push: 0.02 },
    start: { displacement: "push*h" },
    freeStream: { density: "1 + push*sin(9*t)" },
  };
  const { gradients, differences } = gradient(
    { ...paraboloid, ...unsteady },
    { of: "drag", wrt: ["mach", "parameters.push", "time"], check: true },
  );
  expect(largestDifference(Object.values(gradients), Object.values(differences))).toBeLessThan(1e-6);
});

test("the time at which an event ends a case has a gradient", () => {
  const fall = { ...shipped("bouncing-ball"), events: [{ when: "height", stop: true }] };
  const { gradients } = gradient(fall, { of: "time", wrt: ["parameters.g", "initial.height"] });
  const time = Math.sqrt(2 / 9.81);
  expect(largestDifference(Object.values(gradients), [-time / 2 / 9.81, time / 2])).toBeLessThan(1e-10);
});

test("a singular adjoint is a failure with its own message", () => {
  const exchange = {
    problem: "ode",
    equations: { a: "b - k*a", b: "k*a - b" },
    parameters: { k: 2 },
    initial: { a: 3, b: 0 },
  };
  const result = gradient(exchange, { of: "a", wrt: ["parameters.k"] });
  expect(result).toMatchObject({ status: "failed", message: expect.stringMatching(/singular.*adjoint/) });
  expect(result.gradients).toBeUndefined();
});

test("an unknown output or key lists the valid ones", () => {
  expect(() => gradient(paraboloid, { of: "lift", wrt: ["mach"] })).toThrow(/unknown output "lift".*standoff, drag/);
  expect(() => gradient(paraboloid, { of: "drag", wrt: ["gamma"] })).toThrow(/Did you mean "gas.gamma".*body.exponent/);
});
