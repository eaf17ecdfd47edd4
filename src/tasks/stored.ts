import * as z from "zod/mini";
import { canonicalText, valueAt, withKey } from "../cases/keys.js";

/** What stored JSON holds, or why it cannot be used: it "is damaged", or "was written by a newer shockfit". */
export function parseStored<Schema extends z.ZodMiniType>(
  saved: string | object,
  schema: Schema,
  formatVersion: number,
): z.output<Schema> | string {
  let stored: { formatVersion?: unknown } | null;
  try {
    stored = typeof saved === "string" ? JSON.parse(saved) : saved;
  } catch {
    return "is damaged";
  }
  if (Number(stored?.formatVersion) > formatVersion) return "was written by a newer shockfit";
  return z.safeParse(schema, stored).data ?? "is damaged";
}

/** Keys that are only for people to read. */
const REMARKS = ["title", "reference", "body.notes", "area.notes"];

/** Whether stored work is of this case. */
export function isSameCase(stored: unknown, given: unknown): boolean {
  const [a, b] = [stored, given].map((data) =>
    REMARKS.reduce((rest, key) => (valueAt(rest, key) === undefined ? rest : withKey(rest, key, null)), data),
  );
  return canonicalText(a) === canonicalText(b);
}
