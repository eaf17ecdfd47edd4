// Conical flow of a perfect gas with p = ρ = 1 ahead, as a reference. Angles are in radians, from the axis.

import { findPeak, findRoot } from "../linalg/root.js";
import { defineSystem } from "../model/define-system.js";
import { integrate } from "../solvers/integrate/integration.js";

export interface TaylorMaccollFlow {
  readonly shockAngle: number;
  readonly halfAngle: number;
  /** Between the wall and the shock. */
  at(angle: number): { pressure: number; density: number };
}

/** Integrates inwards from a shock, by extrapolation, to the cone on which the polar velocity vanishes. */
function behindShock(mach: number, gamma: number, shockAngle: number, rtol: number): TaylorMaccollFlow {
  const speed = mach * Math.sqrt(gamma);
  const temperatureAt = ([radial, polar]: Float64Array): number =>
    1 + ((gamma - 1) / (2 * gamma)) * (speed ** 2 - radial ** 2 - polar ** 2);
  const system = defineSystem({
    variables: ["radial", "polar"],
    rate(angle, velocity) {
      const [radial, polar] = velocity;
      const sound = gamma * temperatureAt(velocity);
      return [polar, (radial * polar ** 2 - sound * (2 * radial + polar / Math.tan(angle))) / (sound - polar ** 2)];
    },
  });
  // ρ ahead over ρ behind.
  const volume = (gamma - 1 + 2 / (mach * Math.sin(shockAngle)) ** 2) / (gamma + 1);
  const initial = Float64Array.of(speed * Math.cos(shockAngle), -volume * speed * Math.sin(shockAngle));
  const events = [{ when: (_: number, velocity: Float64Array): number => velocity[1], stop: true }];
  const run = integrate(system, {
    initial,
    span: [shockAngle, 1e-4],
    method: "extrapolation",
    rtol,
    atol: rtol,
    events,
    dense: true,
    maxSteps: 2000,
  });
  return {
    shockAngle,
    halfAngle: run.time,
    at(angle) {
      const temperature = temperatureAt(run.at(Math.min(shockAngle, Math.max(run.time, angle))));
      const density = (temperature / temperatureAt(initial)) ** (1 / (gamma - 1)) / volume;
      return { density, pressure: density * temperature };
    },
  };
}

/** The flow round the widest cone to which a shock stays attached. */
export function widestCone(mach: number, gamma: number): TaylorMaccollFlow {
  const flowAt = (shockAngle: number): TaylorMaccollFlow => behindShock(mach, gamma, shockAngle, 1e-7);
  return flowAt(findPeak((shockAngle) => flowAt(shockAngle).halfAngle, Math.asin(1 / mach), Math.PI / 2));
}

/** The flow whose shock lies between two angles, or undefined if the cone's own does not. */
export function taylorMaccoll(
  mach: number,
  gamma: number,
  halfAngle: number,
  [low, high]: readonly [number, number],
): TaylorMaccollFlow | undefined {
  const excess = (shockAngle: number): number => behindShock(mach, gamma, shockAngle, 1e-14).halfAngle - halfAngle;
  const [atLow, atHigh] = [excess(low), excess(high)];
  return atLow < 0 && atHigh > 0
    ? behindShock(mach, gamma, findRoot(excess, low, high, atLow, atHigh), 1e-14)
    : undefined;
}
