import fc from "fast-check";
import { gradient, optimize, solve } from "shockfit";
import { describe, expect, test } from "vitest";
import { between, expectClose, expectRelative, pitotPressure, shipped } from "../helpers.js";

const RADIANS = Math.PI / 180;
const pointed = (more) => ({ problem: "pointed-body", mach: 3, ...more });
const cone = (halfAngle, length = 1) => ({ shape: "cone", halfAngle, length });
const ogive = { shape: "ogive", length: 3, radius: 0.5 };
const worstBudget = ({ checks }) => Math.max(...Object.values(checks));

/** The turning and the pressure ratio of an oblique shock at an angle in degrees. */
function oblique(mach, angle, gamma = 1.4) {
  const normal = (mach * Math.sin(angle * RADIANS)) ** 2;
  const tangent =
    (2 * (normal - 1)) / Math.tan(angle * RADIANS) / (mach ** 2 * (gamma + Math.cos(2 * angle * RADIANS)) + 2);
  return { turning: Math.atan(tangent) / RADIANS, pressure: 1 + (2 * gamma * (normal - 1)) / (gamma + 1) };
}

describe("Taylor and Maccoll's cones, to 1e-9", () => {
  const cones = [
    [4, 5, 14.9566088041, 1.2810357178],
    [2, 10, 31.2060909675, 1.2925183996],
    [8, 10, 12.9854778715, 4.0676508241],
  ];

  test.each(cones)(
    "as a cross-section at Mach %f and %f°, in at most 11 Newton or implicit steps",
    (mach, halfAngle, angle, pressure) => {
      const { results, work } = solve({ problem: "cone", mach, halfAngle, aspect: 1, tolerance: 1e-9 });
      expectRelative(results.shockAngle, angle, 1e-9);
      expectRelative(results.wallPressure, pressure, 1e-9);
      expect(work.jacobians).toBeLessThanOrEqual(11);
    },
  );

  test.each(cones.slice(2))("and marched at Mach %f", (mach, halfAngle, angle, pressure) => {
    const { results } = solve(pointed({ mach, body: cone(halfAngle), tolerance: 1e-9 }));
    expectRelative(results.shockAngle, angle, 1e-9);
    expectRelative(results.drag, (pressure - 1) / (0.7 * mach ** 2), 1e-9);
  });
});

test("any wedge has its oblique shock, and any corner its Prandtl-Meyer fan", () => {
  fc.assert(
    fc.property(between(2, 8), between(3, 12), between(1.2, 1.67), (mach, above, gamma) => {
      const angle = Math.asin(1 / mach) / RADIANS + above;
      const { turning, pressure } = oblique(mach, angle, gamma);
      const input = {
        mach,
        symmetry: "planar",
        gas: { gamma },
        body: cone(turning),
        afterbody: [{ to: 1.01, angle: 0 }],
      };
      const { results } = solve(pointed({ ...input, tolerance: 1e-8 }));
      const [tail, head] = results.fronts;
      const root = Math.sqrt((gamma + 1) / (gamma - 1));
      const turned = (m) => (root * Math.atan(Math.sqrt(m * m - 1) / root) - Math.acos(1 / m)) / RADIANS;
      expectRelative(results.shockAngle, angle, 1e-8);
      expectRelative(head.outer.pressure, pressure, 1e-8);
      expectClose(turned(tail.inner.mach) - turned(head.outer.mach), turning, 1e-6);
    }),
    { numRuns: 4, endOnFailure: true },
  );
});

describe("cones at incidence", () => {
  test.each([
    [3, 15, 10, [22.6483, 25.5843, 30.954], [3.40759, 1.9271, 1.3269], 0.31351],
    [2, 10, 5, [27.482, 31.025, 35.54], [1.4765, 1.2526, 1.1611], 0.1608],
  ])("Mach %f, %f° at %f°", (mach, halfAngle, incidence, angles, pressures, normalForce) => {
    const { results, profile } = solve({ problem: "cone", mach, halfAngle, incidence, tolerance: 1e-4 });
    for (const [k, row] of [0, 9, 18].entries()) {
      expectRelative(profile.shockAngle[row], angles[k], 1e-3);
      expectRelative(profile.pressure[row], pressures[k], 1e-3);
    }
    expectRelative(results.normalForce, normalForce, 1e-3);
    // A cone's centre of pressure is at two thirds of its length over cos² of its half-angle.
    expectRelative(-results.pitchingMoment / results.normalForce, 2 / 3 / Math.cos(halfAngle * RADIANS) ** 2, 1e-9);
  });

  test("Mach 8, 10° at 12°, with a warning of its crossflow shock", () => {
    const { results, warnings } = solve({ problem: "cone", mach: 8, halfAngle: 10, incidence: 12 });
    expectClose(results.normalForce, 0.404, 0.004);
    expect(warnings[0]).toMatch(/crossflow shock forms about 1[4-6]\d°/);
  });

  test("an elliptic cone is the same on its side", () => {
    const drag = (halfAngle, aspect) =>
      solve({ problem: "cone", mach: 3, halfAngle, aspect, tolerance: 1e-3 }).results.drag;
    expectRelative(drag(Math.atan(0.2) / RADIANS, 1.5), drag(Math.atan(0.3) / RADIANS, 1 / 1.5), 1e-4);
  });
});

