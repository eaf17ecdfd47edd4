import fc from "fast-check";
import { gradient, optimize, reduce, solve, stability } from "shockfit";
import { describe, expect, test } from "vitest";
import { randomPdes } from "../../scripts/studies/random-pdes.js";
import { runTrial } from "../../scripts/studies/trials.js";
import { between, expectClose, expectRelative, expectWithinBar, shipped } from "../helpers.js";

const { PI, sin, cos, exp } = Math;
const heat = (more = {}) => ({
  ...{ problem: "pde", domain: { x: [0, 1] }, equations: { u: "u_xx" }, initial: { u: "sin(pi*x)" }, span: [0, 0.2] },
  ...{ boundaries: { left: "u = 0", right: "u = 0" }, outputs: { a: "at(u, 0.3)" }, ...more },
});
const allRound = (condition) => ({ left: condition, right: condition, bottom: condition, top: condition });
const square = (more = {}) =>
  heat({
    ...{
      domain: { x: [0, 1], y: [0, 1] },
      equations: { u: "u_xx + u_yy" },
      boundaries: allRound("u = 0"),
      span: [0, 0.1],
    },
    ...{ initial: { u: "sin(pi*x)*sin(pi*y)" }, outputs: { a: "at(u, 0.3, 0.5)" }, ...more },
  });
const decayed = sin(0.3 * PI) * exp(-0.2 * PI ** 2);
/** u at x = 0.3 and t = 0.2, from the coefficients of its first values in sin(kx). */
const series = (coefficient) =>
  Array.from({ length: 30 }, (_, n) => (n + 1) * PI).reduce(
    (sum, k) => sum + coefficient(k) * sin(0.3 * k) * exp(-0.2 * k * k),
    0,
  );
const steady = { span: undefined, initial: undefined };
const ring = { periodic: ["x"], boundaries: undefined };
const differences = { basis: "finite-difference" };

test("the Brusselator has eleven digits", () => {
  expectWithinBar(solve({ ...shipped("brusselator"), tolerance: 1e-10 }), { middle: 0.4298550261578 }, 1e-10);
});

describe.each([{}, differences])("on the basis %j", (basis) => {
  test("random separable heat problems lie within their bars, in any units", () => {
    const conditions = fc.constantFrom("u = w", "u_x = dx(w)", "u_x + side*u/L = dx(w) + side*w/L");
    fc.assert(
      fc.property(
        between(-9, 9),
        between(-6, 6),
        between(1, 9),
        between(0, 3),
        conditions,
        conditions,
        (a, b, k, phase, left, right) => {
          const [A, L] = [10 ** a, 10 ** b];
          const input = heat({
            ...{
              ...basis,
              domain: { x: [0, L] },
              span: [0, 0.05 * L * L],
              parameters: { A, L, k, phase },
              initial: { u: "w" },
            },
            definitions: { w: "A*exp(-k^2*t/L^2)*sin(k*x/L + phase)" },
            boundaries: { left: left.replaceAll("side", "-1"), right: right.replaceAll("side", "1") },
            outputs: { a: "at(u, 0.3*L)", b: "integral(u)/L" },
          });
          const size = A * exp(-0.05 * k * k);
          expectWithinBar(
            solve(input),
            { a: size * sin(0.3 * k + phase), b: (size * (cos(phase) - cos(k + phase))) / k },
            1e-6 * A,
          );
        },
      ),
      { numRuns: 6 },
    );
  });

  test.each([
    [
      "Fisher's wave",
      { ...shipped("fisher-wave"), outputs: { a: "at(u, 8)" } },
      (1 + exp(8 / Math.sqrt(6) - 25 / 6)) ** -2,
    ],
    [
      "a soliton on a ring",
      heat({
        ...ring,
        domain: { x: [-20, 20] },
        equations: { u: "-3*dx(u^2) - u_xxx" },
        initial: { u: "0.5/cosh(x/2)^2" },
        span: [0, 2],
      }),
      0.5 / Math.cosh(0.85) ** 2,
    ],
    [
      "a wave that is carried in",
      heat({
        equations: { u: "-u_x" },
        boundaries: { left: "u = sin(-5*t)" },
        initial: { u: "sin(5*x)" },
        span: [0, 1],
      }),
      sin(-3.5),
    ],
    [
      "a string",
      heat({ equations: { u: "v", v: "u_xx" }, initial: { u: "sin(pi*x)", v: 0 }, span: [0, 0.8] }),
      sin(0.3 * PI) * cos(0.8 * PI),
    ],
    [
      "a wall that radiates",
      heat({
        definitions: { w: "2 + exp(-t)*sin(x)" },
        boundaries: { left: "u_x - u^4 = exp(-t) - 16", right: "u = w" },
        initial: { u: "w" },
      }),
      2 + exp(-0.2) * sin(0.3),
    ],
    [
      "a beam",
      heat({
        equations: { u: "-u_xxxx" },
        boundaries: { left: ["u = 0", "u_xx = 0"], right: ["u_xx = 0", "u = 0"] },
        span: [0, 0.02],
      }),
      sin(0.3 * PI) * exp(-0.02 * PI ** 4),
    ],
    [
      "an elliptic constraint",
      heat({ equations: { u: "-w" }, constraints: { w: "w_xx + u" }, boundaries: { left: "w = 0", right: "w = 0" } }),
      sin(0.3 * PI) * exp(-0.2 / PI ** 2),
    ],
    [
      "a source that is switched on",
      heat({ initial: { u: 0 }, equations: { u: "u_xx + sin(pi*x)*(t > 0.1)" } }),
      (sin(0.3 * PI) * (1 - exp(-0.1 * PI ** 2))) / PI ** 2,
    ],
    ["heat in a square", square({ tolerance: 1e-5 }), decayed],
    [
      "heat on a cylinder",
      square({
        periodic: ["y"],
        domain: { x: [0, 1], y: [0, 2] },
        boundaries: { left: "u = 0", right: "u = 0" },
        tolerance: 1e-4,
      }),
      decayed,
    ],
    [
      "a mixed derivative",
      square({
        ...steady,
        equations: { u: "u_xx + u_xy + u_yy - 7*w" },
        definitions: { w: "exp(x + 2*y)" },
        boundaries: { ...allRound("u = w"), top: "u_y = 2*w" },
      }),
      exp(1.3),
    ],
  ])("%s lies within its bar", (_, input, a) => {
    expectWithinBar(solve({ ...input, ...basis }), { a }, 1e-4);
  });
});

