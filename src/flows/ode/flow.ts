import * as z from "zod/mini";
import type { Flow } from "../../cases/flow.js";
import { expecting, group, number } from "../../cases/schema.js";
import { formula, named, refuseTimeKeys, vocabularyKeys } from "../../cases/time-schema.js";
import { equilibrium, odeInTime, odeKeys } from "../../methods/ode-case.js";

const schema = group({
  problem: z.literal("ode"),
  equations: named(formula, '{ x: v, v: "-x" }'),
  initial: named(number("a finite number"), "{ x: 1, v: 0 }"),
  span: z.optional(
    z.tuple([number("a time"), number("a time")], expecting("the first and last times, such as [0, 10]")),
  ),
  ...vocabularyKeys,
  ...odeKeys,
});

export const ode: Flow<typeof schema> = {
  schema,
  describe({ equations, span }) {
    const count = Object.keys(equations).length;
    return `${count} differential equation${count === 1 ? "" : "s"}${span ? `, from t = ${span[0]} to ${span[1]}` : ", at rest"}`;
  },
  steady: equilibrium,
  inTime: (spec) => (spec.span ? odeInTime(spec, spec.span) : refuseTimeKeys(spec, ["events", "maxEvents"], "span")),
};
