import { readdirSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { OutputFolder } from "../../io/output/folder.js";
import { JOURNAL, readJournal, sweepCsv } from "../../io/output/sweep-files.js";
import { reasonFor } from "../../io/text-file.js";
import { InputError } from "../../model/input-error.js";
import { helpExamples } from "../case-argument.js";
import { deliverSweep } from "./deliver.js";
import { quoted } from "./slurm.js";

function journalsIn(folder: string): string[] {
  try {
    const names = readdirSync(folder).filter((name) => JOURNAL.test(name));
    const ofShards = names.filter((name) => name.includes("-of-"));
    return (ofShards.length > 0 ? ofShards : names).map((name) => join(folder, name));
  } catch (error) {
    throw new InputError(`cannot read ${folder}: ${reasonFor(error)}. Give the --out folder of the shards.`);
  }
}

function merge(folders: readonly string[], { out = folders[0], json = false }: { out?: string; json?: boolean }): void {
  const journals = folders.flatMap(journalsIn).map((path) => ({ path, ...readJournal(path) }));
  const [first] = journals;
  if (!first)
    throw new InputError(
      `there are no shards in ${folders.join(", ")}. Run shockfit sweep with --shard and --out first.`,
    );
  const { signature, shard } = first.heading;
  const stranger = journals.find(
    ({ heading }) => heading.signature !== signature || heading.shard.count !== shard.count,
  );
  if (stranger)
    throw new InputError(`${stranger.path} and ${first.path} are of different sweeps. Move one of them away.`);

  const indices = Array.from({ length: shard.count }, (_, k) => k + 1);
  const parts = indices.map((index) =>
    journals
      .filter(({ heading }) => heading.shard.index === index)
      .sort((a, b) => b.rows.length - a.rows.length)
      .at(0),
  );
  const missing = indices.filter((_, k) => !parts[k]);
  const unfinished = indices.filter((_, k) => parts[k] && parts[k].rows.length < parts[k].heading.count);
  if (missing.length + unfinished.length > 0) {
    const lacks = Object.entries({ missing, unfinished }).flatMap(([state, list]) =>
      list.length > 0 ? [`${state}: ${list.join(", ")}`] : [],
    );
    const again = `sbatch --array=${[...missing, ...unfinished].sort((a, b) => a - b)} ${quoted(join(folders[0], "sweep.sbatch"))}`;
    throw new InputError(
      `not all ${shard.count} shards are there (${lacks.join("; ")}). Run each with --shard, or under Slurm: ${again}`,
    );
  }
  const rows = parts.flatMap((part) => part?.rows ?? []);
  const folder = new OutputFolder(out);
  folder.writeText("sweep.csv", sweepCsv(first.heading.columns, rows));
  deliverSweep({ ...first.heading, shard: { index: 1, count: 1 }, count: rows.length }, rows, 0, {
    folder,
    isJson: json,
  });
}

export function addMergeCommand(program: Command): void {
  program
    .command("merge")
    .description("join the shards of a sweep into one table and report")
    .argument("<folders...>", "where the shards were written")
    .option("--out <folder>", "where to write; by default the first folder")
    .option("--json", "print one JSON object and nothing else")
    .addHelpText("after", helpExamples(["merge machs", "merge part-1 part-2 --out machs"]))
    .action(merge);
}
