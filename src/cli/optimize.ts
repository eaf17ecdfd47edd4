import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { writeResult } from "../io/output/write-answer.js";
import { readSearchCheckpoint, SEARCH_CHECKPOINT, writeSearchCheckpoint } from "../io/search-checkpoint.js";
import { readTextFile } from "../io/text-file.js";
import { InputError } from "../model/input-error.js";
import { formatTable } from "../report/summary.js";
import { changedCase } from "../tasks/differentiable-case.js";
import { Optimization, type OptimizeOptions, type OptimizeResult } from "../tasks/optimize/search.js";
import { loadReducedModel } from "../tasks/reduced-model.js";
import { type CaseOptions, caseCommand, collect, type Job, wholeNumber, withCase } from "./case-argument.js";
import { runLongTask } from "./progress.js";
import { parseRanges } from "./ranges.js";
import { answerOf, howToResume, report } from "./report.js";

interface OptimizeFlags extends CaseOptions, Pick<OptimizeOptions, "minimize" | "maximize"> {
  readonly vary: string[];
  readonly constraint?: string[];
  readonly model: string;
  readonly maxIterations: number;
}

const MOST_MODEL_BYTES = 2e8;
const MODEL_FILE = "kl-model.json";

function modelNamed(name: string): OptimizeOptions["model"] {
  if (name === "full" || name === "kl") return name;
  if (!existsSync(name))
    throw new InputError(`--model: "${name}" is no file. Give full, kl, or the kl-model.json of an earlier run.`);
  const text = readTextFile(name, MOST_MODEL_BYTES);
  try {
    return loadReducedModel(text);
  } catch (error) {
    // A key that is at fault is one of the model's own case, and must not be looked for in the user's.
    throw error instanceof InputError ? new InputError(`--model ${name}: ${error.message}`) : error;
  }
}

function describeDesign({ optimum, best, designs = {} }: OptimizeResult): string[] {
  const rows = Object.entries(optimum ?? best ?? {}).map(([key, value]) => [key, String(Number(value.toPrecision(7)))]);
  const iterations = (Object.values(designs)[0]?.length ?? 1) - 1;
  return rows.length > 0
    ? [`${optimum ? "Optimum" : "Best design so far"}, after ${iterations} iterations:`, ...formatTable(rows)]
    : [];
}

async function search(job: Job, flags: OptimizeFlags): Promise<void> {
  const start = performance.now();
  const { folder } = job;
  const { minimize, maximize, constraint: constraints, maxIterations } = flags;
  const sought = { minimize, maximize, vary: parseRanges(flags.vary), constraints };
  // The stored points follow the order of the keys.
  const goal = { ...sought, vary: Object.entries(sought.vary), isReduced: flags.model !== "full" };
  const saved = folder && readSearchCheckpoint(folder, { case: job.input, goal });
  const isBuilt = folder && saved && flags.model === "kl" && existsSync(join(folder.path, MODEL_FILE));
  const model = modelNamed(isBuilt ? join(folder.path, MODEL_FILE) : flags.model);
  const run = new Optimization(job, { ...sought, model, maxIterations }, saved);
  if (saved) console.error(`Resuming, after ${saved.accepted.length - 1} iterations.`);
  const saveState = (): void => {
    const state = run.state();
    if (folder && state) writeSearchCheckpoint(folder, { case: job.input, goal }, state);
  };
  if (run.reduced && model === "kl") {
    folder?.writeText(MODEL_FILE, JSON.stringify(run.reduced));
    saveState();
  }
  const isFinished = await runLongTask({
    step: () => run.step(),
    progress: () => ({
      fraction: run.progress.iterations / flags.maxIterations,
      label: `iteration ${run.progress.iterations}, ${flags.minimize ?? flags.maximize} ${run.progress.objective.toPrecision(8)}`,
    }),
    save() {
      saveState();
      if (folder) writeResult(folder, answerOf(job, run.result(start)));
    },
  });
  const found = run.result(start);

  const result = isFinished ? found : { ...found, message: `${found.message} ${howToResume("search", folder)}` };
  const design = changedCase(job, result.optimum ?? result.best ?? {});
  report({ ...job, ...design }, result, describeDesign(result));
  if (isFinished && run.state()) folder?.remove(SEARCH_CHECKPOINT);
}

export function addOptimizeCommand(program: Command): void {
  const examples = [
    "optimize paraboloid --minimize drag --vary body.exponent=0.3..0.5 --model kl",
    'optimize free-form-nose --minimize drag --vary body.weights=0..1.5 --constraint "smallestRadius >= 0.3" --set tolerance=1e-4',
  ];
  caseCommand(program, "optimize", "find the best design within bounds and constraints", examples)
    .option("--minimize <result>", "the result to make least")
    .option("--maximize <result>", "or greatest")
    .requiredOption(
      "--vary <key=low..high...>",
      "the keys to vary, with their bounds; a list or group stands for all its numbers",
    )
    .option("--constraint <relation>", 'such as "volume >= 2", with >=, <= or = (repeatable)', collect)
    .option("--model <model>", "full, kl, or the kl-model.json of an earlier run", "full")
    .option("--max-iterations <number>", "when to give up", wholeNumber(1, 1e5), 200)
    .action((name: string, flags: OptimizeFlags) => withCase(name, flags, (job) => search(job, flags), [flags.model]));
}
