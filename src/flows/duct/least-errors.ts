// A steady duct is nearly exact on any grid, so two grids agree even where round-off has spoilt both. These are the
// errors of that round-off, from the conditioning of the relations of steady flow.

import type { AreaCurve } from "../../geometry/contours/area-curve.js";
import { CURVE_ROUND_OFF } from "../../geometry/contours/sampled-curve.js";
import { SAME_AREA } from "../../geometry/contours/throat.js";
import type { Regime } from "./regime.js";
import type { DuctSpec } from "./schema.js";

/** How many roundings add up. Tuned on random nozzles against their exact flows. */
const ROUNDINGS = 4;

/** Relative, by output. `leastArea` is the throat's. */
export function leastErrors(
  { domain: [start, end] }: DuctSpec,
  { area, slope }: AreaCurve,
  leastArea: number,
  { name, gas, shock, isChoked, streamAt }: Regime,
): Record<string, number> {
  const [inlet, exit] = [start, end].map((x) => streamAt(x, area(x), x === end && shock !== undefined));
  const { temperature, gamma, mach: inletMach } = gas.describe(inlet);
  const { mach: exitMach } = gas.describe(exit);
  // The state holds logarithms, so this is the rounding of ln p, and of the enthalpy over p/ρ.
  const rounding =
    ROUNDINGS * Number.EPSILON * (Math.abs(inlet.logP) + (gamma / (gamma - 1)) * (1 + Math.abs(Math.log(temperature))));

  /** M − 1 goes as the root of the area's excess. An end that is held at the speed of sound leaves that out. */
  const nearSonic = (x: number, mach: number): number => {
    const excess = area(x) / leastArea - 1;
    if (isChoked && excess < CURVE_ROUND_OFF) return 0;
    return isChoked && excess < SAME_AREA ? 2 * Math.sqrt(excess) : rounding / Math.abs(1 - mach ** 2);
  };
  // A slow stream's speed comes from a small difference of enthalpies.
  const ofFlow = name === "subsonic" ? rounding / exitMach ** 2 : 0;
  const ofExit = ofFlow + nearSonic(end, exitMach);
  const errors = {
    massFlow: ofFlow,
    inletMach: rounding / inletMach ** 2 + ofFlow / Math.abs(1 - inletMach ** 2 || 1) + nearSonic(start, inletMach),
    ...{ exitMach: ofExit, exitVelocity: ofExit, exitPressure: ofExit - ofFlow, exitDensity: ofExit - ofFlow },
    // The thrust is judged against the mass flow times √(p/ρ).
    thrust: (ofFlow + ofExit) * Math.min(1, Math.sqrt(gamma) * exitMach),
  };
  if (shock === undefined) return errors;
  // The total pressure behind a shock falls with the area there as d ln p₀ = −(1 − p₁/p₂) d ln A.
  const [ahead, behind] = [false, true].map((isBehind) => streamAt(shock, area(shock), isBehind).logP);
  const lossPerLength = (Math.expm1(ahead - behind) * slope(shock)) / area(shock);
  return { ...errors, shockPosition: rounding / Math.abs(lossPerLength * (end - start)) };
}