describe("in three dimensions", () => {
  test("an ogive has the drag of the march with fronts", () => {
    const [solid, round] = [{ aspect: 1 }, {}].map((more) => solve(pointed({ body: ogive, tolerance: 3e-4, ...more })));
    expectClose(solid.results.drag, round.results.drag, solid.errors.drag + round.errors.drag);
  });

  test("a wing is marched until its crossflow shock, and keeps what it had", () => {
    const wing = shipped("butler-wing");
    const { status, message, lastGood } = solve({ ...wing, body: { ...wing.body, length: 0.95 } });
    expect([status, message]).toEqual(["failed", expect.stringMatching(/^At z = 0\.[89].*crossflow shock/)]);
    expect(lastGood.drag).toBeGreaterThan(0);
  });
});

describe("long blunted bodies", () => {
  test("marching and the blunt-body solver agree where they overlap", () => {
    const input = { problem: "blunt-body", mach: 6, body: { shape: "sphere-cone", halfAngle: 15, length: 1.2 } };
    const marched = solve(input);
    const whole = solve({ ...input, probes: { end: { quantity: "pressure", along: 1 } }, grid: [13, 19, 17] });
    expect([marched.work.grid, whole.work.grid.length]).toEqual([undefined, 3]);
    expectRelative(marched.results.drag, whole.results.drag, 1e-5);
    expectRelative(marched.results.wallPressure, whole.results.end, 1e-3);
    expectRelative(marched.results.volume, whole.results.volume, 1e-9);
    expectRelative(marched.results.stagnationPressure, pitotPressure(6, 1.4), 1e-6);
  });

  test.each([
    { shape: "power-law", exponent: 0.5, radius: 0.3 },
    { shape: "ellipse", axial: 1, radial: 0.3 },
  ])("a slender $shape is marched, and has the drag of its whole field", (body) => {
    const input = { problem: "blunt-body", mach: 10, body };
    const [marched, whole] = [solve({ ...input, tolerance: 1e-5 }), solve({ ...input, grid: [31, 15] })];
    expect([marched.status, marched.work.grid]).toEqual(["converged", undefined]);
    for (const name of ["drag", "standoff", "volume", "smallestRadius"])
      expectClose(marched.results[name], whole.results[name], marched.errors[name] + whole.errors[name]);
  });

  test("a false steady state of the coarsest grid is left behind, with the whole field or a march", () => {
    const input = (length) => ({
      problem: "blunt-body",
      mach: 8,
      body: { shape: "power-law", exponent: 0.25, length },
    });
    const whole = solve({ ...input(0.8), tolerance: 1e-4 });
    expect(whole.status).toBe("converged");
    for (const check of Object.values(whole.checks)) expect(Math.abs(check)).toBeLessThan(1e-3);
    const [marched, field] = [solve({ ...input(5), tolerance: 1e-4 }), solve({ ...input(5), grid: [33, 15] })];
    expect(marched.status).toBe("converged");
    expectClose(marched.results.drag, field.results.drag, marched.errors.drag + field.errors.drag);
    expect(field.errors.drag).toBeLessThan(1e-3);
  });

  test("a search passes from bodies that are marched to ones that are not", () => {
    const body = { shape: "power-law", exponent: 0.5, radius: 0.3 };
    const search = { maximize: "drag", vary: { "body.radius": [0.3, 1] } };
    const { optimum, results } = optimize({ problem: "blunt-body", mach: 3.5, body, tolerance: 1e-3 }, search);
    expectRelative(optimum["body.radius"], 1, 1e-9);
    expectRelative(results.drag, 0.742666292865, 1e-3);
  });

  test("a flare starts an oblique shock, and its end a fan", () => {
    const { results } = solve({
      ...shipped("flare"),
      afterbody: [
        { to: 5, angle: 0 },
        { to: 5.001, angle: 7 },
        { to: 5.002, angle: 0 },
      ],
    });
    const { angle, inner, outer } = results.fronts[2];
    expect(results.fronts.map(({ kind }) => kind)).toEqual(["fan-tail", "fan-head", "shock"]);
    const exact = oblique(outer.mach, angle - outer.angle);
    expectClose(exact.turning, 7, 0.02);
    expectRelative(inner.pressure / outer.pressure, exact.pressure, 1e-9);
  });

  test("the gradient covers nose and afterbody", () => {
    const input = {
      problem: "blunt-body",
      mach: 8,
      body: { shape: "sphere-cone", halfAngle: 12, length: 2 },
      tolerance: 1e-5,
    };
    const { gradients } = gradient(input, { of: "drag", wrt: ["body.radius", "body.length", "body.halfAngle"] });
    // Drag does not depend on size.
    expectClose(gradients["body.radius"] + 2 * gradients["body.length"], 0, 1e-5);
    const at = (halfAngle) => solve({ ...input, body: { ...input.body, halfAngle } }).results.drag;
    expectRelative(gradients["body.halfAngle"], (at(12.1) - at(11.9)) / 0.2, 1e-3);
  });
});

