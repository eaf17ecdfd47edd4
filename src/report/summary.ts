import { describeGrid } from "../accuracy/discretisation.js";
import { valueAt } from "../cases/keys.js";
import { type Misfit, showPoint } from "../cases/points.js";
import type { Result } from "../tasks/result.js";

/** The result of any command, each of which may have statuses of its own. */
export type AnyResult = Omit<Result, "status"> & { readonly status: string };

const CHECK_LABELS: Readonly<Record<string, string>> = {
  totalEnthalpy: "total enthalpy is uniform to",
  entropy: "entropy to",
  history: "the whole history agrees with a second pass to",
  taylorMaccoll: "density matches Taylor-Maccoll to",
  momentumBalance: "drag matches the momentum lost to",
  mass: "mass is kept to",
  momentum: "momentum to",
  energy: "energy to",
  elements: "the elements to",
  pitotPressure: "the nose has the exact pitot pressure to",
};

/** One significant digit, rounded up, since it is a bound. */
export function formatError(error: number): string {
  if (!(error > 0 && error < Infinity)) return String(error);
  const unit = 10 ** Math.floor(Math.log10(error));
  return (Math.ceil(error / unit - 1e-9) * unit).toExponential(0);
}

/** A value down to the digit at which its error lies. */
export function formatValue(value: number, error = 0): string {
  const digits = Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(Number(formatError(error)))) + 1;
  return value === 0 ? "0" : value.toPrecision(Math.max(1, Math.min(15, digits)));
}

/** Rows of text in aligned columns. */
export function formatTable(rows: readonly (readonly string[])[], indent = "  "): string[] {
  const widths =
    rows[0]?.map((_, column) => rows.reduce((widest, row) => Math.max(widest, row[column].length), 0)) ?? [];
  const padded = rows.map((row) => row.map((cell, column) => cell.padEnd(widths[column])));
  return padded.map((row) => indent + row.join("  ").trimEnd());
}

function describeWork({ status, work }: AnyResult): string {
  const grid = work.grid ? ` on ${describeGrid(work.grid, work.elements)} nodes` : "";
  const counts = `${work.steps} steps, ${work.factorisations} factorisations`;
  return `${status === "converged" ? "Converged" : "Stopped"}${grid} in ${work.seconds.toFixed(2)} s (${counts}).`;
}

/** At most this many events and switches are listed. */
const LISTED = 10;

function listed(heading: string, rows: string[][]): string[] {
  const rest = rows.length > LISTED ? [`  and ${rows.length - LISTED} more`] : [];
  return rows.length === 0 ? [] : [heading, ...formatTable(rows.slice(0, LISTED)), ...rest];
}

function describeEvents({ time, errors, events = [], switches = [] }: AnyResult): string[] {
  const at = (moment: number): string => `${time === undefined ? "z" : "t"} = ${Number(moment.toPrecision(10))}`;
  const isStopped = errors.time !== undefined && events.at(-1)?.time === time;
  const end = (moment: number): string =>
    isStopped ? `t = ${formatValue(moment, errors.time)} ± ${formatError(errors.time)}` : at(moment);
  const eventRows = events.map((event) => [at(event.time), event.name]);
  const switchRows = switches.map((change) => [at(change.time), `to ${change.to}`]);
  return [
    ...(time === undefined ? [] : [`These are the values at ${end(time)}.`]),
    ...listed("Events:", eventRows),
    ...listed("Changes of method:", switchRows),
  ];
}

/** Each result's name, value and error. */
function resultRows({ results, errors }: AnyResult): string[][] {
  const row = (name: string, value: unknown, error: unknown): string[] =>
    typeof value === "number"
      ? [name, formatValue(value, Number(error)), `± ${formatError(Number(error))}`]
      : [name, String(value ?? "none"), ""];
  return Object.entries<unknown>(results).flatMap(([name, value]) => {
    if (!Array.isArray(value)) return [row(name, value, errors[name])];
    if (value.length === 0) return [row(name, null, 0)];
    return value.flatMap(({ kind, ...entry }, k) =>
      Object.keys(entry)
        .filter((key) => typeof entry[key] === "number")
        .map((key) => row(`${name}.${k}.${key} (${kind})`, entry[key], valueAt(errors, `${name}.${k}.${key}`))),
    );
  });
}

/** Of more results than this, a person is shown only the first and the last, among which are the outputs. */
const MOST_RESULTS = 200;
const ENDS = 20;

/** The rows to show, and a note of any that are left out. */
export function shownRows(result: AnyResult): { rows: string[][]; note?: string } {
  const rows = resultRows(result);
  if (rows.length <= MOST_RESULTS) return { rows };
  return {
    rows: [...rows.slice(0, ENDS), ["…", "", ""], ...rows.slice(-ENDS)],
    note: `${rows.length - 2 * ENDS} more results are left out. --json prints them all, and --out writes them to result.json.`,
  };
}

function describeFit({ points, misfit, largestMisfit, joints }: Misfit): string {
  const places = joints.map((joint) => showPoint(joint, 4));
  const parts = joints.length === 0 ? "no joints" : `joints at ${places.join(", ")}`;
  return `The curve through ${points} points has ${parts}. It misses them by ${formatError(misfit)}, and at most ${formatError(largestMisfit)}.`;
}

/** The work that a result took, and the evidence for it. */
export function describeRun(result: AnyResult): string[] {
  const verified = Object.entries(result.checks).map(
    ([name, error]) => `${CHECK_LABELS[name] ?? name} ${formatError(error)}`,
  );
  return [
    ...(result.fit ? [describeFit(result.fit)] : []),
    describeWork(result),
    ...(verified.length > 0 ? [`Checks: ${verified.join("; ")}.`] : []),
  ];
}

/** A result for a person to read. A failure shows no numbers. */
export function formatSummary(heading: string, result: AnyResult, details: readonly string[] = []): string {
  const { status, message, results, warnings } = result;
  const isSweep = "rows" in result;
  if (Object.keys(results).length === 0 && !isSweep) {
    const note = `${status === "interrupted" ? "" : "FAILED. "}${message}`;
    return `${[heading, "", note, ...(status === "failed" ? [] : details)].join("\n")}\n`;
  }
  const { rows, note } = shownRows(result);
  const paragraphs = [
    [heading],
    status === "inaccurate" && !isSweep ? [`NOT CONVERGED. ${message}`] : [],
    [...formatTable(rows), ...(note ? [note] : [])],
    details,
    describeEvents(result),
    isSweep ? [`${message}`] : describeRun(result),
    warnings.map((warning) => `Warning: ${warning}`),
  ];
  return `${paragraphs
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join("\n"))
    .join("\n\n")}\n`;
}
