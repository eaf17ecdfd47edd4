import { InputError } from "../../model/input-error.js";
import type { Flow, SteadyProblem } from "../flow.js";
import { describeGas } from "../gas.js";
import { type Layer, layerWarnings } from "../shock-layer/discretisation.js";
import { normalShock } from "../shock-layer/gas.js";
import { layerInTime } from "../shock-layer/in-time.js";
import { bluntBodyOnGrids } from "./discretisation.js";
import { refuseSubsonicEnd, subsonicEnd } from "./outflow.js";
import { type BluntBodySpec, schema } from "./schema.js";

/** Above this the nose of a power law is too nearly a point to resolve. */
const SHARPEST_EXPONENT = 0.7;

function refuseSharpNose({ body }: BluntBodySpec): void {
  if (!("exponent" in body) || body.exponent <= SHARPEST_EXPONENT) return;
  const cause =
    body.exponent >= 1
      ? "is pointed, so the shock attaches to it"
      : "is so sharp that the shock all but attaches to it";
  throw new InputError(
    `a nose with exponent ${body.exponent} ${cause}. A blunt body needs ${SHARPEST_EXPONENT} or less.`,
    "body.exponent",
  );
}

function steady(forced: BluntBodySpec): SteadyProblem<Layer> {
  const spec = { ...forced, freeStream: undefined };
  refuseSharpNose(spec);
  let isSurveyed = false;
  return {
    ...bluntBodyOnGrids(spec),
    tolerance: spec.tolerance,
    grid: spec.grid,
    advice:
      "The usual causes are a Mach number so near 1 that the flow stays subsonic past the end of the body, " +
      "and a nose so sharp or so flat that its shock attaches or its shoulder is a corner. Try a higher mach or a rounder body.",
    review(rung) {
      if (isSurveyed || (rung && rung.discretisation.crossingMach(rung.state, [1])[0] > 1)) return;
      isSurveyed = true;
      refuseSubsonicEnd(spec);
    },
    checks: (layer, state) => ({
      totalEnthalpy: layer.enthalpyError(state),
      pitotPressure: Math.abs(layer.system.outputs(0, state)[2] / normalShock(spec).pitotPressure - 1),
    }),
    warnings(layer, state) {
      const [leaving] = layer.crossingMach(state, [1]);
      if (leaving < 1) throw subsonicEnd(leaving, "Make the body longer, or raise mach.");
      return layerWarnings(spec, layer, state);
    },
  };
}

export const bluntBody: Flow<typeof schema> = {
  schema,
  describe({ body: { shape, ...sizes }, symmetry, mach, gas }) {
    const name = shape === "sphere" && symmetry === "planar" ? "cylinder" : `${symmetry} ${shape}`;
    const numbers = Object.entries(sizes)
      .filter(([key]) => key !== "rays")
      .map(
        ([key, value]) =>
          `${key} ${[value]
            .flat()
            .map((entry) => Number(Number(entry).toPrecision(7)))
            .join(" ")}`,
      );
    return `Blunt body at Mach ${mach}, ${describeGas(gas)}: ${name} (${numbers.join(", ")})`;
  },
  steady,
  inTime: (spec) =>
    layerInTime(
      spec,
      () => steady(spec),
      (grid) => bluntBodyOnGrids(spec).discretise(grid),
    ),
};
