// The shipped channels and airfoils against their references, and the slower checks of both problems.
import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { readCase } from "shockfit/files";
import { expect, test } from "vitest";
import { airfoil, channel, converged } from "../flows/channels.js";
import { relations } from "../flows/exact-duct.js";
import { ringleb } from "../flows/ringleb.js";
import { nacaPoints } from "../geometry/sections.js";
import { expectClose, expectRelative, isOnElements, shipped, shippedNames, temporaryFile } from "../helpers.js";

const { pressure } = relations(1.4);
const answers = new Map();

function answerTo(name) {
  if (!answers.has(name)) answers.set(name, converged(readCase(`problems/${name}.yaml`)));
  return answers.get(name);
}

/** Solves a case that names table.dat. */
function withTable(input, rows) {
  const path = temporaryFile(JSON.stringify(input));
  writeFileSync(join(dirname(path), "table.dat"), rows.map((row) => row.join(" ")).join("\n"));
  return converged(readCase(path));
}

function expectAgreement(a, b, names) {
  for (const name of names) expectClose(a.results[name], b.results[name], a.errors[name] + b.errors[name]);
}

test.each(shippedNames.filter(isOnElements))("%s gives its reference values", (name) => {
  const { results } = answerTo(name);
  for (const [output, { value, within }] of Object.entries(shipped(name).reference.values))
    expectClose(results[output] ?? Number.NaN, value, within);
});

test("the Gaussian bump's entropy is under 1e-8", () => {
  expect(answerTo("gaussian-bump").checks.entropy).toBeLessThan(1e-8);
});

test("only a shock that is strong enough is said to separate the flow", () => {
  const separating = (name) => answerTo(name).warnings.filter((warning) => warning.includes("separate"));
  expect(["gamm-bump", "naca0012", "naca0012-lifting"].map(separating)).toEqual([
    [expect.stringMatching(/x = 0\.86\d* on the lower wall has Mach 1\.35 /)],
    [],
    [expect.stringMatching(/upper side/)],
  ]);
});

test("Ringleb's flow passes through a supersonic pocket and keeps its invariants", () => {
  // The inner wall reaches Mach 1.05.
  const { input, exact } = ringleb([0.7, 0.95], [0.7, 2.5]);
  const { results, checks } = converged(input);
  for (const [name, value] of Object.entries(exact)) expectRelative(results[name], value, 1e-6);
  expect(results.upperShockPosition).toBeNull();
  expect(Math.max(Math.abs(results.totalPressureLoss), checks.totalEnthalpy)).toBeLessThan(1e-6);
});

const bend = (innerMach) => ({ ...shipped("elliptic-channel"), parameters: { innerMach }, tolerance: 1e-5 });

// The least of the paper's own errors in total pressure, for any of these, is 5e-6.
test.each([
  ["bend at Mach 0.2", bend(0.2)],
  ["bend at Mach 0.69", bend(0.69)],
  [
    "arc",
    channel({ domain: [-1.339, 1.339], upper: "2.164 - sqrt(1.919^2 - x^2)", outlet: { pressure: pressure(0.15) } }),
  ],
  [
    "hump",
    channel({
      domain: [-3, 4],
      lower: { shape: "bump", thickness: 0.2 },
      upper: 2,
      outlet: { pressure: pressure(0.52) },
    }),
  ],
])("Dadone and Napolitano's %s keeps its entropy and its total enthalpy and pressure", (_, input) => {
  const { results, checks } = converged(input);
  expect(Math.max(checks.entropy, checks.totalEnthalpy)).toBeLessThan(1e-6);
  expectClose(results.totalPressureLoss, 0, 1e-7);
});

test("a symmetric channel with a shock on each wall is twice its half", () => {
  const half = answerTo("gamm-bump");
  const { lower, upper, ...rest } = shipped("gamm-bump");
  const { results, errors } = converged({ ...rest, lower, upper: { ...lower, base: 2 * upper }, grid: 4 });
  const expected = { ...half.results, upperShockPosition: half.results.shockPosition };
  expectRelative(results.massFlow, 2 * expected.massFlow, 1e-5);
  for (const name of ["shockPosition", "upperShockPosition", "wallForce", "totalPressureLoss"]) {
    expectClose(results[name], expected[name], errors[name] + (half.errors[name] ?? half.errors.shockPosition));
    expectRelative(results[name], expected[name], 3e-3);
  }
});

test("a section's mirror image, at the opposite incidence, has the opposite lift and its shock on the other side", () => {
  const [{ results: a }, { results: b }] = [1, -1].map((sign) =>
    converged(airfoil(0.75, sign, { shape: "naca", digits: "2412", camber: 0.02 * sign }, { grid: 4 })),
  );
  expect([a.lowerShock, b.upperShock]).toEqual([null, null]);
  expectRelative(b.lowerShock, a.upperShock, 1e-5);
  expectRelative(b.lift, -a.lift, 1e-5);
  expectRelative(b.pitchingMoment, -a.pitchingMoment, 1e-5);
  expectRelative(b.drag, a.drag, 1e-5);
});

test("a thin section in another gas follows the law of transonic similarity", () => {
  // Spreiter (1953): (1 − M²)/((γ + 1)M²τ)^(2/3) fixes the shock's place, and then the drag goes as τ^(5/3)/(γ + 1)^(1/3).
  const mach = 0.88;
  const [air, other] = [1.4, 1.1].map((gamma) => {
    const body = { shape: "naca", thickness: (0.06 * 2.4) / (gamma + 1) };
    return converged(airfoil(mach, 0, body, { gas: { gamma }, grid: 4 })).results;
  });
  expectClose(other.upperShock, air.upperShock, 0.005);
  expectRelative(other.drag, air.drag * (2.4 / 2.1) ** 2, 0.03);
});

test("a table of a nozzle's contour agrees with its formula", () => {
  const rows = Array.from({ length: 71 }, (_, k) => k / 20 - 2.5).map((x) =>
    [x, 5 - Math.sqrt(16 - x * x)].map((value) => value.toFixed(7)),
  );
  const table = withTable({ ...shipped("nozzle-throat"), upper: { file: "table.dat" } }, rows);
  expectAgreement(table, answerTo("nozzle-throat"), ["massFlow", "dischargeCoefficient", "exitMach", "thrust"]);
  expectRelative(table.results.massFlow, answerTo("nozzle-throat").results.massFlow, 1e-6);
});

test("a file of NACA 0012 in millimetres, with its blunt tail, agrees with the shape", () => {
  const rows = nacaPoints(130, 6, 0.12).map((point) => point.map((value) => (1000 * value).toFixed(3)));
  const file = withTable({ ...shipped("naca0012-subsonic"), body: { file: "table.dat" } }, rows);
  expectAgreement(file, answerTo("naca0012-subsonic"), ["lift", "drag", "pitchingMoment", "leastPressure"]);
  expectRelative(file.results.lift, answerTo("naca0012-subsonic").results.lift, 1e-3);
});
