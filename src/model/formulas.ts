import { type Expression, inDependencyOrder, variable } from "./expression.js";
import type { Field } from "./field.js";
import { isName, parseFormula } from "./formula.js";
import { FormulaKernel, type ParsedFormulas } from "./formula-kernel.js";
import { InputError } from "./input-error.js";
import { byName } from "./kernel.js";
import type { Model } from "./model.js";
import { holdSwitches } from "./switches.js";

export type Formulas = Readonly<Record<string, string | number>>;

/** The names that a user adds for formulas to share. */
export interface Vocabulary {
  readonly parameters?: Readonly<Record<string, number>>;
  /** Each may use those before it. */
  readonly definitions?: Formulas;
}

/** Every grid of a case asks for the same formulas, which need be differentiated and compiled only once. */
const recentKernels = new Map<string, FormulaKernel>();
const REMEMBERED_KERNELS = 256;

/** Refuses a name that a formula could not refer to, or that already means something else. */
export function checkNewName(name: string, taken: ReadonlySet<string>, key: string): void {
  if (!isName(name) || name === "__proto__")
    throw new InputError("is not a usable name. Start with a letter, and use only letters, digits and _.", key);
  if (taken.has(name)) throw new InputError(`the name ${name} already stands for something else. Choose another.`, key);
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
  const [inputs, taken] = [{ ...fields }, new Set(Object.keys(fields))];
  for (const [name, value] of Object.entries(parameters)) {
    checkNewName(name, taken, `parameters.${name}`);
    if (!Number.isFinite(value)) throw new InputError(`got ${value}. Give a finite number.`, `parameters.${name}`);
    inputs[name] = model.parameter(prefix + name, value);
  }
  const isInTime = Object.values(fields).includes(model.time);
  const roles = Object.entries(fields).map(([name, { length }]): Role => [name, isInTime && length === 1]);
  const signature = JSON.stringify([formulas, roles, Object.keys(parameters), definitions]);
  const kernel =
    recentKernels.get(signature) ?? new FormulaKernel(parse(formulas, roles, Object.keys(parameters), definitions));
  if (recentKernels.size >= REMEMBERED_KERNELS) recentKernels.clear();
  recentKernels.set(signature, kernel);
  const sides = kernel.inputs.slice(kernel.inputs.length - kernel.parsed.switches.length);
  for (const name of sides) inputs[name] = model.constant(Number.NaN);
  const results = model.map(kernel, inputs);
  return Object.fromEntries(Object.keys(formulas).map((key) => [key, results[key]]));
}

/** The name of a field, and whether it is one number that may change in time. */
type Role = readonly [name: string, isSingle: boolean];

function parse(
  formulas: Formulas,
  roles: readonly Role[],
  parameters: readonly string[],
  definitions: Formulas,
): ParsedFormulas {
  const fields = Object.fromEntries(roles.map(([name]) => [name, variable()]));
  const scope = { ...fields, ...byName(parameters, parameters.map(variable)) };
  const taken = new Set(Object.keys(scope));
  for (const [name, formula] of Object.entries(definitions)) {
    checkNewName(name, taken, `definitions.${name}`);
    scope[name] = parseFormula(String(formula), scope, `definitions.${name}`);
  }
  const plain = Object.entries(formulas).map(([key, formula]) => parseFormula(String(formula), scope, key));
  const those = (wanted: boolean): Set<Expression> =>
    new Set(roles.flatMap(([name, isSingle]) => (isSingle === wanted ? [fields[name]] : [])));
  const { roots, switches } = holdSwitches(plain, those(true), those(false));
  const used = new Set(inDependencyOrder(plain));
  const names = switches.map((_, k) => `switch ${k}`);
  return {
    variables: {
      ...fields,
      ...Object.fromEntries(parameters.flatMap((name) => (used.has(scope[name]) ? [[name, scope[name]]] : []))),
      ...byName(
        names,
        switches.map(({ side }) => side),
      ),
    },
    results: {
      ...byName(Object.keys(formulas), roots),
      ...byName(
        names,
        switches.map(({ condition }) => condition),
      ),
    },
    changing: new Set(Object.values(fields)),
    switches,
    isCompensated: roles.every(([, isSingle]) => isSingle),
  };
}

/** The same entries under keys that start with a path. */
export function under(path: string, formulas: Formulas): Formulas {
  return Object.fromEntries(Object.entries(formulas).map(([name, formula]) => [`${path}.${name}`, formula]));
}
