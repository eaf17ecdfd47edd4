import type { Flow } from "../../cases/flow.js";
import type { MarchProblem } from "../../cases/march.js";
import { acousticMedium } from "../../methods/fronts/acoustic.js";
import { LARGEST, sampleCase, unitsOf } from "../../methods/fronts/line-case.js";
import { lineMarch } from "../../methods/fronts/line-march.js";
import { quotient } from "../../model/arithmetic.js";
import type { Fields } from "../../model/field.js";
import { InputError } from "../../model/input-error.js";
import type { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import { tubeLaw } from "./law.js";
import { lineOf, schema, type TubeSpec } from "./schema.js";

/** Gas at zero pressure is given this one, in the march's units. It then needs no equations of its own. */
const COLD = 1e-26;

const variables = pointwise(
  "state of a tube",
  ["density", "velocity", "pressure", "gamma", "unitDensity", "unitSpeed"],
  {
    logP: `log(max(pressure/(unitDensity*unitSpeed^2), ${COLD}))`,
    u: "velocity/unitSpeed",
    entropy: "logP/gamma - log(density/unitDensity)",
  },
);

const quantities = pointwise("quantities of a tube", ["logP", "u", "entropy", "gamma", "unitDensity", "unitSpeed"], {
  density: "unitDensity*exp(logP/gamma - entropy)",
  velocity: "unitSpeed*u",
  pressure: `exp(logP) < ${1e4 * COLD} ? 0 : unitDensity*unitSpeed^2*exp(logP)`,
});

function marched(spec: TubeSpec): MarchProblem {
  const { line, gammas } = lineOf(spec);
  const samples = sampleCase(line);
  for (const { key, where, values } of samples) {
    const { density = 1, pressure = 0 } = values;
    if (!(density > 1 / LARGEST))
      throw new InputError(
        `is ${density}${where}. Give a positive density: a vacuum cannot be solved.`,
        `${key}.density`,
      );
    if (pressure < 0)
      throw new InputError(`is ${pressure}${where}. Give a pressure of zero or more.`, `${key}.pressure`);
  }
  const greatest = (value: (given: Record<string, number>) => number): number =>
    samples.reduce((most, { values }) => Math.max(most, value(values) || 0), 0);

  const speed = greatest(({ pressure = 0, density = 1, velocity, piston }) =>
    Math.max(Math.sqrt((1.4 * pressure) / density), Math.abs(velocity ?? piston)),
  );
  const [units, density] = [unitsOf(line, speed), greatest((given) => given.density)];
  const constantsOf = (model: Model, material: number): Fields<"gamma" | "unitDensity" | "unitSpeed"> => ({
    gamma: model.parameter(...gammas[material]),
    unitDensity: model.constant(density),
    unitSpeed: model.constant(units.speed),
  });
  return lineMarch({
    ...{ line, units, medium: acousticMedium(tubeLaw(gammas)) },
    convert(model, { piston, ...state }, material) {
      if (piston) return [quotient(model, piston, model.constant(units.speed))];
      const given = state as Fields<"density" | "velocity" | "pressure">;
      const { logP, u, entropy } = variables(model, { ...given, ...constantsOf(model, material) });
      return [logP, u, entropy];
    },
    labels: { density: "Density", velocity: "Velocity", pressure: "Pressure" },
    quantities: (model, { values: [logP, u, entropy], material }) =>
      quantities(model, { logP, u, entropy, ...constantsOf(model, material) }),
    velocity: "velocity",
    densityUnits: [density, density * units.speed, density * units.speed ** 2],
    // Gas at rest has no momentum, so that is judged against what its energy could give it.
    budgetSizes: ([mass, , energy]) => [mass.size, Math.sqrt(2 * mass.size * energy.size), energy.size],
  });
}

export const shockTube: Flow<typeof schema> = {
  schema,
  describe: ({ domain, time }) => `Shock tube from x = ${domain[0]} to ${domain[1]}, until t = ${time}`,
  marched,
};
