import { join } from "node:path";
import type { OutputFolder } from "../io/output/folder.js";
import { type Answer, writeAnswer } from "../io/output/write-answer.js";
import { type AnyResult, formatSummary } from "../report/summary.js";
import { withoutScene } from "../tasks/figures.js";
import type { WithScene } from "../tasks/result.js";
import type { Job } from "./case-argument.js";
import { print, printJson } from "./print.js";

/** An answer whose files could not all be written. */
export class WriteFailure extends Error {
  constructor(
    readonly result: AnyResult,
    cause: unknown,
  ) {
    super("The files were not written.", { cause });
  }
}

/** What to say of an interrupted task. */
export function howToResume(task: "run" | "search" | "sweep", folder: OutputFolder | undefined): string {
  return folder ? "Run the same command again to carry on." : `With --out, a ${task} can be carried on.`;
}

/** `details` are more lines for a person. */
export function answerOf({ input, spec, flow }: Job, result: AnyResult, details: readonly string[] = []): Answer {
  return { input, spec, heading: flow.describe(spec), result, details };
}

/** Prints an answer, writes its files, and sets the exit status from it. `others` names files already written. */
export function deliver(
  { folder, isJson }: { readonly folder?: OutputFolder; readonly isJson: boolean },
  answer: Answer,
  others?: readonly string[],
): void {
  const result = withoutScene(answer.result);
  const hasResults = Object.keys(result.results).length > 0 || "rows" in result;
  const summary = (): string => formatSummary(answer.heading, result, answer.details);
  if (!isJson && hasResults) print(summary());
  else if (!isJson) console.error(summary().trimEnd());
  try {
    if (folder) writeAnswer(folder, { ...answer, result }, (answer.result as WithScene).makeScene, others);
  } catch (error) {
    throw new WriteFailure(result, error);
  }
  if (isJson) printJson(result);
  else if (folder) print(`\nWrote ${join(folder.path, "report.html")} and the files beside it.\n`);
  process.exitCode = result.status === "converged" ? 0 : 1;
}

export function report(job: Job, result: AnyResult, details?: readonly string[]): void {
  deliver(job, answerOf(job, result, details));
}
