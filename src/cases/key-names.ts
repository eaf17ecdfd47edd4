import type * as z from "zod/mini";
import { valueAt } from "./keys.js";

/** The dotted keys of a schema that take a single value. Lists and records contribute the entries that `given` has. */
export function keysOf(schema: z.core.$ZodType, given: unknown, path = ""): string[] {
  const { def } = (schema as z.core.$ZodTypes)._zod;
  const under = (inner: z.core.$ZodType, name: string): string[] =>
    keysOf(inner, valueAt(given, name), path ? `${path}.${name}` : name);
  const names = typeof given === "object" && given !== null ? Object.keys(given) : [];
  switch (def.type) {
    case "object":
      return Object.entries(def.shape).flatMap(([name, inner]) => under(inner, name));
    case "record":
      return names.flatMap((name) => under(def.valueType, name));
    case "array":
      return names.length > 100 ? [] : names.flatMap((name) => under(def.element, name));
    case "tuple":
      return def.items.flatMap((inner, k) => under(inner, String(k)));
    case "union":
      return [...new Set(def.options.flatMap((option) => keysOf(option, given, path)))];
    case "pipe":
      return keysOf(def.in, given, path);
    default:
      return "innerType" in def ? keysOf(def.innerType, given, path) : [path];
  }
}
