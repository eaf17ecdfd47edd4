// What an unfinished `optimize` needs to carry on.
import { join } from "node:path";
import * as z from "zod/mini";
import { canonicalText } from "../cases/keys.js";
import type { SearchState } from "../tasks/optimize/search.js";
import { isSameCase } from "../tasks/stored.js";
import type { OutputFolder } from "./output/folder.js";
import { readStored, refusalOf } from "./stored-file.js";

export const SEARCH_CHECKPOINT = "search.json";
const FORMAT_VERSION = 1;

const numbers = z.array(z.number());
const design = z.object({ point: numbers, values: numbers, gradients: z.array(numbers) });

const checkpoint = z.object({
  format: z.literal("shockfit-search"),
  formatVersion: z.literal(FORMAT_VERSION),
  case: z.unknown(),
  goal: z.unknown(),
  state: z.object({
    accepted: z.array(design).check(z.minLength(1)),
    rescaledAt: z.optional(design),
    // The resolution of the search.
    fidelity: z.object({ grid: numbers, toleranceFactor: z.number(), isMarched: z.optional(z.boolean()) }),
    refinements: z.int(),
    memory: z.object({
      hessian: z.array(numbers),
      isHessianFresh: z.boolean(),
      penalty: z.number(),
      iterations: z.int(),
    }),
  }),
});

/** Which search is meant: the case as the user gave it, and the options that say what is sought and where. */
export interface SearchIdentity {
  readonly case: unknown;
  readonly goal: object;
}

export function writeSearchCheckpoint(
  folder: OutputFolder,
  search: SearchIdentity,
  { resolution, ...rest }: SearchState,
): void {
  const state = { ...rest, fidelity: resolution };
  const stored = { format: "shockfit-search", formatVersion: FORMAT_VERSION, ...search, state };
  folder.writeText(SEARCH_CHECKPOINT, JSON.stringify(stored));
}

/** The state of an unfinished search in this folder, if there is one. It must be the same search. */
export function readSearchCheckpoint(folder: OutputFolder, search: SearchIdentity): SearchState | undefined {
  const path = join(folder.path, SEARCH_CHECKPOINT);
  const stored = readStored(path, checkpoint, FORMAT_VERSION);
  if (stored && !(isSameCase(stored.case, search.case) && canonicalText(stored.goal) === canonicalText(search.goal)))
    throw refusalOf(path, "holds an unfinished search with another case, goal or bounds");
  return stored && { ...stored.state, resolution: stored.state.fidelity };
}
