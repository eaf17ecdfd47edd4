import { type Discretisation, totalTail } from "../accuracy/discretisation.js";
import type { LevelSummary } from "../accuracy/grid-sequence.js";
import type { SteadyProblem } from "../cases/flow.js";
import type { Figure, Scene } from "../cases/scene.js";
import { addScaled, maxNorm } from "../linalg/vector.js";
import { isResult } from "./result.js";

export const NOTHING: Scene = { tables: {}, patches: [], figures: [] };

export function withFigures(makeScene: (() => Scene) | undefined, more: () => readonly Figure[]): () => Scene {
  return () => {
    const shown = makeScene?.() ?? NOTHING;
    return { ...shown, figures: [...more(), ...shown.figures] };
  };
}

/** A result as the library returns it, which keeps no solver alive. */
export function withoutScene<Answer extends object>(answer: Answer): Answer {
  const { makeScene: _, ...rest } = answer as Answer & { makeScene?: unknown };
  return rest as Answer;
}

/** How the results approached those of the finest grid. */
export function convergenceFigure(
  levels: readonly LevelSummary[],
  { system, derivedOutputs = [] }: Discretisation,
  error: number,
): Figure {
  const grids = levels.toSorted((a, b) => a.unknowns - b.unknowns);
  const [coarser, finest] = [grids.slice(0, -1), grids[grids.length - 1]];
  const shown = system.outputNames
    .filter((name) => isResult(system, name) && !derivedOutputs.includes(name))
    .slice(0, 4);
  const differences = shown.map((label) => {
    const k = system.outputNames.indexOf(label);
    const y = coarser.map(({ outputs }) =>
      Math.max(1e-16, Math.abs(outputs[k] - finest.outputs[k]) / finest.magnitudes[k]),
    );
    return { label, x: coarser.map(({ unknowns }) => unknowns), y, style: "marked" as const };
  });
  return {
    name: "convergence",
    title: "Convergence",
    x: { label: "Unknowns" },
    y: { label: "Relative difference from the finest grid", isLogarithmic: true },
    curves: [
      ...differences,
      {
        label: "spectral tail",
        x: grids.map(({ unknowns }) => unknowns),
        y: grids.map(totalTail),
        style: "dashed",
      },
      { label: "estimated error", x: [system.size], y: [error], style: "dots" },
    ],
  };
}

/** The change of pressure, or else of the first variable, that a small change of the state makes, scaled to a peak of 1. */
export function modeFigure(
  problem: SteadyProblem,
  discretisation: Discretisation,
  state: Float64Array,
  mode: ArrayLike<number>,
  { name, title }: Pick<Figure, "name" | "title">,
): Figure[] {
  const moved = state.slice();
  addScaled(moved, 1e-7 / maxNorm(discretisation.system.scale.map((scale, i) => mode[i] / scale)), mode);
  const [before, after] = [state, moved].map((at) => problem.scene?.(discretisation, at, 0));
  const shown = Object.keys(before?.patches[0]?.values ?? {});
  const quantity = shown.includes("pressure") ? "pressure" : shown[0];
  const original = before?.figures.find((figure) => figure.name === quantity);
  if (!before || !after || !original) return [];
  const changes = before.patches.map(({ values }, k) =>
    after.patches[k].values[quantity].map((value, i) => value - values[quantity][i]),
  );
  const peak = maxNorm(changes.map(maxNorm)) || 1;
  const patches = before.patches.map((patch, k) => ({
    ...patch,
    values: { change: changes[k].map((value) => value / peak) },
  }));
  const label = `δ${quantity === "pressure" ? "p" : quantity}, scaled`;
  if (original.shading)
    return [{ ...original, name, title, shading: { patches, of: "change", label, isSigned: true } }];
  return [
    { ...original, name, title, y: { label }, curves: patches.map(({ x, values }) => ({ x, y: values.change })) },
  ];
}
