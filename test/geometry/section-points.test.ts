import fc from "fast-check";
import { expect, test } from "vitest";
import { between, expectClose, expectRelative, largestDifference, mappedCircle } from "../helpers.js";
import { distanceTo, nacaPoint, nacaPoints, rounded, section } from "./sections.js";

const angles = Array.from({ length: 24 }, (_, k) => (Math.PI * (k + 0.5)) / 12);
const gap = (shape, curve) => Math.max(...angles.map((t) => distanceTo(curve, shape.point(t))));
const outlineOf = ({ point }) => angles.flatMap(point);
const sampled = (curve, steps, digits) =>
  Array.from({ length: steps + 1 }, (_, k) => rounded(curve((2 * Math.PI * k) / steps), digits));
/** A symmetric section, from its half-thickness. */
const symmetric = (half) =>
  sampled((t) => [Math.cos(t / 2) ** 2, Math.sign(Math.PI - t) * half(Math.cos(t / 2) ** 2)], 40, 6);

const blunt = nacaPoints(40, 5, 0.12);
const sharp = sampled(mappedCircle([-0.1, 0.1], 12).point, 40, 5);

test("the usual blunt NACA 0012 becomes the section of the formula", () => {
  const shape = section({ points: nacaPoints(130, 6, 0.12) });
  expect(gap(shape, section({ shape: "naca", digits: 12 }).point)).toBeLessThan(1e-5);
  expectClose(shape.point(0)[0], 1.00893, 1e-4);
  expectRelative(shape.noseRadius, 1.1019 * 0.12 ** 2, 0.02);
  expect(shape.caveats).toEqual([expect.stringMatching(/blunt, by 0.25% .* continued to a point at x = 1.009/)]);
});

test("the fit to 1000 points of four digits does not follow their rounding", () => {
  const { point, fit } = section({ points: nacaPoints(1000, 4, 0.12) });
  expectRelative(fit.misfit, 1e-4 / Math.sqrt(12), 0.1);
  expect(fit.points).toBeGreaterThan(980);
  const bend = ([[a, ya], [b, yb], [c, yc]]) => (2 * ((yc - yb) / (c - b) - (yb - ya) / (b - a))) / (c - a);
  for (const t of [0.8, 1.2, 1.6, 2, 2.4]) {
    const three = [t - 0.005, t, t + 0.005].map(point);
    expectClose(bend(three), bend(three.map(([x]) => nacaPoint(x, 1, 0.12))), 0.02);
  }
});

test("thin, thick and cambered sections are found from their points, and the rivals show about how well", () => {
  const sizes = [fc.integer({ min: 30, max: 90 }), fc.integer({ min: 4, max: 6 })];
  fc.assert(
    fc.property(between(-0.3, -0.03), between(-0.1, 0.25), between(0, 15), ...sizes, (x, y, angle, steps, digits) => {
      const { point } = mappedCircle([x, y], angle);
      const points = sampled(point, steps, digits);
      const nose = Math.min(...points.map(([at]) => at));
      const exact = (theta) => point(theta).map((value, k) => (value - [nose, 0][k]) / (1 - nose));
      const shape = section({ points });
      const error = gap(shape, exact);
      expect(error).toBeLessThan(10 ** -digits + 2e-4 * (30 / steps) ** 2);
      expect(error).toBeLessThan(5 * Math.max(...shape.rivals().map((rival) => gap(rival, shape.point))));
    }),
    { numRuns: 5 },
  );
});

test.each([
  ["backwards", sharp.toReversed()],
  ["with the last step understood", sharp.slice(0, -1)],
  ["from the nose round to it", [...sharp.slice(21), ...sharp.slice(1, 22)]],
  ["each side from the nose", [...sharp.slice(0, 22).reverse(), ...sharp.slice(21)]],
  ["each side from the tail", [...sharp.slice(0, 22), ...sharp.slice(21).reverse()]],
  ["with points repeated", sharp.flatMap((point) => [point, point])],
  ["in millimetres, from a distant origin", sharp.map(([x, y]) => [250 * x + 40, 250 * y])],
])("the points may be listed %s", (_, points) => {
  expect(largestDifference(outlineOf(section({ points })), outlineOf(section({ points: sharp })))).toBeLessThan(5e-6);
});

