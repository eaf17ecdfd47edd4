import { availableParallelism } from "node:os";
import { type Command, InvalidArgumentError, Option } from "commander";
import { keysOf } from "../../cases/key-names.js";
import { commonKeys, UNKNOWN_KEY } from "../../cases/schema.js";
import { checkCase, flowOf } from "../../flows/registry.js";
import { type CaseFile, located } from "../../io/case-file.js";
import type { Decimal } from "../../io/tables/numbers.js";
import { planOfTable } from "../../io/tables/sweep-table.js";
import { InputError, suggest } from "../../model/input-error.js";
import { byName } from "../../model/kernel.js";
import { type Plan, planOfRanges, type Shard, shareOf } from "../../tasks/sweep/plan.js";
import { type RowResult, type RowTask, unsolved } from "../../tasks/sweep/row-solver.js";
import type { SweepRow } from "../../tasks/sweep/summary.js";
import { type CaseOptions, caseCommand, openCase, openFolder, wholeNumber } from "../case-argument.js";
import { Progress } from "../progress.js";
import { parseSteps } from "../ranges.js";
import { deliverSweep } from "./deliver.js";
import { Journals, tablesNamed } from "./journals.js";
import { refuseReplacedTask, writeJobArray } from "./slurm.js";
import { solveRows } from "./workers.js";

interface SweepFlags extends CaseOptions {
  readonly vary?: string[];
  readonly table?: string;
  readonly decimal?: Decimal;
  readonly jobs?: number;
  readonly shard?: Shard;
  readonly slurm?: number;
}

const MOST_SHARDS = 10000;

function parseShard(text: string): Shard {
  const [index, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).slice(1).map(Number);
  if (index >= 1 && index <= count && count <= MOST_SHARDS) return { index, count };
  throw new InvalidArgumentError(`Write I/N, with I from 1 to N and N at most ${MOST_SHARDS}, as in 2/8.`);
}

function planOf(file: CaseFile, { vary, table, decimal }: SweepFlags): { plan: Plan; notes: string[] } {
  const { flow } = flowOf(file.data);
  const fixed = ["problem", ...Object.keys(commonKeys)];
  const known = keysOf(flow.schema, file.data).filter((key) => !fixed.includes(key.split(".")[0]));
  if (table !== undefined) return planOfTable(table, known, flow.flight !== undefined, decimal);
  if (!vary) throw new InputError("give the cases of the sweep, with --vary mach=2..10:9 or --table cases.csv.");
  const plan = planOfRanges(vary.map(parseSteps));
  const unknown = plan.columns.find((key) => !known.includes(key));
  if (unknown) throw new InputError(`--vary: "${unknown}" is no key of this case. ${suggest(unknown, known)}`);
  return { plan, notes: [] };
}

function inputOf(file: CaseFile, { columns, keyCount, rows }: Plan, row: number): unknown {
  const given = columns
    .slice(0, keyCount)
    .map((key, k) => [key, rows[row][k]] as const)
    .filter(([, value]) => value !== null);
  const rivals = (flowOf(file.data).flow.rivalKeys ?? [])
    .filter((set) => given.some(([key]) => set.includes(key)))
    .flat();
  return file.with({ ...Object.fromEntries(rivals.map((key) => [key, null])), ...Object.fromEntries(given) });
}

/** Reports once, before anything is solved, a fault that lies in the case itself and not in a row. */
function refuseBadCase(file: CaseFile, plan: Plan): void {
  const count = plan.rows.length;
  const faults = [0, count >> 1, count - 1].map((row) => {
    try {
      checkCase(inputOf(file, plan, row));
      return undefined;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return plan.columns.includes(error.key ?? "") && !error.problem.startsWith(UNKNOWN_KEY) ? undefined : error;
    }
  });
  if (faults.every((fault) => fault && fault.key === faults[0]?.key)) throw faults[0];
}

