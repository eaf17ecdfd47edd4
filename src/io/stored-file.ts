import { existsSync } from "node:fs";
import * as z from "zod/mini";
import { mapValues } from "../model/field.js";
import { InputError } from "../model/input-error.js";
import { noWork } from "../solvers/work.js";
import { parseStored } from "../tasks/stored.js";
import { readTextFile } from "./text-file.js";

/** Of any file that shockfit has written. A string can hold little more. */
export const MOST_STORED_BYTES = 5e8;

/** JSON writes NaN and the infinities as null. This reads it as the given one of them. */
export function numberOrNull(meaning: number): z.ZodMiniType<number, number | null> {
  const restored = z.transform((value: number | null) => value ?? meaning);
  return z.pipe(z.nullable(z.number()), restored);
}

export const storedWork = z.object(mapValues(noWork(), () => z.int()));

/** For a file in an output folder that stands in a command's way. */
export function refusalOf(path: string, problem: string): InputError {
  return new InputError(`${path} ${problem}. Delete it to start again, or give another --out.`);
}

/** What an earlier command stored, if the file is there. One that cannot be used is refused, and left alone. */
export function readStored<Schema extends z.ZodMiniType<object>>(
  path: string,
  schema: Schema,
  formatVersion: number,
): z.output<Schema> | undefined {
  if (!existsSync(path)) return undefined;
  const data = parseStored(readTextFile(path, MOST_STORED_BYTES), schema, formatVersion);
  if (typeof data === "string") throw refusalOf(path, data);
  return data;
}
