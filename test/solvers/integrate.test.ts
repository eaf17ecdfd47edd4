import fc from "fast-check";
import { defineSystem, integrate } from "shockfit";
import { describe, expect, test } from "vitest";
import { between, expectClose, expectRelative, largestDifference, shipped } from "../helpers.js";

const methods = ["auto", "explicit", "implicit", "extrapolation"];
const formulas = (equations) => defineSystem({ equations });
const plain = (rate, variables = 1) => defineSystem({ variables, rate });
const oscillator = formulas({ x: "v", v: "-x" });

describe("measured order", () => {
  // Tolerances this loose leave every step at maxStep, and hold extrapolation to its first two columns.
  const order = (system, initial, exact, method, steps) => {
    const [coarse, fine] = [steps, 2 * steps].map((count) => {
      const step = 4 / count;
      const { state } = integrate(system, { initial, span: [0, 4], method, atol: 1e9, firstStep: step, maxStep: step });
      return largestDifference(state, exact);
    });
    return Math.log2(coarse / fine);
  };
  const forced = formulas({ x: "v", v: "-x + 3*cos(2*t)" });

  test.each([
    ["explicit", 8, 16],
    ["implicit", 5, 32],
    ["extrapolation", 4, 32],
  ])("%s has order %i", (method, theory, steps) => {
    expectClose(
      order(forced, [-1, 1], [Math.sin(4) - Math.cos(8), Math.cos(4) + 2 * Math.sin(8)], method, steps),
      theory,
      0.3,
    );
  });

  test("the explicit method keeps its order on a nonlinear problem", () => {
    expectClose(order(formulas({ y: "exp(-y)*(1 + t)" }), [0], [Math.log(13)], "explicit", 8), 8, 0.3);
  });
});

test("the implicit method is L-stable: one huge step all but removes a fast mode", () => {
  const { state, work } = integrate(formulas({ y: "-1e9*y" }), {
    initial: [1],
    span: [0, 1],
    method: "implicit",
    atol: 1e9,
    firstStep: 1,
  });
  expect(work.steps).toBe(1);
  expectClose(state[0], 0, 1e-8);
});

describe.each(methods)("%s", (method) => {
  const run = (system, initial, span, options = {}) =>
    integrate(system, { initial, span, method, rtol: 1e-9, ...options });

  test("meets its tolerance on damped oscillations, between its steps too", () => {
    fc.assert(
      fc.property(between(-3, 0.3), between(0.5, 8), between(-10, -4), between(0, 2), (a, b, digits, time) => {
        const rtol = 10 ** digits;
        const { at } = run(
          plain((_, [x, y]) => [a * x - b * y, b * x + a * y], 2),
          [1, 0],
          [0, 2],
          { rtol, atol: rtol, dense: true },
        );
        const exact = [Math.cos(b * time), Math.sin(b * time)].map((value) => value * Math.exp(a * time));
        expect(largestDifference(at(time), exact)).toBeLessThan(50 * rtol);
      }),
      { numRuns: 20 },
    );
  });

  test("gives the output times without changing its steps", () => {
    const sampled = run(oscillator, { x: 1, v: 0 }, [0, 5], { times: [0, 0.3, 0.3, 5] });
    expect(sampled.times).toEqual([0, 0.3, 0.3, 5]);
    expect(
      largestDifference(
        sampled.states.map(([x]) => x),
        sampled.times.map(Math.cos),
      ),
    ).toBeLessThan(1e-7);
    expect(sampled.state).toEqual(run(oscillator, { x: 1, v: 0 }, [0, 5]).state);
  });

  test("fails at once, by name, on a bad state or first slope", () => {
    expect(run(oscillator, [1, Number.NaN], [0, 1])).toMatchObject({
      status: "not-finite",
      message: expect.stringMatching(/v is not a number/),
    });
    const { status, message, work } = run(formulas({ a: "1", b: "1/a" }), [0, 0], [0, 1]);
    expect([status, work.steps]).toEqual(["not-finite", 0]);
    expect(message).toMatch(/the rate of b is Infinity/);
  });

  test("shrinks a step that leaves q's domain", () => {
    const { status, state, work } = run(formulas({ y: "-sqrt(y)" }), [1], [0, 1.9], { firstStep: 1.9, rtol: 1e-8 });
    expect(status).toBe("reached");
    expect(work.rejectedSteps).toBeGreaterThan(0);
    expectClose(state[0], 0.0025, 1e-7);
  });

  test("fails where q stays undefined, and never claims the end", () => {
    const { status, time, message } = run(formulas({ y: "sqrt(1 - t)" }), [0], [0, 2]);
    expect(status).toBe("not-finite");
    expect(message).toMatch(/rate of y is not a number/);
    expectClose(time, 1, 1e-9);
  });

  test("stops at a blow-up with the last good state", () => {
    const { status, time, state, message } = run(formulas({ y: "y^2" }), [1], [0, 2]);
    expect(status).toBe("step-too-small");
    expect(message).toMatch(/blow up/);
    expectClose(time, 1, 1e-7);
    expect(state[0]).toBeGreaterThan(1e9);
    expect(state[0]).toBeLessThan(Infinity);
  });

  test("returns the initial state over an empty span", () => {
    expect(run(oscillator, [1, 2], [3, 3], { times: [3] })).toMatchObject({
      status: "reached",
      state: Float64Array.of(1, 2),
      times: [3],
    });
  });

  test("runs backwards, in true time", () => {
    const { state, events, states } = run(
      plain((t) => [Math.cos(t)]),
      [Math.sin(5)],
      [5, 1],
      { events: [{ when: (t) => t - 2 }], times: [4] },
    );
    expect(largestDifference([state[0], events[0].time, states[0][0]], [Math.sin(1), 2, Math.sin(4)])).toBeLessThan(
      1e-8,
    );
  });

  test.each([undefined, 12])("finds three roots that one step could cover (first step %s)", (firstStep) => {
    const { events } = run(formulas({ y: "3*t^2 + 12*t - 4" }), [-120], [-8, 4], {
      events: [{ when: "y" }],
      firstStep,
    });
    expect(
      largestDifference(
        events.map(({ time }) => time),
        [-6, -2, 2],
      ),
    ).toBeLessThan(1e-8);
  });

  test("does not miss a short pulse between break times", () => {
    const system = plain((t, [y]) => [t > 1 && t < 1.05 ? 20 - y : -y]);
    expectClose(
      run(system, [1], [0, 2], { breakTimes: [1.05, 1, 7], rtol: 1e-12 }).state[0],
      0.5125669288977907,
      1e-11,
    );
  });

  test("never evaluates q outside the span", () => {
    const seen = [];
    const system = plain((t, [y]) => {
      seen.push(t);
      return [-y];
    });
    run(system, [1], [0.1, 0.7], { dense: true, firstStep: 5 });
    run(system, [1], [0.1, 0.7], { rtol: 1e-2 });
    expect([Math.min(...seen), Math.max(...seen)]).toEqual([0.1, 0.7]);
  });

  test("is not misled by a q that reuses its buffer and overwrites its argument", () => {
    const buffer = [0, 0];
    const careless = plain((_, state) => {
      [buffer[0], buffer[1]] = [state[1], -state[0]];
      state.fill(99);
      return buffer;
    }, 2);
    const initial = Float64Array.of(1, 0);
    expect(run(careless, initial, [0, 3]).state).toEqual(
      run(
        plain((_, [x, v]) => [v, -x], 2),
        [1, 0],
        [0, 3],
      ).state,
    );
    expect([...initial]).toEqual([1, 0]);
  });

  test("takes atol = 0, but not for a component of a plain function that starts at 0", () => {
    expectRelative(run(formulas({ y: "-y" }), [1], [0, 60], { atol: 0 }).state[0], Math.exp(-60), 1e-6);
    expectRelative(run(oscillator, [1e-30, 0], [0, 1], { atol: 0 }).state[1], -1e-30 * Math.sin(1), 1e-8);
    const asFunction = plain((_, [x, v]) => [v, -x], ["x", "v"]);
    expect(() => run(asFunction, [1, 0], [0, 1], { atol: 0 })).toThrow(/atol: is 0, but v starts at 0/);
  });

  test("stops after maxSteps", () => {
    expect(run(oscillator, [1, 0], [0, 1e6], { maxSteps: 50 }).status).toBe("too-many-steps");
  });
});

