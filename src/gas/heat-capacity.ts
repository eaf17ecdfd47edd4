// c_p(T) of a thermally perfect gas, over its gas constant, with T in kelvin.

import { apply, constant, constantOf, type Expression } from "../model/expression.js";
import type { Field } from "../model/field.js";
import { derive } from "../model/formula.js";
import { builtInKernel, byName } from "../model/kernel.js";
import type { Model } from "../model/model.js";
import { recordOf } from "../model/records.js";

/** c_p, with ∫ c_p dT and ∫ c_p dT/T from any fixed temperature. */
export type HeatCapacity = (model: Model, T: Field) => Record<"cp" | "heat" | "phi", Field>;

/** A GRI-Mech 3.0 fit of c_p/R in powers of T, below and above 1000 K, and the temperature from which it holds. */
interface SpeciesFit {
  readonly coldest: number;
  readonly cold: readonly number[];
  readonly hot: readonly number[];
}

const JOIN = 1000;
const NITROGEN: SpeciesFit = {
  coldest: 300,
  cold: [3.298677, 1.4082404e-3, -3.963222e-6, 5.641515e-9, -2.444854e-12],
  hot: [2.92664, 1.4879768e-3, -5.68476e-7, 1.0097038e-10, -6.753351e-15],
};
const OXYGEN: SpeciesFit = {
  coldest: 200,
  cold: [3.78245636, -2.99673416e-3, 9.84730201e-6, -9.68129509e-9, 3.24372837e-12],
  hot: [3.28253784, 1.48308754e-3, -7.57966669e-7, 2.09470555e-10, -2.16717794e-14],
};
/** That of oxygen's fit. Nitrogen's starts at 300 K, but its c_p is constant below that to a part in a thousand. */
export const AIR_RANGE = [OXYGEN.coldest, 3500] as const;

/** The polynomial that holds from T upwards. Outside its range a species keeps its last c_p. */
function termsFrom(T: number, { coldest, cold, hot }: SpeciesFit): readonly number[] {
  const held = Math.min(Math.max(T, coldest), AIR_RANGE[1]);
  const terms = held < JOIN ? cold : hot;
  if (T >= coldest && T < AIR_RANGE[1]) return terms;
  return [terms.reduceRight((higher, c) => c + held * higher), 0, 0, 0, 0];
}

/** A table lookup as an expression: the entry of the last row that starts at or below T. The rows' starts must rise. */
export function lookUp<Row extends { readonly start: number }>(
  T: Expression,
  rows: readonly Row[],
  entry: (row: Row) => number,
): Expression {
  if (rows.length === 1) return constant(entry(rows[0]));
  const half = rows.length >> 1;
  const [below, above] = [rows.slice(0, half), rows.slice(half)].map((part) => lookUp(T, part, entry));
  return apply("select", apply("less", T, constant(rows[half].start)), below, above);
}

const POLYNOMIAL = {
  cp: "c0 + T*(c1 + T*(c2 + T*(c3 + T*c4)))",
  heat: "heat0 + T*(c0 + T*(c1/2 + T*(c2/3 + T*c3/4 + T^2*c4/5)))",
  phi: `phi0 + c0*log(T/${JOIN}) + T*(c1 + T*(c2/2 + T*(c3/3 + T*c4/4)))`,
};
const COEFFICIENTS = ["c0", "c1", "c2", "c3", "c4", "heat0", "phi0"] as const;
type TemperatureRange = Record<(typeof COEFFICIENTS)[number] | "start", number>;

const air = builtInKernel("air", ["T"], ["cp", "heat", "phi"], ({ T }) => {
  const ranges: TemperatureRange[] = [];
  for (const start of [0, OXYGEN.coldest, NITROGEN.coldest, JOIN, AIR_RANGE[1]]) {
    const [nitrogen, oxygen] = [NITROGEN, OXYGEN].map((fit) => termsFrom(start, fit));
    const terms = nitrogen.map((c, k) => 0.78 * c + 0.21 * oxygen[k] + (k === 0 ? 0.01 * 2.5 : 0));
    const range = { start, ...byName(COEFFICIENTS, [...terms, 0, 0]) };
    // The constants of integration join each range to the one before.
    const [before, after] = [ranges.at(-1) ?? range, range].map((each) =>
      derive({ ...each, T: start || JOIN }, POLYNOMIAL),
    );
    const gap = (name: "heat" | "phi"): number => constantOf(before[name]) - constantOf(after[name]);
    ranges.push({ ...range, heat0: gap("heat"), phi0: gap("phi") });
  }
  return derive({ T, ...recordOf(COEFFICIENTS, (name) => lookUp(T, ranges, (range) => range[name])) }, POLYNOMIAL);
});

/** 78% nitrogen, 21% oxygen and 1% argon by moles. */
export const airHeatCapacity: HeatCapacity = (model, T) => model.map(air, { T });
