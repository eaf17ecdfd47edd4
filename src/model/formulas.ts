import { type Expression, inDependencyOrder, variable } from "./expression.js";
import type { Field, Fields } from "./field.js";
import { isName, parseFormula } from "./formula.js";
import { FormulaKernel, type ParsedFormulas } from "./formula-kernel.js";
import { InputError } from "./input-error.js";
import { byName } from "./kernel.js";
import type { Model } from "./model.js";
import { recordOf } from "./records.js";
import { holdSwitches, isNotSmooth } from "./switches.js";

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

/** The definitions that some text names, and those that they name in turn. */
export function definitionsIn(text: string, definitions: Formulas = {}): Formulas {
  const names = new Set(text.match(/\w+/g));
  for (const name of names)
    if (Object.hasOwn(definitions, name))
      for (const other of String(definitions[name]).match(/\w+/g) ?? []) names.add(other);
  return Object.fromEntries(Object.entries(definitions).filter(([name]) => names.has(name)));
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
  const names = Object.keys(fields);
  const given = names.map((name) => fields[name]);
  const [inputs, taken] = [byName(names, given), new Set(names)];
  for (const [name, value] of Object.entries(parameters)) {
    checkNewName(name, taken, `parameters.${name}`);
    if (!Number.isFinite(value)) throw new InputError(`got ${value}. Give a finite number.`, `parameters.${name}`);
    inputs[name] = model.parameter(prefix + name, value);
  }
  const isInTime = given.includes(model.time);
  const roles = names.map((name, k): FieldRole => [name, isInTime && given[k].length === 1]);
  const signature = JSON.stringify([formulas, roles, Object.keys(parameters), definitions]);
  const kernel =
    recentKernels.get(signature) ??
    new FormulaKernel(parseFormulas(formulas, roles, Object.keys(parameters), definitions));
  if (recentKernels.size >= REMEMBERED_KERNELS) recentKernels.clear();
  recentKernels.set(signature, kernel);
  return mapFormulas(model, kernel, inputs);
}

/** Applies a kernel of formulas, with its switches free. */
export function mapFormulas(model: Model, kernel: FormulaKernel, fields: Fields): Record<string, Field> {
  const inputs = recordOf(kernel.inputs, (name) => fields[name]);
  const sides = kernel.inputs.slice(kernel.inputs.length - kernel.parsed.switches.length);
  for (const name of sides) inputs[name] = model.constant(Number.NaN);
  const results = model.map(kernel, inputs);
  for (const name of sides) delete results[name];
  return results;
}

/** The name of a field, and whether it is one number that may change in time. */
export type FieldRole = readonly [name: string, isSingle: boolean];

export function parseFormulas(
  formulas: Formulas,
  roles: readonly FieldRole[],
  parameters: readonly string[],
  definitions: Formulas,
): ParsedFormulas {
  const [fields, ofParameters] = [roles.map(variable), parameters.map(variable)];
  const names = [...roles.map(([name]) => name), ...parameters];
  const [scope, taken] = [byName(names, [...fields, ...ofParameters]), new Set(names)];
  for (const [name, formula] of Object.entries(definitions)) {
    checkNewName(name, taken, `definitions.${name}`);
    scope[name] = parseFormula(String(formula), scope, `definitions.${name}`);
  }
  const keys = Object.keys(formulas);
  const plain = keys.map((key) => parseFormula(String(formulas[key]), scope, key));
  return withSwitches(keys, plain, roles, parameters, scope);
}

/** Expressions as a kernel takes them. `scope` gives the variable of each field and parameter. */
export function withSwitches(
  keys: readonly string[],
  plain: readonly Expression[],
  roles: readonly FieldRole[],
  parameters: readonly string[],
  scope: Readonly<Record<string, Expression>>,
): ParsedFormulas {
  const fields = roles.map(([name]) => scope[name]);
  const those = (wanted: boolean): Set<Expression> => new Set(fields.filter((_, k) => roles[k][1] === wanted));
  const nodes = inDependencyOrder(plain);
  const { roots, switches } = nodes.some(isNotSmooth)
    ? holdSwitches(plain, those(true), those(false))
    : { roots: plain, switches: [] };
  const leaves = new Set(nodes.filter(({ kind }) => kind === "variable"));
  const used = parameters.filter((name) => leaves.has(scope[name]));
  const switchNames = switches.map((_, k) => `switch ${k}`);
  return {
    inputs: [...roles.map(([name]) => name), ...used, ...switchNames],
    variables: [...fields, ...used.map((name) => scope[name]), ...switches.map(({ side }) => side)],
    outputs: [...keys, ...switchNames],
    results: [...roots, ...switches.map(({ condition }) => condition)],
    changing: new Set(fields),
    switches,
    isCompensated: roles.every(([, isSingle]) => isSingle),
  };
}

/** The same entries under keys that start with a path. */
export function under(path: string, formulas: Formulas): Formulas {
  const moved: Record<string, string | number> = {};
  for (const name of Object.keys(formulas)) moved[`${path}.${name}`] = formulas[name];
  return moved;
}
