// What a case gives of a duct, as parts of a model.
import type { Gas } from "../../gas/gas.js";
import { quotient } from "../../model/arithmetic.js";
import type { Field } from "../../model/field.js";
import { addFormulas } from "../../model/formulas.js";
import type { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import { addGas } from "../gas.js";
import { type DuctSpec, jointsOf } from "./schema.js";

const choose = pointwise("piece of a contour", ["x", "joint", "before", "after"], {
  area: "x < joint ? before : after",
});
const densityOf = pointwise("density of an ideal gas", ["pressure", "T", "constant"], {
  density: "pressure/(constant*T)",
});
const clamp = pointwise("clamp", ["x", "low", "high"], { held: "x < low ? low : x > high ? high : x" });

export function addArea(model: Model, spec: DuctSpec, x: Field): Field {
  if (!Array.isArray(spec.area)) return addFormulas(model, { area: spec.area }, { x }, spec).area;
  const joints = [-Infinity, ...jointsOf(spec), Infinity].map((joint) => model.constant(joint));
  // Each formula sees only its own piece, since it may be undefined beyond it.
  const areas = spec.area.map(({ area }, k) => {
    const { held } = clamp(model, { x, low: joints[k], high: joints[k + 1] });
    return Object.values(addFormulas(model, { [`area.${k}.area`]: area }, { x: held }, spec))[0];
  });
  return areas.reduce((before, after, k) => choose(model, { x, joint: joints[k], before, after }).area);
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
  const T = ends["inlet.totalTemperature"];
  if (T)
    ends["inlet.totalDensity"] = densityOf(model, {
      pressure: ends["inlet.totalPressure"],
      T,
      constant: gasConstant(model, spec),
    }).density;
  return ends;
}

function gasConstant(model: Model, spec: DuctSpec): Field {
  return model.parameter("gas.constant", spec.gas.constant);
}

/** `typical` is a p/ρ of the flow. */
export function addDuctGas(model: Model, spec: DuctSpec, typical: number): Gas {
  const kelvin = (): Field => quotient(model, model.constant(1), gasConstant(model, spec));
  return addGas(model, spec.gas, { kelvin, typical, typicalKelvin: typical / spec.gas.constant });
}
