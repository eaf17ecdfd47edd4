import fc from "fast-check";
import { expect, test } from "vitest";
import { conformalMap } from "../../src/geometry/conformal/conformal-map.js";
import { between, expectClose, largestDifference, mappedCircle } from "../helpers.js";

const TURN = 2 * Math.PI;
const polar = (size, angle) => [size * Math.cos(angle), size * Math.sin(angle)];
const ellipse = (a, b) => (t) => [a * Math.cos(TURN * t), b * Math.sin(TURN * t)];
const circle = ellipse(1, 1);
const expectAt = (point, exact, within = 1e-9) => expect(largestDifference(point, exact)).toBeLessThan(within);
const rim = Array.from({ length: 37 }, (_, k) => (TURN * k) / 37);

const lemniscate = (t) => {
  const angle = Math.PI * (t < 0.5 ? t : t - 1);
  const x = (Math.SQRT2 * Math.cos(angle)) / (1 + Math.sin(angle) ** 2);
  return [x, x * Math.sin(angle)];
};

const square = (t) => {
  const [x, y] = [1, 2 * ((4 * t) % 1) - 1];
  const [cos, sin] = polar(1, (TURN * Math.floor(4 * t)) / 4).map(Math.round);
  return [x * cos - y * sin, x * sin + y * cos];
};

test.each([
  [[0, 0.2], [0.2620087336245, 0.9650655021834], [-0.7422680412371, 0.6701030927835], 0.96],
  [[0.2, 0.335], [0.6056137140375, 0.7957587758672], [-0.1152434793213, 0.99333727428], 0.847775],
])("the disk with the centre %j has Möbius's map", (centre, top, left, radius) => {
  const map = conformalMap(circle, { centre });
  expectAt(
    [...map.at([0, 1]), ...map.at([-1, 0]), ...map.at([0, 0]), map.radius],
    [...top, ...left, ...centre, radius],
  );
});

test("the ellipse has Schwarz's map, by elliptic functions", () => {
  const map = conformalMap(ellipse(1.25, 0.75), { centre: [0, 0], tolerance: 1e-8 });
  expect(map.status).toBe("converged");
  expectAt(map.derivative([0, 0]), [0.885406106487866, 0]);
  expectAt([...map.inverse([0.5, 0]), ...map.inverse([1, 0])], [0.529175311318801, 0, 0.892336957880757, 0]);
  expectAt(
    [1, 2, 3].flatMap((k) => map.at(polar(1, (k * Math.PI) / 8))),
    [0.8089552047275, 0.5717630030248, 0.4716715739241, 0.694556933222, 0.2204436625232, 0.7382449816932],
  );
  expectAt([...map.derivative([1, 0]), ...map.derivative([0, 1])], [2.908489755397, 0, 0.5498078535, 0]);
});

test("the lemniscate's corner is removed, and its map is √(1 + w)", () => {
  const map = conformalMap(lemniscate, { centre: [1, 0], corners: [0.5], tolerance: 1e-10 });
  expectAt([...map.at([0, 1]), ...map.derivative([0, 0])], [1.098684113468, 0.455089860562, 0.5, 0]);
  expectAt(map.inverse([0.01, 0]), [-0.9999, 0]);
  expect(map.status).toBe("converged");
});

test("the image of a cubic gives the cubic back, at any size and either way round", () => {
  const cubic = (a, b, size) => (r, angle) =>
    [0, 1].map(
      (k) =>
        size * (3 + polar(r, angle)[k] + polar(a * r ** 2, 2 * angle)[k] + polar(b * r ** 3, 3 * angle + TURN / 4)[k]),
    );
  fc.assert(
    fc.property(
      between(-0.25, 0.25),
      between(-0.1, 0.1),
      between(-6, 6),
      fc.constantFrom(1, -1),
      (a, b, power, sense) => {
        const exact = cubic(a, b, 10 ** power);
        const map = conformalMap((t) => exact(1, sense * TURN * t), { centre: exact(0, 0), tolerance: 1e-9 });
        for (const angle of rim) expectAt(map.at(polar(0.99, angle)), exact(0.99, angle), 1e-9 * 10 ** power);
      },
    ),
    { numRuns: 3, examples: [[0.15, 0.05, 0, 1]] },
  );
});

