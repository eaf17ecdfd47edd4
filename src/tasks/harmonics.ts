import { estimateErrors } from "../accuracy/error-estimate.js";
import type { TimeProblem } from "../cases/flow.js";
import { findPeak } from "../linalg/root.js";
import { InputError } from "../model/input-error.js";
import { byName } from "../model/kernel.js";
import { outputIndex } from "../model/state.js";
import type { System } from "../model/system.js";
import { powerSpectrum } from "../spectral/power-spectrum.js";
import type { Pass } from "./pass.js";

const HARMONICS = 4;
const [FEWEST_ROWS, MOST_ROWS] = [32, 20001];

export interface Harmonics {
  /** `frequency`, of the highest peak, and `harmonic1` onwards: the amplitudes there and at its multiples. */
  readonly values: Record<string, number>;
  /** For each harmonic, the amplitude midway to its neighbours. */
  readonly background: Record<string, number>;
  /** Whether the signal changes faster than its peak frequency allows, so that this is an alias of a higher one. */
  readonly isAliased: boolean;
  readonly table: { frequency: number[]; power: number[] };
}

/** Checks a case's `spectrum`, and returns the analysis that it asks for. */
export function harmonicAnalysis(
  { spectrum, times }: TimeProblem,
  system: System,
): ((pass: Pass) => Harmonics | undefined) | undefined {
  if (!spectrum) return undefined;
  const column = outputIndex(system, spectrum.of, "spectrum.of");
  const interval = times[1] - times[0];
  const first = times.findIndex((time) => (time - (spectrum.from ?? times[0])) / interval > -1e-6);
  const isEven = times.every((time, k) => Math.abs((time - times[0]) / interval - k) < 1e-6);
  if (!isEven || first < 0 || times.length - first < FEWEST_ROWS || times.length - first > MOST_ROWS) {
    throw new InputError(
      `needs ${FEWEST_ROWS} to ${MOST_ROWS} evenly spaced rows of the history. Change samples or spectrum.from.`,
      "spectrum",
    );
  }
  return ({ rows, slopes }) => {
    if (rows.length - first < FEWEST_ROWS) return undefined;
    const samples = rows.slice(first).map((row) => row[column]);
    const { amplitude, resolution, nyquist } = powerSpectrum(samples, Math.abs(interval));
    const frequency = Array.from({ length: Math.floor(nyquist / resolution + 1e-9) + 1 }, (_, k) => k * resolution);
    const power = frequency.map((at) => amplitude(at) ** 2 / 2);
    const highest = frequency[power.indexOf(power.reduce((most, value) => Math.max(most, value)))];
    const peak = findPeak(amplitude, Math.max(0, highest - resolution), highest + resolution);
    const orders = Array.from({ length: HARMONICS }, (_, k) => k + 1).filter((k) => (k + 0.5) * peak < nyquist);
    const byOrder = (value: (k: number) => number): Record<string, number> =>
      Object.fromEntries(orders.map((k) => [`harmonic${k}`, value(k)]));
    const background = byOrder((k) => Math.max(amplitude((k - 0.5) * peak), amplitude((k + 0.5) * peak)));
    // Whatever lies under the peak can pull it aside, by up to its share of the peak's width.
    background.frequency = resolution * (1e-7 + 4 * Math.min(1, background.harmonic1 / amplitude(peak) || 1));
    const slope = powerSpectrum(slopes.slice(first), Math.abs(interval)).amplitude(peak);
    const isAliased = slope > 2 * Math.PI * (peak + Math.min(nyquist - peak, resolution)) * amplitude(peak) * 1.1;
    const values = { frequency: peak, ...byOrder((k) => amplitude(k * peak)) };
    return { isAliased, values, background, table: { frequency, power } };
  };
}

/**
 * Errors from the differences with a second pass. Where those are a large part of a harmonic, both passes may miss
 * most of it, and all that is known is that it lies below the harmonic before.
 */
export function harmonicErrors(
  { values, background }: Harmonics,
  other: Harmonics | undefined,
  margin: number,
): { errors: Record<string, number>; warnings: string[] } {
  const quantities = Object.entries(values).map(([name, value]) => ({
    value,
    difference: value - (other?.values[name] ?? 0),
    size: 0,
    commonError: background[name],
  }));
  const errors = byName(Object.keys(values), estimateErrors(quantities, { margin }).errors);
  const rough = Array.from({ length: HARMONICS - 1 }, (_, k) => k + 2).filter((k) => {
    const name = `harmonic${k}`;
    return errors[name] > 0.6 * values[name] && values[name] > 10 * background[name];
  });
  for (const k of rough) errors[`harmonic${k}`] = Math.max(errors[`harmonic${k}`], values[`harmonic${k - 1}`]);
  return { errors, warnings: rough.map((k) => `Harmonic ${k} stands out, but its amplitude needs a finer grid.`) };
}
