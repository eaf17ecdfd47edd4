// Dotted keys into a case, such as body.exponent or body.weights.2.

type Group = Record<string, unknown>;

const isGroup = (value: unknown): value is Group => typeof value === "object" && value !== null;

export function valueAt(data: unknown, key: string): unknown {
  return key
    .split(".")
    .reduce((inner, part) => (isGroup(inner) && Object.hasOwn(inner, part) ? inner[part] : undefined), data);
}

/** A copy of the data with a key set. Null removes the key. */
export function withKey(data: unknown, key: string, value: unknown): unknown {
  const [first, ...rest] = key.split(".");
  const inner = rest.length > 0 ? withKey(valueAt(data, first), rest.join("."), value) : value;
  if (Array.isArray(data) && Object.hasOwn(data, first) && /^\d+$/.test(first)) return data.with(Number(first), inner);
  const entries = Object.entries({ ...(isGroup(data) ? data : {}), [first]: inner });
  return Object.fromEntries(entries.filter(([name]) => name !== first || inner !== null));
}

export function withKeys(data: unknown, values: Readonly<Record<string, unknown>>): unknown {
  return Object.entries(values).reduce((changed, [key, value]) => withKey(changed, key, value), data);
}

/** The same text for two cases that differ only in the order of their keys. */
export function canonicalText(data: unknown): string {
  const sorted = (group: Group): Group =>
    Object.fromEntries(Object.entries(group).sort(([a], [b]) => (a < b ? -1 : 1)));
  return JSON.stringify(data, (_, value) => (isGroup(value) && !Array.isArray(value) ? sorted(value) : value));
}

/** The numbers of some groups and lists, by their dotted keys. */
export function numbersIn(data: unknown, key = ""): Record<string, number> {
  if (!isGroup(data)) return typeof data === "number" ? { [key]: data } : {};
  return Object.assign(
    {},
    ...Object.entries(data).map(([name, inner]) => numbersIn(inner, key ? `${key}.${name}` : name)),
  );
}

/** The first key that ends in `__proto__`, which a schema would silently drop. No valid case is deeper than `depth`. */
export function keyOfPrototype(data: unknown, depth = 6): string | undefined {
  if (!isGroup(data) || depth === 0) return undefined;
  for (const name of Object.keys(data)) {
    if (name === "__proto__") return name;
    const inner = keyOfPrototype(data[name], depth - 1);
    if (inner) return `${name}.${inner}`;
  }
  return undefined;
}