/** The same sweep, for a script to run. */
function wordsOf(name: string, { vary = [], table, decimal, set = [], out }: SweepFlags): string[] {
  const single = Object.entries({ table, decimal, out }).filter(([, value]) => value !== undefined);
  const flags = [...vary.map((range) => ["vary", range]), ...set.map((setting) => ["set", setting]), ...single];
  return ["sweep", name, ...flags.map(([flag, value]) => `--${flag}=${value}`)];
}

async function sweep(name: string, flags: SweepFlags): Promise<void> {
  const start = performance.now();
  const { out, table, slurm, shard = { index: 1, count: 1 }, jobs = availableParallelism() } = flags;
  const file = openCase(name, flags);
  const { plan, notes } = located(file.locate, () => planOf(file, flags));
  located(file.locate, () => refuseBadCase(file, plan));
  if (out === undefined && (slurm || flags.shard))
    throw new InputError("shards need --out, a folder from which to merge them.");
  const inputs = [...(table ? [table] : []), ...tablesNamed(plan).map(file.pathTo)];
  const folder = openFolder(out, file, { inputs, isShared: slurm !== undefined || shard.count > 1 });
  const isJson = flags.json === true;
  const journals = new Journals(file, plan, notes);
  if (folder && slurm) {
    const request = { signature: journals.signature, shards: Math.min(slurm, plan.rows.length) };
    journals.recordAsLatest(folder, request.shards);
    return writeJobArray(folder, request, wordsOf(name, flags), { notes, isJson });
  }

  const { columns, keyCount, isTrajectory } = plan;
  const share = shareOf(plan.order, shard);
  if (folder) refuseReplacedTask(folder);
  const files = folder && journals.open(folder, shard);
  if (folder) journals.recordAsLatest(folder, shard.count);
  const rows: SweepRow[] = files?.rows ?? [];
  const done = new Set(rows.map(({ row }) => row - 1));
  if (done.size > 0) console.error(`Resuming, with ${done.size} of ${share.length} rows done.`);

  const taskFor = (row: number): RowTask | RowResult => {
    try {
      const [keys, values] = [columns.slice(0, keyCount), plan.rows[row].slice(0, keyCount)];
      return { input: inputOf(file, plan, row), keys, values, isTrajectory };
    } catch (error) {
      if (error instanceof InputError) return unsolved("failed", error.message);
      throw error;
    }
  };
  const progress = new Progress();
  const onRow = (row: number, outcome: RowResult): void => {
    const finished = { row: row + 1, inputs: byName(columns, plan.rows[row]), ...outcome };
    if (files) files.add(finished);
    else rows.push(finished);
    progress.show(rows.length / share.length, `${rows.length} of ${share.length} cases`);
  };
  const pending = share.filter((row) => !done.has(row));
  try {
    await solveRows({ rows: pending, threads: jobs, signal: progress.signal, taskFor, onRow });
  } finally {
    progress.close();
  }
  files?.sort();
  deliverSweep(journals.headingOf(shard), rows, (performance.now() - start) / 1000, { folder, isJson });
}

export function addSweepCommand(program: Command): void {
  const examples = [
    "sweep paraboloid --vary mach=3..8:11 gas.gamma=1.2..1.4:3 --out machs",
    "sweep stagnation-line --table flight.csv --out heating",
    "sweep paraboloid --vary mach=3..8:2000 --slurm 8 --out machs",
  ];
  caseCommand(program, "sweep", "solve many cases, and make one table", examples)
    .option("--vary <key=low..high:count...>", "evenly spaced values of each key, in every combination")
    .addOption(new Option("--table <file>", "or a row for each case, under a header of keys").conflicts("vary"))
    .addOption(
      new Option("--decimal <mark>", "the table's decimal mark, if it is in doubt").choices(["point", "comma"]),
    )
    .option("--jobs <number>", "how many threads to use; by default one for each core", wholeNumber(1, 1024))
    .option("--shard <i/n>", "solve only part i of n, from 1", parseShard)
    .addOption(
      new Option("--slurm <shards>", "write a Slurm job array instead of solving")
        .argParser(wholeNumber(1, MOST_SHARDS))
        .conflicts("shard"),
    )
    .action(sweep);
}
