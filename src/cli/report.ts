import { version } from "../../package.json";
import type { Table } from "../io/output-folder.js";
import { formatSummary } from "../io/summary.js";
import type { Result } from "../tasks/result.js";
import type { Job } from "./case-argument.js";

/** The parts of a result that `--out` writes as CSV files of the same names. */
const TABLES = ["history", "spectrum", "modes"];

export function printJson(value: object): void {
  process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
}

/** Prints a result, writes its files, and sets the exit status from it. `details` are more lines for a person. */
export function report(
  { flow, spec, input, folder, isJson }: Job,
  result: Result,
  details: readonly string[] = [],
): void {
  const hasResults = Object.keys(result.results).length > 0;
  if (isJson) printJson(result);
  else (hasResults ? process.stdout : process.stderr).write(formatSummary(flow.describe(spec), result, details));
  process.exitCode = result.status === "converged" ? 0 : 1;
  const parts = Object.entries(result);
  for (const [name, table] of parts)
    if (TABLES.includes(name) && table) folder?.writeTable(`${name}.csv`, table as Table);
  folder?.writeJson("result.json", {
    ...Object.fromEntries(parts.filter(([name]) => !TABLES.includes(name))),
    version,
    case: input,
  });
}
