import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { OutputFolder } from "../../io/output/folder.js";
import { JOURNAL, type Journal, readJournal, sweepCsv } from "../../io/output/sweep-files.js";
import { isSameRequest, readRequest, type SweepRequest } from "../../io/output/sweep-request.js";
import { reasonFor } from "../../io/text-file.js";
import { InputError } from "../../model/input-error.js";
import { addCommand } from "../case-argument.js";
import { deliverSweep } from "./deliver.js";
import { quoted, SCRIPT } from "./slurm.js";

const requestOf = ({ heading }: Journal): SweepRequest => ({
  signature: heading.signature,
  shards: heading.shard.count,
});

function journalsIn(folder: string): Journal[] {
  let names: string[];
  try {
    names = readdirSync(folder);
  } catch (error) {
    throw new InputError(`cannot read ${folder}: ${reasonFor(error)}. Give the --out folder of the shards.`);
  }
  return names.filter((name) => JOURNAL.test(name)).map((name) => readJournal(join(folder, name)));
}

/** The sweep that was last asked for in a folder, and its journals. An older shockfit kept no record of which that was. */
function lastSweepIn(folder: string): { requests: SweepRequest[]; journals: Journal[] } {
  const all = journalsIn(folder);
  const [shards, whole] = [
    all.filter((each) => requestOf(each).shards > 1),
    all.find((each) => requestOf(each).shards === 1),
  ];
  const isLatest = ({ path }: Journal): boolean =>
    shards.every((shard) => statSync(shard.path).mtimeMs < statSync(path).mtimeMs);
  const request = readRequest(folder) ?? (whole && isLatest(whole) ? requestOf(whole) : undefined);
  if (!request) return { requests: shards.map(requestOf), journals: shards };
  const isWholeLast = whole !== undefined && isSameRequest(requestOf(whole), request);
  if (isWholeLast && shards.length > 0 && shards.every(({ heading }) => heading.signature !== request.signature))
    throw new InputError(
      `${folder} holds a later sweep than its shards, whose table would be lost. To merge them, copy the files sweep-*-of-*.jsonl to a new folder.`,
    );
  return { requests: [request], journals: all.filter((each) => isSameRequest(requestOf(each), request)) };
}

function merge(folders: readonly string[], { out = folders[0], json = false }: { out?: string; json?: boolean }): void {
  const found = folders.map(lastSweepIn);
  const [request, ...others] = found.flatMap(({ requests }) => requests);
  if (!request)
    throw new InputError(
      `there are no shards in ${folders.join(", ")}. Run shockfit sweep with --shard and --out first.`,
    );
  if (!others.every((other) => isSameRequest(other, request)))
    throw new InputError(`the shards in ${folders.join(", ")} are of different sweeps. Move those of one away.`);

  const journals = found.flatMap((each) => each.journals).sort((a, b) => a.rows.length - b.rows.length);
  const fullest = new Map(journals.map((journal) => [journal.heading.shard.index, journal]));
  const indices = Array.from({ length: request.shards }, (_, k) => k + 1);
  const parts = indices.flatMap((index) => fullest.get(index) ?? []);
  const missing = indices.filter((index) => !fullest.has(index));
  const unfinished = parts
    .filter(({ rows, heading }) => rows.length < heading.count)
    .map(({ heading }) => heading.shard.index);
  if (missing.length + unfinished.length > 0) {
    const lacks = Object.entries({ missing, unfinished }).flatMap(([state, list]) =>
      list.length > 0 ? [`${state}: ${list.join(", ")}`] : [],
    );
    const again = `sbatch --array=${[...missing, ...unfinished].sort((a, b) => a - b)} ${quoted(join(folders[0], SCRIPT))}`;
    throw new InputError(
      `not all ${request.shards} shards of the sweep that was last asked for are there (${lacks.join("; ")}). Run each with --shard, or under Slurm: ${again}`,
    );
  }
  const [{ heading }, rows] = [parts[0], parts.flatMap((part) => part.rows)];
  const folder = new OutputFolder(out);
  folder.writeText("sweep.csv", sweepCsv(heading.columns, rows));
  deliverSweep({ ...heading, shard: { index: 1, count: 1 }, count: rows.length }, rows, 0, { folder, isJson: json });
}

export function addMergeCommand(program: Command): void {
  const examples = ["merge machs", "merge part-1 part-2 --out machs"];
  addCommand(program, "merge", "join the shards of a sweep into one table and report", examples)
    .argument("<folders...>", "where the shards were written")
    .option("--out <folder>", "where to write; by default the first folder")
    .action(merge);
}
