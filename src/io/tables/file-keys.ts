// The keys with which a case names a table.
import * as z from "zod/mini";
import { choice, expecting, group } from "../../cases/schema.js";

export const column = z.optional(
  z.union([z.number(), z.string()], expecting("a column's number from 1, or its heading")),
);

export const fileKeys = {
  file: z.string(expecting("the path of a table, from the case file's folder")),
  columns: z.optional(group({ x: column, r: column, diameter: column, area: column })),
  decimal: z.optional(choice(["point", "comma"])),
};
