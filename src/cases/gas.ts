// The `gas` key of a case, and the gas model that it names.

import * as z from "zod/mini";
import { formulaHeatCapacity } from "../gas/formula-heat-capacity.js";
import type { SimpleGas } from "../gas/gas.js";
import { AIR_RANGE, airHeatCapacity } from "../gas/heat-capacity.js";
import { perfectGas } from "../gas/perfect.js";
import { thermallyPerfectGas } from "../gas/thermally-perfect.js";
import { constantOf, type Expression, inDependencyOrder, variable } from "../model/expression.js";
import type { Field } from "../model/field.js";
import { parseFormula } from "../model/formula.js";
import { InputError, spoken } from "../model/input-error.js";
import { memoised } from "../model/memoised.js";
import type { Model } from "../model/model.js";
import { expecting, group, number } from "./schema.js";

const AIR_GAMMA = 1.4;
/** Above about this many kelvin, air's vibration makes its c_p rise. */
const PERFECT_AIR_LIMIT = 600;

export const kelvin = number("a temperature in kelvin, above 0", { above: 0, to: 1e6 });

export const gamma = number("a ratio of specific heats above 1 and at most 3 (air has 1.4)", { above: 1, to: 3 });

export const gas = z.pipe(
  z.prefault(
    group({
      gamma: z.optional(gamma),
      cp: z.optional(
        z.union([z.string(), z.number()], expecting('air, or c_p/R as a formula in T, such as "3.5 + T/4000"')),
      ),
      constant: z._default(number("a gas constant in J/(kg K), above 0 (air has 287)", { above: 0 }), 287),
    }).check(
      z.refine(({ gamma, cp }) => gamma === undefined || cp === undefined, {
        error: "has both gamma and cp. Keep one: cp makes the gas thermally perfect.",
      }),
    ),
    {},
  ),
  z.transform((given) => (given.cp === undefined ? { ...given, gamma: given.gamma ?? AIR_GAMMA } : given)),
);

export type GasSpec = z.output<typeof gas>;

/** For a flow that takes no other gas. */
export function perfectGamma({ gamma }: GasSpec, otherwise = ""): number {
  if (gamma !== undefined) return gamma;
  throw new InputError(`must be a perfect gas in this problem. Give gas: { gamma }${otherwise}.`, "gas");
}

export function describeGas({ gamma, cp }: GasSpec): string {
  return cp === undefined ? `γ = ${gamma}` : cp === "air" ? "thermally perfect air" : `c_p/R = ${cp}`;
}

/** How a flow's p/ρ relates to temperature. A calorically perfect gas does not use it. */
export interface TemperatureScale {
  /** The temperature at which p/ρ = 1. */
  kelvin(): Field;
  /** A typical p/ρ, and the temperature there. */
  readonly typical: number;
  readonly typicalKelvin: number;
}

const air = thermallyPerfectGas(airHeatCapacity);
const gasOfFormula = memoised((cp: string, anchor: number) => thermallyPerfectGas(formulaHeatCapacity(cp, anchor)), 4);

export function addGas(model: Model, { gamma = AIR_GAMMA, cp }: GasSpec, scale: TemperatureScale): SimpleGas {
  if (cp === undefined) return perfectGas(gamma)(model);
  const value = cp === "air" ? 3.5 : constantOf(parseFormula(String(cp), { T: scale.typicalKelvin }, "gas.cp"));
  if (!(value >= 1.5 && value < 1000)) {
    throw new InputError(
      `is ${spoken(value)} at ${scale.typicalKelvin} K. Give c_p over the gas constant, at least 1.5 (air has 3.5).`,
      "gas.cp",
    );
  }
  return (cp === "air" ? air : gasOfFormula(String(cp), scale.typicalKelvin))(model, scale.kelvin(), scale.typical);
}

const KINKED: readonly Expression["kind"][] = ["select", "min", "max", "abs", "sign", "floor"];

/** If c_p has kinks, the power of the number of nodes with which the error falls on a grid that spans them. */
export function gasAlgebraicOrder({ cp }: GasSpec): number | undefined {
  if (cp === undefined) return undefined;
  const operations =
    cp === "air" ? undefined : inDependencyOrder([parseFormula(String(cp), { T: variable() }, "gas.cp")]);
  return !operations || operations.some(({ kind }) => KINKED.includes(kind)) ? 2.5 : undefined;
}

/** A warning if these temperatures, in kelvin, leave the range in which the gas model holds. */
export function temperatureWarnings({ gamma, cp }: GasSpec, temperatures: ArrayLike<number>): string[] {
  const [lowest, highest] = [Math.min(...Array.from(temperatures)), Math.max(...Array.from(temperatures))];
  if (gamma === AIR_GAMMA && highest > PERFECT_AIR_LIMIT) {
    return [
      `The gas reaches ${highest.toFixed(0)} K, and above about ${PERFECT_AIR_LIMIT} K air is not a perfect gas. Try gas: { cp: air }.`,
    ];
  }
  if (cp !== "air" || (lowest >= AIR_RANGE[0] && highest <= AIR_RANGE[1])) return [];
  const beyond = highest > AIR_RANGE[1] ? "Real air dissociates there" : "That is close to the truth for cold air";
  return [
    `The gas spans ${lowest.toFixed(0)} to ${highest.toFixed(0)} K. Outside ${AIR_RANGE.join(" to ")} K, c_p is held constant. ${beyond}.`,
  ];
}
