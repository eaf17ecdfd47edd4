// A mixture that reacts at fixed temperature and volume. It is a system of formulas, solved as any other is.
import * as z from "zod/mini";
import type { Flow } from "../../cases/flow.js";
import { kelvin } from "../../cases/gas.js";
import { amounts, amountsOf, mechanism, mechanismOf } from "../../cases/mechanism.js";
import { group, number } from "../../cases/schema.js";
import { productionFormulas } from "../../gas/mechanism.js";
import { equilibrium, type OdeSpec, odeInTime, odeKeys } from "../../methods/ode-case.js";

const schema = group({
  problem: z.literal("reactor"),
  mechanism,
  temperature: kelvin,
  initial: amounts,
  time: number("the time in seconds at which to end, above 0", { above: 0 }),
  ...odeKeys,
});

function equationsOf(spec: z.output<typeof schema>): OdeSpec {
  const chemistry = mechanismOf(spec.mechanism);
  const { production, definitions } = productionFormulas(chemistry, "mechanism");
  const initial = amountsOf(chemistry, spec.initial, "initial");
  return {
    ...spec,
    equations: production,
    definitions,
    initial,
    parameters: { temperature: spec.temperature },
    prefix: "",
  };
}

export const reactor: Flow<typeof schema> = {
  schema,
  describe: ({ mechanism: name, temperature, time }) =>
    `Reactor of ${typeof name === "string" ? name : Object.keys(name.species).join(", ")} at ${temperature} K, until t = ${time} s`,
  steady: (spec) => equilibrium(equationsOf(spec)),
  inTime: (spec) => ({ ...odeInTime(equationsOf(spec), [0, spec.time]), endInput: "time" }),
};
