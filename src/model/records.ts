/** A record with a value for each of some names. */
export function recordOf<Name extends string, Value>(
  names: readonly Name[],
  value: (name: Name, index: number) => Value,
): Record<Name, Value> {
  const record = {} as Record<Name, Value>;
  for (let k = 0; k < names.length; k++) {
    // Assignment is several times quicker than Object.fromEntries, but would take this one name for the prototype.
    if (names[k] === "__proto__")
      return Object.fromEntries(names.map((name, j) => [name, value(name, j)])) as typeof record;
    record[names[k]] = value(names[k], k);
  }
  return record;
}
