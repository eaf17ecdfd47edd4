import type { Field } from "./field.js";
import { derive } from "./formula.js";
import { builtInKernel } from "./kernel.js";
import type { Model } from "./model.js";

/** A built-in kernel written wholly as formulas, as a function that adds it to a model. Every formula is an output. */
export function pointwise<const In extends string, Out extends string>(
  name: string,
  inputs: readonly In[],
  formulas: Record<Out, string>,
): (model: Model, fields: Readonly<Record<In, Field>>) => Record<Out, Field> {
  const kernel = builtInKernel(name, inputs, Object.keys(formulas) as Out[], (given) => derive(given, formulas));
  return (model, fields) => model.map(kernel, fields);
}