test("a blunted cone with a flare has autodiff gradients, which differences of whole solves confirm", () => {
  const input = {
    problem: "blunt-body",
    mach: 4,
    body: { shape: "sphere-cone", radius: 1, halfAngle: 10, length: 2 },
    afterbody: [{ to: 3, angle: 18 }],
    tolerance: 1e-5,
  };
  const wrt = ["body.radius", "afterbody.0.angle", "mach"];
  const { derivatives, gradients, differences, warnings } = gradient(input, { of: "drag", wrt, check: true });
  expect([derivatives, warnings]).toEqual(["autodiff", []]);
  for (const key of wrt) expectRelative(gradients[key], differences[key], 1e-4);
});

describe("Park and Zhu's double wedge", () => {
  test("frozen, it is exact to 1e-8", () => {
    const { results } = solve({
      ...shipped("double-wedge"),
      chemistry: { mechanism: "air", rateFactor: 0 },
      tolerance: 1e-8,
    });
    const [head, tail, slip] = results.fronts;
    for (const [value, exact] of [
      [results.collisionPosition, 13.3023856965],
      [results.collisionRadius, 7.6457662791],
      [results.shockAngle, 37.3719821867],
      [slip.angle, 30.9712808828],
      [head.angle, 15.0982922184],
      [tail.angle, 16.3103475391],
      [10.85 * results.wallPressure, 2474.9093415],
      [10.85 * slip.inner.pressure, 2258.21699671],
      [1.56e-4 * slip.inner.density, 1.40477314347e-3],
      [1.56e-4 * slip.outer.density, 1.06213037821e-3],
      [head.inner.mach, 3.88860549445],
    ])
      expectRelative(value, exact, 1e-8);
  });

  test("reacting, its shocks meet sooner and its fluxes are kept", () => {
    const result = solve(shipped("double-wedge"));
    expectClose(result.results.collisionPosition, 13.151, 0.005);
    expect([result.status, Object.keys(result.checks)]).toEqual(["converged", ["mass", "momentum", "elements"]]);
    expect(worstBudget(result)).toBeLessThan(1e-5);
  });

  test("and the gradient of a reacting cone passes through its implicit steps", () => {
    const flight = { velocity: 6000, pressure: 100, temperature: 250, chemistry: { mechanism: "air" } };
    const input = { problem: "pointed-body", body: { shape: "cone", halfAngle: 30 }, ...flight, tolerance: 1e-4 };
    const { gradients } = gradient({ ...input, method: "implicit" }, { of: "drag", wrt: ["velocity"] });
    const [slow, fast] = [5950, 6050].map((velocity) => solve({ ...input, velocity }).results.drag);
    expectRelative(gradients.velocity, (fast - slow) / 100, 5e-3);
  });

  test("and its first wedge has the independent shock and wall", () => {
    const { afterbody, ...wedge } = shipped("double-wedge");
    const { results } = solve(wedge);
    expectClose(results.shockRadius, 5.611624, 2e-5);
    expectClose(10.85 * results.wallPressure, 1467.99, 0.02);
  });
});

describe("the reactor", () => {
  test("matches its table to 1e-7, with implicit steps", () => {
    const events = [{ when: "H2O - 2e-6", name: "ignition" }];
    const result = solve({ ...shipped("hydrogen-reactor"), time: 0.1, times: [1e-5, 0.1], events });
    const table = {
      H: [7.461219642e-2, 1.17249117e-4],
      O: [2.268527681e-2, 3.346497375e-5],
      H2O: [0.5133782771, 0.6612907375],
      OH: [3.235379262e-2, 1.414435853e-3],
      O2: [4.912466007e-2, 1.964014177e-3],
      H2: [9.980539505e-2, 4.610086696e-3],
    };
    for (const [name, rows] of Object.entries(table))
      for (const [k, share] of rows.entries()) expectRelative(result.history[name][k], 6e-6 * share, 1e-7);
    expectRelative(result.events[0].time, 1.379922326e-6, 1e-7);
    expect(result.switches.at(-1).to).toBe("implicit");
  });

  test("takes a mechanism of the user's own, and has gradients", () => {
    const mechanism = {
      species: { N2O4: {}, NO2: {} },
      reactions: [{ equation: "N2O4 = 2 NO2", forward: [1e3, 0, 3000] }],
    };
    const input = { problem: "reactor", mechanism, temperature: 500, initial: { N2O4: 1e-6 }, time: 0.5 };
    const { results, gradients } = gradient(input, { of: "N2O4", wrt: ["temperature"] });
    const decay = 500 * Math.exp(-6);
    expectRelative(results.NO2, -2e-6 * Math.expm1(-decay), 1e-6);
    expectRelative(gradients.temperature, (-1e-6 * Math.exp(-decay) * decay * 6) / 500, 1e-5);
  });
});

