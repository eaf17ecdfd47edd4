import type { Flow, SteadyProblem } from "../../cases/flow.js";
import { taylorMaccoll, widestCone } from "../../gas/taylor-maccoll.js";
import { maxNorm } from "../../linalg/vector.js";
import type { Layer } from "../../methods/shock-layer/discretisation.js";
import { normalShock } from "../../methods/shock-layer/gas.js";
import { layerInTime } from "../../methods/shock-layer/in-time.js";
import { layerPatch, layerScene, type WallSamples } from "../../methods/shock-layer/scene.js";
import { InputError } from "../../model/input-error.js";
import { atIncidence } from "./at-incidence.js";

import { coneOnGrids } from "./discretisation.js";
import { type ConeSpec, schema } from "./schema.js";

const RADIANS = Math.PI / 180;

/** The largest error of density, over ρ∞, against Taylor and Maccoll's solution. None if its shock is far from ours. */
function densityError(
  spec: ConeSpec,
  { built: { system, fields, nodes, fractionAt } }: Layer,
  state: Float64Array,
): { taylorMaccoll?: number } {
  const slope = spec.halfAngle * RADIANS;
  const shockAngle = system.outputs(0, state)[0] * RADIANS;
  const margin = 0.1 * Math.min(shockAngle - slope, shockAngle - Math.asin(1 / spec.mach));
  const exact = taylorMaccoll(spec.mach, spec.gas.gamma, slope, [shockAngle - margin, shockAngle + margin]);
  if (!exact) return {};
  const read = system.inspect(0, state);
  const [h, temperature] = [read(fields.h), read(fields.temperature)];
  const errors = read(fields.logP).map((logP, node) => {
    const ray = node % h.length;
    const fraction = fractionAt(nodes.along.nodes[ray], nodes.across.nodes[Math.floor(node / h.length)]);
    const fromTip =
      (spec.radius * (spec.tipFraction + (1 - spec.tipFraction) * nodes.along.nodes[ray])) / Math.sin(slope);
    return Math.exp(logP) / temperature[node] - exact.at(slope + Math.atan((fraction * h[ray]) / fromTip)).density;
  });
  return { taylorMaccoll: maxNorm(errors) };
}

function sampleCone({ radius, halfAngle, tipFraction }: ConeSpec, xi: Float64Array): WallSamples {
  const [sinSlope, cosSlope] = [Math.sin, Math.cos].map((part) => xi.map(() => part(halfAngle * RADIANS)));
  const r = xi.map((at) => radius * (tipFraction + (1 - tipFraction) * at));
  return {
    r,
    z: r.map((value) => value / Math.tan(halfAngle * RADIANS)),
    sinSlope,
    cosSlope,
    rXi: sinSlope,
    zXi: cosSlope,
  };
}

function steady(spec: ConeSpec): SteadyProblem<Layer> {
  if (spec.grid && spec.grid.length > 2)
    throw new InputError("needs two numbers: along the cone, and across the layer.", "grid");
  return {
    ...coneOnGrids({ ...spec, freeStream: undefined }),
    tolerance: spec.tolerance,
    grid: spec.grid,
    advice: "A very slender cone has a shock too weak to fit. Try a larger halfAngle or mach.",
    review(level) {
      if (level && level.discretisation.crossingMach(level.state, [1])[0] > 1) return;
      const widest = widestCone(spec.mach, spec.gas.gamma).halfAngle / RADIANS;
      if (spec.halfAngle <= widest) return;
      const remedy = `Give at most ${Math.floor(100 * widest) / 100}, or raise mach.`;
      throw new InputError(
        `at Mach ${spec.mach} the shock detaches from a cone of ${spec.halfAngle}°. ${remedy}`,
        "halfAngle",
      );
    },
    checks: (layer, state) => ({ totalEnthalpy: layer.enthalpyError(state), ...densityError(spec, layer, state) }),
    scene(layer, state, time) {
      const { speed, pitotPressure } = normalShock({ ...spec, gas: { ...spec.gas, constant: 1 } });
      return layerScene(
        layerPatch(layer, state, time, (xi) => sampleCone(spec, xi)),
        speed,
        pitotPressure,
      );
    },
    warnings: (layer, state) =>
      layer.crossingMach(state, [1])[0] > 1
        ? []
        : ["The flow along the cone is subsonic, so this holds only near the tip of a finite one."],
  };
}

const isRound = ({ incidence, aspect }: ConeSpec): boolean => incidence === 0 && aspect === undefined;

export const cone: Flow<typeof schema> = {
  schema,
  describe: ({ halfAngle, mach, gas, incidence, aspect }) =>
    `Cone of half-angle ${halfAngle}°${aspect ? ` and aspect ${aspect}` : ""} at Mach ${mach}${incidence ? ` and ${incidence}° incidence` : ""}, γ = ${gas.gamma}`,
  steady: (spec) => (isRound(spec) ? steady(spec) : atIncidence(spec)),
  inTime: (spec) =>
    layerInTime(isRound(spec) ? spec : { ...spec, time: undefined }, () => steady(spec), coneOnGrids(spec).discretise),
};
