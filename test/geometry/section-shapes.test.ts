import fc from "fast-check";
import { expect, test } from "vitest";
import { valueAt, withKeys } from "../../src/cases/keys.js";
import { check } from "../../src/cases/schema.js";
import { sectionSchema } from "../../src/geometry/airfoils/schema.js";
import { findPeak } from "../../src/linalg/root.js";
import { join } from "../../src/model/field.js";
import { Model } from "../../src/model/model.js";
import {
  between,
  differences,
  expectClose,
  expectRelative,
  jacobianOf,
  largestDifference,
  mappedCircle,
} from "../helpers.js";
import { distanceTo, nacaPoint, nacaPoints, section } from "./sections.js";

const TAIL = 1.00893041137;
const naca = (digits, more = {}) => ({ shape: "naca", digits, ...more });

/** Its state is t, twice over, and its rates are x and y. */
function systemOf(shape, count = 1) {
  const model = new Model();
  const [t, idle] = ["t", "idle"].map((name) => model.state(name, count));
  const { x, y } = shape.at(model, t);
  model.evolve(join(t, idle), join(x, y));
  model.output("area", shape.area(model));
  return model.build();
}

const areaOf = (system) => system.outputs(0, new Float64Array(system.size))[0];

test("a NACA section is its thickness laid normal to its camber line", () => {
  fc.assert(
    fc.property(between(0.04, 0.24), between(0, 0.06), between(0.25, 0.7), between(0, 2 * Math.PI), (h, m, p, t) => {
      const { point } = section({ shape: "naca", thickness: h, camber: m, camberPosition: p });
      const exact = nacaPoint(TAIL * Math.cos(t / 2) ** 2, t < Math.PI ? 1 : -1, h, m, p);
      expect(largestDifference(point(t), exact)).toBeLessThan(1e-10);
    }),
    { numRuns: 20 },
  );
});

test("NACA 0012 has the nose, tail and area of its formula", () => {
  const shape = section(naca(12));
  expect(shape.description).toBe("NACA 0012");
  expect(largestDifference([...shape.point(0), ...shape.point(2 * Math.PI)], [TAIL, 0, TAIL, 0])).toBeLessThan(1e-11);
  expectRelative(shape.noseRadius, 1.1019 * 0.12 ** 2, 0.01);
  const [slope] = differences((step) => [nacaPoint(TAIL + step, -1, 0.12)[1]], 1e-3);
  expectClose(shape.tailAngle, 2 * Math.atan(slope), 1e-6);
  const terms = [0.1979333333333 * TAIL ** 1.5, -0.063 * TAIL ** 2, -0.1172 * TAIL ** 3, 0.071075 * TAIL ** 4];
  expectClose(areaOf(systemOf(shape)), 1.2 * terms.reduce((a, b) => a + b, -0.0203 * TAIL ** 5), 1e-11);
});

test("weights add Kulfan's terms to the y of their own side", () => {
  const [plain, { point, joints }] = [{}, { upper: [0, 0.1, 0], lower: [0.02] }].map((w) => section(naca("2412", w)));
  const added = (t) => point(t)[1] - plain.point(t)[1];
  expectClose(added((2 * Math.PI) / 3), 0.5 * 0.75 * 0.1 * 2 * 0.25 * 0.75, 1e-15);
  expectClose(added((4 * Math.PI) / 3), 0.5 * 0.75 * 0.02, 1e-15);
  expect(joints).toEqual([plain.joints[0], Math.PI, plain.joints[1]]);
  expectClose(TAIL * Math.cos(joints[0] / 2) ** 2, 0.4, 1e-11);
});

test("Joukowski's section has the thickness and the lift of Dadone and Moretti's map with A = 1.1", () => {
  const { point, tailAngle } = section({ shape: "joukowski", centre: [-0.1, 0] });
  expectClose(2 * point(findPeak((t) => point(t)[1], 1, 3))[1], 0.11785037765, 1e-11);
  expectClose(mappedCircle([-0.1, 0]).lift(2), 0.23921455081, 1e-11);
  expect(tailAngle).toBe(0);
});

test("a Kármán-Trefftz section is the image of its circle, and leaves its tail as t²", () => {
  fc.assert(
    fc.property(between(-0.4, -0.02), between(-0.3, 0.3), between(0, 40), between(0.1, 6.2), (x, y, angle, t) => {
      const shape = section({ shape: "karman-trefftz", centre: [x, y], tailAngle: angle });
      expect(distanceTo(mappedCircle([x, y], angle).point, shape.point(t))).toBeLessThan(1e-9);
      expectClose(shape.tailAngle, (angle * Math.PI) / 180, 1e-4);
      expectRelative(1 - shape.point(2e-3)[0], 4 * (1 - shape.point(1e-3)[0]), 0.01);
      expectClose(shape.point(Math.PI)[1], 0, 1e-15);
    }),
    { numRuns: 20 },
  );
});

test.each([
  naca("2412", { upper: [0.01, 0.02], lower: [0, 0.01, 0.03] }),
  { shape: "joukowski", centre: [-0.1, 0.1] },
  { shape: "karman-trefftz", centre: [-0.08, 0.1], tailAngle: 10, upper: [0.02, 0.05] },
  { points: nacaPoints(30, 5, 0.12, 0.02), lower: [0.01] },
])("$shape: the partials are finite at the nose and the tail, and each parameter acts as its key does", (body) => {
  const spec = check(sectionSchema, body);
  const system = systemOf(section(spec), 3);
  expect(jacobianOf(system, Float64Array.of(0, Math.PI, 2 * Math.PI, 0, 0, 0)).every(Number.isFinite)).toBe(true);
  for (const [name, value] of Object.entries(system.parameters)) {
    const key = name.replace("body.", "");
    expect(valueAt(spec, key)).toBe(value);
    const [byKey] = differences((h) => [areaOf(systemOf(section(withKeys(spec, { [key]: value + h }))))], 1e-4);
    const [byParameter] = differences((h) => [areaOf(system.withParameters({ [name]: value + h }))], 1e-4);
    expectClose(byParameter, byKey, 1e-8);
  }
});

test("other digits replace the numbers that the first implied, but not those that were given", () => {
  const spec = check(sectionSchema, naca("2412", { camber: 0.03 }));
  const changed = check(sectionSchema, withKeys(spec, { digits: 4309 }));
  expect([changed.thickness, changed.camber, changed.camberPosition]).toEqual([0.09, 0.03, 0.3]);
});

test.each([
  [naca(23012), /digits: got 23012.*file/],
  [naca("64A010"), /four digits/],
  [naca(0.12), /four digits/],
  [naca("2400"), /no thickness/],
  [naca("2012"), /camber at the nose/],
  [{ shape: "joukowski", centre: [0.1, 0] }, /centre.0: got 0.1/],
  [{ shape: "jukowski" }, /Did you mean "joukowski"/],
  [{ shape: "naca", thickness: 0.99, camber: 0.2, camberPosition: 0.4 }, /crosses itself.*less camber/],
  [{ shape: "naca" }, /digits: is missing/],
  [naca("0012", { upper: [0, 0, -0.5] }), /crosses itself at x = 0\.\d+\. Raise the upper/],
  [naca("0012", { upper: [-1], lower: [1] }), /upper side lies below/],
])("%j is refused", (body, message) => {
  expect(() => section(body)).toThrow(message);
});
