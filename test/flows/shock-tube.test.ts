import fc from "fast-check";
import { gradient, optimize, solve, stability } from "shockfit";
import { describe, expect, test } from "vitest";
import { between, expectClose, expectRelative, shipped } from "../helpers.js";
import { exactRiemann } from "./exact-riemann.js";

const gas = (density, velocity, pressure, gamma) => ({ density, velocity, pressure, gamma });
const tube = (more) => ({ problem: "shock-tube", domain: [-1, 1], ...more });
const worstBudget = ({ checks }) => Math.max(checks.mass, checks.momentum, checks.energy);

function expectExact(left, right) {
  const exact = exactRiemann(left, right);
  const fastest = Math.max(...exact.fronts.map(({ speed }) => Math.abs(speed)));
  const time = 0.8 / fastest;
  const { status, results, errors } = solve(tube({ left, right, time, tolerance: 3e-9 }));
  expect([status, results.fronts.map(({ kind }) => kind)]).toEqual(["converged", exact.fronts.map(({ kind }) => kind)]);
  for (const [k, front] of results.fronts.entries()) {
    expectClose(front.position, exact.fronts[k].speed * time, Math.min(1e-9, errors.fronts[k].position));
    expectClose(front.speed, exact.fronts[k].speed, 1e-9 * fastest);
    if (front.kind !== "contact") continue;
    expectRelative(front.left.pressure, exact.pressure, 1e-9);
    expectRelative(front.left.density, exact.densities[0], 1e-9);
    expectRelative(front.right.density, exact.densities[1], 1e-9);
  }
}

describe("a Riemann problem is exact to 1e-9", () => {
  test.each([
    ["Sod's, which is Toro's first", gas(1, 0, 1), gas(0.125, 0, 0.1)],
    ["Toro's first with a sonic fan", gas(1, 0.75, 1), gas(0.125, 0, 0.1)],
    ["Toro's second", gas(1, -2, 0.4), gas(1, 2, 0.4)],
    ["Toro's third", gas(1, 0, 1000), gas(1, 0, 0.01)],
    ["Toro's fourth", gas(1, 0, 0.01), gas(1, 0, 100)],
    ["Toro's fifth", gas(5.99924, 19.5975, 460.894), gas(5.99242, -6.19633, 46.095)],
    ["Hartwich's", gas(10, 0, 10), gas(1, 0, 1)],
    ["a weak one", gas(1, 0, 1.001), gas(0.9, 0, 1)],
    ["helium into air, in SI", gas(1.6, 0, 1e6, 5 / 3), gas(0.012, 0, 1e3)],
    ["two cold gases", gas(1, 1, 0), gas(4, -1, 0)],
  ])("%s", (_, left, right) => expectExact(left, right));

  test("Weiland's shock into gas at zero pressure", () => {
    const { fronts } = solve(
      tube({ left: gas(50, 2, 50), right: gas(10, 0, 0), gas: { gamma: 1.5 }, time: 0.3 }),
    ).results;
    const close = (value) => expect.closeTo(value, 9);
    expect(fronts).toMatchObject([
      { kind: "shock", position: close(0.75), speed: close(2.5), left: { density: close(50) }, right: { pressure: 0 } },
    ]);
  });

  test("for random states and gases", () => {
    const state = fc
      .tuple(between(-1, 1), between(-0.6, 0.6), between(-0.5, 1.5), between(1.1, 1.8))
      .map(([a, u, b, gamma]) => gas(10 ** a, u, 10 ** b, gamma));
    fc.assert(fc.property(state, state, expectExact), { numRuns: 4, endOnFailure: true });
  });
});

