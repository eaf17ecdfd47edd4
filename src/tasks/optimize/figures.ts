import { withKeys } from "../../cases/keys.js";
import type { Figure } from "../../cases/scene.js";
import type { CheckedCase } from "../../flows/registry.js";
import { recordOf } from "../../model/records.js";
import { modeFigure } from "../figures.js";
import type { ReducedModel } from "../reduced-model.js";

type UnnamedFigure = Omit<Figure, "name" | "title">;

const MODES_SHOWN = 3;

function reductionFigures(model: ReducedModel): Figure[] {
  const { problem, discretisation, state, modes } = model.basis();
  const curves = Object.entries(model.eigenvalues).map(([label, values]) => ({
    ...{ label, x: values.map((_, k) => k + 1), y: values, style: "marked" as const },
  }));
  return [
    {
      name: "kl-eigenvalues",
      title: "Karhunen-Loève eigenvalues",
      x: { label: "Mode" },
      y: { label: "Eigenvalue", isLogarithmic: true },
      curves,
    },
    ...modes.slice(0, MODES_SHOWN).flatMap((mode, k) =>
      modeFigure(problem, discretisation, state, mode, {
        name: `kl-mode-${k + 1}`,
        title: `Karhunen-Loève mode ${k + 1}`,
      }),
    ),
  ];
}

function shapeFigures(before: UnnamedFigure, after: UnnamedFigure): Figure[] {
  if (JSON.stringify(before) === JSON.stringify(after)) return [];
  const curves = [
    { ...before.curves[0], label: "first", style: "dashed" as const },
    { ...after.curves[0], label: "best" },
  ];
  return [{ ...after, name: "shapes", title: "Shape before and after", curves }];
}

/** The shape before and after a search, its progress, and the model that it searched. */
export function searchFigures(
  { flow, spec }: CheckedCase,
  designs: Readonly<Record<string, readonly number[]>>,
  keys: readonly string[],
  objective: string,
  reduced: ReducedModel | undefined,
): Figure[] {
  const values = designs[objective];
  if (values.length === 0) return [];
  const [before, after] = [0, values.length - 1].map((row) => {
    const inputs = recordOf(keys, (key) => designs[key][row]);
    const design = withKeys(spec, inputs);
    return (flow.marched?.(design) ?? flow.steady?.(design))?.shape?.();
  });
  const curves = [{ x: [...values.keys()], y: values, style: "marked" as const }];
  return [
    ...(before && after ? shapeFigures(before, after) : []),
    { name: "search", title: "Progress of the search", x: { label: "Iteration" }, y: { label: objective }, curves },
    ...(reduced ? reductionFigures(reduced) : []),
  ];
}
