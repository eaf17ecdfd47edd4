import { expect, test } from "vitest";
import { withTables } from "../../src/io/case-tables.js";
import { findPeak } from "../../src/linalg/root.js";
import { nacaPoints, section } from "../geometry/sections.js";
import { expectClose, temporaryFile } from "../helpers.js";

const bodyIn = (file, more = {}) => withTables({ problem: "airfoil", body: { file, ...more } }, () => ".").filled.body;
const read = (text, more) => bodyIn(temporaryFile(text, "section.dat"), more);

const selig = nacaPoints(30, 5, 0.12);
const [upper, lower] = [selig.slice(0, 16).reverse(), selig.slice(15)];
const rows = (points, between = "  ", show = (value) => value.toFixed(5)) =>
  `${points.map((point) => point.map(show).join(between)).join("\n")}\n`;
const lednicer = (counts) => `NACA 0012 AIRFOIL\n  ${counts}\n\n${rows(upper)}\n${rows(lower)}`;
const unsigned = (points) => points.map((point) => point.map((value) => value + 0));

test.each([
  ["no title", rows(selig), selig],
  ["a title", `NACA 0012\n${rows(selig)}`, selig],
  ["a count", `NACA 0012\n31\n${rows(selig)}`, selig],
  ["a BOM, CRLF and commas", `\ufeffx/c,y/c\n${rows(selig, ",")}`.replaceAll("\n", "\r\n"), selig],
  [
    "x, y and z",
    `X\tY\tZ\n${rows(
      selig.map(([x, y]) => [x, 0, y]),
      "\t",
    )}`,
    selig,
  ],
  ["no leading zeros", rows(selig).replaceAll("0.", "."), selig],
  ["exponents", rows(selig, " ", (value) => value.toExponential(5).toUpperCase()), selig],
  ["Lednicer's form", lednicer("16.  16."), [...upper, ...lower]],
  ["both y beside each x", `x y_upper y_lower\n${rows(upper.map(([x, y]) => [x, y, -y]))}`, [...upper, ...lower]],
  [
    "the sides side by side",
    `xu,yu,xl,yl\n${rows(
      upper.map(([x, y]) => [x, y, x, -y]),
      ",",
    )}`,
    [...upper, ...lower],
  ],
])("a file may have %s", (_, text, points) => {
  const body = read(text);
  expect(unsigned(body.points)).toEqual(unsigned(points));
  expect(body.notes.filter((note) => !note.includes("are taken as"))).toEqual([]);
});

test("wrong counts in Lednicer's form are told, and are no point", () => {
  const { points, notes } = read(lednicer("17.  17."));
  expect(points.length).toBe(32);
  expect(notes).toEqual([expect.stringMatching(/has 17 and 17 points, but has 32/)]);
});

test("columns may be chosen, and weights are kept", () => {
  const body = read(rows(selig.map(([x, y]) => [x * y, y, x])), { columns: { x: 3, y: 2 }, upper: [0.01] });
  expect(unsigned(body.points)).toEqual(unsigned(selig));
  expect(body.upper).toEqual([0.01]);
});

test.each([
  [`Two elements\n${rows(selig)}999.0 999.0\n${rows(selig)}`, /body.file: .*line 33 starts another element/],
  [`Damaged\n${rows(selig).replace("0.00000  ", "0.0O000  ")}`, /line 17: column 1 has "0.0O000"/],
])("a bad file is refused by its line", (text, message) => {
  expect(() => read(text)).toThrow(message);
});

// The thicknesses are those by which the sections are known.
test.each([
  ["rae2822", 128, 0.121],
  ["cast7", 60, 0.118],
  ["korn", 129, 0.115],
])("the shipped %s is smooth to its last digits", (name, count, thickness) => {
  const { point, fit, caveats } = section(bodyIn(`problems/${name}.dat`));
  const across = (t) => point(t)[1] - point(2 * Math.PI - t)[1];
  expectClose(across(findPeak(across, 1, 2.5)), thickness, 1e-3);
  expect([fit.points, caveats]).toEqual([count, []]);
  expect(fit.largestMisfit).toBeLessThan(1.5e-5);
});
