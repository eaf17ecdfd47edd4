import type { Flow } from "../../cases/flow.js";
import { addWork, noWork } from "../../solvers/work.js";
import { NOTHING } from "../figures.js";
import { RESULT_FORMAT_VERSION, type Result, type WithScene } from "../result.js";
import { loadFigure, sweepFigures } from "./figures.js";
import { integrateOverTime } from "./load.js";
import type { Plan, Value } from "./plan.js";
import type { RowResult } from "./row-solver.js";

export interface SweepRow extends RowResult {
  /** From 1, in the order of the table or the ranges. */
  readonly row: number;
  readonly inputs: Readonly<Record<string, Value>>;
}

export interface SweepResult extends Result, WithScene {
  readonly rows: readonly SweepRow[];
}

/** What a sweep's summary needs of its plan. */
export interface SweepLayout extends Pick<Plan, "columns" | "keyCount" | "isTrajectory"> {
  /** How many rows there should be. */
  readonly count: number;
}

/** `flight` is given if the rows are a whole trajectory. */
export function summariseSweep(
  layout: SweepLayout,
  done: readonly SweepRow[],
  flight: Flow["flight"],
  seconds: number,
): SweepResult {
  const rows = done.toSorted((a, b) => a.row - b.row);
  const work = noWork();
  for (const row of rows) addWork(work, row.work);
  const counts = (["converged", "inaccurate", "failed", "skipped"] as const).map(
    (status) => [status, rows.filter((row) => row.status === status).length] as const,
  );
  const { converged, inaccurate, failed } = Object.fromEntries(counts);
  const isWhole = rows.length === layout.count;
  const verdict = inaccurate + failed === 0 ? "converged" : converged + inaccurate > 0 ? "inaccurate" : "failed";
  const status = isWhole ? verdict : "interrupted";
  const tally = counts.flatMap(([name, count]) => (count > 0 ? [`${count} ${name}`] : [])).join(", ");
  const load =
    flight && isWhole && converged + inaccurate > 0
      ? { ...flight, ...integrateOverTime(rows, flight.rate) }
      : undefined;
  const warned = rows.filter(({ warnings }) => warnings.length > 0);
  const warnings = [
    ...(warned.length > 0
      ? [`${warned.length} of the rows have warnings. That of row ${warned[0].row}: ${warned[0].warnings[0]}`]
      : []),
    ...(load && failed > 0 ? [`${load.total} passes over the rows that failed.`] : []),
    ...(load && rows.some(({ message }) => message === load.aboveAtmosphere)
      ? [`${load.total} leaves out the flight above the atmosphere's model.`]
      : []),
  ];
  return {
    ...{ formatVersion: RESULT_FORMAT_VERSION, status },
    message: `${isWhole ? "" : `Interrupted after ${rows.length} of `}${layout.count} case${layout.count === 1 ? "" : "s"}${tally ? `: ${tally}` : ""}.`,
    results: load ? { [load.total]: load.value } : {},
    errors: load ? { [load.total]: load.error } : {},
    ...{ checks: {}, warnings, work: { ...work, seconds }, rows },
    makeScene: () => ({
      ...NOTHING,
      figures: [...sweepFigures(layout, rows), ...(load ? [loadFigure(load.total, load.running)] : [])],
    }),
  };
}
