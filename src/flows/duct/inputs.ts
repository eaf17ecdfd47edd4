// What a case gives of a duct, as parts of a model.

import { addGas } from "../../cases/gas.js";
import type { SimpleGas } from "../../gas/gas.js";
import { addPieces } from "../../geometry/contours/pieces.js";
import { difference, quotient } from "../../model/arithmetic.js";
import { type Field, mapValues } from "../../model/field.js";
import { addFormulas } from "../../model/formulas.js";
import { innerSolve } from "../../model/inner-solve.js";
import { InputError, spoken } from "../../model/input-error.js";
import { byName } from "../../model/kernel.js";
import { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import { recordOf } from "../../model/records.js";
import { type DuctSpec, piecesOf } from "./schema.js";

const densityOf = pointwise("density of an ideal gas", ["pressure", "T", "constant"], {
  density: "pressure/(constant*T)",
});
/** The area at places that stay between `low` and `high`. */
export function addArea(model: Model, spec: DuctSpec, x: Field, low: number, high: number): Field {
  return addPieces(model, piecesOf(spec), x, low, high);
}

const tangentsApart = pointwise("tangents beside a corner", ["before", "after", "slopeBefore", "slopeAfter", "gap"], {
  apart: "(after - gap*slopeAfter) - (before + gap*slopeBefore)",
});

/** The place of a corner that lies within one formula, near `x`: where the tangents from `gap` to either side meet. */
export function addCorner(model: Model, spec: DuctSpec, x: number, gap: number): Field {
  const [{ key, formula, from, to }] = piecesOf(spec).filter((piece) => piece.to > x);
  const { definitions } = spec;
  const names = Object.keys(spec.parameters ?? {});
  const keys = names.map((name) => `parameters.${name}`);
  const corner = innerSolve(
    keys,
    (inner, place, given) => {
      const parameters = recordOf(names, (_, k) => given[keys[k]]);
      const [[before, slopeBefore], [after, slopeAfter]] = [gap, -gap].map((shift) => {
        const beside = difference(inner, place, inner.constant(shift));
        const area = addFormulas(inner, { [key]: formula }, { x: beside, ...parameters }, { definitions })[key];
        return [area, ...inner.ratesOf([area], [[beside, inner.constant(1)]])];
      });
      return tangentsApart(inner, { before, after, slopeBefore, slopeAfter, gap: inner.constant(gap) }).apart;
    },
    to - from,
  );
  const values = Object.values(spec.parameters ?? {}).map((value, k) => model.parameter(keys[k], value));
  return corner(model, byName(keys, values), model.constant(x));
}

/** The values at the two ends, by their keys in the case. A number becomes a parameter, and a formula may vary in time. */
export function addEnds(model: Model, spec: DuctSpec): Record<string, Field> {
  const ends: Record<string, Field> = {};
  for (const end of ["inlet", "outlet"] as const) {
    for (const [name, value] of Object.entries(spec[end])) {
      const key = `${end}.${name}`;
      if (value === undefined) continue;
      ends[key] =
        typeof value === "number"
          ? model.parameter(key, value)
          : addFormulas(model, { [key]: value }, { t: model.time }, spec)[key];
    }
  }
  const [T, pressure] = [ends["inlet.totalTemperature"], ends["inlet.totalPressure"]];
  if (T) ends["inlet.totalDensity"] = densityOf(model, { pressure, T, constant: gasConstant(model, spec) }).density;
  return ends;
}

/** The values at the two ends at t = 0, by their keys in the case. */
export function endValues(spec: DuctSpec): Record<string, number | undefined> {
  const model = new Model();
  const fields = addEnds(model, spec);
  const read = model.build().inspect(0, new Float64Array(0));
  const ends = mapValues(fields, (field) => read(field)[0]);
  for (const [key, value] of Object.entries(ends)) {
    if (!((value > 0 || (value === 0 && key === "outlet.pressure")) && value < Infinity))
      throw new InputError(`is ${spoken(value)}. Give a positive value.`, key);
  }
  return ends;
}

function gasConstant(model: Model, spec: DuctSpec): Field {
  return model.parameter("gas.constant", spec.gas.constant);
}

/** `typical` is a p/ρ of the flow. */
export function addDuctGas(model: Model, spec: DuctSpec, typical: number): SimpleGas {
  const kelvin = (): Field => quotient(model, model.constant(1), gasConstant(model, spec));
  return addGas(model, spec.gas, { kelvin, typical, typicalKelvin: typical / spec.gas.constant });
}