test.each([2, 4])("finite differences of order %d have that order, and their bars say so", (order) => {
  const [coarse, fine] = [21, 41].map((nodes) =>
    solve({ ...shipped("bratu"), ...differences, order, grid: [nodes], tolerance: undefined }),
  );
  const exact = shipped("bratu").reference.values.slope.value;
  for (const result of [coarse, fine]) expectWithinBar(result, { slope: exact }, 0.1);
  expect(Math.log2(Math.abs((coarse.results.slope - exact) / (fine.results.slope - exact)))).toBeGreaterThan(
    order - 0.4,
  );
});

test("a clamped plate has Timoshenko's deflection, whichever sign its equation has", () => {
  const [across, along] = ["x", "y"].map((d) => ["u = 0", `u_${d} = 0`]);
  const boundaries = { left: across, right: across, bottom: along, top: along };
  for (const sign of ["+", "-"]) {
    const equations = { u: `${sign}(1 - u_xxxx - 2*u_xxyy - u_yyyy)` };
    const result = solve(square({ ...steady, equations, boundaries, outputs: { a: "at(u, 0.5, 0.5)" } }));
    expectWithinBar(result, { a: 0.001265319087 }, 2e-9);
    expect(result.warnings).toEqual([]);
  }
});

test("random cases with exact solutions converge, and lie within their bars", () => {
  const trials = randomPdes(40, 1).filter(
    ({ family, input }) => input.tolerance >= 1e-4 && !input.domain.y && !family.includes("jump"),
  );
  expect(trials.length).toBeGreaterThan(10);
  const outcomes = trials.map((trial) => ({ family: trial.family, ...runTrial(trial) }));
  expect(outcomes.filter(({ status, bars }) => status !== "converged" || !(bars <= 1))).toEqual([]);
});

const insulated = { left: "u_x = 0", right: "u_x = 0" };

test("an instability grows from a seed that is far below the tolerance", () => {
  const input = heat({
    ...{ equations: { u: "0.01*u_xx + u - 1" }, boundaries: insulated, initial: { u: "1 + 1e-8*cos(pi*x)" } },
    ...{ span: [0, 18], tolerance: 1e-4 },
  });
  expectWithinBar(solve(input), { a: 1 + 1e-8 * cos(0.3 * PI) * exp(18 * (1 - 0.01 * PI ** 2)) }, 2e-4);
});

