// What limits a cross-section: the point at which its streamlines meet, and shocks in the flow round the body.
import type { Roughness } from "../../cases/flow.js";

export const VORTICAL = {
  aim: 1e-5,
  mostUnknowns: 2600,
  cause: "In three dimensions the entropy is not smooth at the wall",
} satisfies Roughness;

/** The fastest flow round the wall, and the degrees from the windward side at which the pressure rises most steeply. */
export interface Crossflow {
  readonly mach: number;
  readonly angle: number;
}

/** A faster crossflow ends in a shock too strong to smear. */
export const FASTEST_CROSSFLOW = 1.5;

export function describeCrossflow({ mach, angle }: Crossflow): string {
  const speed = mach > FASTEST_CROSSFLOW ? `passes Mach ${FASTEST_CROSSFLOW}` : `reaches Mach ${mach.toFixed(2)}`;
  return `the flow round the body ${speed}, and a crossflow shock forms about ${angle}° from the windward side`;
}

export function crossflowWarnings(crossflow: Crossflow): string[] {
  return crossflow.mach > 1
    ? [`On the wall ${describeCrossflow(crossflow)}. It is smeared, not fitted, so the pressure near it is rough.`]
    : [];
}
