import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { check } from "../../src/cases/schema.js";
import { checkChannel, schema } from "../../src/flows/channel/schema.js";
import { wallsOf } from "../../src/geometry/channels/walls.js";
import { withTables } from "../../src/io/case-tables.js";
import { InputError } from "../../src/model/input-error.js";
import { Model } from "../../src/model/model.js";
import { RADIANS, spread } from "../flows/point-tables.js";
import { between, expectClose, expectRelative, temporaryFolder } from "../helpers.js";

const inlet = { totalPressure: 1, totalDensity: 1 };
const round = { symmetry: "axisymmetric" };

function walls(keys) {
  const spec = check(schema, { problem: "channel", inlet, ...keys });
  checkChannel(spec);
  return wallsOf(spec);
}

/** x, y, dx/dt and dy/dt at a state t, and the derivatives of those by t or by a parameter. */
function modelOf(wall) {
  const model = new Model();
  const t = model.state("t", 1);
  const { x, y } = wall.at(model, t);
  for (const [k, field] of [x, y, ...model.ratesOf([x, y], [[t, model.constant(1)]])].entries())
    model.output(String(k), field);
  model.evolve(t, t);
  const system = model.build();
  return (at, name) => {
    const state = Float64Array.of(at);
    const parameters = Float64Array.from(Object.keys(system.parameters), (key) => Number(key === name));
    const { outputs } = system.linearise(0, state).forward(name ? { parameters } : { state: Float64Array.of(1) });
    return { values: Array.from(system.outputs(0, state)), partials: Array.from(outputs) };
  };
}

function expectJoints({ joints }, expected, within = 1e-12) {
  expect(joints).toHaveLength(expected.length);
  for (const [k, [t, turn]] of expected.entries()) {
    expectClose(joints[k].t, t, within);
    expectClose(joints[k].turn, turn, turn && within);
  }
}

describe("a bump", () => {
  test("is the circle through its ends and its crest, on either wall", () => {
    const cases = [
      between(0.01, 0.45),
      fc.constantFrom(1, -1),
      between(-1, 0.5),
      between(0.2, 2),
      fc.boolean(),
    ] as const;
    fc.assert(
      fc.property(...cases, (size, sign, from, chord, hangs) => {
        const bump = { shape: "bump", thickness: sign * size, from, to: from + chord, base: hangs ? 3 : 1 };
        const found = walls({ domain: [-2, 3], ...(hangs ? { upper: bump } : { lower: bump, upper: 4 }) });
        const [wall, up] = hangs ? [found.upper, -sign] : [found.lower, sign];
        const radius = (chord * (size ** 2 + 0.25)) / (2 * size);
        const centre = [from + chord / 2, bump.base + up * (size * chord - radius)];
        for (const x of spread(from, from + chord, 7))
          expectRelative(Math.hypot(x - centre[0], wall.point(x)[1] - centre[1]), radius, 1e-13);
        expect([wall.point(-1.5), wall.point(2.9)]).toEqual([
          [-1.5, bump.base],
          [2.9, bump.base],
        ]);
        const turn = up * 2 * Math.atan(2 * size);
        expectJoints(
          wall,
          [
            [from, turn],
            [from + chord, turn],
          ],
          1e-11,
        );
        if (sign > 0) expectClose(found.throat, centre[0], 1e-14);
      }),
      { numRuns: 15 },
    );
  });

  test("of no thickness has joints, and grows as the parabola 4x(1 − x)", () => {
    const { lower } = walls({ domain: [-2, 3], lower: { shape: "bump", thickness: 0 }, upper: 2 });
    expectJoints(lower, [
      [0, 0],
      [1, 0],
    ]);
    expectClose(modelOf(lower)(0.3, "lower.thickness").partials[1], 0.84, 1e-15);
  });
});

