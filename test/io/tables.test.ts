import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { InputError, solve } from "shockfit";
import { readCase } from "shockfit/files";
import { describe, expect, test } from "vitest";
import { fitProfile } from "../../src/geometry/bodies/profile.js";
import { expectClose, expectRelative, largestDifference, temporaryFolder } from "../helpers.js";

const points = Array.from({ length: 30 }, (_, i) => (i * Math.PI) / 58).map((t) =>
  [1 - Math.cos(t), Math.sin(t)].map((value) => Number(value.toFixed(5))),
);
const rows = (list = points, cell = (value) => value.toFixed(5), between = ",") =>
  `${list.map((row) => row.map(cell).join(between)).join("\n")}\n`;
const comma = (value) => value.toFixed(5).replace(".", ",");

const BODY = (keys = "") => `problem: blunt-body\nmach: 5\nbody: { file: tables/nose.txt${keys} }\n`;
const DUCT = (keys = "", inlet = "totalPressure: 1, totalDensity: 1") =>
  `problem: duct\narea: { file: tables/nose.txt${keys} }\ninlet: { ${inlet} }\noutlet: { pressure: 0.75 }\n`;

function read(contents, text = BODY()) {
  const folder = temporaryFolder();
  mkdirSync(join(folder, "tables"));
  writeFileSync(join(folder, "tables", "nose.txt"), contents);
  writeFileSync(join(folder, "case.yaml"), text);
  return readCase(join(folder, "case.yaml"));
}

const curveOf = (contents, keys) => fitProfile(read(contents, BODY(keys)).body);
const numbersOf = ({ body }) => body.pieces.flatMap(({ length, angle }) => [length, ...angle]);

describe("a profile gives the clean file's curve", () => {
  const lower = points.slice(1).map(([x, r]) => [x, -r]);
  test.each([
    ["no header", rows()],
    ["tabs", `x\tr\n${rows(points, undefined, "\t")}`],
    ["semicolons and decimal commas", `X;R\n${rows(points, comma, ";")}`],
    ["spaces and decimal commas", rows(points, comma, "   ")],
    ["quoted decimal commas", `"x","r"\n${rows(points, (value) => `"${comma(value)}"`)}`],
    ["commas with spaces, and one at each end", rows(points, undefined, " , ").replaceAll("\n", ",\n")],
    ["a byte-order mark and CRLF", `\ufeffx,r\n${rows()}`.replaceAll("\n", "\r\n")],
    ["UTF-16", Buffer.from(`\ufeffx\tr\n${rows(points, undefined, "\t")}`, "utf16le")],
    ["Fortran's exponents", rows(points, (value) => ` ${value.toExponential(6).replace("e", "D")}`, " ")],
    [
      "comments, a title and blank rows",
      `Nose 7, rev 2\n# drawn 2024\nx,r\n\n${rows().replace("\n", " ! the tip\n,\n% more\n")}\nEND\n`,
    ],
    ["a title like a row", `NACA 0012\n${rows(points, undefined, " ")}`],
    ["a count", `30\n${rows(points, undefined, " ")}`],
    ["a count of rows and columns", `30 2\n${rows(points, undefined, " ")}`],
    ["units", `X [mm]   Radius [mm]\n${rows(points, undefined, " ")}`],
    ["two different units", `x (m),r (mm)\n${rows(points.map(([x, r]) => [x, 1000 * r]))}`],
    [
      "a row of units",
      `x,r\n[in],[ft]\n${rows(
        points.map(([x, r]) => [x, r / 12]),
        String,
      )}`,
    ],
    [
      "Tecplot's header",
      `TITLE = "nose"\nVARIABLES = "R", "X"\nZONE I=30, F=POINT\n${rows(
        points.map(([x, r]) => [r, x]),
        undefined,
        " ",
      )}`,
    ],
    [
      "extra columns",
      `point,note,x,cp,r\n${rows(
        points.map(([x, r], i) => [i + 1, "wall", x, Math.cos(i), r]),
        String,
      )}`,
    ],
    [
      "a row number and a plane's zero, with no header",
      rows(
        points.map(([x, r], i) => [i + 1, x, r, 0]),
        String,
      ),
    ],
    [
      "the radius first, in a comment",
      `# r z\n${rows(
        points.map(([x, r]) => [r, x]),
        undefined,
        " ",
      )}`,
    ],
    [
      "labels that hold marks",
      `point,note,x,r\n${rows(
        points.map(([x, r], i) => [`#${i}`, "rib #2 ! 5 % off", x, r]),
        String,
      )}`,
    ],
    [
      "a row that is struck out",
      `n,x,r\n${rows(
        points.map(([x, r], i) => [i + 1, x, r]),
        String,
      )}#31,0.5,7\n`,
    ],
    ["a label of two lines", `x,r,note\n${rows().replace("\n", ',"the tip,\n2,3"\n')}`],
    ["full-width commas", `x，r\n${rows(points, undefined, "，")}`],
    ["diameters", `x,Diameter\n${rows(points.map(([x, r]) => [x, 2 * r]))}`],
    ["reversed order", rows(points.toReversed())],
    ["repeated points", rows(points.flatMap((point) => [point, point]))],
    ["both halves, round the body", rows([...points.toReversed(), ...lower])],
    ["both halves, each from the nose", `upper\n${rows()}lower\n${rows([[0, 0], ...lower])}`],
    ["the lower half", rows([[0, 0], ...lower])],
    ["a nose off the origin", rows(points.map(([x, r]) => [x - 7, r]))],
    ["both halves off the axis", rows([...points, ...lower].map(([x, r]) => [x + 3, r + 5]))],
    ["one half off the axis", rows(points.map(([x, r]) => [x + 3, r + 5]))],
    ["a nose that points along x", rows(points.map(([x, r]) => [2 - x, r]))],
    ["a base", rows([...points, [1, 0.5], [1, 0]])],
  ])("with %s", (_, contents) => {
    expect(largestDifference(numbersOf(curveOf(contents)), numbersOf(curveOf(`x,r\n${rows()}`)))).toBeLessThan(1e-9);
  });
});

