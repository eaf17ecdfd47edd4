import type { Field } from "./field.js";
import type { InnerEquation } from "./inner-iteration.js";
import { InnerSolve } from "./inner-solve-stage.js";
import { byName } from "./kernel.js";
import { Model } from "./model.js";

/** Adds g to a model of its own, from the unknown and the inputs alone. No point's value may depend on another point. */
type Residual<Inputs> = (model: Model, unknown: Field, inputs: Inputs) => Field;

function equationOf(
  inputs: readonly string[],
  residual: Residual<readonly Field[]>,
  scale: number,
  isLinear: boolean,
): InnerEquation {
  return {
    ...{ inputs, scale, isLinear },
    tapeFor(count) {
      const model = new Model();
      const [unknown, ...given] = ["unknown", ...inputs].map((name) => model.state(name, count));
      model.evolve(unknown, residual(model, unknown, given));
      for (const field of given) model.evolve(field, field);
      const { tape, parameters } = model.build();
      const [hidden] = Object.keys(parameters);
      if (hidden) throw new Error(`An inner solve must take ${hidden} as an input, or no derivative by it gets out`);
      return tape;
    },
    differentiated() {
      const { length } = inputs;
      const rate: Residual<readonly Field[]> = (model, rootRate, fields) => {
        const [given, root, rates] = [fields.slice(0, length), fields[length], fields.slice(length + 1)];
        const sources = given.map((field, k) => [field, rates[k]] as const);
        return model.ratesOf([residual(model, root, given)], [[root, rootRate], ...sources])[0];
      };
      // The count tells the names of a second derivative from those of the first.
      return equationOf([...inputs, `root${length}`, ...inputs.map((name) => `${name}'${length}`)], rate, scale, true);
    },
  };
}

/**
 * A step defined by an equation, g(y; x) = 0 at each point, as a function that adds it to a model and returns y. It is
 * iterated from `guess` to round-off, relative to |y| + `scale`. Where that fails y is NaN, so the state is rejected.
 */
export function innerSolve<const In extends string>(
  inputs: readonly In[],
  residual: Residual<Record<In, Field>>,
  scale = 1,
): (model: Model, fields: Readonly<Record<In, Field>>, guess: Field) => Field {
  const named: Residual<readonly Field[]> = (model, unknown, given) => residual(model, unknown, byName(inputs, given));
  const kernel = new InnerSolve(equationOf(inputs, named, scale, false));
  return (model, fields, guess) => model.map(kernel, { ...fields, guess }).root;
}
