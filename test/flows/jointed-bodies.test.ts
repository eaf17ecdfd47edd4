import { gradient, solve, stability } from "shockfit";
import { describe, expect, test } from "vitest";
import { seededRandom } from "../../scripts/studies/random-cases.js";
import { sampleWall } from "../../src/geometry/bodies/body.js";
import { fitProfile } from "../../src/geometry/bodies/profile.js";
import { expectClose, expectRelative, pitotPressure, shipped } from "../helpers.js";

const blunt = (mach, body, more = {}) => ({ problem: "blunt-body", mach, body, ...more });
const aeroshell = { ...shipped("mars-aeroshell").body, angle: 90 };

test.each([
  ["a flat face", blunt(4, { shape: "flat-face", shoulderRadius: 0.5 }, { symmetry: "planar" })],
  ["a spherical cap", blunt(10, { shape: "capsule", noseRadius: 2.4, shoulderRadius: 0.1 })],
  [
    "a blunt cone",
    blunt(3, { shape: "capsule", noseRadius: 0.5, halfAngle: 60, shoulderRadius: 0.1 }, { gas: { gamma: 1.3 } }),
  ],
])("%s balances its momentum, and lies within its errors of a finer solve", (_, input) => {
  const [rough, fine] = [3e-3, 1e-4].map((tolerance) => solve({ ...input, tolerance }));
  expect([rough.status, fine.status]).toEqual(["converged", "converged"]);
  for (const name of ["standoff", "drag"])
    expectClose(rough.results[name], fine.results[name], rough.errors[name] + fine.errors[name]);
  expect(fine.checks.momentumBalance).toBeLessThan(1e-4);
  expectRelative(fine.results.stagnationPressure, pitotPressure(input.mach, input.gas?.gamma ?? 1.4), 1e-5);
});

test("a flat face has its exact volume and least radius, and is stable", () => {
  const { results, stable } = stability(
    blunt(4, { shape: "flat-face", shoulderRadius: 0.4 }, { symmetry: "planar", grid: [8, 6] }),
    { count: 1 },
  );
  expectClose(results.volume, 2 * 0.6 * 0.4 + (Math.PI * 0.4 ** 2) / 2, 1e-12);
  expectClose(results.smallestRadius, 0.4, 1e-9);
  expect(stable).toBe(true);
});

test("a capsule's gradients match differences", () => {
  const input = blunt(5, { shape: "capsule", noseRadius: 0.6, halfAngle: 62, shoulderRadius: 0.2 }, { grid: [9, 9] });
  const { gradients, differences } = gradient(input, {
    of: "drag",
    wrt: ["body.halfAngle", "body.shoulderRadius"],
    check: true,
  });
  for (const key of Object.keys(gradients)) expectRelative(gradients[key], differences[key], 1e-6);
});

test.each([
  [
    { shape: "sphere-cone", halfAngle: 15, length: 0.5 },
    /body\.length: ends before the cone begins\. Give more than 0\.741/,
  ],
  [{ shape: "sphere-cone", halfAngle: 70, length: 0.5 }, /still subsonic.*shape: capsule/],
  [{ shape: "flat-face", shoulderRadius: 1 }, /body\.shoulderRadius: leaves no face/],
  [{ shape: "capsule", noseRadius: 0.5, shoulderRadius: 0.1 }, /body\.noseRadius: is too small/],
  [{ shape: "capsule", noseRadius: 4, halfAngle: 70, shoulderRadius: 0.1 }, /body\.noseRadius: leaves no room/],
  [{ shape: "capsule", noseRadius: 2, shoulderRadius: 0.1, angle: 20 }, /body\.angle: ends the body before/],
])("%j is refused", (body, message) => expect(() => solve(blunt(6, body))).toThrow(message));