describe("Wu and Zhu's blast wave", () => {
  // Each row is a quantity, the independent value, and the paper's.
  const expectRows = (input, rows, independent, printed) => {
    const result = solve(input);
    expect([result.status, worstBudget(result) < 1e-7]).toEqual(["converged", true]);
    for (const [value, exact, paper] of rows(result.results.fronts)) {
      expectRelative(value, exact, independent);
      if (paper) expectRelative(value, paper, printed);
    }
  };

  test("case A", () =>
    expectRows(
      { ...shipped("blast-on-light-gas"), tolerance: 1e-7 },
      ([shock, contact, tail, head]) => [
        [shock.position, -0.02218700071, -0.02218],
        [contact.position, -0.01994937057, -0.01995],
        [tail.position, -0.01012881182, -0.01012],
        [head.position, -0.005637549164, -0.00563],
        [shock.right.velocity, -2775.161646, -2775],
        [contact.speed, -2716.133786, -2716],
        [tail.left.velocity, -2512.060937, -2512],
        [head.left.velocity, -1928.927249, -1929],
        [shock.right.density, 7.0147, 7.015],
        [contact.left.density, 5.693047866, 5.692],
        [contact.right.density, 4.617112777, 4.614],
        [tail.left.density, 2.982780325, 2.981],
        [head.left.density, 3.457634722, 3.456],
        [shock.right.pressure, 5402386.749, 5.4e6],
        [contact.left.pressure, 4914280.034, 4913000],
        [tail.left.pressure, 3717816.598, 3717000],
        [head.left.pressure, 5425005.792, 5424000],
      ],
      1e-7,
      2e-3,
    ));

  test("case B, with the paper's contact pressure mended", () =>
    expectRows(
      { ...shipped("blast-on-heavy-gas"), tolerance: 1e-7 },
      ([shock, contact, reflected]) => [
        [shock.position, -0.01439286313, -0.01439],
        [contact.position, -0.004072050944, -0.004072],
        [reflected.position, 0.004629129046, 0.004629],
        [shock.right.velocity, -744.6841614, -744.7],
        [contact.speed, -533.9706217, -534],
        [reflected.left.velocity, 86.19002308, 86.13],
        [reflected.right.velocity, -1758.234211, -1758.2],
        [shock.right.density, 30.39, 30.386],
        [contact.left.density, 26.14908654, 26.146],
        [contact.right.density, 12.06686986, 12.066],
        [reflected.left.density, 5.929505455, 5.9295],
        [reflected.right.density, 2.406037072, 2.4061],
        [shock.right.pressure, 33705822.53, 33705000],
        [contact.left.pressure, 21499742.6, 21499000],
        [reflected.left.pressure, 18525167.23, 18525000],
        [reflected.right.pressure, 4750787.592, 4750800],
      ],
      1e-7,
      1e-3,
    ));

  test("case C, to its seven digits", () => {
    const { fronts } = solve({
      ...shipped("blast-on-light-gas"),
      left: gas(0.0016, 0, 0),
      time: 2.5e-7,
      tolerance: 1e-7,
    }).results;
    const values = [...fronts.map(({ position }) => position), fronts[1].speed, fronts[1].left.pressure];
    expect(values.map((value) => Number(value.toPrecision(7)))).toEqual([
      -1.801529e-3, -1.501183e-3, -1.335186e-3, -2.971314e-4, -6003.643, 69195.59,
    ]);
  });
});

describe("two shocks collide", () => {
  const collision = (k1, k2, graded, more) => ({
    ...shipped("shock-collision"),
    parameters: { k1, k2, graded },
    ...more,
  });

  test.each([
    [2.6, 5, 0.4368421053, 92.25709935, [-3.520563047, -2.111994126, 0.09432001534]],
    [2.3, 5.3, 0.4210526316, 88.73466989, [-4.069367594, -2.700211167, -0.3296110758]],
  ])("uniform ones of Mach %f and %f", (k1, k2, place, pressure, speeds) => {
    const before = solve(collision(k1, k2, 0, { time: 0.04, tolerance: 1e-8 })).results.fronts;
    expect(before.map(({ position }) => position)).toEqual(
      [0.3 + 0.04 * k1 * Math.sqrt(1.4), 0.7 - 0.04 * k2 * Math.sqrt(1.4)].map((x) => expect.closeTo(x, 9)),
    );
    const { collisionTime, collisionPosition, fronts } = solve(
      collision(k1, k2, 0, { time: 0.1, tolerance: 1e-8 }),
    ).results;
    expectRelative(collisionTime, 0.04448180288, 1e-9);
    expectClose(collisionPosition, place, 1e-9);
    expectRelative(fronts[1].left.pressure, pressure, 1e-9);
    for (const [k, speed] of speeds.entries())
      expectClose(fronts[k].position, place + speed * (0.1 - 0.04448180288), 1e-9);
  });

  test("graded ones", () => {
    const { results } = solve(collision(2.6, 5, 1, { tolerance: 3e-6 }));
    const values = [
      results.collisionTime,
      results.collisionPosition,
      ...results.fronts.map(({ position }) => position),
    ];
    for (const [k, exact] of [0.04461789, 0.43716179, 0.1185759, 0.2698644, 0.501079].entries())
      expectClose(values[k], exact, 1e-6 * Math.min(1, 10 * exact));
    expectClose(results.fronts[1].left.pressure, 42.139, 1e-3);
  });

  test("and the gradients pass through the collision", () => {
    const input = collision(2.6, 5, 0, { time: 0.1 });
    const wrt = ["parameters.k1", "regions.0.to"];
    const { gradients } = gradient(input, { of: "collisionTime", wrt });
    expectRelative(gradients["parameters.k1"], -0.04448180288 / 7.6, 1e-6);
    expectRelative(gradients["regions.0.to"], -0.04448180288 / 0.4, 1e-6);
    const positionAt = (k1) => {
      const behind = (k, sign) =>
        gas(
          (2.4 * k * k) / (2 + 0.4 * k * k),
          (sign * Math.sqrt(1.4) * (k * k - 1)) / (1.2 * k),
          (2.8 * k * k - 0.4) / 2.4,
        );
      return (
        0.3 +
        (0.4 * k1) / (k1 + 5) +
        exactRiemann(behind(k1, 1), behind(5, -1)).fronts[2].speed * (0.1 - 0.4 / ((k1 + 5) * Math.sqrt(1.4)))
      );
    };
    const slope = gradient(input, { of: "fronts.2.position", wrt: ["parameters.k1"] }).gradients["parameters.k1"];
    expectRelative(slope, (positionAt(2.6001) - positionAt(2.5999)) / 2e-4, 1e-6);
  });
});