test.each([
  [
    { mach: 2, body: cone(10), afterbody: [{ to: 2, angle: 40 }] },
    /^At z = 1 and r = 0\.176327, the corner .* detaches/,
  ],
  [{ mach: 2, symmetry: "planar", outerWall: 1, body: cone(16, 2) }, /^At z = 0\.94\d+ and r = 1, .*Mach reflection/],
  [{ mach: 2, body: { shape: "formula", radius: "0.1*z + 0.25*z^3", length: 1.2 } }, /^At z = 0\.8.*turns subsonic/],
])("%j stops with its place and cause, and keeps what it had", (keys, message) => {
  const result = solve(pointed({ ...keys, tolerance: 1e-3 }));
  expect([result.status, result.message]).toEqual(["failed", expect.stringMatching(message)]);
  expect(result.lastGood.wallPressure).toBeGreaterThan(1);
});

const own = (equation) => ({ species: { O: {}, O2: {} }, reactions: [{ equation, forward: [1, 0, 0] }] });
const reactor = (more) => ({
  problem: "reactor",
  mechanism: "air",
  temperature: 3000,
  initial: { O2: 1e-6 },
  time: 1,
  ...more,
});
test.each([
  [pointed({ mach: 1.5, body: cone(35) }), /body: has a tip of 35°/],
  [pointed({ body: cone(10), afterbody: [{ to: 0.5, angle: 0 }] }), /afterbody\.0\.to: is 0\.5.*above 1/],
  [pointed({ body: cone(10), afterbody: [{ to: 5, angle: -20 }] }), /afterbody\.0\.to: .*reached the axis/],
  [pointed({ body: cone(10), outerWall: 0.1 }), /outerWall: .*0\.176327/],
  [pointed({ body: cone(10), incidence: 3, afterbody: [{ to: 2, angle: 0 }] }), /afterbody\.0\.angle: makes a corner/],
  [pointed({ body: { shape: "formula", radius: "sqrt(z)", length: 1 } }), /body\.radius: must be 0 at z = 0/],
  [pointed({ body: { shape: "formula", radius: "min(0.2*z, 0.11)", length: 1 } }), /corner at z = 0\.55/],
  [pointed({ body: cone(10), chemistry: { mechanism: "air" } }), /pressure: is missing/],
  [{ problem: "cone", mach: 5, halfAngle: 10, incidence: 20 }, /incidence: .*crossflow shock/],
  [
    { problem: "blunt-body", mach: 3, body: { shape: "sphere", angle: 45 }, afterbody: [{ to: 3, angle: 0 }] },
    /afterbody: .*subsonic/,
  ],
  [reactor({ initial: { O3: 1 } }), /initial\.O3: is not a species/],
  [reactor({ mechanism: own("O2 = O") }), /reactions\.0\.equation: does not balance/],
  [reactor({ mechanism: own("O2 = 2 N") }), /"N" is not a species/],
])("%j is refused", (input, message) => expect(() => solve(input)).toThrow(message));

test("an input that would start a wave at a smooth joint has that wave's share in its derivative", () => {
  const wedge = {
    problem: "pointed-body",
    mach: 3,
    symmetry: "planar",
    body: { shape: "cone", halfAngle: 10, length: 1 },
  };
  const input = { ...wedge, afterbody: [{ to: 1.2, angle: 10 }] };
  const { results, gradients, gradientErrors, derivatives } = gradient(input, {
    of: "wallPressure",
    wrt: ["afterbody.0.angle"],
  });
  // Ackeret's dp/dθ = γpM²/√(M² − 1), at the Mach number behind a 10° wedge's shock.
  const mach = 2.505000682;
  const exact = ((Math.PI / 180) * 1.4 * results.wallPressure * mach ** 2) / Math.sqrt(mach ** 2 - 1);
  expect(derivatives).toBe("finite-difference");
  expectClose(gradients["afterbody.0.angle"], exact, Math.min(1e-4, gradientErrors["afterbody.0.angle"]));
});
