import * as z from "zod/mini";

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
