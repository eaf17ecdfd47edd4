import { multiplyVector } from "../../linalg/matrix.js";
import { findPeak } from "../../linalg/root.js";
import { maxNorm } from "../../linalg/vector.js";
import { chebyshevGrid } from "../../spectral/chebyshev.js";

export interface Sample {
  readonly time: number;
  readonly value: number;
}

/** Nine samples of a step hold a function that is linear in the state exactly, for methods up to order 8. */
const grid = chebyshevGrid(9);
const fineFractions = chebyshevGrid(65).nodes;
const toFine = grid.interpolation(fineFractions);
/** A step is halved at most this often, which follows some thousands of crossings within it. */
const MOST_HALVINGS = 12;

/** A function of time that works each value out once. Every condition is first sampled at the same times. */
export function remembered<Value>(valueAt: (time: number) => Value): (time: number) => Value {
  const values = new Map<number, Value>();
  return (time) => values.get(time) ?? (values.set(time, valueAt(time)).get(time) as Value);
}

function tailOf(values: Float64Array): number {
  return maxNorm(grid.coefficients(values).subarray(-2));
}

/**
 * Samples of an event's condition after `from` and up to `to`, in order, among which every change of sign shows. The
 * steps follow the state, so an interval is halved for as long as the condition varies faster, or is partly undefined.
 */
export function sampleCondition(
  valueAt: (time: number) => number,
  from: number,
  to: number,
  halvings = MOST_HALVINGS,
  knownNoise?: number,
): Sample[] {
  const timeAt = (fraction: number): number => (fraction === 1 ? to : from + fraction * (to - from));
  const values = grid.nodes.map((fraction) => valueAt(timeAt(fraction)));
  const tail = tailOf(values);
  if (!(tail <= 0.01 * maxNorm(values)) && halvings > 0 && values.some(Number.isFinite)) {
    // What is just as rough over a tiny part of the interval is round-off, which no halving would smooth.
    const noise = knownNoise ?? (tailOf(grid.nodes.map((fraction) => valueAt(timeAt(0.37 + 1e-6 * fraction)))) || 0);
    if (!(tail <= 10 * noise)) {
      return [
        ...sampleCondition(valueAt, from, timeAt(0.5), halvings - 1, noise),
        ...sampleCondition(valueAt, timeAt(0.5), to, halvings - 1, noise),
      ];
    }
  }
  const samples = Array.from(grid.nodes, (fraction, k) => ({ time: timeAt(fraction), value: values[k] })).slice(1);
  for (const [before, after, sign] of dips(values)) {
    const time = findPeak((t) => -sign * valueAt(t), timeAt(before), timeAt(after));
    samples.push({ time, value: valueAt(time) });
  }
  return samples.sort((a, b) => Math.abs(a.time - from) - Math.abs(b.time - from));
}

/** Brackets of the interpolant's minima (sign 1) and maxima (sign −1) that may reach past zero between samples. */
function dips(values: Float64Array): [number, number, number][] {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  if (least > most - least || -most > most - least) return [];
  const fine = multiplyVector(toFine, values);
  const found: [number, number, number][] = [];
  for (let k = 1; k + 1 < fine.length; k++) {
    const [fall, rise] = [fine[k - 1] - fine[k], fine[k + 1] - fine[k]];
    const sign = Math.sign(rise);
    if (Math.sign(fall) === sign && sign * fine[k] < Math.abs(fall + rise))
      found.push([fineFractions[k - 1], fineFractions[k + 1], sign]);
  }
  return found;
}
