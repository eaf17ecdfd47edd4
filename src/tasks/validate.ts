import { valueAt } from "../cases/keys.js";
import { checkCase } from "../flows/registry.js";
import { InputError } from "../model/input-error.js";
import { changedCase } from "./differentiable-case.js";
import { type PartialResult, resultNamed } from "./result.js";
import { solveChecked } from "./solve.js";

interface Reference {
  readonly source: string;
  readonly values: Readonly<Record<string, { readonly value: number; readonly within: number }>>;
}

/** One result beside its reference value. */
export interface ReferenceComparison {
  readonly result: string;
  readonly reference: number;
  /** Null if the solve did not give it. */
  readonly value: number | null;
  readonly difference: number | null;
  readonly within: number;
  readonly isMet: boolean;
}

export interface Validation {
  readonly source: string;
  readonly comparisons: readonly ReferenceComparison[];
  readonly result: PartialResult;
  readonly isMet: boolean;
}

/** A smooth steady case that sets no accuracy of its own is solved to its reference's digits. */
export function validate(input: unknown): Validation {
  const checked = checkCase(input);
  const { flow, spec } = checked;
  const reference = valueAt(spec, "reference") as Reference | undefined;
  if (!reference) throw new InputError("is missing. Give the source, and the values to compare with.", "reference");
  const wanted = Object.entries(reference.values);
  const steady = flow.marched?.(spec) || flow.inTime?.(spec) ? undefined : flow.steady?.(spec);
  const finest = Math.min(1e-6, ...wanted.map(([, { value, within }]) => within / Math.abs(5 * value)));
  const isFree = steady && !steady.rough && !steady.tolerance && !steady.grid;
  const { result } = solveChecked(isFree ? changedCase(checked, { tolerance: Math.max(finest, 1e-12) }) : checked);
  const comparisons = wanted.map(([name, { value: expected, within }]) => {
    const value = resultNamed(result, name);
    const found = Number.isNaN(value) ? { value: null, difference: null } : { value, difference: value - expected };
    return { result: name, reference: expected, ...found, within, isMet: Math.abs(value - expected) <= within };
  });
  const isMet = result.status === "converged" && comparisons.every((comparison) => comparison.isMet);
  return { source: reference.source, comparisons, result, isMet };
}
