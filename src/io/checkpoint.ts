import { join } from "node:path";
import * as z from "zod/mini";
import type { Pass } from "../tasks/pass.js";
import { isSameCase } from "../tasks/stored.js";
import type { OutputFolder } from "./output/folder.js";
import { numberOrNull, readStored, refusalOf, storedWork } from "./stored-file.js";

export const CHECKPOINT = "checkpoint.json";
const FORMAT_VERSION = 1;

const numbers = z.array(numberOrNull(Number.NaN));

const pass = z.object({
  grid: z.array(z.number()),
  // The factor on the tolerances.
  looseness: z.number(),
  isPerturbed: z.optional(z.boolean()),
  negligible: z.optional(z.number()),
  status: z.enum([
    "running",
    "reached",
    "stopped",
    "step-too-small",
    "not-finite",
    "too-many-steps",
    "too-many-events",
  ]),
  message: z.optional(z.string()),
  time: z.number(),
  state: numbers,
  outputs: numbers,
  rows: z.array(numbers),
  slopes: numbers,
  events: z.array(z.object({ name: z.string(), time: z.number(), outputs: numbers })),
  switches: z.array(z.object({ time: z.number(), to: z.enum(["explicit", "implicit", "extrapolation"]) })),
  frames: z.array(z.object({ time: z.number(), state: numbers })),
  roughness: numbers,
  concern: z.optional(z.string()),
  sizes: z.optional(numbers),
  roundOff: z.optional(numbers),
  warnings: z.optional(z.array(z.string())),
  work: storedWork,
});

const checkpoint = z.object({ formatVersion: z.literal(FORMAT_VERSION), case: z.unknown(), passes: z.array(pass) });

/** `input` is the case as the user gave it. */
export function writeCheckpoint(folder: OutputFolder, input: unknown, passes: readonly Pass[]): void {
  const stored = passes.map(({ toleranceFactor, ...rest }) => ({ ...rest, looseness: toleranceFactor }));
  folder.writeText(CHECKPOINT, JSON.stringify({ formatVersion: FORMAT_VERSION, case: input, passes: stored }));
}

/** The passes of an unfinished run in this folder, if there is one. It must be a run of the same case. */
export function readCheckpoint(folder: OutputFolder, input: unknown): Pass[] | undefined {
  const path = join(folder.path, CHECKPOINT);
  const stored = readStored(path, checkpoint, FORMAT_VERSION);
  if (stored && !isSameCase(stored.case, input)) throw refusalOf(path, "holds an unfinished run of a different case");
  return stored?.passes.map(({ looseness, ...rest }) => ({ ...rest, toleranceFactor: looseness }));
}
