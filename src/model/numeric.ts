import type { Field } from "./field.js";
import { Model } from "./model.js";

/** Some steps of a model as a function of `count` plain numbers. */
export function numeric(
  count: number,
  steps: (model: Model, inputs: Field[]) => readonly Field[],
): (values: ArrayLike<number>) => Float64Array {
  const model = new Model();
  const inputs = Array.from({ length: count }, () => model.state("input", 1));
  for (const input of inputs) model.evolve(input, input);
  for (const [k, field] of steps(model, inputs).entries()) model.output(String(k), field);
  const system = model.build();
  const state = new Float64Array(count);
  return (values) => {
    for (let k = 0; k < count; k++) state[k] = values[k];
    return system.outputs(0, state);
  };
}
