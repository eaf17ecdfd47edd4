// Which sweep was last asked for in a folder. The shards of earlier ones may still lie there.
import { join } from "node:path";
import * as z from "zod/mini";
import { readStored } from "../stored-file.js";
import type { OutputFolder } from "./folder.js";

const REQUEST = ".shockfit-sweep.json";
const FORMAT_VERSION = 1;

const stored = z.object({
  formatVersion: z.literal(FORMAT_VERSION),
  signature: z.string(),
  shards: z.int().check(z.gte(1)),
});

export type SweepRequest = Omit<z.output<typeof stored>, "formatVersion">;

export const isSameRequest = (a: SweepRequest, b: SweepRequest): boolean =>
  a.signature === b.signature && a.shards === b.shards;

export function readRequest(folder: string): SweepRequest | undefined {
  return readStored(join(folder, REQUEST), stored, FORMAT_VERSION);
}

/** Returns whether the request is a new one. */
export function recordRequest(folder: OutputFolder, request: SweepRequest): boolean {
  const earlier = readRequest(folder.path);
  if (earlier && isSameRequest(earlier, request)) return false;
  folder.writeJson(REQUEST, { formatVersion: FORMAT_VERSION, ...request });
  return true;
}
