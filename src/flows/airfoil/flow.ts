import type { Flow, SteadyProblem } from "../../cases/flow.js";
import { describeGas, perfectGamma } from "../../cases/gas.js";
import { type AirfoilSection, sectionOf } from "../../geometry/airfoils/section.js";
import type { Transonic } from "../../methods/transonic/discretisation.js";
import { errorsAmong, transonicProblem } from "../../methods/transonic/problem.js";
import { TURN } from "./map.js";
import { airfoilRegion } from "./region.js";
import { airfoilScene } from "./scene.js";
import { type AirfoilCase, schema } from "./schema.js";

/** A fitted section's true error is seldom more than so many times its difference from the other fits. */
const FIT_MARGIN = 3;

const INVISCID =
  "The flow is inviscid: the drag is that of shocks alone, with no friction, and the section never stalls.";

function problemOf(spec: AirfoilCase, section: AirfoilSection): SteadyProblem<Transonic> {
  const { mach, incidence } = spec;
  const { rivals, fit, caveats = [], point } = section;
  const region = airfoilRegion(section, { mach, incidence, gamma: perfectGamma(spec.gas) });
  return {
    ...transonicProblem(
      region,
      spec,
      "The flow is singular at the tail, and at the foot of any shock",
      fit !== undefined,
    ),
    fit,
    caveats: [...caveats, INVISCID],
    errorsOfFit: rivals && errorsAmong(() => rivals().map((other) => problemOf(spec, other)), FIT_MARGIN),
    lacking: ({ mesh: { lines } }) => ({
      ...(lines.some(({ shock }) => shock.direction > 0) ? {} : { upperShock: null }),
      ...(lines.some(({ shock }) => shock.direction < 0) ? {} : { lowerShock: null }),
    }),
    scene: (discretisation, state) => airfoilScene(discretisation.fieldAt(state)),
    shape() {
      const points = Array.from({ length: 201 }, (_, k) => point((TURN * k) / 200));
      return {
        x: { label: "x" },
        y: { label: "y" },
        curves: [{ x: points.map(([x]) => x), y: points.map(([, y]) => y) }],
      };
    },
  };
}

export const airfoil: Flow<typeof schema> = {
  schema,
  describe: ({ body, mach, incidence, gas }) =>
    `${sectionOf(body).description.replace(/^./, (first) => first.toUpperCase())} at Mach ${mach} and ${incidence}°, inviscid, ${describeGas(gas)}`,
  steady: (spec) => problemOf(spec, sectionOf(spec.body)),
};
