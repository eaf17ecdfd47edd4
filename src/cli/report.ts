import type { CheckedCase } from "../flows/registry.js";
import { formatSummary } from "../io/summary.js";
import type { Result } from "../tasks/result.js";
import type { CaseOptions } from "./case-argument.js";

export function printJson(value: object): void {
  process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
}

/** Prints a result, and sets the exit status from it. */
export function report({ flow, spec }: CheckedCase, result: Result, options: CaseOptions): void {
  if (options.json) printJson(result);
  else (result.status === "failed" ? process.stderr : process.stdout).write(formatSummary(flow.describe(spec), result));
  process.exitCode = result.status === "converged" ? 0 : 1;
}