describe("joints", () => {
  const quarter = Math.PI / 4;
  test.each([
    ["1 + x^2", []],
    ["1 + abs(x - 0.3)", [[0.3, 2 * quarter]]],
    [
      "2 + min(x, 0) - max(x - 0.5, 0)^2",
      [
        [0, -quarter],
        [0.5, 0],
      ],
    ],
    ["x < 0 ? 1 : 1 + x^1.5", [[0, 0]]],
    ["x < 0 ? 1 : 0.5 + abs(x + 0.5)", [[0, quarter]]],
    [
      "x^2 > 0.36 ? 1 : 0.2 + sqrt(1 - x^2)",
      [
        [-0.6, Math.atan(0.75)],
        [0.6, Math.atan(0.75)],
      ],
    ],
    [
      "1 + abs(x - floor(x) - 0.5)",
      [
        [-0.5, 2 * quarter],
        [0, -2 * quarter],
        [0.5, 2 * quarter],
      ],
    ],
    ["1 + sqrt((x - 0.3123)^2)", [[0.3123, 2 * quarter]]],
    ["1 + sqrt(1e-6 + x^2)", []],
    ["1 + abs(x^2) + abs(x + 1)", []],
  ])("are found in %s, and its partials are finite on them", (upper, expected) => {
    const wall = walls({ domain: [-1, 1], upper }).upper;
    expectJoints(wall, expected);
    const at = modelOf(wall);
    for (const t of [-1, 1, ...wall.joints.map((joint) => joint.t)])
      expect([...at(t).values, ...at(t).partials.slice(0, 2)].every(Number.isFinite)).toBe(true);
  });

  test("follow the parameters and definitions", () => {
    fc.assert(
      fc.property(between(-0.9, 0.9), between(0.01, 5), (a, b) => {
        const found = walls({
          domain: [-1, 1],
          upper: "1 + b*d",
          parameters: { a, b },
          definitions: { d: "abs(x - a)" },
        });
        expectJoints(found.upper, [[a, 2 * Math.atan(b)]]);
        expectClose(found.throat, a, 1e-15);
        expectClose(modelOf(found.upper)(1, "parameters.b").partials[1], 1 - a, 1e-15);
      }),
      { numRuns: 15 },
    );
  });

  test("part a list of pieces, each of which may be undefined beyond its own stretch", () => {
    const upper = [{ y: "1.2 - 0.75*(x + 0.6)", to: -0.6 }, { y: "2 - sqrt(1 - x^2)", to: 0.6 }, { y: 1.2 }];
    const found = walls({ domain: [-3, 3], upper, ...round });
    expectJoints(found.upper, [
      [-0.6, 0],
      [0.6, -Math.atan(0.75)],
    ]);
    expectRelative(found.area(found.throat), Math.PI, 1e-15);
    expect(found).toMatchObject({ hasAxis: true, isGraph: true, isAxisymmetric: true });
    const at = modelOf(found.upper);
    for (const [t, y, slope] of [
      [-3, 3, -0.75],
      [-0.6, 1.2, -0.75],
      [0.28, 1.04, 0.28 / 0.96],
      [3, 1.2, 0],
    ]) {
      const { values, partials } = at(t);
      for (const [value, exact] of [
        [values[1], y],
        [found.upper.point(t)[1], y],
        [partials[1], slope],
      ])
        expectClose(value, exact, 1e-14);
      expect(partials.every(Number.isFinite)).toBe(true);
    }
  });
});

test("the throat lies between those of the two walls, to round-off", () => {
  fc.assert(
    fc.property(between(-0.8, 0.8), between(1e-3, 2), between(1e-3, 2), (a, b, c) => {
      const found = walls({ domain: [-1, 1], lower: "-c*x^2", upper: "1 + b*(x - a)^2", parameters: { a, b, c } });
      expectClose(found.throat, (a * b) / (b + c), 1e-14);
    }),
    { numRuns: 15 },
  );
});

test("a level wall is a parameter, with a value at each place", () => {
  const found = walls({ domain: [0, 1], lower: 1, upper: 2, ...round });
  expect([found.hasAxis, found.area(0.2)]).toEqual([false, 3 * Math.PI]);
  expect(modelOf(found.upper)(0.5, "upper").partials).toEqual([0, 1, 0, 0]);
  const model = new Model();
  expect(found.lower.at(model, model.constant([0, 0.5, 1])).y).toHaveLength(3);
});

const bend = (inner, outer) => ({
  domain: [0.2, 3],
  lower: { x: `-${inner}*cos(t)`, y: `${inner}*sin(t)` },
  upper: { x: `-${outer}*cos(t)`, y: `${outer}*sin(t)` },
});

