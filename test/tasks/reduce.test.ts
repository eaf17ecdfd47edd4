import { gradient, loadReducedModel, optimize, reduce, solve } from "shockfit";
import { expect, test } from "vitest";
import { checkCase } from "../../src/flows/registry.js";
import { matrixFrom } from "../../src/linalg/matrix.js";
import { Restriction } from "../../src/model/restriction.js";
import { expectClose, expectRelative, largestDifference, rateOf, shipped } from "../helpers.js";

const paraboloid = { ...shipped("paraboloid"), grid: [17, 9] };
const machs = { mach: [3, 4] };
const model = reduce(paraboloid, { vary: machs, modes: 6 });

test("between snapshots six modes are as accurate as the snapshots, and say how accurate that is", () => {
  const { results, errors, warnings } = model.evaluate({ mach: 3.5 });
  const sameGrid = solve(paraboloid).results;
  for (const [name, { value }] of Object.entries(paraboloid.reference.values)) {
    expectClose(results[name], sameGrid[name], Math.abs(sameGrid[name] - value));
    expectClose(results[name], value, errors[name]);
  }
  expect(model.accuracy.state).toBeLessThan(model.accuracy.snapshots);
  expect(warnings).toEqual([]);
});

test("with 33×17 snapshots the error falls below 1e-8", () => {
  const fine = reduce({ ...paraboloid, grid: [33, 17] }, { vary: machs });
  expect(fine.accuracy.state).toBeLessThan(1e-8);
  expectRelative(fine.evaluate({ mach: 3.5 }).results.drag, 0.742666292865, 1e-9);
});

test("gradients through the model are those of the flow", () => {
  expectRelative(
    model.evaluate({ mach: 3.5 }).gradients().drag.mach,
    gradient(paraboloid, { of: "drag", wrt: ["mach"] }).gradients.mach,
    1e-5,
  );
});

test("it solves the physics, so it can reach past its snapshots, with a warning and a wider error bar", () => {
  const { results, errors, warnings } = model.evaluate({ mach: 5 });
  expect(warnings).toEqual([expect.stringMatching(/mach = 5 is outside/)]);
  expectClose(results.drag, solve({ ...paraboloid, mach: 5 }).results.drag, errors.drag);
  expect(errors.drag).toBeLessThan(0.01);
});

test("two inputs at once", () => {
  const coarse = { ...paraboloid, grid: [13, 7] };
  const { results, errors } = reduce(coarse, { vary: { ...machs, "gas.gamma": [1.3, 1.5] } }).evaluate({
    mach: 3.5,
    "gas.gamma": 1.4,
  });
  expectRelative(results.drag, solve(coarse).results.drag, 1e-6);
  expectClose(results.drag, 0.742666292865, errors.drag);
});

test("a saved model gives the same answers, and a damaged, newer or mismatched one is refused", () => {
  const saved = JSON.stringify(model);
  expect(loadReducedModel(saved).evaluate({ mach: 3.2 }).results).toEqual(model.evaluate({ mach: 3.2 }).results);
  expect(() => loadReducedModel(saved.slice(0, 999))).toThrow(/is damaged/);
  expect(() => loadReducedModel({ ...JSON.parse(saved), grid: [9, 5] })).toThrow(/is damaged/);
  expect(() => loadReducedModel({ ...JSON.parse(saved), formatVersion: 2 })).toThrow(/newer shockfit/);
  expect(() => optimize({ ...paraboloid, symmetry: "planar" }, { minimize: "drag", vary: machs, model })).toThrow(
    /another case/,
  );
  expect(() => model.evaluate({ gamma: 1 })).toThrow(/Choose from: mach/);
});

test("a restricted system gives the same rates, at a cost that does not grow with the grid", () => {
  const { flow, spec } = checkCase(paraboloid);
  const [small, large] = [
    [9, 5],
    [41, 21],
  ].map((grid) => {
    const layer = flow.steady(spec).discretise(grid);
    const { system } = layer;
    const state = layer.firstGuess();
    const rows = [grid[1] + grid[0], grid[1] + 2 * grid[0]];
    const slots = Int32Array.from(rows, (row) => system.tape.layout.rates[row]);
    const restricted = new Restriction(system).to(
      slots,
      matrixFrom(1, system.size, (_, i) => state[i]),
    );
    const rates = rateOf(system.withParameters({ mach: 4 }), state);
    expect(
      largestDifference(
        restricted.withParameters({ mach: 4 }).outputs(0, Float64Array.of(1)),
        rows.map((row) => rates[row]),
      ),
    ).toBeLessThan(1e-9);
    return restricted.tape.layout.stages.reduce((sum, stage) => sum + stage.cost, 0);
  });
  expect(large).toBeLessThan(1.1 * small);
});

test.each([
  ["cone-at-incidence", { tolerance: 1e-3 }, "incidence", [5, 10], "normalForce"],
  ["stagnation-line", { closure: "billig" }, "mach", [10, 11], "heatFlux"],
])("%s is reduced to within its errors", (name, more, key, [low, high], output) => {
  const [input, at] = [{ ...shipped(name), ...more }, { [key]: 0.3 * low + 0.7 * high }];
  const { results, errors } = reduce(input, { vary: { [key]: [low, high] } }).evaluate(at);
  const full = solve({ ...input, ...at });
  expectClose(results[output], full.results[output], errors[output] + full.errors[output]);
});
