// Closed forms for a perfect gas, for checks.

/** ρ ahead over ρ behind a normal shock. */
export function shockVolumeRatio(mach: number, gamma: number): number {
  return (gamma - 1 + 2 / mach ** 2) / (gamma + 1);
}
