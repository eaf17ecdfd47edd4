import { solve } from "shockfit";
import { expect, test } from "vitest";
import { expectClose, expectRelative, mappedCircle } from "../helpers.js";
import { airfoil, converged, naca0012 } from "./channels.js";

test("a cambered Kármán-Trefftz section has its exact lift and no drag, and is said to be inviscid", () => {
  const [centre, tailAngle] = [[-0.1, 0.05], 10];
  const body = { shape: "karman-trefftz", centre, tailAngle };
  const { results, warnings } = converged(airfoil(0.05, 2, body, { tolerance: 1e-3 }));
  expectRelative(results.lift, mappedCircle(centre, tailAngle).lift(2) / Math.sqrt(1 - 0.05 ** 2), 1e-3);
  expectClose(results.drag, 0, 5e-5);
  expect(results).toMatchObject({ upperShock: null, lowerShock: null });
  expect(warnings).toContainEqual(expect.stringMatching(/flow is inviscid/));
});

test("a shock at the tail is named, and never converged", () => {
  const { status, message } = solve(airfoil(0.95, 0, naca0012));
  expect(status).not.toBe("converged");
  expect(message).toMatch(/supersonic at the tail, so oblique shocks/);
});

const crossed = Array.from({ length: 61 }, (_, k) => {
  const root = Math.cos((Math.PI * k) / 60);
  return [root ** 2, 0.2 * root * (1 - root ** 2) * (0.8 - root ** 2)];
});

test.each([
  ["a section that crosses itself", airfoil(0.5, 0, { points: crossed }), /^body.*crosses itself near \(0\.80/],
  ["a supersonic stream", airfoil(1.2, 0, naca0012), /^mach: .*blunt-body or pointed-body/],
])("%s is refused", (_, input, message) => {
  expect(() => solve(input)).toThrow(message);
});
