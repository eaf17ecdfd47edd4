// The pieces that case schemas are made of. Each carries the message for a value that does not fit.
import * as z from "zod/mini";
import { InputError, suggest } from "../model/input-error.js";

type Issue = { readonly input?: unknown };

function show(value: unknown): string {
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (typeof value === "string") return `the text ${JSON.stringify(value.slice(0, 40))}`;
  if (value === null) return "nothing";
  return typeof value === "object" ? "a group of keys" : String(value);
}

/** The message for a value that is missing or is not what `expected` describes. */
export function expecting(expected: string): { error: (issue: Issue) => string } {
  return {
    error: ({ input }) =>
      input === undefined ? `is missing. Give ${expected}.` : `got ${show(input)}. Give ${expected}.`,
  };
}

function notAmong(value: unknown, options: readonly string[]): string {
  return `${value === undefined ? "is missing" : `got ${show(value)}`}. ${suggest(typeof value === "string" ? value : "", options)}`;
}

/** A remedy for a number that was read as text. */
function numberHint(input: unknown): string {
  if (typeof input !== "string") return "";
  if (/^[+-]?\d+,\d+$/.test(input)) return " Write it with a decimal point, and no commas.";
  return input.trim() !== "" && Number.isFinite(Number(input)) ? " Write it without quotes." : "";
}

/** A finite number within limits. `expected` describes it, as in "a Mach number above 1". */
export function number(
  expected: string,
  limits: { above?: number; from?: number; to?: number } = {},
): z.ZodMiniNumber<number> {
  const message = expecting(expected);
  const { above, from, to } = limits;
  return z
    .number({ error: (issue: Issue) => message.error(issue) + numberHint(issue.input) })
    .check(
      ...(above === undefined ? [] : [z.gt(above, message)]),
      ...(from === undefined ? [] : [z.gte(from, message)]),
      ...(to === undefined ? [] : [z.lte(to, message)]),
    );
}

export function count(expected: string, from: number, to: number): z.ZodMiniNumber<number> {
  const message = expecting(`${expected}, a whole number from ${from} to ${to}`);
  return z.int(message).check(z.gte(from, message), z.lte(to, message));
}

export function choice<const Options extends readonly string[]>(
  options: Options,
): z.ZodMiniEnum<{ [K in Options[number]]: K }> {
  return z.enum(options, { error: ({ input }) => notAmong(input, options) });
}

export const UNKNOWN_KEY = "unknown key.";

/** A group of keys, in which an unknown one is an error. */
export function group<Shape extends z.core.$ZodLooseShape>(shape: Shape): z.ZodMiniObject<Shape, z.core.$strict> {
  const keys = Object.keys(shape);
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === "unrecognized_keys"
        ? `${UNKNOWN_KEY} ${suggest(issue.keys[0], keys)}`
        : expecting(`a group with the keys ${keys.join(", ")}`).error(issue),
  });
}

/** The message for a group whose `tag` key names none of the known kinds. */
export function expectingKind(
  tag: string,
  kinds: readonly string[],
  example: string,
): { error: (issue: Issue) => string } {
  return {
    error({ input }) {
      if (typeof input !== "object" || input === null || Array.isArray(input)) {
        return expecting(`a group of keys, such as ${example}`).error({ input });
      }
      return notAmong((input as Record<string, unknown>)[tag], kinds);
    },
  };
}

function unknownKeysIn(issues: readonly z.core.$ZodIssue[]): number {
  return issues.flatMap((issue) => (issue.code === "unrecognized_keys" && issue.path.length === 0 ? issue.keys : []))
    .length;
}

/** The issue to report: a misspelt key, which also leaves one missing; in a union, that of the nearest form. */
function clearest(issues: readonly z.core.$ZodIssue[]): z.core.$ZodIssue {
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  if (issue.code !== "invalid_union") return issue;
  const meant = issue.errors
    .toSorted((a, b) => unknownKeysIn(a) - unknownKeysIn(b))
    .map(clearest)
    .find(({ code, path }) => path.length > 0 || !/^invalid_(type|value)/.test(code));
  return meant ? { ...meant, path: [...issue.path, ...meant.path] } : issue;
}

/** Checks a value and fills in its defaults. */
export function check<Schema extends z.ZodMiniType>(schema: Schema, value: unknown): z.output<Schema> {
  const parsed = z.safeParse(schema, value);
  if (parsed.success) return parsed.data;
  const issue = clearest(parsed.error.issues);
  const path = issue.code === "unrecognized_keys" ? [...issue.path, issue.keys[0]] : issue.path;
  throw new InputError(issue.message, path.map(String).join(".") || "case");
}

const CASE_FORMAT_VERSION = 1;

/** Keys that any case may have. */
export const commonKeys = {
  formatVersion: z.optional(
    z.literal(CASE_FORMAT_VERSION, expecting(`${CASE_FORMAT_VERSION}, or use a newer shockfit`)),
  ),
  title: z.optional(z.string(expecting("a line of text"))),
  reference: z.optional(
    group({
      source: z.string(expecting("a line of text that says where the values come from")),
      values: z.record(
        z.string(),
        group({ value: number("a number"), within: number("a positive absolute error", { above: 0 }) }),
        expecting("a group such as { drag: { value: 0.74, within: 0.01 } }"),
      ),
    }),
  ),
};

export const DEFAULT_TOLERANCE = 1e-6;

export const tolerance = z.optional(number("a relative error from 1e-13 to 0.1", { from: 1e-13, to: 0.1 }));

export const mach = number("a Mach number above 1 and at most 1000: only a supersonic stream has a shock", {
  above: 1,
  to: 1000,
});

export const lineGrid = z.optional(
  z.tuple(
    [count("the nodes in each domain", 6, 400)],
    expecting("the nodes in each domain, as a list of one, such as [24]"),
  ),
);

export const elementGrid = z.optional(count("the nodes along each side of an element", 3, 12));

export const length = number("a positive length, from 1e-12 to 1e12", { from: 1e-12, to: 1e12 });
