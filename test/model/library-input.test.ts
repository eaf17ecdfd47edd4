import {
  defineSystem,
  gradient,
  integrate,
  optimize,
  reduce,
  sensitivities,
  solve,
  spectrum,
  stability,
  steadyState,
} from "shockfit";
import { expect, onTestFinished, test, vi } from "vitest";
import { expectClose, ode } from "../helpers.js";

const equations = { y: "1 - k*y" };
const system = defineSystem({ equations, parameters: { k: 2 } });
const input = ode(equations, { y: 1 }, { parameters: { k: 2 } });

test.each([
  ["events", (extra) => defineSystem({ equations, parameters: { k: 2 }, ...extra })],
  ["jacobian", (extra) => defineSystem({ variables: 1, rate: (_, x) => x, ...extra })],
  ["times", (extra) => sensitivities(system, { initial: [1], span: [0, 1], wrt: ["k"], ...extra })],
  ["rtol", (extra) => steadyState(system, [1], extra)],
  ["modes", (extra) => spectrum(system, [0.5], extra)],
  ["modes", (extra) => stability(input, extra)],
  ["step", (extra) => gradient(input, { of: "y", wrt: ["parameters.k"], ...extra })],
  ["constraint", (extra) => optimize(input, { minimize: "y", vary: { "parameters.k": [1, 3] }, ...extra })],
  ["samples", (extra) => reduce(input, { vary: { "parameters.k": [1, 3] }, ...extra })],
])("the key %s, which has no effect, is warned of: %#", (key, call) => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  call({});
  expect(warn).not.toHaveBeenCalled();
  call({ [key]: [1] });
  expect(warn.mock.calls).toEqual([[expect.stringContaining(key)]]);
});

test.each(["equations", "parameters", "definitions", "outputs"])("the name __proto__ is refused in %s", (group) => {
  const named = { ...input[group], ...JSON.parse('{ "__proto__": 1 }') };
  expect(() => solve({ ...input, [group]: named })).toThrow(/__proto__/);
  expect(() => defineSystem({ equations, parameters: { k: 2 }, [group]: named })).toThrow(/__proto__/);
});

test("8000 unknowns are too many for the implicit method, and auto does without it", () => {
  const large = defineSystem({ variables: 8000, rate: (_, x) => x.map((value) => -value) });
  const options = { initial: new Float64Array(8000).fill(1), span: [0, 1] };
  expect(() => integrate(large, { ...options, method: "implicit" })).toThrow(/method: .*7000/);
  expectClose(integrate(large, options).state[7999], Math.exp(-1), 1e-6);
});
