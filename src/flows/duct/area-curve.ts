// A duct's area in plain numbers, from which its regime and its domains are chosen.

import { findPeak } from "../../linalg/root.js";
import { addFormulas } from "../../model/formulas.js";
import { InputError, spoken } from "../../model/input-error.js";
import { Model } from "../../model/model.js";
import { type AreaPiece, type DuctSpec, piecesOf } from "./schema.js";

/** Samples of the whole duct, and the fewest of one piece. A dip that lies between two of them is not seen. */
const [SAMPLES, FEWEST_SAMPLES] = [4000, 20];
const SAMPLES_PER_STATION = 10;
/** Areas that differ by less than this share are the same but for round-off. */
export const AREA_ROUND_OFF = 1e-14;
/** The largest step in the area, as a share of it, that is put down to the rounding of a case's numbers. */
const LARGEST_STEP = 1e-6;

export interface AreaCurve {
  area(x: number): number;
  slope(x: number): number;
  /** The inlet, the joints and the outlet. */
  readonly edges: readonly number[];
  /** Places spread over the duct. Between each and the next the area only rises or only falls. */
  readonly stations: readonly number[];
  readonly areas: readonly number[];
}

const rounded = (value: number): number => Number(value.toPrecision(10));

function checkPositive(area: number, x: number): number {
  if (area > 0 && area < Infinity) return area;
  throw new InputError(
    `is ${spoken(rounded(area))} at x = ${rounded(x)}. It must be positive and finite over the whole domain.`,
    "area",
  );
}

function checkContinuous(before: number, after: number, x: number, key: string): void {
  if (!(Math.abs(before / after - 1) < LARGEST_STEP))
    throw new InputError(
      `jumps from ${rounded(before)} to ${rounded(after)} at x = ${rounded(x)}. Make the pieces meet.`,
      key,
    );
}

/** Bisects towards the greater change. Across a step the change stays the same, and on any continuous wall it shrinks. */
function checkNoStep(area: (x: number) => number, low: number, high: number, key: string): void {
  const changes: number[] = [];
  for (let middle = (low + high) / 2; middle > low && middle < high && changes.length < 60; middle = (low + high) / 2) {
    if (Math.abs(area(middle) - area(low)) > Math.abs(area(high) - area(middle))) high = middle;
    else low = middle;
    changes.push(Math.abs(area(high) - area(low)));
  }
  if (changes[changes.length - 1] > changes[changes.length - 10] / 2) checkContinuous(area(low), area(high), high, key);
}

function samplePiece(
  spec: DuctSpec,
  { key, formula, from, to }: AreaPiece,
): Pick<AreaCurve, "area" | "slope" | "stations"> {
  const share = (to - from) / (spec.domain[1] - spec.domain[0]);
  const count = Math.max(FEWEST_SAMPLES, Math.ceil(SAMPLES * share));
  // A formula may end at a root of zero, as an arc does, and rounding may put the joint itself just beyond that.
  const inset = 4 * Number.EPSILON * Math.max(Math.abs(from), Math.abs(to), to - from);
  const samples = new Float64Array(count + 1).map((_, k) => from + ((to - from) * k) / count);
  [samples[0], samples[count]] = [from + inset, to - inset];

  const model = new Model();
  const point = model.state("x", 1);
  const [atPoint, atSamples] = [point, model.constant(samples)].map(
    (x) => addFormulas(model, { [key]: formula }, { x }, spec)[key],
  );
  model.evolve(point, atPoint);
  const system = model.build();
  const [state, rate] = [new Float64Array(1), new Float64Array(1)];
  const evaluate = (x: number): number => {
    system.rate(0, state.fill(x), rate);
    return rate[0];
  };
  const areas = system.inspect(0, state)(atSamples);
  const area = (x: number): number => {
    const value = evaluate(x);
    return Number.isNaN(value) ? evaluate(Math.min(Math.max(x, samples[0]), samples[count])) : value;
  };

  const stations = [from];
  let least = 0;
  for (let k = 0; k <= count; k++) {
    checkPositive(areas[k], k === 0 ? from : samples[k]);
    if (areas[k] < areas[least]) least = k;
  }
  for (let k = 0; k <= count; k++) {
    const before = Math.max(0, k - 1);
    const after = Math.min(count, k + 1);
    const rise = areas[k] - areas[before];
    const nextRise = areas[after] - areas[k];
    const noise = AREA_ROUND_OFF * areas[k];
    const isTurn = rise * nextRise <= 0 && Math.abs(rise - nextRise) > noise;
    if ((k % SAMPLES_PER_STATION === 0 || k === least || isTurn) && k > 0 && k < count) stations.push(samples[k]);
    if (isTurn) {
      const sense = Math.sign(rise - nextRise);
      const turn = findPeak((x) => sense * area(x), samples[before], samples[after]);
      if (sense * (checkPositive(area(turn), turn) - areas[k]) > noise) stations.push(turn);
    }
    if (Math.abs(nextRise - rise) > Math.max(LARGEST_STEP * areas[k], Math.min(Math.abs(rise), Math.abs(nextRise))))
      checkNoStep(area, samples[before], samples[after], key);
  }
  const slope = (x: number): number =>
    system.linearise(0, state.fill(x)).forward({ state: Float64Array.of(1) }).rates[0];
  return { area, slope, stations: stations.sort((a, b) => a - b) };
}

export function sampleArea(spec: DuctSpec): AreaCurve {
  const pieces = piecesOf(spec).map((piece) => ({ ...piece, ...samplePiece(spec, piece) }));
  for (const [k, { from, area, key }] of pieces.entries())
    if (k > 0) checkContinuous(pieces[k - 1].area(from), area(from), from, key);
  const indexAt = (x: number): number => {
    let [low, high] = [0, pieces.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (x < pieces[middle].from) high = middle;
      else low = middle;
    }
    return low;
  };
  const area = (x: number): number => {
    const k = indexAt(x);
    return k > 0 && x === pieces[k].from ? Math.min(pieces[k - 1].area(x), pieces[k].area(x)) : pieces[k].area(x);
  };
  const stations = [...pieces.flatMap((piece) => piece.stations), spec.domain[1]];
  return {
    area,
    slope: (x) => pieces[indexAt(x)].slope(x),
    edges: [...pieces.map(({ from }) => from), spec.domain[1]],
    stations,
    areas: stations.map(area),
  };
}
