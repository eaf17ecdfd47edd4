// The models of one march all have the case's parameters, in one order, so that a trace can pass them from one to the next.
import type { Field } from "../model/field.js";
import { Model } from "../model/model.js";
import { numeric } from "../model/numeric.js";

/** The numbers of a case, by dotted key. */
export type CaseParameters = Readonly<Record<string, number>>;

export function modelWith(parameters: CaseParameters, model = new Model()): Model {
  for (const [name, value] of Object.entries(parameters)) model.parameter(name, value);
  return model;
}

/** A parameter that the model already has. */
export const declared = (model: Model, key: string): Field => model.parameter(key, Number.NaN);

/** Some steps that use the parameters, as a function of `count` plain numbers. */
export function compiled(
  parameters: CaseParameters,
  count: number,
  steps: Parameters<typeof numeric>[1],
): ReturnType<typeof numeric> {
  return numeric(count, (model, inputs) => steps(modelWith(parameters, model), inputs));
}
