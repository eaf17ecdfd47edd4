import type { Level } from "../accuracy/grid-sequence.js";
import type { Curve, Figure } from "../cases/scene.js";
import { type Case, type CheckedCase, checkCase, steadyOf } from "../flows/registry.js";
import { distance } from "../linalg/eigenvalues.js";
import { attempt, SolveFailure } from "../model/failure.js";
import { InputError, warnOfUnknownKeys } from "../model/input-error.js";
import { type Mode, spectrum } from "../solvers/spectrum.js";
import { modeFigure, withFigures, withoutScene } from "./figures.js";
import { type Result, timedResult } from "./result.js";
import { solveSteadyCase } from "./steady-case.js";

/** A steady result, with its leading eigenvalues. */
export interface StabilityResult extends Result {
  /** Whether every small disturbance decays. Missing if there is no steady state. */
  readonly stable?: boolean;
  /** The least stable first. `error` counts its condition, and its distance from the nearest of a second solve. */
  readonly eigenvalues?: readonly { readonly real: number; readonly imaginary: number; readonly error: number }[];
  /** A table of their eigenvectors: the name of each component, then `real1`, `imaginary1` and so on. */
  readonly modes?: Readonly<Record<string, readonly (number | string)[]>>;
}

function eigenvalueFigure(modes: readonly Mode[], others: readonly Mode[]): Figure {
  const pairs = (label: string, list: readonly Mode[]): Curve => ({
    label,
    x: list.flatMap(({ real }) => [real, real]),
    y: list.flatMap(({ imaginary }) => [imaginary, -imaginary]),
    style: "dots",
  });
  const top = Math.max(...modes.map(({ imaginary }) => imaginary)) || 1;
  return {
    name: "eigenvalues",
    title: "Leading eigenvalues",
    x: { label: "Growth rate" },
    y: { label: "Angular frequency" },
    curves: [
      pairs("second solve", others.slice(0, modes.length)),
      pairs("answer", modes),
      { x: [0, 0], y: [-top, top], style: "thin" },
    ],
  };
}

export function stabilityOfChecked(checked: CheckedCase, count = 6): StabilityResult {
  return timedResult(() => {
    const problem = steadyOf(checked);
    if (problem.meshing)
      throw new InputError(
        `each node of this ${checked.problem} has a pseudo-time of its own, so its eigenvalues are not those of the flow. It can be run, swept, differentiated and optimised.`,
      );
    const { result, resolved } = solveSteadyCase(problem);
    if (!resolved) return result;
    const modesOf = ({ discretisation, state }: Level, wanted: number): Mode[] =>
      spectrum(discretisation.system, state, { count: wanted });
    const both = attempt(() => [modesOf(resolved.solution, count), modesOf(resolved.secondary, count + 4)]);
    if (both instanceof SolveFailure) return { status: "failed", message: both.message, work: result.work };
    const [modes, others] = both;
    const eigenvalues = modes.map(({ real, imaginary, error }) => {
      const shift = Math.min(...others.map((other) => distance(other, { real, imaginary })));
      return { real, imaginary, error: shift + error + 1e-13 * Math.hypot(real, imaginary) };
    });
    const [leading] = eigenvalues;
    const doubt =
      Math.abs(leading.real) > leading.error
        ? []
        : ["The leading eigenvalue's real part is zero within its error, so its sign decides nothing."];
    const { discretisation, state } = resolved.solution;
    const { system } = discretisation;
    const columns = modes.flatMap(({ shape }, k) =>
      Object.entries(shape).map(([part, vector]) => [`${part}${k + 1}`, [...vector]]),
    );
    return {
      ...result,
      results: { ...result.results, growthRate: leading.real },
      errors: { ...result.errors, growthRate: leading.error },
      warnings: [...(result.warnings ?? []), ...doubt],
      makeScene: withFigures(result.makeScene, () => [
        eigenvalueFigure(modes, others),
        ...modes
          .slice(0, 2)
          .flatMap(({ shape }, k) =>
            modeFigure(problem, discretisation, state, shape.real, { name: `mode-${k + 1}`, title: `Mode ${k + 1}` }),
          ),
      ]),
      stable: leading.real < -leading.error,
      eigenvalues,
      modes: {
        component: Array.from({ length: system.size }, (_, i) => system.nameOf(i)),
        ...Object.fromEntries(columns),
      },
    };
  });
}

/** Finds a case's steady state and its leading eigenvalues, as `shockfit stability` does. Any forcing is left out. */
export function stability(input: Case, options: { readonly count?: number } = {}): StabilityResult {
  warnOfUnknownKeys("stability", options, ["count"]);
  return withoutScene(stabilityOfChecked(checkCase(input), options.count));
}
