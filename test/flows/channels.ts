// What the tests of channels and airfoils share.
import { solve } from "shockfit";
import { expect } from "vitest";

export const channel = (keys) => ({ problem: "channel", inlet: { totalPressure: 1, totalDensity: 1 }, ...keys });

export const airfoil = (mach, incidence, body, keys = {}) => ({ problem: "airfoil", mach, incidence, body, ...keys });

export const naca0012 = { shape: "naca", digits: "0012" };

export function converged(input) {
  const result = solve(input);
  expect(result.status, result.message).toBe("converged");
  return result;
}
