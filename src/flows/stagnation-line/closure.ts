// The stagnation line cannot tell how its shock is curved, so that comes from outside it.

import { GridSequence } from "../../accuracy/grid-sequence.js";
import { check, DEFAULT_TOLERANCE } from "../../cases/schema.js";
import { sumOfProducts } from "../../model/arithmetic.js";
import type { Field } from "../../model/field.js";
import type { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import { outputGradients } from "../../solvers/gradient.js";
import { bluntBodyOnGrids } from "../blunt-body/discretisation.js";
import { schema as bluntBody } from "../blunt-body/schema.js";
import type { Flight, FlightNumbers } from "./flight.js";
import type { StagnationSpec } from "./schema.js";

const billig = pointwise("Billig's shock radius", ["mach"], { radius: "1.143*exp(0.54/(mach - 1)^1.2)" });

/** The inviscid sphere's shock radius at the nose, its derivatives by the blunt body's parameters, and its relative error. */
export interface InviscidShock {
  readonly radius: number;
  readonly slopes: readonly { readonly key: string; readonly at: number; readonly slope: number }[];
  readonly error: number;
}

let remembered: { key: string; shock: InviscidShock } | undefined;

/** Solves the blunt body. The last answer is kept, since a case is set up several times over, as for its gradients. */
export function inviscidShock(
  { gas, tolerance = DEFAULT_TOLERANCE }: StagnationSpec,
  { mach, kelvin }: FlightNumbers,
): InviscidShock {
  // A shorter sphere is solved sooner, but must still reach supersonic flow.
  const body = {
    shape: "sphere" as const,
    radius: 1,
    angle: mach > 3 && (gas.gamma ?? 1.4) <= 1.7 ? 65 : 90,
  };
  const input = { problem: "blunt-body", mach, gas, temperature: kelvin, body };
  const key = JSON.stringify([input, tolerance]);
  if (remembered?.key === key) return remembered.shock;
  const { solution, error } = new GridSequence(
    bluntBodyOnGrids({ ...check(bluntBody, input), body }, { reportsShockRadius: true }),
  ).resolve({ tolerance });
  const { system } = solution.discretisation;
  const output = system.outputNames.indexOf("shockRadius");
  const keys = Object.keys(system.parameters);
  const [gradient] = outputGradients({ ...solution, system }, [output], [...keys.keys()]);
  const slopes = keys
    .map((name, k) => ({ key: name, at: system.parameters[name], slope: gradient[k] }))
    .filter((entry) => !entry.key.startsWith("body."));
  remembered = { key, shock: { radius: solution.outputs[output], slopes, error } };
  return remembered.shock;
}

/** The shock's radius of curvature over the body's, or undefined if the shock is taken as concentric with it. */
export function addShockRadius(
  model: Model,
  spec: StagnationSpec,
  flight: Flight,
  numbers: FlightNumbers,
): Field | undefined {
  if (spec.closure !== "euler") return spec.closure === "billig" ? billig(model, flight).radius : undefined;
  // The radius enters as its tangent plane, which carries the blunt body's adjoint into this system's gradients.
  const { radius, slopes } = inviscidShock(spec, numbers);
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