test("a constrained field that dies away does not stall the steps", () => {
  const walls = ["u_x = 0", "m_x = 0"];
  const input = heat({
    ...{ equations: { u: "m_xx" }, constraints: { m: "m - (u^3 - u - 0.002*u_xx)" } },
    ...{ boundaries: { left: walls, right: walls }, initial: { u: "0.1 + 0.1*cos(2*pi*x)" } },
    ...{ span: [0, 0.5], outputs: { a: "integral(u)" }, grid: [123] },
  });
  expectWithinBar(solve(input), { a: 0.1 }, 1e-4);
});

test.each([40, 64])("the round-off of a fourth derivative on %d nodes is within the bar", (nodes) => {
  const boundaries = { left: ["u = 0", "u_x = 0"], right: ["u_xx = 0", "u_xxx = 0"] };
  const input = heat({
    ...steady,
    equations: { u: "1 - u_xxxx" },
    boundaries,
    outputs: { a: "at(u, 1)" },
    grid: [nodes],
  });
  expectWithinBar(solve(input), { a: 1 / 8 }, 1e-5);
});

test("a wave leaves through an absorbing end", () => {
  const input = heat({
    ...{ equations: { u: "v", v: "u_xx" }, boundaries: { left: "u = sin(t)^6", right: "v + u_x = 0" } },
    ...{ initial: { u: 0, v: 0 }, span: [0, 3], tolerance: 1e-4 },
  });
  expectWithinBar(solve(input), { a: sin(2.7) ** 6 }, 1e-4);
});

test("sound between two walls does not grow on differences of the fourth order", () => {
  const input = heat({
    ...{ equations: { p: "-u_x", u: "-p_x" }, initial: { p: "cos(pi*x)", u: 0 }, span: [0, 20.25] },
    ...{ ...differences, order: 4, grid: [65] },
  });
  expectWithinBar(solve(input), { a: sin(0.3 * PI) * sin(20.25 * PI) }, 1e-3);
});

test("a derivative is refused if its input moves a jump, and is exact if not", () => {
  const input = heat({
    ...{ ...differences, grid: [100], boundaries: insulated, outputs: { a: "integral(u)" } },
    ...{ parameters: { edge: 0.5, height: 3 }, initial: { u: "height*(x < edge)" } },
  });
  const by = (name, more) => () => gradient({ ...input, ...more }, { of: "a", wrt: [`parameters.${name}`] });
  expect(by("edge")).toThrow(/^parameters.edge: may move a jump/);
  expect(by("height", { outputs: { a: "integral(u > 1)" } })).toThrow(/^parameters.height: may move a jump/);
  expect(() => optimize(input, { minimize: "a", vary: { "parameters.edge": [0.2, 0.8] } })).toThrow(/move a jump/);
  expectClose(by("height")().gradients["parameters.height"], 0.5, 1e-6);
});

test("a pulse that falls between the nodes of coarse grids is not missed", () => {
  const initial = { u: "sin(pi*x) + exp(-((x - 0.41)/0.003)^2)" };
  const pulse = series((k) => 0.006 * Math.sqrt(PI) * exp(-((0.003 * k) ** 2) / 4) * sin(0.41 * k));
  expectWithinBar(solve(heat({ ...differences, initial })), { a: decayed + pulse }, 1e-6);
  const { results, errors } = solve(heat({ initial, grid: [17] }));
  expectClose(results.a, decayed + pulse, errors.a);
});

test.each([{ grid: [40] }, { ...differences, grid: [300] }])(
  "a jump in the first values is within the bar on %j",
  (more) => {
    fc.assert(
      fc.property(between(0.1, 0.9), (edge) => {
        const { results, errors } = solve(heat({ ...more, initial: { u: `x < ${edge}` } }));
        expectClose(
          results.a,
          series((k) => (2 * (1 - cos(edge * k))) / k),
          errors.a,
        );
      }),
      { numRuns: 5 },
    );
  },
);

