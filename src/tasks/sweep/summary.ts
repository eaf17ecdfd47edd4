import type { Flow } from "../../cases/flow.js";
import type { Curve, Figure } from "../../cases/scene.js";
import { addWork, noWork } from "../../solvers/work.js";
import { NOTHING } from "../figures.js";
import { RESULT_FORMAT_VERSION, type Result, type WithScene } from "../result.js";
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

const MOST_CURVES = 7;
const MOST_FIGURES = 8;

export function resultNames(rows: readonly SweepRow[]): string[] {
  return [...new Set(rows.flatMap(({ results }) => Object.keys(results)))];
}

/** Each result against the input that changes most often, with a curve for each setting of the others if they are few. */
function sweepFigures({ columns, keyCount, isTrajectory }: SweepLayout, rows: readonly SweepRow[]): Figure[] {
  const keys = columns.slice(0, keyCount);
  const variety = (key: string): number =>
    new Set(rows.map(({ inputs }) => inputs[key]).filter((value) => typeof value === "number")).size;
  const along = isTrajectory ? "time" : keys.toReversed().sort((a, b) => variety(b) - variety(a))[0];
  const labelOf = ({ inputs }: SweepRow): string =>
    keys
      .filter((key) => key !== along && !isTrajectory)
      .map((key) => `${key} = ${inputs[key]}`)
      .join(", ");
  const labels = [...new Set(rows.map(labelOf))];
  const shown = rows
    .filter((_, i) => i % Math.ceil(rows.length / 3000) === 0)
    .sort((a, b) => Number(a.inputs[along]) - Number(b.inputs[along]));
  const groups =
    labels.length > MOST_CURVES
      ? [{ label: "", members: shown }]
      : labels.map((label) => ({ label, members: shown.filter((row) => labelOf(row) === label) }));
  const varies = (name: string): boolean => {
    const having = rows.filter(({ results }) => typeof results[name] === "number");
    return having.some(
      ({ results, errors }) => Math.abs(Number(results[name]) - Number(having[0].results[name])) > errors[name],
    );
  };
  return resultNames(rows)
    .filter(varies)
    .slice(0, MOST_FIGURES)
    .map((name) => ({
      ...{ name: `sweep-${name}`, title: `${name} against ${along}`, x: { label: along }, y: { label: name } },
      curves: groups.map(({ label, members }) => ({
        label,
        x: members.map(({ inputs }) => Number(inputs[along] ?? Number.NaN)),
        y: members.map(({ results }) => Number(results[name] ?? Number.NaN)),
        style: labels.length > MOST_CURVES ? "dots" : members.length > 60 ? "solid" : "marked",
      })),
    }));
}

function loadFigure(name: string, running: Curve): Figure {
  return { name, title: `${name} so far`, x: { label: "time" }, y: { label: name }, curves: [running] };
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
