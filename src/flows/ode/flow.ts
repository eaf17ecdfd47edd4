import * as z from "zod/mini";
import type { Flow } from "../../cases/flow.js";
import { expecting, group, number } from "../../cases/schema.js";
import { formula, named, refuseTimeKeys, span, vocabularyKeys } from "../../cases/time-schema.js";
import { equilibrium, odeInTime, odeKeys } from "../../methods/ode-case.js";

const entry = number("a finite number");
const row = z.union(
  [entry, z.array(entry), z.record(z.string(), entry)],
  expecting("a row of numbers, or numbers by name"),
);
const mass = z.union(
  [z.array(row), z.record(z.string(), row)],
  expecting("rows of numbers such as [[1, 1], [0, 0]], or by name as in { x: { x: 2, y: 1 } }"),
);

const schema = group({
  problem: z.literal("ode"),
  equations: named(formula, '{ x: v, v: "-x" }'),
  constraints: z.optional(named(formula, '{ z: "x + y + z - 1" }')),
  mass: z.optional(mass),
  initial: named(number("a finite number"), "{ x: 1, v: 0 }"),
  span,
  ...vocabularyKeys,
  ...odeKeys,
});

export const ode: Flow<typeof schema> = {
  schema,
  describe({ equations, constraints = {}, span }) {
    const counted = (noun: string, { length }: string[]): string => `${length} ${noun}${length === 1 ? "" : "s"}`;
    const held = Object.keys(constraints).length > 0 ? ` and ${counted("constraint", Object.keys(constraints))}` : "";
    return `${counted("differential equation", Object.keys(equations))}${held}${span ? `, from t = ${span[0]} to ${span[1]}` : ", at rest"}`;
  },
  steady: equilibrium,
  inTime: (spec) => (spec.span ? odeInTime(spec, spec.span) : refuseTimeKeys(spec, ["events", "maxEvents"], "span")),
};
