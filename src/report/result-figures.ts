// The figures that any result's own tables give.
import type { Figure } from "../cases/scene.js";
import type { AnyResult } from "./summary.js";

const MOST_HISTORIES = 12;
const MOST_POINTS = 4000;

/** The least and the greatest of each run of points, so that a long history keeps its envelope. */
function condensed(x: readonly number[], y: readonly number[]): { x: number[]; y: number[] } {
  const run = Math.ceil((2 * x.length) / MOST_POINTS);
  const kept = Array.from({ length: Math.ceil(x.length / run) }, (_, k) => {
    const indices = Array.from({ length: Math.min(run, x.length - k * run) }, (__, i) => k * run + i);
    const byValue = indices.toSorted((a, b) => y[a] - y[b]);
    return indices.filter((i) => i === byValue[0] || i === byValue.at(-1));
  }).flat();
  return { x: kept.map((i) => x[i]), y: kept.map((i) => y[i]) };
}

export function resultFigures({ history, spectrum }: AnyResult): Figure[] {
  const { t = [], ...columns } = history ?? {};
  const varying = Object.entries(columns).filter(([, values]) => values.some((value) => value !== values[0]));
  const histories = varying.slice(0, MOST_HISTORIES).map(([name, values]) => ({
    ...{ name: `history-${name}`, title: `History of ${name}`, x: { label: "t" }, y: { label: name } },
    curves: [condensed(t, values)],
  }));
  if (!spectrum) return histories;
  const axes = { x: { label: "Frequency" }, y: { label: "Power", isLogarithmic: true } };
  return [
    { name: "spectrum", title: "Power spectrum", ...axes, curves: [condensed(spectrum.frequency, spectrum.power)] },
    ...histories,
  ];
}
