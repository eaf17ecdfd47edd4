import { flowOf } from "../../flows/registry.js";
import type { OutputFolder } from "../../io/output/folder.js";
import type { SweepHeading } from "../../io/output/sweep-files.js";
import { formatTable, formatValue } from "../../report/summary.js";
import { leadingNames } from "../../tasks/sweep/result-names.js";
import { isRetryable } from "../../tasks/sweep/row-solver.js";
import { type SweepRow, summariseSweep } from "../../tasks/sweep/summary.js";
import { deliver, howToResume } from "../report.js";

/** Of a sweep that is written to files, only so many rows are printed. */
const PRINTED = 40;
const MOST_RESULTS = 6;

function describeRows(columns: readonly string[], rows: readonly SweepRow[], most: number): string[] {
  const names = leadingNames(rows).slice(0, MOST_RESULTS);
  const given = (value: unknown): string =>
    typeof value === "number" ? String(Number(value.toPrecision(7))) : String(value ?? "");
  const lines = rows
    .slice(0, most)
    .map(({ inputs, results, errors, status, message }) => [
      ...columns.map((column) => given(inputs[column])),
      ...names.map((name) =>
        typeof results[name] === "number"
          ? formatValue(results[name], errors[name])
          : results[name] === null
            ? "none"
            : given(results[name]),
      ),
      status === "converged" ? "" : `${status}: ${message}`,
    ]);
  return [
    ...formatTable([[...columns, ...names, ""], ...lines]),
    ...(rows.length > most ? [`  and ${rows.length - most} more, in the CSV file`] : []),
  ];
}

/** A shard's files are only its rows, since the shards share a folder. `merge` writes the rest. */
export function deliverSweep(
  heading: SweepHeading,
  rows: readonly SweepRow[],
  seconds: number,
  { folder, isJson }: { readonly folder?: OutputFolder; readonly isJson: boolean },
): void {
  const { shard, columns, keyCount, isTrajectory, notes } = heading;
  const { problem, flow } = flowOf(heading.case);
  const isPart = shard.count > 1;
  const summary = summariseSweep(heading, rows, isTrajectory && !isPart ? flow.flight : undefined, seconds);

  const retryable = rows.filter(isRetryable).length;
  const again = `${retryable} of the rows failed by a crash, or for want of memory or of a file. Run the sweep or their shards again to retry them.`;
  const result = {
    ...summary,
    message: summary.status === "interrupted" ? `${summary.message} ${howToResume("sweep", folder)}` : summary.message,
    warnings: [...notes, ...summary.warnings, ...(retryable > 0 ? [again] : [])],
  };
  const subject = isTrajectory ? "along a trajectory" : `over ${columns.slice(0, keyCount).join(", ")}`;
  const answer = {
    ...{ input: heading.case, result, details: describeRows(columns, result.rows, folder ? PRINTED : Infinity) },
    heading: `Sweep of ${problem} ${subject}${isPart ? `, shard ${shard.index} of ${shard.count}` : ""}`,
  };
  deliver({ folder: isPart ? undefined : folder, isJson }, answer, ["sweep.csv"]);
}
