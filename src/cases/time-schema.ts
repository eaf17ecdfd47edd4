// Keys shared by the cases that run in time.

import * as z from "zod/mini";
import type { Discretisation } from "../accuracy/discretisation.js";
import { InputError } from "../model/input-error.js";
import { METHODS, TIGHTEST_RTOL } from "../solvers/integrate/options.js";
import type { SteadyProblem, TimeProblem } from "./flow.js";
import { choice, count, expecting, group, number } from "./schema.js";

const MOST_SAMPLES = 100001;
export const DEFAULT_SAMPLES = 201;
const FEWEST_STEPS = 64;

export const formula = z.union([z.string(), z.number()], expecting('a number or a formula, such as "0.1*sin(t)"'));

export function named<Value extends z.ZodMiniType>(
  value: Value,
  example: string,
): z.ZodMiniRecord<z.ZodMiniString<string>, Value> {
  return z.record(z.string(), value, expecting(`a group of names and values, such as ${example}`));
}

export const vocabularyKeys = {
  parameters: z.optional(named(number("a finite number"), "{ mu: 1000 }")),
  definitions: z.optional(named(formula, '{ r: "sqrt(x^2 + y^2)" }')),
};

export const rtol = number(`a relative error of at least ${TIGHTEST_RTOL}, the limit of float64, and at most 0.1`, {
  from: TIGHTEST_RTOL,
  to: 0.1,
});
export const atol = number("an absolute error, zero or more", { from: 0 });
const times = z.array(number("a time"), expecting("a list of times, such as [1, 1.05]"));

export const timeKey = z.optional(number("the time at which to end, zero or more", { from: 0 }));

export const steppingKeys = {
  method: z.optional(choice(METHODS)),
  rtol: z.optional(rtol),
  atol: z.optional(atol),
  maxStep: z.optional(number("a positive length of time", { above: 0 })),
  maxSteps: z.optional(count("the most steps to take", 1, 1e9)),
  breakTimes: z.optional(times),
  samples: z.optional(count("the number of evenly spaced rows in the history", 2, MOST_SAMPLES)),
  times: z.optional(times),
  frames: z.optional(count("the number of fields to write over the run", 2, 1000)),
  spectrum: z.optional(
    group({ of: z.string(expecting("the name of a result")), from: z.optional(number("the time at which to begin")) }),
  ),
};

export const span = z.optional(
  z.tuple([number("a time"), number("a time")], expecting("the first and last times, such as [0, 10]")),
);

const isComparison = (text: string): boolean =>
  /^[^?]*[<>][^?]*$/.test(text) && /[<>]/.test(text.replace(/\([^()]*\)/g, ""));

export const eventKeys = {
  name: z.optional(z.string(expecting("a line of text"))),
  when: formula.check(
    z.refine((text) => !isComparison(String(text)), {
      error: 'is a comparison. Give a formula that crosses zero, such as "y - 1" for y > 1, with a direction.',
    }),
  ),
  direction: z.optional(choice(["rising", "falling"])),
  stop: z.optional(z.boolean(expecting("true or false"))),
};

/** With longer steps, two passes could step over the same smooth pulse, and agree. */
export function longestStep([start, end]: readonly [number, number]): number | undefined {
  return Math.abs(end - start) / FEWEST_STEPS || undefined;
}

/** The times of the history's rows. */
export function historyTimes(
  [start, end]: readonly [number, number],
  spec: { samples?: number; times?: number[] },
): number[] {
  if (spec.times && spec.samples)
    throw new InputError("cannot be given together with samples. Keep one of them.", "times");
  const last = start === end ? 0 : (spec.samples ?? DEFAULT_SAMPLES) - 1;
  const inSpan = (time: number): number => Math.min(Math.max(time, Math.min(start, end)), Math.max(start, end));
  return (
    spec.times ??
    Array.from({ length: last + 1 }, (_, k) => (k === last ? end : inSpan(start + ((end - start) * k) / last)))
  );
}

/** A steady problem's own system run from t = 0 to the case's `time`, if it has one. */
export function runToTime<Spec extends z.output<z.ZodMiniObject<typeof steppingKeys>>, D extends Discretisation>(
  spec: Spec & { readonly time?: number },
  steadyOf: (spec: Spec) => SteadyProblem<D>,
  more: Pick<TimeProblem<D>, "start" | "concern">,
): TimeProblem<D> | undefined {
  if (spec.time === undefined) return refuseTimeKeys(spec, [], "time");
  const [steady, span] = [steadyOf(spec), [0, spec.time] as const];
  const times = historyTimes(span, spec);
  return { ...spec, ...more, steady, discretise: steady.discretise, span, times, startInputs: [], endInput: "time" };
}

/** Refuses keys that would be ignored because the case does not run in time. */
export function refuseTimeKeys(spec: object, more: readonly string[], switchKey: string): undefined {
  const key = [...Object.keys(steppingKeys), ...more].find(
    (name) => (spec as Record<string, unknown>)[name] !== undefined,
  );
  if (key) throw new InputError(`applies only to a run in time. Give \`${switchKey}\` too, or remove it.`, key);
}
