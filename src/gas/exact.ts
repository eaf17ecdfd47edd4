// Closed forms for a perfect gas, for first guesses and checks.

/** ρ ahead over ρ behind a normal shock. */
export function shockVolumeRatio(mach: number, gamma: number): number {
  return (gamma - 1 + 2 / mach ** 2) / (gamma + 1);
}

/** Rayleigh's pitot formula: the total pressure behind a normal shock over the static pressure ahead. */
export function pitotPressure(mach: number, gamma: number): number {
  const jump = (2 * gamma * mach ** 2 - (gamma - 1)) / (gamma + 1);
  return jump * (((gamma + 1) * mach ** 2) / (2 * jump)) ** (gamma / (gamma - 1));
}
