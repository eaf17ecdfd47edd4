import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import fc from "fast-check";
import { expect, onTestFinished } from "vitest";
import { parse } from "yaml";
import { findPeak } from "../src/linalg/root.js";
import { addToDense } from "../src/linalg/sparse.js";

export const cli = resolve("dist/cli.cjs");

export const shippedNames = readdirSync("problems")
  .filter((file) => file.endsWith(".yaml"))
  .map((file) => file.replace(/\.yaml$/, ""));

export const shipped = (name) => parse(readFileSync(`problems/${name}.yaml`, "utf8"));

/** Such cases are slow, and meet their references in long/transonic.test.ts. */
export const isOnElements = (name) => ["channel", "airfoil"].includes(shipped(name).problem);

export function shockfit(...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [cli, ...args], { encoding: "utf8" });
  return { status, stdout, stderr };
}

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), "shockfit-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

export function temporaryFile(contents, name = "case.yaml") {
  const path = join(temporaryFolder(), name);
  writeFileSync(path, contents);
  return path;
}

/** Spread evenly, where fc.double would crowd round zero. */
export const between = (low, high) =>
  fc.noBias(fc.integer({ min: 0, max: 1e6 })).map((k) => low + ((high - low) * k) / 1e6);

export function expectClose(actual, expected, within) {
  expect(Math.abs(actual - expected), `${actual} against ${expected}`).toBeLessThanOrEqual(within);
}

export function expectRelative(actual, expected, within) {
  expectClose(actual, expected, within * Math.abs(expected));
}

export function largestDifference(a, b) {
  expect(a.length).toBe(b.length);
  return Array.from(a).reduce((largest, value, i) => Math.max(largest, Math.abs(value - b[i])), 0);
}

export function rateOf(system, state, time = 0) {
  const rate = new Float64Array(system.size);
  system.rate(time, state, rate);
  return rate;
}

export function jacobianOf(system, state, time = 0) {
  const jacobian = new Float64Array(system.size ** 2);
  addToDense(system.linearise(time, state).jacobian(), jacobian);
  return jacobian;
}

/** Fourth-order central differences of a vector-valued function at zero. */
export function differences(f, step) {
  const [a, b, c, d] = [-2, -1, 1, 2].map((k) => f(k * step));
  return Array.from(a, (_, i) => (a[i] - 8 * b[i] + 8 * c[i] - d[i]) / (12 * step));
}

/** Rayleigh's pitot formula: the total pressure behind a normal shock over the static pressure ahead. */
export function pitotPressure(mach: number, gamma: number): number {
  const jump = (2 * gamma * mach ** 2 - (gamma - 1)) / (gamma + 1);
  return jump * (((gamma + 1) * mach ** 2) / (2 * jump)) ** (gamma / (gamma - 1));
}

/**
 * Incompressible flow past a Kármán-Trefftz section, which is Joukowski's if its tail has no angle. Angles are in
 * degrees, but for θ, which runs round the circle from the tail. The lift is 8πR sin(α + β)/chord.
 */
export function mappedCircle([cx, cy], tailAngle = 0) {
  const [n, radius, beta] = [2 - tailAngle / 180, Math.hypot(1 - cx, cy), Math.atan2(cy, 1 - cx)];
  const mapped = (theta) => {
    const [a, b] = [cx + radius * Math.cos(theta - beta), cy + radius * Math.sin(theta - beta)];
    const size = (Math.hypot(a - 1, b) / Math.hypot(a + 1, b)) ** n;
    const angle = n * Math.atan2(2 * b, a * a + b * b - 1);
    const below = 1 - 2 * size * Math.cos(angle) + size ** 2;
    return [(n * (1 - size ** 2)) / below, (2 * n * size * Math.sin(angle)) / below];
  };
  const [nose] = mapped(findPeak((theta) => -mapped(theta)[0], 2, 5));
  const chord = n - nose;
  return {
    point: (theta) => mapped(theta).map((value, k) => (value - [nose, 0][k]) / chord),
    lift: (incidence) => (8 * Math.PI * radius * Math.sin((incidence * Math.PI) / 180 + beta)) / chord,
  };
}

export const commandNames = ["run", "gradient", "optimize", "stability", "sweep", "merge", "examples", "validate"];

export const ode = (equations, initial, more = {}) => ({ problem: "ode", equations, initial, ...more });

/** It has converged, each exact value lies within its error bar, and no bar is wider than `widest`. */
export function expectWithinBar({ status, message, results, errors, time }, exact, widest) {
  expect(status, message).toBe("converged");
  for (const [name, value] of Object.entries(exact)) {
    expectClose({ time, ...results }[name], value, errors[name]);
    expect(errors[name], name).toBeLessThanOrEqual(widest);
  }
}
