import * as z from "zod/mini";
import { type Discretisation, magnitudesOf } from "../accuracy/discretisation.js";
import type { SteadyProblem } from "../cases/flow.js";
import { canonicalText, withKeys } from "../cases/keys.js";
import { type CheckedCase, checkCase, steadyOf } from "../flows/registry.js";
import { addScaled, maxNorm } from "../linalg/vector.js";
import { SolveFailure } from "../model/failure.js";
import { InputError, suggest } from "../model/input-error.js";
import { recordOf } from "../model/records.js";
import { TapeSystem } from "../model/tape-system.js";
import { type ReducedState, ReducedSystem } from "../solvers/reduce/reduced-system.js";
import { vocabularyOf } from "./differentiable-case.js";
import { Box, type Ranges } from "./ranges.js";
import { resultsOf } from "./result.js";
import { parseStored } from "./stored.js";

export const KL_FORMAT_VERSION = 1;

const numbers = z.array(z.number());

const stored = z.object({
  format: z.literal("shockfit-kl"),
  formatVersion: z.literal(KL_FORMAT_VERSION),
  case: z.unknown(),
  vary: z.record(z.string(), z.tuple([z.number(), z.number()])),
  grid: numbers,
  /** In the units of the state. */
  modes: z.array(numbers),
  /** The equations at which the residual is taken. */
  sample: numbers,
  snapshots: z.array(z.object({ point: numbers, coefficients: numbers })),
  eigenvalues: z.record(z.string(), numbers),
  accuracy: z.object({ snapshots: z.number(), results: z.number(), state: z.number(), residual: z.number() }),
});

export type StoredReducedModel = z.output<typeof stored>;

/** A reduced model's answer for one value of each input. */
export interface ReducedResult {
  readonly results: Readonly<Record<string, number>>;
  /** Estimated absolute errors: that of the snapshots, plus the model's own. */
  readonly errors: Readonly<Record<string, number>>;
  readonly warnings: readonly string[];
  /** The derivatives of the results, as `[result][key]`, by autodiff through the least-squares problem. */
  gradients(): Record<string, Record<string, number>>;
}

export function tapeOf({ system }: Discretisation): TapeSystem {
  if (system instanceof TapeSystem) return system;
  throw new InputError("a Karhunen-Loève model needs equations that are given as formulas.");
}

/** A Karhunen-Loève model of a steady case over a range of inputs. `JSON.stringify` saves it. */
export class ReducedModel {
  /** The range of each input. */
  readonly vary: Ranges;
  /** Of the kernel (1/K) Σ XₖXₖ: under `state` for the model's own modes, and for each field that the flow reports. */
  readonly eigenvalues: Readonly<Record<string, readonly number[]>>;
  /**
   * Relative errors. `snapshots` is that of their grid. The others are the largest found between snapshots, against
   * the full model on that grid: in the `results`, in the `state`, and the `residual` of the sampled equations.
   */
  readonly accuracy: Readonly<Record<"snapshots" | "results" | "state" | "residual", number>>;
  readonly modeCount: number;
  private readonly box: Box;
  private readonly problem: SteadyProblem;
  private readonly discretisation: Discretisation;
  private readonly reduced: ReducedSystem;

  /** @internal Use `reduce` or `loadReducedModel`. */
  constructor(private readonly data: StoredReducedModel) {
    const checked: CheckedCase = checkCase(data.case);
    this.box = new Box(checked, data.vary, vocabularyOf(checked).inputs);
    this.problem = steadyOf(checked);
    this.discretisation = this.problem.discretise(data.grid);
    const system = tapeOf(this.discretisation);
    const { modes, sample, snapshots } = data;
    const fits =
      modes.length > 0 && modes.every((mode) => mode.length === system.size) && sample.every((row) => row in modes[0]);
    if (!fits || snapshots.length === 0 || snapshots.some(({ coefficients }) => coefficients.length !== modes.length))
      throw damaged();
    const basis = { rows: modes.length, columns: system.size, data: Float64Array.from(modes.flat()) };
    this.reduced = new ReducedSystem(system, basis, sample);
    this.vary = data.vary;
    this.eigenvalues = data.eigenvalues;
    this.accuracy = data.accuracy;
    this.modeCount = modes.length;
  }