test("points on the base of a blunt tail are no part of its sides", () => {
  const [closed, open] = [[[1, 0], ...blunt, [1, 0]], blunt].map((points) => outlineOf(section({ points })));
  expect(closed).toEqual(open);
});

test.each([0.1, 0, -0.03])("a thick base between sides of slope %d is thinned to a point", (slope) => {
  const half = (x) => 0.15 * Math.sqrt(x) * (1 - x) ** 2 + Math.sqrt(x) * (0.005 + (slope + 0.0025) * (1 - x) * x);
  const { point, caveats, fit } = section({ points: symmetric(half) });
  expect(largestDifference([...point(0), ...point(2 * Math.PI)], [1, 0, 1, 0])).toBeLessThan(1e-6);
  expectClose(point(2)[1], half(point(2)[0]), 3e-5);
  expect(caveats).toEqual([expect.stringMatching(/blunt, by 1% .* thinned/)]);
  expect(fit.largestMisfit).toBeLessThan(2e-6);
});

test("a misprint is named", () => {
  const points = nacaPoints(100, 5, 0.12);
  const misprinted = (by) => section({ points: points.with(25, [0.5, points[25][1] + by]) });
  expect(misprinted(0.01).caveats[0]).toMatch(/\(0.5, 0.06294\) .* left out/);
  expect(misprinted(0.01).fit.misfit).toBeLessThan(1e-5);
  expect(misprinted(0.0005).caveats.join()).toMatch(/\(0.5, 0.05344\)/);
});

const flap = blunt.map(([x, y]) => [1.02 + 0.3 * x, 0.3 * y - 0.05]);

test.each([
  ["few points", nacaPoints(8, 5, 0.12), /11 to/],
  ["few on one side", [...blunt.slice(0, 21), blunt[30], blunt[40]], /one side has only 3/],
  ["one side", blunt.slice(0, 21), /only one side/],
  ["half a side missing", blunt.slice(0, 31), /open between \(1, 0.00126\) and \(0.5, -0.05294\)/],
  ["a flap", [...blunt, ...flap], /more than twice.*one element/],
  ["two points exchanged", blunt.with(10, blunt[11]).with(11, blunt[10]), /\(0.5, 0.05294\).*in order/],
  ["a crossing", symmetric((x) => 0.2 * Math.sqrt(x) * (1 - x) * (0.8 - x)), /crosses itself near \(0\.80/],
  ["a biconvex section", symmetric((x) => 0.2 * x * (1 - x)), /nose, at \(0, 0\), is sharp. It must be round/],
  ["its nose to the right", sharp.map(([x, y]) => [-x, y]), /least x/],
  ["x and y exchanged", blunt.map(([x, y]) => [y, x]), /Give x, along the chord, first/],
  ["a wide base", symmetric((x) => 0.1 * Math.sqrt(x)), /open between/],
  ["no extent", blunt.map(() => [0, 0]), /no longer in x/],
])("a list with %s is refused", (_, points, message) => {
  expect(() => section({ points })).toThrow(message);
});

test("any list of points gives a section or an InputError", () => {
  const edits = fc.array(fc.tuple(fc.nat(40), between(-0.1, 1.1), between(-0.2, 0.2), fc.boolean()), { maxLength: 4 });
  fc.assert(
    fc.property(edits, (changes) => {
      const points = changes.reduce((list, [i, x, y, both]) => list.with(i, [both ? x : list[i][0], y]), sharp);
      let outcome = false;
      try {
        outcome = outlineOf(section({ points })).every(Number.isFinite);
      } catch (error) {
        outcome = error.name === "InputError" && !error.message.includes("NaN");
      }
      expect(outcome).toBe(true);
    }),
    { numRuns: 15 },
  );
});