test.each([
  [
    "three columns and no header",
    rows(points.map(([x, r]) => [r * r, x, r])),
    /ambiguous.*body\.columns/,
    ", columns: { x: 2, r: 3 }",
  ],
  [
    "two radii",
    `x,r,radius\n${rows(points.map(([x, r]) => [x, 0.9 * r, r]))}`,
    /ambiguous.*r, radius.*body\.columns/,
    ", columns: { x: x, r: radius }",
  ],
  [
    "a title that speaks of diameters",
    `Table of the diameters\n${rows(points.map(([x, r]) => [x, 2 * r]))}`,
    /ambiguous.*diameters/,
    ", columns: { x: 1, diameter: 2 }",
  ],
  [
    "the radius first, unsaid",
    rows(points.map(([x, r]) => [r, x])),
    /body\.columns: \{ r: 1, x: 2 \}/,
    ", columns: { r: 1, x: 2 }",
  ],
])("%s is refused, with the key that settles it", (_, contents, message, keys) => {
  expect(() => curveOf(contents)).toThrow(message);
  expectClose(curveOf(contents, keys).body.frontalRadius, 1, 1e-5);
});

test("a comma before three digits may be either mark", () => {
  const table = "x\tarea\n1\t2,000\n2\t1,000\n3\t1,500\n";
  expect(() => read(table, DUCT())).toThrow(
    /line 2: 2,000 is ambiguous, and could be 2000 or 2\. Settle it with area\.decimal/,
  );
  expect(read(table, DUCT(", decimal: comma")).area.points[2]).toEqual([3, 1.5]);
  expect(read(table, DUCT(", decimal: point")).area.points[2]).toEqual([3, 1500]);
});

test.each([
  ["a damaged first row", `x,r\nn/a,0\n${rows()}`, /line 2: column 1 has "n\/a"/],
  ["a spreadsheet's error", `x,r\n${rows()}#DIV/0!,1\n`, /line 32: column 1/],
  ["an empty cell", `x,r\n${rows()}1.1,\n`, /line 32: column 2 is empty/],
  ["a row too long", `${rows()}1,2,3\n`, /line 31 has 3 values/],
  ["mixed marks", "0,5;1\n0.25;2\n1;3\n2;4", /mixes decimal points and commas/],
  ["nothing", "", /no row with 2 numbers/],
  ["an unknown unit", `x [mm],r [kg]\n${rows()}`, /"kg" as the unit/],
  ["too many rows", "1,2\n".repeat(2e5), /limit of 100000 rows/],
  ["too many bytes", Buffer.alloc(21e6, "1"), /limit of 20 MB/],
  ["too long a line", "1,".repeat(2e4), /line 1 is longer/],
])("%s is refused at its place", (_, contents, message) => {
  expect(() => read(contents)).toThrow(message);
  expect(() => read(contents)).toThrow(/case\.yaml, line 3: body\.file/);
});