describe("Bratu's problem", () => {
  const bratu = (lambda) => ({ ...shipped("bratu"), parameters: { lambda } });

  test.each([1, 2.5, 4.4])("has its exact gradient at θ = %d", (theta) => {
    // λ = θ²/(2 cosh²(θ/4)), and the peak is 2 ln cosh(θ/4).
    const lambda = theta ** 2 / (2 * Math.cosh(theta / 4) ** 2);
    const tangent = Math.tanh(theta / 4) / 2;
    const { gradients, derivatives } = gradient(bratu(lambda), { of: "peak", wrt: ["parameters.lambda"] });
    expect(derivatives).toBe("autodiff");
    expectRelative(gradients["parameters.lambda"], tangent / (lambda * (2 / theta - tangent)), 1e-9);
  });

  test("has no steady state past its fold", () => {
    const { status, message } = solve(bratu(3.52));
    expect([status, message]).toEqual(["failed", expect.stringMatching(/no steady state was found/)]);
  });
});

test("a steady state is the one that the first values lead to, and its eigenvalues are the exact ones", () => {
  const { results, eigenvalues, stable } = stability(
    heat({ ...steady, equations: { u: "u_xx + u - u^3" }, initial: { u: 0.1 }, boundaries: insulated }),
  );
  expect(stable).toBe(true);
  expectClose(results.a, 1, 1e-9);
  for (const [n, { real, error }] of eigenvalues.entries()) expectClose(real, -2 - (n * PI) ** 2, error);
});

test("a start from zero is followed to rest, where a side gives a slope", () => {
  const { work, results } = solve(
    heat({ ...steady, equations: { u: "u_xx + 2" }, boundaries: { left: "u = 0", right: "u_x = 0" } }),
  );
  expectClose(results.a, 0.51, 1e-12);
  expect(work.rejectedSteps).toBeLessThan(10);
});

test("a reduced model on finite differences is within its bar, and refuses to move its point", () => {
  const input = heat({
    ...steady,
    ...differences,
    equations: { u: "u_xx - k^2*(u - 1)" },
    parameters: { k: 2, p: 0.3 },
    outputs: { a: "at(u, p)" },
  });
  const { results, errors } = reduce(input, { vary: { "parameters.k": [1, 3] } }).evaluate({ "parameters.k": 1.7 });
  expectClose(results.a, 1 - Math.cosh(0.34) / Math.cosh(0.85), Math.min(1e-6, errors.a));
  expect(() => reduce(input, { vary: { "parameters.p": [0.1, 0.9] } })).toThrow(/^parameters.p: moves a point/);
});

test("an event stops a run, at a time that has its error", () => {
  const result = solve(heat({ events: [{ when: "at(u, 0.5) - 0.5", stop: true }] }));
  expectWithinBar(result, { time: Math.LN2 / PI ** 2, a: sin(0.3 * PI) / 2 }, 1e-6);
});

test("optimisation recovers a diffusivity from a measurement", () => {
  const input = heat({
    equations: { u: "k*u_xx" },
    parameters: { k: 0.5 },
    outputs: { misfit: `1 + (at(u, 0.3) - ${decayed})^2` },
  });
  const { optimum } = optimize(input, { minimize: "misfit", vary: { "parameters.k": [0.2, 2] } });
  expectClose(optimum["parameters.k"], 1, 1e-3);
});

test.each([
  [
    "a shock",
    heat({
      ...ring,
      equations: { u: "-dx(u^2/2)" },
      initial: { u: "sin(2*pi*x)" },
      span: [0, 0.5],
      outputs: { a: "integral(u)" },
    }),
    /shock-tube or burgers/,
  ],
  [
    "a steep front on a fixed grid",
    heat({ ...differences, equations: { u: "1e-3*u_xx - u*u_x" }, span: [0, 0.6], grid: [100] }),
    /too steep for 100 nodes.*shock-tube/,
  ],
  ["diffusion that turns backward", heat({ equations: { u: "(0.19 - t)*u_xx" } }), /At t = 0.19.* ill-posed/],
  ["a blow-up", heat({ equations: { u: "u_xx + u^2" }, initial: { u: "30*sin(pi*x)" } }), /At t = 0.0456.* blow up/],
  [
    "a thin steady layer",
    heat({ ...steady, ...differences, grid: [60], equations: { u: "1e-4*u_xx - u_x + 1" } }),
    /not resolved|relative error/,
  ],
])("%s is never converged", (_, input, words) => {
  const { status, message } = solve(input);
  expect(status).not.toBe("converged");
  expect(message).toMatch(words);
});

