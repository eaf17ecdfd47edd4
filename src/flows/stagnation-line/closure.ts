// The stagnation line cannot tell how its shock is curved, so that comes from outside it.

import { DEFAULT_TOLERANCE } from "../../cases/schema.js";
import { type InviscidShock, inviscidShock } from "../../methods/shock-layer/shock-radius.js";
import { sumOfProducts } from "../../model/arithmetic.js";
import type { Field } from "../../model/field.js";
import type { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import type { FlightFields, FlightNumbers } from "./flight.js";
import type { StagnationSpec } from "./schema.js";

const billig = pointwise("Billig's shock radius", ["mach"], { radius: "1.143*exp(0.54/(mach - 1)^1.2)" });

export function sphereShock(
  { gas, tolerance = DEFAULT_TOLERANCE }: StagnationSpec,
  { mach, kelvin }: FlightNumbers,
): InviscidShock {
  return inviscidShock({ mach, gas, temperature: kelvin }, tolerance);
}

/** The shock's radius of curvature over the body's, or undefined if the shock is taken as concentric with it. */
export function addShockRadius(
  model: Model,
  spec: StagnationSpec,
  flight: FlightFields,
  numbers: FlightNumbers,
): Field | undefined {
  if (spec.closure !== "euler") return spec.closure === "billig" ? billig(model, flight).radius : undefined;
  // The radius enters as its tangent plane, which carries the blunt body's adjoint into this system's gradients.
  const { radius, slopes } = sphereShock(spec, numbers);
  const fields = slopes.map(({ key, at }) =>
    key === "mach" ? flight.mach : key === "temperature" ? flight.kelvin : model.parameter(key, at),
  );
  const intercept = slopes.reduce((value, { at, slope }) => value - slope * at, radius);
  return sumOfProducts(
    model,
    [model.constant(1), ...fields],
    [intercept, ...slopes.map(({ slope }) => slope)].map((value) => model.constant(value)),
  );
}