test("curves may turn through a vertical, and their gap sweeps a cone", () => {
  const planar = walls({ ...bend(1, "(2 + (t - 1)^2)"), domain: [-1, 3] });
  expect(planar.isGraph).toBe(false);
  expectClose(planar.throat, 1, 1e-14);
  expectClose(planar.area(2), 2, 1e-14);
  expectClose(modelOf(planar.lower)(0.4).partials[0], Math.sin(0.4), 1e-15);
  expectRelative(walls({ ...bend(1, 2), ...round }).area(1), 3 * Math.PI * Math.sin(1), 1e-14);
  const mitre = walls({
    domain: [-2, 2],
    lower: { x: "min(t, 0) + 1", y: "max(t, 0) - 1" },
    upper: { x: "min(t, 0)", y: "max(t, 0)" },
  });
  expectJoints(mitre.lower, [[0, Math.PI / 2]]);
});

describe("a table", () => {
  /** A cone of 30°, an arc of radius 2 and a cone of 15°. */
  function nozzle(x) {
    const angle = Math.max(-30 * RADIANS, Math.min(15 * RADIANS, Math.asin(Math.max(-1, Math.min(1, x / 2)))));
    return 3 - 2 * Math.cos(angle) + (x - 2 * Math.sin(angle)) * Math.tan(angle);
  }
  const stations = spread(-3, 4, 141);

  function fromFile(text, name, keys = {}, more = {}) {
    const folder = temporaryFolder();
    writeFileSync(join(folder, "wall.csv"), text);
    const data = { problem: "channel", inlet, ...keys, [name]: { file: "wall.csv", ...more } };
    return walls(withTables(data, () => folder).filled);
  }
  const table = (header, value) => `${header}\n${stations.map((x) => `${x},${value(nozzle(x))}`).join("\n")}`;

  test.each([
    ["x,y", (r) => r, {}],
    ["", (r) => r, round],
    ["x,diameter", (r) => 2 * r, round],
    ["x,area", (r) => Math.PI * r * r, round],
    ["x,area", (r) => r, {}],
  ])("headed %j gives the wall, its joints and its domain", (header, value, keys) => {
    const found = fromFile(table(header, value), "upper", keys);
    expect(found.domain).toEqual([-3, 4]);
    for (const x of spread(-3, 4, 30)) expectClose(found.upper.point(x)[1], nozzle(x), 1e-7);
    for (const [k, x] of [-1, 2 * Math.sin(15 * RADIANS)].entries()) expectClose(found.upper.joints[k].t, x, 0.051);
    expectClose(found.throat, 0, 1e-7);
  });

  test("may give a lower wall of either sign, from chosen columns, in metres if the case is in SI", () => {
    const keys = { upper: 0.01, inlet: { totalPressure: 1e5, totalTemperature: 300 } };
    const text = table("x [mm],top [mm],floor [mm]", (r) => `${r},${1.5 - r}`);
    const found = fromFile(text, "lower", keys, { columns: { x: 1, y: "floor" } });
    for (const x of [-3, 0, 2]) expectClose(found.lower.point(x / 1000)[1], (1.5 - nozzle(x)) / 1000, 1e-10);
    expect(found.caveats.join()).toMatch(/converted to metres/);
  });

  test("that is rounded has rivals, whose throats lie on either side of the true one", () => {
    fc.assert(
      fc.property(between(0.8, 1.2), fc.boolean(), (scale, isLower) => {
        const points = stations.map((x) => [x, (isLower ? -1 : 1) * Number((scale * nozzle(x)).toFixed(3))]);
        const found = walls(isLower ? { lower: { points }, upper: 0 } : { upper: { points } });
        const [narrow, wide] = found.rivals().map((rival) => rival.area(rival.throat) - scale);
        expect([narrow < 0, wide > 0, wide - narrow < 0.005]).toEqual([true, true, true]);
        expectClose(found.fit.misfit, 1e-3 / Math.sqrt(12), 1e-4);
      }),
      { numRuns: 4 },
    );
  });

  test("of a centre body that ends on the axis has rivals too", () => {
    const points = spread(-1, 2, 61).map((x) => [
      x,
      Number(Math.max(0, Math.sin(Math.PI * Math.min(1, x)) / 10).toFixed(4)),
    ]);
    const crests = walls({ lower: { points }, upper: 1, ...round })
      .rivals()
      .map(({ lower }) => lower.point(0.5)[1]);
    expect(crests.map((crest) => Math.sign(crest - 0.1))).toEqual([1, -1]);
  });

  test("of a level floor may be all zeros", () => {
    const found = walls({
      lower: {
        points: [
          [0, 0],
          [1, 0],
          [3, 0],
        ],
      },
      upper: {
        points: [
          [-1, 1],
          [2, 4],
        ],
      },
    });
    expect(found.domain).toEqual([0, 2]);
    expectClose(found.area(1), 3, 1e-12);
  });
});

