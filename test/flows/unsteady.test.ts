import { integrate, solve, spectrum, stability } from "shockfit";
import { expect, test } from "vitest";
import { checkCase } from "../../src/flows/registry.js";
import { dot } from "../../src/linalg/vector.js";
import { solveSteady } from "../../src/solvers/steady.js";
import { expectClose, expectRelative, pitotPressure, shipped } from "../helpers.js";

const paraboloid = { ...shipped("paraboloid"), grid: [11, 7] };

test("marching to rest from a cold start agrees with Newton's method", () => {
  const marched = solve({ ...paraboloid, time: 14, rtol: 1e-11 });
  for (const [name, value] of Object.entries(solve(paraboloid).results))
    expectRelative(marched.results[name], value, 1e-9);
  expect(Math.abs(marched.history.drag[0] - marched.results.drag)).toBeGreaterThan(1e-3);
});

test("a small disturbance decays at the rate of the leading eigenvalue", () => {
  const { flow, spec } = checkCase(paraboloid);
  const layer = flow.steady(spec).discretise(paraboloid.grid);
  const { system } = layer;
  const rest = solveSteady(system, layer.firstGuess()).state;
  const [{ real, imaginary }] = spectrum(system, rest, { count: 1 });
  // Any disturbance will do once the faster modes have died, and whole half-periods remove the oscillation.
  const times = [6, 6 + Math.PI / imaginary];
  const initial = rest.map((value, i) => value + 1e-3 * system.scale[i] * Math.sin(i));
  const { states } = integrate(system, { initial, span: [0, times[1]], times, rtol: 1e-14, atol: 1e-14 });
  const [early, late] = states
    .map((state) => state.map((value, i) => value - rest[i]))
    .map((change) => Math.sqrt(dot(change, change)));
  expectRelative(Math.log(late / early) / (times[1] - times[0]), real, 0.01);
  const reported = stability(paraboloid, { count: 1 });
  expect(reported.stable).toBe(true);
  expectClose(reported.results.growthRate, real, 1e-6);
});

test("a slowly varying stream gives the steady flow of each moment", () => {
  const { results } = solve({
    ...paraboloid,
    time: 2000,
    freeStream: { axialVelocity: "speed*(1 + sin(pi*t/4000)^2/7)" },
    rtol: 1e-7,
  });
  expectRelative(results.stagnationPressure, pitotPressure(4, 1.4), 1e-4);
  expectRelative(results.standoff, solve({ ...paraboloid, mach: 4 }).results.standoff, 1e-5);
});

test("probes read the flow at their own places", () => {
  const probes = {
    behind: { quantity: "density", along: 0, across: 1 },
    nose: { quantity: "mach", along: 0 },
    wall: { quantity: "pressure", along: 3 / 7 },
    shock: { quantity: "shockDistance", along: 6 / 7 },
  };
  const { results } = solve({ ...shipped("sphere-mach-2"), probes, tolerance: 1e-7 });
  expectClose(results.behind, 8 / 3, 1e-6);
  expectClose(results.nose, 0, 1e-6);
  // At 30° and 60°, independently computed.
  expectClose(results.wall, 4.381269, 2e-6);
  expectClose(results.shock, 0.6885133, 2e-7);
});

test("the disturbed cone relaxes to Taylor-Maccoll within 1e-11 in density", () => {
  const relaxation = shipped("cone-relaxation");
  expect(solve({ ...relaxation, time: 0.1, rtol: 1e-6 }).checks.taylorMaccoll).toBeGreaterThan(1e-3);
  const { checks, results } = solve(relaxation);
  expect(checks.taylorMaccoll).toBeLessThan(1e-11);
  for (const [name, { value, within }] of Object.entries(relaxation.reference.values))
    expectClose(results[name], value, within);
});

test("the shock answers a sound wave at its frequency, with four harmonics, nearly in antiphase", () => {
  // The paper's grid along the cone, over less of the stiff tip and less time.
  const shorter = {
    grid: [33, 9],
    tipFraction: 0.3,
    time: 1.6,
    samples: 801,
    spectrum: { of: "shock", from: 0.6 },
    rtol: 1e-6,
  };
  const {
    results,
    history,
    spectrum: { power },
  } = solve({ ...shipped("cone-acoustic"), ...shorter });
  expectClose(results.frequency, 15.9734, 1e-3);
  for (const k of [1, 2, 3, 4])
    expect(power[16 * k]).toBeGreaterThan(100 * Math.max(power[16 * k - 8], power[16 * k + 8]));
  const [shock, ahead] = [history.shock, history.ahead].map((all) => {
    const late = all.slice(300);
    const mean = late.reduce((sum, value) => sum + value) / late.length;
    return late.map((value) => value - mean);
  });
  expect(dot(shock, ahead) / Math.sqrt(dot(shock, shock) * dot(ahead, ahead))).toBeLessThan(-0.8);
});

test.each([
  [4, 5],
  [1.5, 10],
  [30, 3],
  [2, 40],
])("the cone at Mach %f and %f° matches Taylor-Maccoll", (mach, halfAngle) => {
  const { status, checks } = solve({ problem: "cone", mach, halfAngle, tolerance: 1e-8 });
  expect(status).toBe("converged");
  expect(checks.taylorMaccoll).toBeLessThan(1e-8);
});

test("a cone too wide for its shock is refused, with the widest that is not", () => {
  expect(() => solve({ problem: "cone", mach: 2, halfAngle: 45 })).toThrow(/halfAngle: .*detaches.*at most 40.6/);
});
