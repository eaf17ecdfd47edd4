// Thermally perfect gases whose integrals have closed forms, over the gas constant, and their steady flow in T.
import { bisect } from "./exact-duct.js";

/** A polynomial in T on each range, which ends at `to`. */
function inRanges(ranges) {
  const sum = (T, primitive) =>
    ranges.reduce((total, { to, terms }, r) => {
      const within = (value) => Math.min(Math.max(value, ranges[r - 1]?.to ?? 0), to);
      return terms.reduce((part, c, k) => part + c * (primitive(within(T), k) - primitive(within(500), k)), total);
    }, 0);
  return {
    cp: (T) => ranges.find(({ to }) => T < to).terms.reduce((total, c, k) => total + c * T ** k, 0),
    heat: (T) => sum(T, (at, k) => at ** (k + 1) / (k + 1)),
    phi: (T) => sum(T, (at, k) => (k === 0 ? Math.log(at) : at ** k / k)),
  };
}

/** GRI-Mech 3.0, held constant outside its range. */
function species(coldest, cold, hot) {
  const at = (T, terms) => [terms.reduce((total, c, k) => total + c * T ** k, 0)];
  return inRanges([
    { to: coldest, terms: at(coldest, cold) },
    { to: 1000, terms: cold },
    { to: 3500, terms: hot },
    { to: Infinity, terms: at(3500, hot) },
  ]);
}

const AIR = [
  [
    0.78,
    species(
      300,
      [3.298677, 1.4082404e-3, -3.963222e-6, 5.641515e-9, -2.444854e-12],
      [2.92664, 1.4879768e-3, -5.68476e-7, 1.0097038e-10, -6.753351e-15],
    ),
  ],
  [
    0.21,
    species(
      200,
      [3.78245636, -2.99673416e-3, 9.84730201e-6, -9.68129509e-9, 3.24372837e-12],
      [3.28253784, 1.48308754e-3, -7.57966669e-7, 2.09470555e-10, -2.16717794e-14],
    ),
  ],
  [0.01, inRanges([{ to: Infinity, terms: [2.5] }])],
];
const mixed = (name) => (T) => AIR.reduce((total, [share, gas]) => total + share * gas[name](T), 0);

/** By their `gas.cp`. */
export const gases = {
  air: { cp: mixed("cp"), heat: mixed("heat"), phi: mixed("phi") },
  // A harmonic oscillator of 3056 K.
  "3.5 + (1528/T/sinh(1528/T))^2": {
    cp: (T) => 3.5 + (1528 / T / Math.sinh(1528 / T)) ** 2,
    heat: (T) => 3.5 * T + 3056 / Math.expm1(3056 / T),
    phi: (T) => 3.5 * Math.log(T) + 3056 / T / Math.expm1(3056 / T) - Math.log(-Math.expm1(-3056 / T)),
  },
  "2.5 + 3*T^2/(1e6 + T^2)": {
    cp: (T) => 2.5 + (3 * T * T) / (1e6 + T * T),
    heat: (T) => 5.5 * T - 3000 * Math.atan(T / 1000),
    phi: (T) => 2.5 * Math.log(T) + 1.5 * Math.log(1e6 + T * T),
  },
  "min(max(2.5, T/200), 7)": inRanges([
    { to: 500, terms: [2.5] },
    { to: 1400, terms: [0, 1 / 200] },
    { to: Infinity, terms: [7] },
  ]),
};

/** Expansion from rest at T0 and unit pressure, with a gas constant of 1. */
export function isentrope({ cp, heat, phi }, T0) {
  const at = (T) => {
    const [speed, pressure] = [Math.sqrt(2 * (heat(T0) - heat(T))), Math.exp(phi(T) - phi(T0))];
    return { T, speed, pressure, flux: (pressure / T) * speed, mach: speed / Math.sqrt((T * cp(T)) / (cp(T) - 1)) };
  };
  const sonic = at(bisect((T) => at(T).mach - 1, 0.5 * T0, T0));
  const atArea = (ratio, isSupersonic) =>
    at(bisect((T) => at(T).flux * ratio - sonic.flux, sonic.T, isSupersonic ? 1e-4 * T0 : T0));
  return { sonic, atArea };
}

/** The total temperature behind a normal shock, and the total pressure there over the static pressure ahead. */
export function pitot({ cp, heat, phi }, T, mach) {
  const speed2 = (mach ** 2 * T * cp(T)) / (cp(T) - 1);
  const pressure = (volume) => 1 + (speed2 / T) * (1 - volume);
  const behind = (volume) => T * volume * pressure(volume);
  const volume = bisect((v) => heat(behind(v)) - heat(T) - (speed2 * (1 - v * v)) / 2, 0.01, 1 - 1e-6);
  const total = bisect((at) => heat(at) - heat(T) - speed2 / 2, T, 1e6);
  return { total, pressure: pressure(volume) * Math.exp(phi(total) - phi(behind(volume))) };
}
