import { sequenceFor } from "../accuracy/mesh-sequence.js";
import { valueAt } from "../cases/keys.js";
import type { Figure } from "../cases/scene.js";
import { DEFAULT_TOLERANCE } from "../cases/schema.js";
import { type Case, type CheckedCase, checkCase, steadyOf } from "../flows/registry.js";
import { attempt, SolveFailure } from "../model/failure.js";
import { InputError, warnOfUnknownKeys } from "../model/input-error.js";
import { byName } from "../model/kernel.js";
import type { System } from "../model/system.js";
import { addWork } from "../solvers/work.js";
import {
  changedCase,
  checkOutput,
  DifferentiableCase,
  expandInput,
  setUpOnce,
  vocabularyOf,
} from "./differentiable-case.js";
import { withFigures, withoutScene } from "./figures.js";
import { findKinks } from "./kinks.js";
import { type PartialResult, type Result, resultNamed, timedResult } from "./result.js";
import { marchOf, type Source, solveChecked } from "./solve.js";
import { wakingSlope } from "./waking-gradient.js";

/** What `gradient` differentiates, and by what. */
export interface GradientOptions {
  /** The name of a result; for a run in time also `time`, at which an event ended it. */
  readonly of: string;
  /** Dotted keys of the case. A group or list stands for all the numbers in it. */
  readonly wrt: readonly string[];
  /** Also take central differences, by solving the changed cases. */
  readonly check?: boolean;
}

/** A result, with the derivatives of one of its numbers. */
export interface GradientResult extends Result {
  /** How they are found. `finite-difference` if any part is differenced, as a cold start is. */
  readonly derivatives: System["derivatives"];
  /** By key. Angles are in degrees. Missing if the solve failed. */
  readonly gradients?: Readonly<Record<string, number>>;
  /** Their estimated absolute errors. */
  readonly gradientErrors?: Readonly<Record<string, number>>;
  /** Null where a neighbouring case could not be solved. */
  readonly differences?: Readonly<Record<string, number | null>>;
}

/** A derivative loses some of its value's digits, so it earns a warning only this far past the tolerance. */
const ALLOWANCE = 1000;

/** A fourth-order central difference, from whole solves of the changed case on the same grid. */
function difference(checked: CheckedCase, output: string, key: string, { resolution, level }: Source): number | null {
  const { grid } = resolution;
  const value = Number(valueAt(checked.spec, key) ?? 0);
  const step = 3e-4 * (Math.abs(value) || 1);
  const tight = checked.flow.marched?.(checked.spec)
    ? { tolerance: 1e-8 }
    : checked.flow.inTime?.(checked.spec)
      ? { rtol: 1e-12 }
      : {};
  const same = { tolerance: null, ...tight, ...(grid.length > 0 ? { grid } : {}) };
  try {
    const isAdapted = level !== undefined && steadyOf(checked).meshing !== undefined;
    const [a, b, c, d] = [-2, -1, 1, 2].map((steps) => {
      const change = { [key]: value + steps * step };
      if (!isAdapted) return resultNamed(solveChecked(changedCase(checked, { ...same, ...change })).result, output);
      // A mesh that adapts stays the same only from a warm start.
      const moved = attempt(() => sequenceFor(steadyOf(changedCase(checked, change))).solve(grid, level));
      if (moved instanceof SolveFailure) return Number.NaN;
      moved.factors.release();
      return moved.outputs[moved.discretisation.system.outputNames.indexOf(output)];
    });
    const slope = (a - 8 * b + 8 * c - d) / (12 * step);
    return Number.isNaN(slope) ? null : slope;
  } catch (error) {
    if (error instanceof InputError) return null;
    throw error;
  }
}

function gradientFigure(of: string, keys: readonly string[], slopes: readonly number[]): Figure {
  return {
    name: "gradients",
    title: `Derivatives of ${of}`,
    x: { label: `d(${of})/d(input)` },
    y: { label: "", names: keys },
    curves: [{ x: slopes, y: [...keys.keys()], style: "bars" }],
  };
}

