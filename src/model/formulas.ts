import type { Expression } from "./expression.js";
import type { Field } from "./field.js";
import { isName, parseFormula } from "./formula.js";
import { InputError } from "./input-error.js";
import { byName, Kernel } from "./kernel.js";
import type { Model } from "./model.js";

export type Formulas = Readonly<Record<string, string | number>>;

/** The names that a user adds for formulas to share. */
export interface Vocabulary {
  readonly parameters?: Readonly<Record<string, number>>;
  /** Each may use those before it. */
  readonly definitions?: Formulas;
}

/** Every grid of a case asks for the same formulas, which need be differentiated and compiled only once. */
const recentKernels = new Map<string, Kernel>();
const REMEMBERED_KERNELS = 256;

/** Refuses a name that a formula could not refer to, or that already means something else. */
export function checkNewName(name: string, taken: readonly string[], key: string): void {
  if (!isName(name) || name === "__proto__")
    throw new InputError("is not a usable name. Start with a letter, and use only letters, digits and _.", key);
  if (taken.includes(name))
    throw new InputError(`the name ${name} already stands for something else. Choose another.`, key);
}

/**
 * Adds a user's formulas to a model, as one kernel. They are keyed by where they were written, for messages, and may
 * use the given fields and the vocabulary. A parameter p becomes the model's parameter `prefix` + p.
 */
export function addFormulas(
  model: Model,
  formulas: Formulas,
  fields: Readonly<Record<string, Field>>,
  { parameters = {}, definitions = {} }: Vocabulary,
  prefix = "parameters.",
): Record<string, Field> {
  const inputs = { ...fields };
  for (const [name, value] of Object.entries(parameters)) {
    checkNewName(name, Object.keys(fields), `parameters.${name}`);
    if (!Number.isFinite(value)) throw new InputError(`got ${value}. Give a finite number.`, `parameters.${name}`);
    inputs[name] = model.parameter(prefix + name, value);
  }
  const keys = Object.keys(formulas);
  const signature = JSON.stringify([formulas, Object.keys(inputs), definitions]);
  const kernel =
    recentKernels.get(signature) ??
    new Kernel(Object.keys(inputs), keys, (variables) => {
      const scope: Record<string, Expression> = { ...variables };
      for (const [name, formula] of Object.entries(definitions)) {
        checkNewName(name, Object.keys(scope), `definitions.${name}`);
        scope[name] = parseFormula(String(formula), scope, `definitions.${name}`);
      }
      return byName(
        keys,
        keys.map((key) => parseFormula(String(formulas[key]), scope, key)),
      );
    });
  // Compiled now, so that a bad formula fails as the model is built.
  void kernel.values;
  if (recentKernels.size >= REMEMBERED_KERNELS) recentKernels.clear();
  recentKernels.set(signature, kernel);
  return model.map(kernel, inputs);
}

/** The same entries under keys that start with a path. */
export function under(path: string, formulas: Formulas): Formulas {
  return Object.fromEntries(Object.entries(formulas).map(([name, formula]) => [`${path}.${name}`, formula]));
}
