import { expect, test } from "vitest";
import { draw } from "../../src/report/draw.js";
import { noWork } from "../../src/solvers/work.js";
import { summariseSweep } from "../../src/tasks/sweep/summary.js";

/** Ackeret's flat plate. */
function plate({ mach = 2, incidence }) {
  const angle = (incidence * Math.PI) / 180;
  const lift = (4 * angle) / Math.sqrt(mach ** 2 - 1);
  return { lift, drag: lift * angle };
}

function figuresOf(cases, resultsOf = plate) {
  const rows = cases.map((inputs, k) => {
    const results = resultsOf(inputs);
    const errors = Object.fromEntries(Object.keys(results).map((name) => [name, 1e-6]));
    return { row: k + 1, inputs, status: "converged", results, errors, warnings: [], work: noWork() };
  });
  const columns = Object.keys(cases[0]);
  const layout = { columns, keyCount: columns.length, isTrajectory: false, count: rows.length };
  const { figures } = summariseSweep(layout, rows, undefined, 0).makeScene();
  return Object.fromEntries(figures.map((figure) => [figure.name, figure]));
}

const grid = (machs, angles) => machs.flatMap((mach) => angles.map((incidence) => ({ incidence, mach })));

test("a polar runs in order of incidence, with a curve for each Mach number even if those are more", () => {
  const machs = [1.5, 2, 3, 4];
  const { polar } = figuresOf(grid(machs, [4, -2, 1]));
  expect(polar.title).toMatch(/incidence from −2° to 4°$/);
  expect(polar.curves).toMatchObject(
    machs.map((mach) => {
      const exact = [-2, 1, 4].map((incidence) => plate({ mach, incidence }));
      return { label: `mach = ${mach}`, x: exact.map(({ drag }) => drag), y: exact.map(({ lift }) => lift) };
    }),
  );
  expect(draw(polar).match(/>(−2|4)°</g)).toHaveLength(8);
});

test("a polar needs two incidences that have a lift and a drag", () => {
  expect(figuresOf(grid([2, 3], [1]))).not.toHaveProperty("polar");
  expect(figuresOf(grid([2], [1, 2]), (inputs) => ({ drag: plate(inputs).drag }))).not.toHaveProperty("polar");
  const { polar } = figuresOf(grid([2], [1, 2, 3]), (inputs) => (inputs.incidence === 2 ? {} : plate(inputs)));
  expect(polar.curves[0].captions).toEqual([
    [0, "1°"],
    [1, "3°"],
  ]);
});

test("a drag within its error is drawn as zero", () => {
  const { polar } = figuresOf(grid([0.5], [1, 2, 3]), ({ incidence }) => ({
    lift: incidence,
    drag: [0, -1e-8, 1e-7, 1e-3][incidence],
  }));
  expect(polar.curves[0].x).toEqual([0, 0, 1e-3]);
});

test("a result that only one of many rows has is still drawn", () => {
  const cases = Array.from({ length: 70 }, (_, incidence) => ({ incidence }));
  const figures = figuresOf(cases, ({ incidence }) => ({ upperShock: incidence === 5 ? 0.6 : null, lowerShock: null }));
  expect(Object.keys(figures)).toEqual(["sweep-upperShock"]);
  expect(draw(figures["sweep-upperShock"]).match(/<circle/g)).toHaveLength(1);
});