export function gradientOfChecked(checked: CheckedCase, { of, wrt, check }: GradientOptions): GradientResult {
  return timedResult((): PartialResult & Omit<GradientResult, keyof Result> => {
    const ready = setUpOnce(checked);
    const run = marchOf(ready, true);
    const known = vocabularyOf(ready, run);
    checkOutput(of, known.outputs, "--of");
    const keys = [...new Set(wrt.flatMap((key) => expandInput(key, known.inputs, "--wrt")))];
    if (keys.length === 0) expandInput("", known.inputs, "--wrt");
    known.checkInputs?.(keys);
    const { result, sources } = solveChecked(ready, run);
    if (sources.length === 0) return { ...result, derivatives: known.derivatives };
    if (sources[0].level && typeof result.results?.[of] !== "number" && !of.includes("."))
      return {
        status: "failed",
        message: `This flow has no ${of}.`,
        derivatives: known.derivatives,
        work: result.work,
      };
    const model = new DifferentiableCase([of], keys);
    const both = attempt(() =>
      sources.map(({ resolution, level, march }) =>
        march
          ? model.ofMarch(march, sources[0].march?.lists)
          : level
            ? model.atRest(level)
            : model.at(checked, resolution),
      ),
    );
    const kinks =
      both instanceof SolveFailure || !known.mayHaveKinks
        ? undefined
        : findKinks(checked, keys, both[0], (moved) => model.at(moved, sources[0].resolution));
    addWork(model.work, result.work);
    const work = { ...result.work, ...model.work };
    if (both instanceof SolveFailure)
      return { status: "failed", message: both.message, derivatives: known.derivatives, work };
    const [{ values, leastErrors = [0] }] = both;
    const waking = sources[0].march?.wakingInputs?.() ?? [];
    const differenced = keys.map((key) =>
      waking.includes(key) ? wakingSlope(checked, of, key, values[0]) : undefined,
    );
    const derivatives = differenced.some(Boolean) ? "finite-difference" : both[0].derivatives;
    const [slopes, others] = both.map(({ gradients: [row] }) => row.map((slope, k) => differenced[k]?.slope ?? slope));
    const infinite = keys.find((_, k) => !Number.isFinite(slopes[k]));
    if (infinite)
      return {
        status: "failed",
        message: `${of} has no finite derivative by ${infinite} here. Move that input a little.`,
        derivatives,
        work,
      };

    // Each derivative is judged against the one that would change the output in proportion to its input.
    const sizes = keys.map((key, k) =>
      Math.max(Math.abs(slopes[k]), Math.abs(values[0] / (Number(valueAt(checked.spec, key)) || 1))),
    );
    const tolerance = Number(valueAt(checked.spec, "tolerance") ?? DEFAULT_TOLERANCE);
    // Two runs in time may agree by chance, so a derivative is not taken to have more digits than its value.
    const ownError = result.errors?.[of] ?? 0;
    const leastShare = result.time === undefined ? 0 : Math.min(tolerance, ownError / Math.abs(values[0]) || 0);
    const smooth = slopes.map(
      (slope, k) =>
        (differenced[k]?.error ?? 2 * Math.abs(slope - others[k])) +
        1e-11 * sizes[k] +
        (leastShare + leastErrors[0]) * Math.abs(slope),
    );
    const errors = smooth.map((error, k) => Math.max(error, 2 * (kinks?.bends[k] ?? 0)));
    const kinked = keys.filter((_, k) => errors[k] > 100 * smooth[k] && errors[k] > tolerance * Math.abs(slopes[k]));
    const rough = keys.filter(
      (key, k) =>
        errors[k] > Math.max(ALLOWANCE * tolerance, 30 * (known.noise ?? 0)) * sizes[k] && !kinked.includes(key),
    );
    const differences = check ? keys.map((key) => difference(checked, of, key, sources[0])) : [];
    const disputed = keys.filter(
      (_, k) => Math.abs((differences[k] ?? slopes[k]) - slopes[k]) > errors[k] + 1e-4 * sizes[k],
    );
    const doubts = [
      rough.length > 0 &&
        `The derivatives by ${rough.join(", ")} are much less accurate than ${of} itself: see their errors.`,
      kinked.length > 0 && `${of} has a kink here: its derivatives by ${kinked.join(", ")} differ on either side.`,
      (kinks?.jump ?? 0) > 10 * Math.max(ownError, tolerance * Math.abs(values[0])) &&
        `${of} jumps here, so it has no derivative. Move the inputs a little.`,
      kinks?.isOneSided &&
        "The case has no solution just to one side of these inputs, so the derivatives are one-sided.",
      disputed.length > 0 &&
        `The differences by ${disputed.join(", ")} disagree, so ${of} may have a kink or a jump here.`,
    ];
    return {
      ...result,
      warnings: [...(result.warnings ?? []), ...doubts.filter((doubt) => typeof doubt === "string")],
      work,
      makeScene: withFigures(result.makeScene, () => [gradientFigure(of, keys, slopes)]),
      derivatives,
      gradients: byName(keys, slopes),
      gradientErrors: byName(keys, errors),
      ...(check
        ? {
            differences: byName(keys, differences),
          }
        : {}),
    };
  });
}

/** Solves a case and differentiates one result, as `shockfit gradient` does. */
export function gradient(input: Case, options: GradientOptions): GradientResult {
  warnOfUnknownKeys("gradient", options, ["of", "wrt", "check"]);
  return withoutScene(gradientOfChecked(checkCase(input), options));
}
