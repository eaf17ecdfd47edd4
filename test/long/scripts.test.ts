import { execFileSync } from "node:child_process";
import { solve } from "shockfit";
import { expect, test } from "vitest";
import { expectClose, expectRelative } from "../helpers.js";

const run = (script) =>
  execFileSync(process.execPath, ["--import", "tsx", `scripts/${script}.ts`], { encoding: "utf8" });
const figure = (text, pattern) => Number(pattern.exec(text)[1]);

test("the method of lines solves Burgers' equation, with implicit steps", () => {
  const text = run("burgers-pde");
  expect(figure(text, /largest error (\S+)/)).toBeLessThan(1e-7);
  expect(figure(text, /reached t = 1 in (\d+) steps/)).toBeLessThan(3000);
});

test("the conformal maps of Chakravarthy and Anderson have their exact radii", () => {
  const radii = Array.from(run("conformal-maps").matchAll(/converged .* radius (\S+),/g), ([, radius]) =>
    Number(radius),
  );
  expect(radii.length).toBe(5);
  for (const [k, exact] of [0.847775, 0.96, 0.885406106487866, 1, 0.5].entries()) expectClose(radii[k], exact, 1e-11);
});

test("the Karhunen-Loève study gives the computed eigenvalues, and the least-drag power law", () => {
  const text = run("karhunen-loeve");
  const rows = (label) =>
    Array.from(text.matchAll(new RegExp(`^ +${label} +(.*)`, "gm")), ([, row]) => row.split(/ +/).map(Number));
  const computed = [
    [12.7, 7.78e-4, 2.24e-6, 8.48e-10, 3.1e-13],
    // The next two depend on how the nose is discretised: see docs/validation.md.
    [12.9, 6.66e-3, 6.84e-5],
  ];
  expect(rows("here").length).toBe(2);
  for (const [k, row] of rows("here").entries())
    for (const [mode, value] of computed[k].entries()) expectRelative(row[mode], value, 0.02);
  expectClose(figure(text, /exponent (\S+),/), 0.34959, 2e-4);
  expectClose(figure(text, /drag (\S+) ±/), 0.707409, 1e-5);
});

test("a free-form nose beats the best power law, with or without its volume", () => {
  const designs = Array.from(
    run("least-drag-nose").matchAll(/(\w+): drag (\S+) ± (\S+), volume (\S+)/g),
    ([, status, ...numbers]) => [status, ...numbers.map(Number)],
  );
  expect(designs.map(([status]) => status)).toEqual(["converged", "converged", "converged"]);
  const [[, powerLaw, , volume], free, held] = designs;
  for (const [, drag, error] of [free, held]) expect(powerLaw - drag).toBeGreaterThan(10 * error);
  expect(free[1]).toBeLessThan(held[1]);
  expect(free[3]).toBeLessThan(volume);
  expectRelative(held[3], volume, 1e-3);
});

test("a scheme that is not conservative converges to Hou and LeFloch's wrong shock", () => {
  const text = run("wrong-shock");
  expectClose(figure(text, /0.000625: non-conservative ([\d.]+)/), 1.00426, 2e-5);
  expectClose(figure(text, /fitted (\S+)/), 1, 1e-8);
});

test("the pointed body of least drag beats the cone", () => {
  const [cone, , best] = Array.from(
    run("least-drag-body").matchAll(/converged: drag (\S+) ± (\S+)/g),
    ([, ...numbers]) => numbers.map(Number),
  );
  // Taylor and Maccoll's pressure on a cone of slope 1/6 at Mach 3.
  expectRelative(
    cone[0],
    (solve({ problem: "cone", mach: 3, halfAngle: (Math.atan(1 / 6) * 180) / Math.PI }).results.wallPressure - 1) / 6.3,
    1e-4,
  );
  expect(cone[0] - best[0]).toBeGreaterThan(0.1 * cone[0] + best[1]);
});

test("a reshaped section has under half the wave drag, at the same lift and area", () => {
  const [before, after] = Array.from(
    run("least-drag-airfoil").matchAll(/converged: drag (\S+) ± \S+, lift (\S+) ± (\S+), area (\S+)/g),
    ([, ...numbers]) => numbers.map(Number),
  );
  expect(after[0]).toBeLessThan(before[0] / 2);
  expectClose(after[1], before[1], before[2] + after[2]);
  expectRelative(after[3], before[3], 1e-3);
});
