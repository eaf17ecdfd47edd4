// The textbook relations of steady flow of a perfect gas in a duct, in the Mach number.

export function bisect(f, low, high) {
  const isRising = f(high) > f(low);
  for (let k = 0; k < 200; k++)
    [low, high] = f((low + high) / 2) > 0 === isRising ? [low, (low + high) / 2] : [(low + high) / 2, high];
  return low;
}

export function relations(gamma) {
  const warming = (mach) => 1 + ((gamma - 1) / 2) * mach ** 2;
  const pressure = (mach) => warming(mach) ** (-gamma / (gamma - 1));
  const area = (mach) => (warming(mach) / warming(1)) ** ((gamma + 1) / (2 * gamma - 2)) / mach;
  const behind = (mach) => Math.sqrt(warming(mach) / (gamma * mach ** 2 - (gamma - 1) / 2));
  const recovery = (mach) => area(behind(mach)) / area(mach);
  const machAt = (ratio, isSupersonic) =>
    ratio === 1 ? 1 : bisect((mach) => area(mach) - ratio, 1, isSupersonic ? 1000 : 1e-9);
  /** Through a sonic throat of unit area, from unit total pressure and density. */
  const chokedFlow = Math.sqrt(gamma) * warming(1) ** (-(gamma + 1) / (2 * gamma - 2));
  /** The exit behind a shock, from the areas at the shock and at the exit over the throat's. */
  const behindShockAt = (ratio, exitRatio) => {
    const kept = recovery(machAt(ratio, true));
    const mach = machAt(exitRatio * kept, false);
    return { mach, pressure: kept * pressure(mach), kept };
  };
  return { pressure, area, machAt, chokedFlow, behindShockAt };
}