test("what is assumed or left out is said", () => {
  expect(curveOf(rows(points.map(([x, r]) => [x, r + 5]))).warnings.join()).toMatch(/r = 5\. Give body\.axis/);
  expect(curveOf(`31\n${rows()}`).warnings.join()).toMatch(/says that it has 31 points, but has 30/);
  const slipped = curveOf(rows(points.with(12, [points[12][0] + 0.03, points[12][1]])));
  expect(slipped.warnings.join()).toMatch(/far out of line/);
  expect(slipped.fit.misfit).toBeLessThan(1e-5);
});

test("any table is read or refused, and never crashes the reader", () => {
  const pieces = fc.constantFrom(
    "0",
    "1",
    "2.5",
    "3,5",
    "-1e3",
    "1D2",
    ",",
    ";",
    " ",
    "\t",
    "\n",
    "\n",
    '"',
    "#",
    "x",
    "r",
    "[mm]",
    "NaN",
  );
  fc.assert(
    fc.property(fc.array(pieces, { maxLength: 60, size: "max" }), (parts) => {
      try {
        expect(read(parts.join("")).body.points.flat().every(Number.isFinite)).toBe(true);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    }),
    { numRuns: 300 },
  );
});

describe("a duct's contour", () => {
  const stations = Array.from({ length: 49 }, (_, i) => 0.6 + 0.05 * i);
  const area = (x) => x / 2 + 1 / x;
  const exact = solve({
    problem: "duct",
    area: "x/2 + 1/x",
    domain: [0.6, 3],
    inlet: { totalPressure: 1, totalDensity: 1 },
    outlet: { pressure: 0.75 },
  });

  test.each([
    ["areas", `x,A\n${rows(stations.map((x) => [x, area(x)]))}`],
    [
      "radii, backwards",
      `radius;x\n${rows(
        stations.toReversed().map((x) => [Math.sqrt(area(x) / Math.PI), x]),
        comma,
        ";",
      )}`,
    ],
    ["areas in other units", `x [m],area [cm²]\n${rows(stations.map((x) => [x, 1e4 * area(x)]))}`],
  ])("of %s gives the formula's shock within the error", (_, contents) => {
    const { status, results, errors } = solve(read(contents, DUCT()));
    expect(status).toBe("converged");
    expect(errors.shockPosition).toBeLessThan(1e-3);
    expectClose(results.shockPosition, exact.results.shockPosition, errors.shockPosition);
  });

  test("keeps a corner, and is in metres if the case is in SI", () => {
    const cone = Array.from({ length: 31 }, (_, i) => [10 * i, i < 10 ? 30 - 2 * i : 10 + 0.5 * (i - 10)]);
    const { results, fit } = solve(
      read(`x [mm],r [mm]\n${rows(cone)}`, DUCT("", "totalPressure: 1e5, totalTemperature: 300")),
    );
    expect(fit.joints.length).toBe(1);
    expectClose(fit.joints[0][0], 0.1, 1e-7);
    expectRelative(
      results.massFlow,
      (((1e5 * Math.PI * 1e-4) / Math.sqrt(287 * 300)) * Math.sqrt(1.4)) / 1.2 ** 3,
      1e-6,
    );
  });

  test("with no header is taken as areas, with a warning that says how to make them radii", () => {
    const wall = rows(
      stations.map((x) => [x, Math.sqrt(area(x) / Math.PI)]),
      undefined,
      " ",
    );
    expect(read(wall, DUCT()).area.notes).toEqual([expect.stringMatching(/taken as x and area.*\{ x: 1, r: 2 \}/)]);
    expect(solve(read(wall, DUCT())).warnings.join()).toMatch(/taken as x and area/);
    const { results, errors, warnings } = solve(read(wall, DUCT(", columns: { x: 1, r: 2 }")));
    expect(warnings.join()).not.toMatch(/taken as/);
    expectClose(results.shockPosition, exact.results.shockPosition, errors.shockPosition);
  });

  test("asks whether y is a radius or an area", () => {
    expect(() => read(`x,y\n${rows()}`, DUCT())).toThrow(/radius or an area.*area\.columns/);
  });
});