test("a region that is not star-like is mapped: exp(2.5w)", () => {
  const exact = (angle) => polar(Math.exp(2.5 * Math.cos(angle)), 2.5 * Math.sin(angle));
  const map = conformalMap((t) => exact(TURN * t), { centre: [1, 0] });
  for (const angle of rim) expectAt(map.at(polar(1, angle)), exact(angle));
});

test("the outside of a slender ellipse has Joukowski's map", () => {
  const map = conformalMap(ellipse(5, 1), { region: "exterior" });
  expectAt([...map.at([0, 2]), ...map.derivative([0, 2]), map.radius], [0, 5, 3.5, 0, 3]);
  expectAt(map.inverse([7, 0]), [2, 0]);
});

test.each([0, 12])("the outside of a cambered airfoil with a tail of %d° is mapped within its error", (angle) => {
  const { point, lift } = mappedCircle([-0.1, 0.1], angle);
  const map = conformalMap((t) => point(TURN * t), { region: "exterior", corners: [0], tolerance: 1e-4 });
  expect(map.status).toBe("converged");
  for (const theta of rim.slice(1)) expectAt(map.inverse(point(theta)), polar(1, theta), map.error);
  expectClose(8 * Math.PI * map.radius, Math.hypot(lift(0), lift(90)), 1e-5);
});

test("a square's four corners are removed: its radii are 2/K(1/√2) and Γ(¼)²/2π^1.5", () => {
  const options = { corners: [0, 0.25, 0.5, 0.75], tolerance: 0.01 };
  const inside = conformalMap(square, { ...options, centre: [0, 0] });
  expectClose(inside.radius, 2 / 1.8540746773, 1e-4);
  for (const k of [1, 2, 3, 4, 5, 6, 7]) expectAt(inside.inverse(square(k / 8)), circle(k / 8), inside.error);
  expectClose(conformalMap(square, { ...options, region: "exterior" }).radius, 1.180340599, 1e-4);
});

test("a map that misses its tolerance says so, and its error holds", () => {
  const half = (t) => (t < 0.5 ? circle(t) : [4 * t - 3, 0]);
  const { status, message, error, inverse } = conformalMap(half, { centre: [0, Math.SQRT2 - 1], corners: [0, 0.5] });
  expect([status, message]).toEqual(["inaccurate", expect.stringMatching(/Corners converge slowly/)]);
  // ((1 + z)/(1 − z))² takes the half disk to a half plane, and this centre to i.
  for (const x of [-0.99, -0.5, 0.2, 0.99])
    expectAt(inverse([x, 0]), polar(1, -2 * Math.atan(((1 - x) / (1 + x)) ** 2)), error);
});

const spike = (t) => [Math.sin(Math.PI * t) ** 2, 0.02 * Math.sin(TURN * t) * Math.sin(Math.PI * t)];

test.each([
  [(t) => circle(0.9 * t), {}, /curve: is open/],
  [(t) => circle(2 * t), {}, /curve: crosses itself/],
  [(t) => [Math.sin(TURN * t + 1), Math.sin(2 * TURN * t + 2)], {}, /curve: crosses itself/],
  [(t) => polar(t > 0.3 && t < 0.6 ? 2 : 1, TURN * t), {}, /curve: jumps at t = 0.3\./],
  [(t) => [Math.sqrt(0.5 - t), 0], {}, /gives NaN,0 at t = 0.50/],
  [ellipse(1, 0), {}, /no area/],
  [[[0, 0]], {}, /must be a function/],
  [circle, { centre: [2, 0] }, /centre: \(2, 0\) must lie inside/],
  [circle, { region: "exterior", centre: [0, 0] }, /only for an interior/],
  [circle, { pole: [0, 0] }, /pole: .* outside/],
  [circle, { center: [0, 0] }, /Did you mean "centre"/],
  [circle, { corners: [3] }, /corners.0: got 3/],
  [lemniscate, {}, /corners: the curve has one near t = 0.5\./],
  [spike, { corners: [0] }, /too sharp/],
])("bad input %# is refused", (curve, options, message) => {
  expect(() => conformalMap(curve, options)).toThrow(message);
});

test("a point on the wrong side is refused", () => {
  const map = conformalMap(circle);
  expect(() => map.at([1.1, 0])).toThrow(/must not lie outside the unit circle/);
  expect(() => map.inverse([0, 1.1])).toThrow(/must lie inside the curve/);
});
