// A curve in plain numbers, with the places where it turns. One that jumps is refused.

import { findPeak } from "../../linalg/root.js";
import type { Field } from "../../model/field.js";
import { InputError } from "../../model/input-error.js";
import { Model } from "../../model/model.js";

/** Samples of the whole curve, and the fewest of one piece. A dip that lies between two of them is not seen. */
const [SAMPLES, FEWEST_SAMPLES] = [4000, 20];
const SAMPLES_PER_STATION = 10;
/** Values that differ by less than this share are the same but for round-off. */
export const CURVE_ROUND_OFF = 1e-14;
/** The largest step in a value, as a share of it, that is put down to the rounding of a case's numbers. */
const LARGEST_STEP = 1e-6;

export interface ContourPiece {
  /** Where the case gives it. */
  readonly key: string;
  readonly from: number;
  readonly to: number;
  add(model: Model, x: Field): Field;
}

export interface CurveChecks {
  /** Throws an InputError for a value that the curve may not have. */
  check(value: number, x: number, key: string): void;
  /** For a curve that may pass through zero: the size against which its steps are judged. */
  readonly size?: number;
  /** What messages call x. */
  readonly variable?: string;
}

export interface SampledCurve {
  value(x: number): number;
  slope(x: number): number;
  /** The two ends, and the joints between them. */
  readonly edges: readonly number[];
  /** Places spread over the curve. Between each and the next it only rises or only falls. */
  readonly stations: readonly number[];
  readonly values: readonly number[];
}

/** For a message. */
export const rounded = (value: number): number => Number(value.toPrecision(10));

export function checkContinuous(
  before: number,
  after: number,
  x: number,
  key: string,
  { size = 0, variable = "x" }: Omit<CurveChecks, "check">,
): void {
  if (!(Math.abs(before - after) <= LARGEST_STEP * Math.max(size, Math.abs(after))))
    throw new InputError(
      `jumps from ${rounded(before)} to ${rounded(after)} at ${variable} = ${rounded(x)}. Make the pieces meet.`,
      key,
    );
}

/** Bisects towards the greater change. Across a step the change stays the same, and on any continuous wall it shrinks. */
function checkNoStep(value: (x: number) => number, low: number, high: number, key: string, checks: CurveChecks): void {
  const changes: number[] = [];
  for (let middle = (low + high) / 2; middle > low && middle < high && changes.length < 60; middle = (low + high) / 2) {
    if (Math.abs(value(middle) - value(low)) > Math.abs(value(high) - value(middle))) high = middle;
    else low = middle;
    changes.push(Math.abs(value(high) - value(low)));
  }
  if (changes[changes.length - 1] > changes[changes.length - 10] / 2)
    checkContinuous(value(low), value(high), high, key, checks);
}

function samplePiece(
  { key, add, from, to }: ContourPiece,
  length: number,
  checks: CurveChecks,
): Pick<SampledCurve, "value" | "slope" | "stations"> {
  const share = (to - from) / length;
  const count = Math.max(FEWEST_SAMPLES, Math.ceil(SAMPLES * share));
  // A formula may end at a root of zero, as an arc does, and rounding may put the joint itself just beyond that.
  const inset = 4 * Number.EPSILON * Math.max(Math.abs(from), Math.abs(to), to - from);
  const samples = new Float64Array(count + 1).map((_, k) => from + ((to - from) * k) / count);
  [samples[0], samples[count]] = [from + inset, to - inset];

  const model = new Model();
  const point = model.state("x", 1);
  const [atPoint, atSamples] = [point, model.constant(samples)].map((x) => add(model, x));
  model.evolve(point, atPoint);
  const system = model.build();
  const [state, rate] = [new Float64Array(1), new Float64Array(1)];
  const evaluate = (x: number): number => {
    system.rate(0, state.fill(x), rate);
    return rate[0];
  };
  const values = system.inspect(0, state)(atSamples);
  const value = (x: number): number => {
    const found = evaluate(x);
    return Number.isNaN(found) ? evaluate(Math.min(Math.max(x, samples[0]), samples[count])) : found;
  };

  const stations = [from];
  let least = 0;
  for (let k = 0; k <= count; k++) {
    checks.check(values[k], k === 0 ? from : samples[k], key);
    if (values[k] < values[least]) least = k;
  }
  for (let k = 0; k <= count; k++) {
    const before = Math.max(0, k - 1);
    const after = Math.min(count, k + 1);
    const rise = values[k] - values[before];
    const nextRise = values[after] - values[k];
    const size = Math.max(checks.size ?? 0, Math.abs(values[k]));
    const noise = CURVE_ROUND_OFF * size;
    const isTurn = rise * nextRise <= 0 && Math.abs(rise - nextRise) > noise;
    if ((k % SAMPLES_PER_STATION === 0 || k === least || isTurn) && k > 0 && k < count) stations.push(samples[k]);
    if (isTurn) {
      const sense = Math.sign(rise - nextRise);
      const turn = findPeak((x) => sense * value(x), samples[before], samples[after]);
      checks.check(value(turn), turn, key);
      if (sense * (value(turn) - values[k]) > noise) stations.push(turn);
    }
    if (Math.abs(nextRise - rise) > Math.max(LARGEST_STEP * size, Math.min(Math.abs(rise), Math.abs(nextRise))))
      checkNoStep(value, samples[before], samples[after], key, checks);
  }
  const slope = (x: number): number =>
    system.linearise(0, state.fill(x)).forward({ state: Float64Array.of(1) }).rates[0];
  return { value, slope, stations: stations.sort((a, b) => a - b) };
}

export function sampleCurve(given: readonly ContourPiece[], checks: CurveChecks): SampledCurve {
  const end = given[given.length - 1].to;
  const pieces = given.map((piece) => ({ ...piece, ...samplePiece(piece, end - given[0].from, checks) }));
  for (const [k, { from, value, key }] of pieces.entries())
    if (k > 0) checkContinuous(pieces[k - 1].value(from), value(from), from, key, checks);
  const indexAt = (x: number): number => {
    let [low, high] = [0, pieces.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (x < pieces[middle].from) high = middle;
      else low = middle;
    }
    return low;
  };
  const value = (x: number): number => {
    const k = indexAt(x);
    return k > 0 && x === pieces[k].from ? Math.min(pieces[k - 1].value(x), pieces[k].value(x)) : pieces[k].value(x);
  };
  const stations = [...pieces.flatMap((piece) => piece.stations), end];
  return {
    value,
    slope: (x) => pieces[indexAt(x)].slope(x),
    edges: [...pieces.map(({ from }) => from), end],
    stations,
    values: stations.map(value),
  };
}
