import { type Mass, massOf } from "../linalg/mass.js";
import { fromRows } from "../linalg/sparse.js";
import { InputError, suggest } from "./input-error.js";

type ByName<Value> = Readonly<Record<string, Value>>;

/**
 * A row for each equation, in order or by name. A row is a list, or its entries by variable, or one number for the
 * diagonal. Rows that are not named are those of the identity.
 */
export type MassDefinition = readonly MassRow[] | ByName<MassRow>;
type MassRow = number | readonly number[] | ByName<number>;

/** Rows of zeros for so many constraints follow those of the named variables. */
export function massFrom(definition: MassDefinition, names: readonly string[], constraints = 0): Mass {
  const places = new Map(names.map((name, i) => [name, i]));
  const placed = <Value>(given: readonly Value[] | ByName<Value>, key: string): [number, Value, string][] => {
    const isList = Array.isArray(given) || ArrayBuffer.isView(given);
    const entries = Object.entries<Value>(given ?? {});
    if (isList ? entries.length !== names.length : typeof given !== "object")
      throw new InputError(`needs ${names.length} entries, one for each of the equations, or entries by name.`, key);
    return entries.map(([name, value], k) => {
      const place = isList ? k : places.get(name);
      if (place === undefined) throw new InputError(`unknown variable. ${suggest(name, names)}`, `${key}.${name}`);
      return [place, value, `${key}.${name}`];
    });
  };
  const rows = names.map((_, i): [number, number][] => [[i, 1]]);
  for (const [i, row, key] of placed<MassRow>(definition, "mass")) {
    const entries: [number, number, string][] = typeof row === "number" ? [[i, row, key]] : placed<number>(row, key);
    const wrong = entries.find(([, entry]) => !Number.isFinite(entry));
    if (wrong) throw new InputError(`got ${wrong[1]}. Give a finite number.`, wrong[2]);
    rows[i] = entries.flatMap(([j, entry]): [number, number][] => (entry === 0 ? [] : [[j, entry]]));
  }
  return massOf(fromRows([...rows, ...Array.from({ length: constraints }, () => [])]));
}
