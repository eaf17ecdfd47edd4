import { solve } from "shockfit";
import { expect, test } from "vitest";
import { expectRelative } from "../helpers.js";
import { relations } from "./exact-duct.js";
import { expectWithinBars, pairs, RADIANS, spread } from "./point-tables.js";

const nozzle = (points, more = {}) =>
  solve({
    problem: "duct",
    area: { points, quantity: "radius" },
    inlet: { totalPressure: 1, totalDensity: 1 },
    ...more,
  });
const { chokedFlow, machAt, behindShockAt } = relations(1.4);
const exactFor = (throat, exit) => ({
  massFlow: chokedFlow * Math.PI * throat ** 2,
  exitMach: machAt((exit / throat) ** 2, true),
});

/** A chamber, a 30° cone, arcs of radius 15 and 4 that meet at (0, 10), and a 15° cone. */
function wall(x) {
  const [bend, lean] = x < 0 ? [15, 30 * RADIANS] : [4, 15 * RADIANS];
  const onArc = Math.min(Math.abs(x), bend * Math.sin(lean));
  return Math.min(30, 10 + bend - Math.sqrt(bend ** 2 - onArc ** 2) + (Math.abs(x) - onArc) * Math.tan(lean));
}

test.each(["0,30 20,10 80,26", "0,30 30,30 50,10 110,26", "0,30 30,30 50,10 55,10 115,26"])(
  "a contour of the corners %s has their throat, and says that it is open",
  (corners) => {
    const { results, warnings, status } = nozzle(pairs(corners));
    for (const [name, value] of Object.entries(exactFor(10, 26))) expectRelative(results[name], value, 1e-9);
    expect([status, warnings.join()]).toEqual(["inaccurate", expect.stringMatching(/leave the throat open/)]);
  },
);

test("a contour of corners is exact once a point on each wall shows it to be straight", () => {
  const answer = nozzle(pairs("0,30 15,30 30,30 40,20 50,10 52.5,10 55,10 85,18 115,26"));
  expect([answer.status, answer.warnings]).toEqual(["converged", []]);
  expectWithinBars(answer, exactFor(10, 26), 1e-6);
});

test.each([
  ["241 rows to six decimals", spread(-60, 60, 241).map((x) => [x, Number(wall(x).toFixed(6))]), 1e-4],
  ["121 rows in full", spread(-60, 60, 121).map((x) => [x, wall(x)]), 1e-4],
  ["1000 rows in full, none at the throat", spread(-60, 60, 1000).map((x) => [x, wall(x)]), 1e-4],
  ["100000 rows", spread(-60, 60, 1e5).map((x) => [x, Number(wall(x).toFixed(3))]), 1e-3],
])("a contour of lines and arcs, in %s, has their flow", (_, points, share) => {
  const answer = nozzle(points);
  expect([answer.status, answer.warnings.join()]).toEqual(["converged", expect.not.stringMatching(/Check|throat/)]);
  expectWithinBars(answer, exactFor(10, wall(60)), share);
});

test("a contour of ten stations keeps the throat that they show", () => {
  const answer = nozzle(pairs("0,10 5,10.2 10,10.9 20,13 50,21.7 100,36.4 200,60.7 400,92.1 700,114.7 1000,123.8"));
  expectWithinBars(answer, exactFor(10, 123.8), 0.3);
  for (const [name, value] of Object.entries(exactFor(10, 123.8))) expectRelative(answer.results[name], value, 0.01);
});

test("a contour whose stations step over the throat has it within the bars, and the shock too", () => {
  const back = behindShockAt((wall(30) / 10) ** 2, (wall(60) / 10) ** 2).pressure;
  const answer = nozzle(
    spread(-60, 60, 14).map((x) => [x, wall(x)]),
    { outlet: { pressure: back } },
  );
  expectWithinBars(answer, { massFlow: exactFor(10, 10).massFlow, shockPosition: 30 });
  expect(answer.results.massFlow).toBeGreaterThan(exactFor(10, 10).massFlow);
});

test("a contour leaves out a slip of the pen, but allows that it may have been the throat", () => {
  const points = spread(-60, 60, 121).map((x) => [x, wall(x)]);
  const [wide, narrow] = [25, 8].map((r) => nozzle(points.with(90, [30, r])));
  expect(wide.warnings.join()).toMatch(/\(30, 25\) is far out of line/);
  expectWithinBars(wide, exactFor(10, wall(60)), 1e-4);
  expectRelative(narrow.results.massFlow, exactFor(10, 10).massFlow, 1e-4);
  expectWithinBars(narrow, exactFor(8, wall(60)));
});
