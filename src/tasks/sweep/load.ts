// The integral of a result over a flight, such as the heat load.
import type { Curve } from "../../cases/scene.js";
import type { SweepRow } from "./summary.js";

const timeOf = ({ inputs }: SweepRow): number => Number(inputs.time);

/** The trapezoid rule over rows that were solved: its sum over each step, and an error taken from their curvature. */
function trapezoids(solved: readonly SweepRow[], rate: string): { steps: number[]; error: number } {
  const [t, q] = [solved.map(timeOf), solved.map(({ results }) => Number(results[rate]))];
  const bend = (i: number): number =>
    i > 0 && i < t.length - 1
      ? (2 * ((q[i + 1] - q[i]) / (t[i + 1] - t[i]) - (q[i] - q[i - 1]) / (t[i] - t[i - 1]))) / (t[i + 1] - t[i - 1])
      : 0;
  const steps = [0];
  let error = 0;
  for (let i = 1; i < t.length; i++) {
    const step = t[i] - t[i - 1];
    const curvature =
      t.length > 2 ? Math.max(Math.abs(bend(i - 1)), Math.abs(bend(i))) : (6 * Math.abs(q[1] - q[0])) / step ** 2;
    steps.push((step * (q[i] + q[i - 1])) / 2);
    error += (curvature * step ** 3) / 12 + step * Math.max(solved[i].errors[rate], solved[i - 1].errors[rate]);
  }
  return { steps, error };
}

/**
 * Skipped rows part a flight into legs, as a coast above the atmosphere does, and nothing is counted between those.
 * The steps at the ends of each leg are left out, and count as error. `running` holds the times and the sums so far.
 */
export function integrateOverTime(
  all: readonly SweepRow[],
  rate: string,
): { value: number; error: number; running: Curve } {
  const rows = all.filter((row, i) => i === 0 || timeOf(row) !== timeOf(all[i - 1]));
  const legs: number[][] = [[]];
  for (const [i, { status, results }] of rows.entries()) {
    if (status === "skipped") legs.push([]);
    else if (typeof results[rate] === "number") legs[legs.length - 1].push(i);
  }
  const stepOut = (end: number, outwards: number): number => {
    const beyond = rows[end + outwards];
    return beyond ? Math.abs(Number(rows[end].results[rate]) * (timeOf(beyond) - timeOf(rows[end]))) : 0;
  };
  const [times, totals]: number[][] = [[], []];
  let [value, error] = [0, 0];
  for (const leg of legs.filter(({ length }) => length > 0)) {
    const solved = leg.map((i) => rows[i]);
    const rule = trapezoids(solved, rate);
    error += rule.error + stepOut(leg[0], -1) + stepOut(leg[leg.length - 1], 1);
    for (const [i, step] of rule.steps.entries()) {
      value += step;
      times.push(timeOf(solved[i]));
      totals.push(value);
    }
  }
  return { value, error, running: { x: times, y: totals } };
}
