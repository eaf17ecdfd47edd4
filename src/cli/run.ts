import type { Command } from "commander";
import type { TimeProblem } from "../cases/flow.js";
import type { MarchProblem } from "../cases/march.js";
import { steadyOf } from "../flows/registry.js";
import { CHECKPOINT, readCheckpoint, writeCheckpoint } from "../io/checkpoint.js";
import { MarchRun } from "../tasks/march-case.js";
import { type PartialResult, timedResult } from "../tasks/result.js";
import { solveSteadyCase } from "../tasks/steady-case.js";
import { TimeRun } from "../tasks/time-case.js";
import { type CaseOptions, caseCommand, type Job, withCase } from "./case-argument.js";
import { runLongTask } from "./progress.js";
import { howToResume, report } from "./report.js";

async function runInTime(problem: TimeProblem, { input, folder }: Job): Promise<PartialResult> {
  const saved = folder && readCheckpoint(folder, input);
  const run = new TimeRun(problem, saved);
  if (saved) console.error(`Resuming pass ${run.progress.pass} from t = ${run.progress.time}.`);
  const isFinished = await runLongTask({
    step: () => run.step(),
    progress: () => ({ ...run.progress, label: `pass ${run.progress.pass}, t = ${run.progress.time.toPrecision(4)}` }),
    save() {
      if (!folder) return;
      writeCheckpoint(folder, input, run.passes());
      folder.writeTable("history.csv", run.history() ?? { t: [] });
    },
  });
  const result = run.result();
  if (isFinished) return result;

  return { ...result, history: run.history(), message: `${result.message} ${howToResume("run", folder)}` };
}

async function march(problem: MarchProblem): Promise<PartialResult> {
  const run = new MarchRun(problem);
  await runLongTask({ step: () => run.step(), progress: () => run.progress, save() {} });
  return run.result();
}

export function addRunCommand(program: Command): void {
  const examples = [
    "run paraboloid --set mach=5 --set tolerance=1e-10",
    "run nose.yaml --json",
    "run cone-acoustic --out wave",
  ];
  caseCommand(program, "run", "solve a case: steady, unless it has time or span", examples).action(
    (name: string, options: CaseOptions) =>
      withCase(name, options, async (job) => {
        const start = performance.now();
        const marched = job.flow.marched?.(job.spec);
        const inTime = marched ? undefined : job.flow.inTime?.(job.spec);
        const untimed = marched
          ? await march(marched)
          : inTime
            ? await runInTime(inTime, job)
            : solveSteadyCase(steadyOf(job)).result;
        const result = timedResult(() => untimed, start);
        report(job, result);
        if (inTime && result.status !== "interrupted") job.folder?.remove(CHECKPOINT);
      }),
  );
}
