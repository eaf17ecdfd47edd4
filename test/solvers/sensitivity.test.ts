import { defineSystem, SolveFailure, sensitivities, steadyGradients, steadyState } from "shockfit";
import { describe, expect, test } from "vitest";
import { expectClose, expectRelative, largestDifference } from "../helpers.js";

const logistic = {
  formulas: defineSystem({ equations: { y: "r*y*(1 - y)" }, parameters: { r: 2 }, outputs: { half: "y - 0.5" } }),
  function: defineSystem({
    variables: ["y"],
    parameters: { r: 2 },
    rate: (_, [y], { r }) => [r * y * (1 - y)],
    outputs: { half: (_, [y]) => y - 0.5 },
  }),
};

describe.each(["auto", "implicit", "extrapolation"])("by %s", (method) => {
  describe.each(Object.entries(logistic))("a logistic curve given as %s", (_, system) => {
    const options = { initial: [0.1], span: [0, 1.5], rtol: 1e-9, wrt: ["r", "initial.y"], method };

    test("has the derivatives of its exact solution", () => {
      const y = 1 / (1 + 9 * Math.exp(-3));
      const { stateGradients } = sensitivities(system, options);
      expectRelative(stateGradients.r[0], 1.5 * y * (1 - y), 1e-7);
      expectRelative(stateGradients["initial.y"][0], (y * (1 - y)) / 0.09, 1e-7);
    });

    test("shifts the time of an event, at which its value then does not change", () => {
      const { timeGradient, stateGradients } = sensitivities(system, {
        ...options,
        events: [{ when: "half", stop: true }],
      });
      expect(largestDifference(Object.values(timeGradient), [-Math.log(9) / 4, -1 / 0.18])).toBeLessThan(1e-6);
      expectClose(stateGradients.r[0], 0, 1e-7);
    });
  });
});

test.each([
  ["outputs", { when: "y", set: { v: "rebound" } }],
  ["functions", { when: (_, [y]) => y, action: (_, [y, v], { parameters }) => ({ state: [y, -parameters.e * v] }) }],
])("derivatives pass through a bounce that is given by %s", (_, event) => {
  const ball = defineSystem({
    equations: { y: "v", v: "-g" },
    parameters: { g: 2, e: 0.5 },
    outputs: { rebound: "-e*v" },
  });
  const { gradients, events } = sensitivities(ball, {
    initial: [1, 0],
    span: [0, 1.6],
    wrt: ["g", "e"],
    events: [event],
  });
  // After the impact at T = √(2/g), y = e g T (t − T) − g (t − T)²/2.
  expect(largestDifference([events[0].timeGradient.g, gradients.y.e, gradients.y.g], [-0.25, 1.2, -0.08])).toBeLessThan(
    1e-9,
  );
});

test("a stiff system's derivatives take implicit steps", () => {
  const system = defineSystem({ equations: { y: "-1e7*(y - sin(w*t)) + w*cos(w*t)" }, parameters: { w: 3 } });
  const { gradients, work } = sensitivities(system, { initial: [0], span: [0, 2], rtol: 1e-8, atol: 1e-8, wrt: ["w"] });
  expectClose(gradients.y.w, 2 * Math.cos(6), 1e-7);
  expect(work.steps).toBeLessThan(3000);
});

test("steady gradients of any system, and a refusal where there are none", () => {
  const system = defineSystem({ equations: { x: "a - x^2", y: "b*x - y" }, parameters: { a: 4, b: 3 } });
  const { y } = steadyGradients(system, steadyState(system, [1, 1]).state);
  expect(largestDifference([y.a, y.b], [0.75, 2])).toBeLessThan(1e-13);
  expect(() => steadyGradients(system.withParameters({ a: 0 }), [0, 0])).toThrow(SolveFailure);
});

test.each([
  ["t < a ? 1 : 0", "t - a", 1],
  ["y < 1 ? 4*a : 3", "y - 1", 3],
])("an event carries the derivative across the jump in %s", (rate, condition, slope) => {
  const system = defineSystem({ equations: { y: rate }, parameters: { a: 0.5 }, outputs: { condition } });
  expectClose(
    sensitivities(system, { initial: [0], span: [0, 2], rtol: 1e-10, wrt: ["a"], events: [{ when: "condition" }] })
      .gradients.y.a,
    slope,
    1e-7,
  );
});

test("events at the same instant shift together", () => {
  const ball = defineSystem({ equations: { y: "v", v: "-g" }, parameters: { g: 2 }, outputs: { still: 0 } });
  const events = [
    { when: "y", set: { v: "still" } },
    { when: "y", stop: true },
  ];
  expectClose(sensitivities(ball, { initial: [1, 0], span: [0, 2], wrt: ["g"], events }).timeGradient.g, -0.25, 1e-10);
});