test("Bonazzola and Marck's shock is born unprompted, and reaches the wall", () => {
  const result = solve({ ...shipped("shock-birth"), tolerance: 3e-6 });
  const { status, results, errors, events, budgets } = result;
  expect([status, events.map(({ name }) => name)]).toEqual(["converged", ["shock is born", "shock reaches the wall"]]);
  expectClose(results.birthTime, 0.615381482219, Math.min(1e-4, errors.birthTime));
  expectClose(results.birthPosition, 1.315948766531, Math.min(1e-4, errors.birthPosition));
  expectClose(results.arrivalTime, 1.057, 1e-3);
  expectRelative(budgets.mass.final, 0.843113455895, 1e-6);
  expectRelative(budgets.energy.final, 0.933794578662, 1e-6);
});

test("in a closed tube the reflected shock crosses the contact, and the fan meets the wall and a shock", () => {
  const result = solve({ ...shipped("sod-closed"), time: 0.795, tolerance: 3e-6 });
  expect(result.events.map(({ name }) => name)).toEqual(
    expect.arrayContaining([
      "shock reaches the wall",
      "contact meets shock",
      "fan-head reaches the wall",
      "fan-head meets shock",
    ]),
  );
  expectClose(result.results.arrivalTime, 0.5 / 1.75215573203, 1e-8);
  expect(worstBudget(result)).toBeLessThan(1e-6);
  expectRelative(result.budgets.mass.final, 0.5625, 1e-6);
  expectRelative(result.budgets.energy.final, 1.375, 1e-6);
});

test("a fan crosses a contact", () => {
  const regions = [{ ...gas(4, 0, 1), to: -0.2 }, { ...gas(1, 0, 1), to: 0 }, gas(0.125, 0, 0.1)];
  const result = solve(tube({ regions, time: 0.3, tolerance: 1e-5 }));
  expect(result.events[0]).toMatchObject({
    name: "contact meets fan-head",
    time: expect.closeTo(0.2 / Math.sqrt(1.4), 6),
  });
  expectClose(result.results.fronts[0].position, -0.2 - Math.sqrt(0.35) * (0.3 - 0.2 / Math.sqrt(1.4)), 1e-6);
  expect(worstBudget(result)).toBeLessThan(1e-6);
});

test("a piston that accelerates evenly makes a shock at the head of its wave", () => {
  const input = tube({
    domain: [0, 2],
    regions: [gas(1.4, 0, 1)],
    ends: [{ piston: "t" }, "open"],
    time: 0.9,
    tolerance: 1e-3,
  });
  const { results, errors } = solve(input);
  expectClose(results.birthTime, 2 / 2.4, Math.min(2e-3, errors.birthTime));
  expectClose(results.birthPosition, 2 / 2.4, 2e-3);
});

test("an inflow drives its own Riemann problem, whose waves leave by an open end", () => {
  const [inflow, still] = [{ density: 3, velocity: 3, pressure: 4 }, gas(1, 0, 1)];
  const exact = exactRiemann(inflow, still).fronts;
  const { results, events } = solve(tube({ domain: [0, 1], regions: [still], ends: [inflow, "open"], time: 0.35 }));
  expect(events.map(({ name }) => name)).toEqual(["shock leaves"]);
  expectRelative(results.arrivalTime, 1 / exact[2].speed, 1e-7);
  expect(results.fronts.map(({ speed }) => speed)).toEqual(
    exact.slice(0, 2).map(({ speed }) => expect.closeTo(speed, 7)),
  );
});

test("a shock that decays below `weakest` fades, and that is counted in the error", () => {
  const input = {
    problem: "burgers",
    domain: [0, 1],
    ends: "periodic",
    initial: "1 + 0.1*(x - 0.5)",
    time: 42,
    weakest: 0.04,
    tolerance: 1e-3,
  };
  const { events, checks, status } = solve(input);
  expect(events.map(({ name }) => name)).toContain("shock fades");
  expect([status, checks.mass < 1e-2]).toEqual(["inaccurate", true]);
});

