import type { RowResult } from "./row-solver.js";

type RowValues = Pick<RowResult, "results">;

export function resultNames(rows: readonly RowValues[]): string[] {
  return [...new Set(rows.flatMap(({ results }) => Object.keys(results)))];
}

/** In the order of the fullest row, for where only some are shown. A row lists last the results that it lacks. */
export function leadingNames(rows: readonly RowValues[]): string[] {
  const count = ({ results }: RowValues): number =>
    Object.values(results).filter((value) => typeof value === "number").length;
  const fullest = rows.reduce((best, row) => (count(row) > count(best) ? row : best), { results: {} });
  return resultNames([fullest, ...rows]);
}