describe("a profile", () => {
  const pointsOn = (body, places, digits, noise = () => 0) => {
    const { z, r } = sampleWall(body, places.with(0, 1e-12));
    return Array.from(z, (x, i) => [x, r[i]].map((value) => Number((value + noise()).toFixed(digits))));
  };
  const even = (count) => Array.from({ length: count }, (_, i) => i / (count - 1));
  const sphere = { shape: "sphere", radius: 1, angle: 90 };
  const exact = shipped("sphere-mach-5").reference.values;
  const random = seededRandom(6);

  test.each([
    ["sixty points to four decimals", pointsOn(sphere, even(60), 4), 1e-3],
    ["unevenly spaced points", pointsOn(sphere, [0, 1, ...even(25).map(() => random())].sort(), 5), 1e-3],
    ["noisy points", pointsOn(sphere, even(300), 6, () => 2e-3 * (random() - 0.5)), 1e-2],
  ])("of a sphere, from %s, has its stand-off and drag within their errors", (_, points, within) => {
    const { status, results, errors, fit } = solve(blunt(5, { shape: "profile", points }));
    expect([status, fit.joints]).toEqual(["converged", []]);
    for (const name of ["standoff", "drag"]) {
      expectClose(results[name], exact[name].value, errors[name]);
      expect(errors[name]).toBeLessThan(within * results[name]);
    }
  });

  test("cannot meet a tolerance finer than its points", () => {
    const { status, message } = solve(
      blunt(5, { shape: "profile", points: pointsOn(sphere, even(60), 3) }, { tolerance: 1e-6 }),
    );
    expect([status, message]).toEqual(["inaccurate", expect.stringMatching(/as well as its points/)]);
  });

  test.each([
    [
      aeroshell,
      [
        [0.5 * (1 - Math.sin((7 * Math.PI) / 18)), 0.171],
        [0.3199, 0.9671],
      ],
    ],
    [{ shape: "flat-face", radius: 1, shoulderRadius: 0.3, angle: 90 }, [[0, 0.7]]],
    [{ shape: "ellipse", axial: 0.6, radial: 1, angle: 80 }, []],
  ])("has the joints of %j", (body, joints) => {
    const { fit } = fitProfile({ shape: "profile", points: pointsOn(body, even(70), 4) });
    expect(fit.joints).toEqual(joints.map((joint) => joint.map((value) => expect.closeTo(value, 2))));
    expect(fit.misfit).toBeLessThan(4e-5);
  });

  test("of a capsule gives the capsule's drag", () => {
    const body = { shape: "capsule", radius: 1, noseRadius: 2.4, shoulderRadius: 0.1, angle: 90 };
    const [given, fitted] = [body, { shape: "profile", points: pointsOn(body, even(50), 5) }].map((each) =>
      solve(blunt(8, each, { tolerance: 1e-3 })),
    );
    expectRelative(fitted.results.drag, given.results.drag, 1e-4);
  });

  test("does not overshoot in a wide gap", () => {
    const places = [...even(15).map((t) => 0.3 * t), ...even(6).map((t) => 0.85 + 0.15 * t)];
    const paraboloid = { shape: "power-law", exponent: 0.5, length: 1, radius: 1, rays: "normal" };
    const { z, r } = sampleWall(
      fitProfile({ shape: "profile", points: pointsOn(paraboloid, places, 3) }).body,
      even(50),
    );
    expect(Math.max(...z.map((x, i) => Math.abs(x - r[i] ** 2)))).toBeLessThan(0.01);
  });
});

test("a march from the middle of a shoulder has the drag of the whole solve, and balances its momentum", () => {
  const body = { shape: "flat-face", shoulderRadius: 0.5, angle: 75 };
  const whole = solve(blunt(5, body, { tolerance: 1e-4 }));
  const end = 0.5 * (1 - Math.cos((75 * Math.PI) / 180));
  const marched = solve(blunt(5, body, { tolerance: 1e-3, afterbody: [{ to: end + 0.5, angle: 0 }] }));
  expectClose(marched.results.drag, whole.results.drag, marched.errors.drag + whole.errors.drag);
  expect(marched.checks.momentum).toBeLessThan(1e-4);
});