test("Burgers' shock has the exact gradient by its amplitude", () => {
  const { gradients, results } = gradient(shipped("burgers-sine"), {
    of: "fronts.0.left.u",
    wrt: ["parameters.amplitude"],
  });
  expectClose(results.birthPosition, Math.PI + 2, 1e-4);
  expectClose(gradients["parameters.amplitude"], 0.257402764351, 1e-5);
});

test.each(["explicit", "implicit"])("the adjoint of %s steps follows the exact Riemann solution", (method) => {
  const [right, time, step] = [gas(0.125, 0, 0.1), 0.3, 1e-4];
  const input = tube({ left: gas(1, 0, 1), right, time, method, tolerance: 1e-5 });
  const { gradients } = gradient(input, { of: "fronts.3.position", wrt: ["left.pressure"] });
  const [low, high] = [-step, step].map((change) => exactRiemann(gas(1, 0, 1 + change), right).fronts[3].speed * time);
  expectRelative(gradients["left.pressure"], (high - low) / (2 * step), 1e-5);
});

test("the error of a velocity covers gas that is at rest", () => {
  const { results, errors } = solve(shipped("sod"));
  expectClose(results.fronts[0].left.velocity, 0, errors.fronts[0].left.velocity);
});

describe("a birth has the exact gradient", () => {
  const piston = tube({ domain: [0, 2], regions: [gas(1.4, 0, 1)], ends: [{ piston: "amplitude*t" }, "open"] });
  const sine = { ...shipped("burgers-sine"), time: 1.5, tolerance: 1e-5 };
  // The sine breaks at t = 1/a and x = π + 2/a, and the piston's wave at t = 2c/((γ + 1)a).
  test.each([
    ["birthTime", sine, -1],
    ["birthPosition", sine, -2],
    ["birthTime", { ...piston, parameters: { amplitude: 1 }, time: 0.9, tolerance: 1e-3 }, -2 / 2.4],
  ])("of its %s, case %#", (of, input, exact) => {
    const { gradients, gradientErrors } = gradient(input, { of, wrt: ["parameters.amplitude"] });
    expectClose(gradients["parameters.amplitude"], exact, Math.min(5e-3, gradientErrors["parameters.amplitude"]));
  });
});

test("a search finds the driver pressure for a shock's speed", () => {
  const options = {
    minimize: "fronts.3.speed",
    vary: { "left.pressure": [0.5, 2] },
    constraints: ["fronts.3.speed >= 1.8"],
  };
  const { optimum } = optimize({ ...shipped("sod"), tolerance: 1e-5 }, options);
  expectClose(exactRiemann(gas(1, 0, optimum["left.pressure"]), gas(0.125, 0, 0.1)).fronts[3].speed, 1.8, 1e-4);
});

test("too many events end the run with its last good state", () => {
  const { status, message, time, lastGood, checks } = solve({ ...shipped("sod-closed"), maxEvents: 1 });
  expect([status, message]).toEqual(["failed", expect.stringMatching(/^At t = 0\.4068.*Raise maxEvents/)]);
  expectClose(lastGood.fronts[0].position, -Math.sqrt(1.4) * time, 1e-6);
  expect(checks.mass).toBeLessThan(1e-6);
});

const still = gas(1, 0, 1);
test.each([
  [{ left: gas(1, 0, -1), right: still }, /left\.pressure: is -1/],
  [{ left: still, right: gas(0, 0, 1) }, /right\.density: is 0.*vacuum/],
  [{ regions: [{ ...still, density: "x" }] }, /regions\.0\.density: is -1 at x = -1/],
  [{ regions: [{ ...still, to: 0.5 }, { ...still, to: 0.2 }, still] }, /regions\.1\.to: .*overlap/],
  [
    {
      regions: [
        { ...still, to: 0.5 },
        { ...still, from: 0.2 },
      ],
    },
    /regions\.1\.from: .*overlap/,
  ],
  [{ regions: [{ ...still, pressure: "x < 0.3 ? 1 : 2" }] }, /jumps at x = 0\.3\. End a region/],
  [{ regions: [still], ends: [{ piston: "t > 0.05 ? 1 : 0" }, "wall"] }, /ends\.0: jumps at t = 0\.05/],
  [{ left: gas(1, -7, 1), right: gas(1, 7, 1) }, /vacuum opens/],
  [{ left: still, right: still, diaphragm: 3 }, /diaphragm: is 3/],
  [{ left: still }, /right: is missing/],
])("%j is refused", (keys, message) => expect(() => solve(tube({ time: 0.1, ...keys }))).toThrow(message));

test("a tube has no steady state to be stable", () =>
  expect(() => stability(shipped("sod"))).toThrow(/no steady state/));
