// States as callers give them, and their components by name.
import { firstNonFinite } from "../linalg/vector.js";
import { InputError, spoken, suggest } from "./input-error.js";
import type { System } from "./system.js";

/** One number for each component of a state: in order, or by name. */
export type StateLike = ArrayLike<number> | Readonly<Record<string, number>>;

function componentNames(system: System): string[] {
  return Array.from({ length: system.size }, (_, i) => system.nameOf(i));
}

function indexAmong(names: readonly string[], name: string, what: string, key: string): number {
  const index = names.indexOf(name);
  if (index < 0) throw new InputError(`unknown ${what} "${name}". ${suggest(name, names)}`, key);
  return index;
}

export function componentIndex(system: System, name: string, key: string): number {
  return indexAmong(componentNames(system), name, "variable", key);
}

export function outputIndex(system: System, name: string, key: string): number {
  return indexAmong(system.outputNames, name, "output", key);
}

export function parameterIndex(system: System, name: string, key: string): number {
  return indexAmong(Object.keys(system.parameters), name, "input", key);
}

/** A new state vector. Without a `fallback`, every component must be given. `key` names the argument in messages. */
export function toState(system: System, given: StateLike, key: string, fallback?: number): Float64Array {
  if (Array.isArray(given) || ArrayBuffer.isView(given)) {
    const { length } = given as ArrayLike<number>;
    if (length !== system.size)
      throw new InputError(`needs ${system.size} entries, one for each variable, but has ${length}.`, key);
    return Float64Array.from(given as ArrayLike<number>);
  }
  const named = (given ?? {}) as Readonly<Record<string, number>>;
  const names = componentNames(system);
  const known = new Set(names);
  for (const name of Object.keys(named)) if (!known.has(name)) indexAmong(names, name, "variable", `${key}.${name}`);
  const { starts, ends } = system.mass?.matrix ?? {};
  return Float64Array.from(names, (name, i) => {
    // The value of a constrained variable is only a guess.
    const guess = starts && starts[i] === ends?.[i] ? 0 : undefined;
    const value = Object.hasOwn(named, name) ? named[name] : (fallback ?? guess);
    if (value === undefined)
      throw new InputError(`is missing. Give a value for every variable: ${names.join(", ")}.`, `${key}.${name}`);
    return value;
  });
}

export function perComponent(system: System, given: number | StateLike, key: string, fallback: number): Float64Array {
  return typeof given === "number" ? new Float64Array(system.size).fill(given) : toState(system, given, key, fallback);
}

/** Why q is not finite at a point. */
export function explainUndefined(
  system: Pick<System, "size" | "nameOf" | "rate" | "fault">,
  time: number,
  state: Float64Array,
): string {
  const bad = firstNonFinite(state);
  if (bad >= 0) return `${system.nameOf(bad)} is ${spoken(state[bad])}`;
  const rate = new Float64Array(system.size);
  system.rate(time, state, rate);
  const worst = Math.max(0, firstNonFinite(rate));
  return system.fault(time, state) ?? `the rate of ${system.nameOf(worst)} is ${spoken(rate[worst])}`;
}