const line = {
  points: [
    [0, 1],
    [1, 2],
  ],
};
test.each([
  [{ upper: "x" }, /^upper: meets or crosses the lower wall at x = -1\./],
  [{ upper: "(x - 0.3001)^2", ...round }, /^upper: meets or crosses the lower wall at x = 0\.(29|3)/],
  [{ lower: { shape: "bump", thickness: 0.2 }, upper: 0.2 }, /^upper: meets .* x = 0\.5\./],
  [{ upper: "x < 0.25 ? 1 : 2" }, /^upper: jumps from 1 to 2 at x = 0\.25\./],
  [{ upper: "2 + x + (x > 0.25)*1e-4" }, /^upper: jumps .* at x = 0\.25\./],
  [{ upper: "x < 1 ? 1 : 2" }, /^upper: jumps from 1 to 2 at x = 1\./],
  [{ lower: [{ y: 0, to: 0 }, { y: 0.1 }] }, /^lower\.1\.y: jumps from 0 to 0\.1 at x = 0\./],
  [{ lower: [{ y: 0, to: 2 }, { y: 0 }] }, /^lower\.0\.to: each piece/],
  [{ upper: "2 + sqrt(x)" }, /^upper: is not a number at x = -1\./],
  [{ upper: "2 + sqrt(1 - x^2)" }, /^upper: has a vertical tangent.* x = -1\./],
  [{ upper: "2 + abs(x - 0.1234)^0.8" }, /^upper: has a vertical tangent.* x = 0\.1234\./],
  [{ upper: "2 + 1/(x - 0.1234)^2" }, /^upper: .* x = 0\.12/],
  [{ upper: [] }, /^upper: got a list of 0\. Give from 1 to 100 pieces/],
  [{ upper: "2 + y" }, /^upper: unknown name "y"/],
  [{ lower: "x/2", ...round }, /^lower: has the radius -0\.5 at x = -1\./],
  [{ lower: { shape: "bump", thickness: 0.1, from: 2 } }, /^lower\.to: is 1, and the bump begins at 2/],
  [{ lower: { shape: "bump", thickness: 0.5 } }, /^lower\.thickness: got 0\.5/],
  [{ lower: { points: [[0, 1]] } }, /^lower\.points: /],
  [{ lower: { x: "t" } }, /^lower\.y: is missing/],
  [{ upper: { x: "t", y: 1 } }, /^lower: must be a curve/],
  [bend(2, 1), /^upper: is not on the left of the stream/],
  [bend(1, "(2 - t/2)"), /^upper: meets or crosses the lower wall at t = 2\./],
  [{ ...bend(1, 2), domain: [0, 7] }, /^upper: the walls, the inlet and the outlet cross/],
  [{ lower: { x: "t^3", y: 0 }, upper: { x: "t", y: 1 } }, /^lower: has no direction at t = /],
  [{ upper: line }, /^domain: reaches beyond the points of upper, which run from x = 0 to 1/],
  [
    {
      domain: undefined,
      lower: {
        points: [
          [2, 0],
          [3, 0],
        ],
      },
      upper: line,
    },
    /^upper: .* overlap/,
  ],
  [{ domain: undefined, lower: -1, upper: { ...line, quantity: "area" } }, /^upper\.points: gives areas/],
  [{ domain: undefined }, /^domain: is missing/],
  [{ domain: [1, 0] }, /^domain: runs from 1 to 0/],
  [{ outlet: { pressure: 1 } }, /^outlet\.pressure: is 1, and the inlet's total pressure is 1,/],
  [{ outlet: { pressure: -1 } }, /^outlet\.pressure: got -1/],
  [{ inlet: { density: 1.4, velocity: 2, pressure: 1 }, outlet: { pressure: 8 } }, /total pressure is 7\.82444/],
  [{ inlet: { density: 1.4, velocity: 0.5, pressure: 1 } }, /^inlet: is at Mach 0\.5/],
  [{ inlet: { totalPressure: 1, angle: 3 } }, /^inlet: has totalPressure\. Give/],
  [{ gas: { cp: "air" } }, /^gas: must be a perfect gas/],
])("%j is refused", (keys, message) => {
  const attempt = () => walls({ domain: [-1, 1], upper: 3, ...keys });
  expect(attempt).toThrow(InputError);
  expect(attempt).toThrow(message);
});
