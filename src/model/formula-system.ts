import { addFormulas, checkNewName, type Formulas, under, type Vocabulary } from "./formulas.js";
import { InputError } from "./input-error.js";
import { byName } from "./kernel.js";
import { type MassDefinition, massFrom } from "./mass-definition.js";
import { Model } from "./model.js";
import type { System } from "./system.js";

/** A system written as formulas, in which time is `t`. Its derivatives are exact. */
export interface FormulaDefinition extends Vocabulary {
  /** Each variable's rate of change. */
  readonly equations: Formulas;
  /** Further variables, each defined by a formula that stays zero. The formulas must fix them: the index must be 1. */
  readonly constraints?: Formulas;
  /** A constant matrix M, which makes the equations M dx/dt = q. It may be singular. */
  readonly mass?: MassDefinition;
  /** Further quantities to report or to watch. Every variable is an output already. */
  readonly outputs?: Formulas;
  /** Typical magnitudes of variables that are far from 1. */
  readonly scale?: Readonly<Record<string, number>>;
}

/** `extra` adds auxiliary outputs, under any names. `prefix` goes before the name of each parameter. */
export function formulaSystem(definition: FormulaDefinition, extra: Formulas = {}, prefix = ""): System {
  const { equations, constraints = {}, outputs = {}, scale = {} } = definition;
  const [moving, constrained] = [Object.keys(equations), Object.keys(constraints)];
  const names = [...moving, ...constrained];
  if (names.length === 0)
    throw new InputError('has none. Give each variable its rate, as in { x: "-x" }.', "equations");
  const [clock, variables] = [new Set(["t"]), new Set(names)];
  for (const name of moving) checkNewName(name, clock, `equations.${name}`);
  const taken = new Set(["t", ...moving]);
  for (const name of constrained) checkNewName(name, taken, `constraints.${name}`);
  for (const name of Object.keys(outputs)) checkNewName(name, variables, `outputs.${name}`);

  const model = new Model();
  const state = names.map((name) => model.state(name, 1, Object.hasOwn(scale, name) ? scale[name] : 1));
  const fields = byName(["t", ...names], [model.time, ...state]);
  const add = (formulas: Formulas): ReturnType<typeof addFormulas> =>
    Object.keys(formulas).length > 0 ? addFormulas(model, formulas, fields, definition, prefix) : {};
  const rates = Object.values(add(Object.assign(under("equations", equations), under("constraints", constraints))));
  const reported = add({ ...under("outputs", outputs), ...extra });
  names.forEach((name, i) => {
    model.evolve(state[i], rates[i]);
    model.output(name, state[i]);
  });
  for (const name of Object.keys(outputs)) model.output(name, reported[`outputs.${name}`]);
  for (const name of Object.keys(extra)) model.output(name, reported[name], "auxiliary");
  if (definition.mass) return model.build(massFrom(definition.mass, moving, constrained.length));
  for (const field of state.slice(moving.length)) model.constrain(field);
  return model.build();
}