  /** Solves the model for a value of each input. Throws a SolveFailure if its least-squares problem does not converge. */
  evaluate(values: Readonly<Record<string, number>>): ReducedResult {
    const { keys } = this.box;
    const { system } = this.discretisation;
    const stray =
      Object.keys(values).find((key) => !keys.includes(key)) ?? keys.find((key) => !Number.isFinite(values[key]));
    if (stray)
      throw new InputError(
        keys.includes(stray) ? "needs a finite value." : `is not an input of this model. ${suggest(stray, keys)}`,
        stray,
      );
    const { outputs, residual, gradient } = this.solve(values);
    const { accuracy } = this;
    const magnitudes = magnitudesOf(this.discretisation, outputs);
    const outside = keys.filter((key) => values[key] < this.vary[key][0] || values[key] > this.vary[key][1]);
    // The error seen between snapshots is doubled, and grows with the residual where that is larger than it was there.
    const own =
      2 *
      Math.max(accuracy.results, outside.length > 0 ? accuracy.state : 0) *
      Math.max(1, residual / accuracy.residual || 1);
    return {
      results: resultsOf(system, (k) => outputs[k]),
      errors: resultsOf(system, (k) => (accuracy.snapshots + own) * magnitudes[k]),
      warnings: outside.map(
        (key) =>
          `${key} = ${values[key]} is outside the model's range, ${this.vary[key].join(" to ")}, so its errors are a guess.`,
      ),
      gradients() {
        const columns = keys.map((key) => gradient(Object.keys(system.parameters).indexOf(key)));
        return resultsOf(system, (k) => recordOf(keys, (_, j) => columns[j][k]));
      },
    };
  }

  toJSON(): object {
    return this.data;
  }

  /** @internal Whether this is a model of a case, over these keys. The accuracy that each asks for may differ. */
  describes({ spec }: CheckedCase, keys: readonly string[]): boolean {
    const ignored = recordOf([...keys, "tolerance", "grid", "title", "reference"], () => null);
    const [own, other] = [this.data.case, spec].map((data) => canonicalText(withKeys(data, ignored)));
    return own === other && this.box.keys.toSorted().join() === keys.toSorted().join();
  }

  /** @internal The modes, and the state in the middle of the range. */
  basis(): { problem: SteadyProblem; discretisation: Discretisation; state: Float64Array; modes: number[][] } {
    const { problem, discretisation, box, data } = this;
    const state = new Float64Array(discretisation.system.size);
    const { coefficients } = this.solve(box.valuesAt(box.keys.map(() => 0.5)));
    for (const [k, mode] of data.modes.entries()) addScaled(state, coefficients[k], mode);
    return { problem, discretisation, state, modes: data.modes };
  }

  /** @internal */
  solve(values: Readonly<Record<string, number>>): ReducedState {
    const point = this.box.pointOf(values);
    const distances = this.data.snapshots.map((snapshot) =>
      maxNorm(snapshot.point.map((value, j) => value - point[j])),
    );
    const { coefficients } = this.data.snapshots[distances.indexOf(Math.min(...distances))];
    const solution = this.reduced.solve(values, Float64Array.from(coefficients));
    if (solution) return solution;
    throw new SolveFailure(
      `The reduced model has no solution at ${JSON.stringify(values)}. Build it over a range that holds this point.`,
    );
  }
}

function damaged(problem = "is damaged"): InputError {
  return new InputError(`this Karhunen-Loève model ${problem}. Build it again.`);
}

/** A model from its saved JSON, as text or already parsed. */
export function loadReducedModel(saved: string | object): ReducedModel {
  const data = parseStored(saved, stored, KL_FORMAT_VERSION);
  if (typeof data === "string") throw damaged(data);
  return new ReducedModel(data);
}
