import { addFormulas, checkNewName, type Formulas, under, type Vocabulary } from "./formulas.js";
import { InputError } from "./input-error.js";
import { byName } from "./kernel.js";
import { Model } from "./model.js";
import type { System } from "./system.js";

/** A system written as formulas, in which time is `t`. Its derivatives are exact. */
export interface FormulaDefinition extends Vocabulary {
  /** Each variable's rate of change. */
  readonly equations: Formulas;
  /** Further quantities to report or to watch. Every variable is an output already. */
  readonly outputs?: Formulas;
  /** Typical magnitudes of variables that are far from 1. */
  readonly scale?: Readonly<Record<string, number>>;
}

/** `extra` adds outputs under any names. `prefix` goes before the name of each parameter. */
export function formulaSystem(definition: FormulaDefinition, extra: Formulas = {}, prefix = ""): System {
  const { equations, outputs = {}, scale = {} } = definition;
  const names = Object.keys(equations);
  if (names.length === 0)
    throw new InputError('has none. Give each variable its rate, as in { x: "-x" }.', "equations");
  const [clock, variables] = [new Set(["t"]), new Set(names)];
  for (const name of names) checkNewName(name, clock, `equations.${name}`);
  for (const name of Object.keys(outputs)) checkNewName(name, variables, `outputs.${name}`);

  const model = new Model();
  const state = names.map((name) => model.state(name, 1, Object.hasOwn(scale, name) ? scale[name] : 1));
  const add = (formulas: Formulas): ReturnType<typeof addFormulas> =>
    addFormulas(model, formulas, { t: model.time, ...byName(names, state) }, definition, prefix);
  const rates = add(under("equations", equations));
  const reported = add({ ...under("outputs", outputs), ...extra });
  names.forEach((name, i) => {
    model.evolve(state[i], rates[`equations.${name}`]);
    model.output(name, state[i]);
  });
  for (const name of Object.keys(outputs)) model.output(name, reported[`outputs.${name}`]);
  for (const name of Object.keys(extra)) model.output(name, reported[name]);
  return model.build();
}