const pair = { initial: { u: "sin(pi*x)", v: 0 } };

test.each([
  [heat({ boundaries: { left: "u = 0" } }), /^boundaries.right: has 0 conditions on u.* Add 1/],
  [
    heat({ boundaries: { left: ["u = 0", "u_x = 0"], right: "u = 0" } }),
    /^boundaries.left: has 2 conditions on u.* Remove 1/,
  ],
  [
    heat({ ...pair, equations: { u: "u_xx", v: "u" }, boundaries: { left: ["u = 0", "v = 0"], right: "u = 0" } }),
    /^boundaries.left: .* no derivative in x/,
  ],
  [
    heat({ ...pair, equations: { u: "v_x", v: "u_x" }, boundaries: { left: "u = 0" } }),
    /^boundaries.right: has 0 conditions on u or v/,
  ],
  [heat({ equations: { u: "-u_x" }, boundaries: { right: "u = 0" } }), /^boundaries.left: .* waves enter there/],
  [heat({ equations: { u: "-u_x" } }), /^boundaries.right: .* waves leave there. Remove 1/],
  [square({ boundaries: { left: "u = 0", right: "u = 0" } }), /^boundaries.bottom: has 0/],
  [heat({ periodic: ["x"] }), /^boundaries.left: takes no conditions, since x is periodic/],
  [heat({ boundaries: { left: "u", right: "u = 0" } }), /^boundaries.left.0: needs one = sign/],
  [heat({ boundaries: { left: "u_xx = 0", right: "u = 0" } }), /^boundaries.left.0: .* below order 2/],
  [heat({ ...steady, boundaries: { left: "u_x = 0", right: "u_x = 0" } }), /^boundaries: leave a whole family/],
  [heat({ equations: { u: "u_xxxxx" } }), /^equations.u: .* order above 4.* constraints/],
  [heat({ equations: { u: "dx(u_xxxx)" } }), /^equations.u: .* order above 4/],
  [heat({ equations: { u: "u_tt" } }), /^equations.u: u_tt is a derivative in time/],
  [heat({ equations: { u: "u_yy" } }), /^equations.u: .* direction that the domain lacks/],
  [heat({ equations: { u: "dx((x < 0.5 ? 1 : 9)*u_x)" } }), /^equations.u: .* may jump.* tanh/],
  [heat({ equations: { u: "u_xx - integral(u)" } }), /^equations.u: may not use at or integral/],
  [heat({ equations: { u: "-u_xx" } }), /^equations.u: .* backward diffusion/],
  [heat({ span: [0, -0.01] }), /^equations.u: .* backward diffusion/],
  [heat({ ...pair, equations: { u: "v", v: "-u_xx" } }), /^equations.u: .* ill-posed/],
  [square({ equations: { u: "u_xx + 3*u_xy + u_yy" } }), /^equations.u: .* ill-posed/],
  [heat({ ...ring, equations: { u: "p_x" }, constraints: { p: "u_x" } }), /^constraints: .* index is above 1/],
  [
    heat({ ...ring, equations: { u: "p_x" }, constraints: { p: "p_xx + u" } }),
    /^constraints: .* a constant can be added/,
  ],
  [heat({ ...differences, grid: [2e6] }), /^grid.0: .* to 1000000/],
  [square({ ...differences, grid: [1000, 1000] }), /^grid: has 1000000 unknowns, and the limit is 300000/],
  [heat({ grid: [5000] }), /^grid: .* basis: finite-difference/],
  [square({ grid: [20] }), /^grid: needs the nodes in x and y/],
  [heat({ basis: "fourier" }), /^basis: fourier needs a periodic direction/],
  [heat({ outputs: { a: "u" } }), /^outputs.a: is a field/],
  [heat({ outputs: { a: "at(u, 2)" } }), /^outputs.a: .* outside the domain/],
  [heat({ initial: { u: "1/(x - 0.5)^0.5" } }), /^initial.u: is not finite/],
  [heat({ initial: {} }), /^initial.u: is missing/],
  [heat({ domain: { x: [1, 0] } }), /^domain.x: /],
  [heat({ ...steady, equations: { u: "u_xx + t" } }), /^equations: depend on t/],
])("bad input is refused: %#", (input, message) => {
  expect(() => solve(input)).toThrow(message);
});
