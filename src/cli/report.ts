import { version } from "../../package.json";
import type { Table } from "../io/output-folder.js";
import { type AnyResult, formatSummary } from "../io/summary.js";
import type { Job } from "./case-argument.js";

/** The parts of a result that `--out` writes as CSV files of the same names. */
const TABLES = ["history", "spectrum", "profile", "modes", "designs"];

export function printJson(value: object): void {
  process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
}

export function writeResult({ folder, input }: Job, result: AnyResult): void {
  const parts = Object.entries(result);
  for (const [name, table] of parts)
    if (TABLES.includes(name) && table) folder?.writeTable(`${name}.csv`, table as Table);
  folder?.writeJson("result.json", {
    ...Object.fromEntries(parts.filter(([name]) => !TABLES.includes(name))),
    version,
    case: input,
  });
}

/** Prints a result, writes its files, and sets the exit status from it. `details` are more lines for a person. */
export function report(job: Job, result: AnyResult, details: readonly string[] = []): void {
  const hasResults = Object.keys(result.results).length > 0;
  if (job.isJson) printJson(result);
  else
    (hasResults ? process.stdout : process.stderr).write(formatSummary(job.flow.describe(job.spec), result, details));
  process.exitCode = result.status === "converged" ? 0 : 1;
  writeResult(job, result);
}