test("each component has its own tolerance", () => {
  const system = formulas({ slow: "-slow", fast: "cos(40*t)" });
  const steps = (atol) => integrate(system, { initial: [1, 0], span: [0, 5], rtol: 1e-10, atol }).work.steps;
  expect(steps({ fast: 1 })).toBeLessThan(steps({ slow: 1 }) / 4);
});

test("auto switches both ways on van der Pol's oscillator, and not at all on a plain one", () => {
  const { equations, parameters, initial, span } = shipped("van-der-pol");
  const { switches } = integrate(defineSystem({ equations, parameters }), { initial, span });
  expect(switches.map(({ to }) => to)).toEqual(["implicit", "explicit", "implicit", "explicit", "implicit"]);
  for (const rtol of [1e-3, 1e-6, 1e-12])
    expect(integrate(oscillator, { initial: [1, 0], span: [0, 300], rtol }).switches).toEqual([]);
});

test("a plain function gets a finite-difference Jacobian, good enough for Robertson's problem", () => {
  const system = plain(
    (_, [a, b, c]) => [-0.04 * a + 1e4 * b * c, 0.04 * a - 1e4 * b * c - 3e7 * b * b, 3e7 * b * b],
    3,
  );
  const { state, derivatives, work } = integrate(system, {
    initial: [1, 0, 0],
    span: [0, 1e11],
    rtol: 1e-8,
    atol: 1e-24,
  });
  expect(derivatives).toBe("finite-difference");
  expectRelative(state[1], 0.8333360770334713e-13, 1e-7);
  expect(work.steps).toBeLessThan(5000);
});

test.each([
  [{ rtol: 1e-20 }, /rtol: got 1e-20/],
  [{ atol: [1] }, /atol: needs 2 entries/],
  [{ initial: { x: 1 } }, /initial.v: is missing/],
  [{ initial: { x: 1, v: 0, w: 2 } }, /initial.w: unknown variable/],
  [{ span: [0, Infinity] }, /span: needs two finite times/],
  [{ times: [0.5, 0.2] }, /times: 0.2 is out of order/],
  [{ reltol: 1e-9 }, /reltol: unknown option. Did you mean "rtol"/],
  [{ events: [{ when: "x", direction: 1 }] }, /events.0.direction/],
  [{ method: "radau" }, /method: unknown method/],
  [{ events: [{ when: "z" }] }, /when: unknown output "z"/],
])("refuses %o", (options, message) => {
  expect(() => integrate(oscillator, { initial: [1, 0], span: [0, 1], ...options })).toThrow(message);
});
