import type { Flow, SteadyProblem } from "../../cases/flow.js";
import { taylorMaccoll, widestCone } from "../../gas/taylor-maccoll.js";
import { maxNorm } from "../../linalg/vector.js";
import type { Layer } from "../../methods/shock-layer/discretisation.js";
import { normalShock } from "../../methods/shock-layer/gas.js";
import { layerInTime } from "../../methods/shock-layer/in-time.js";
import { layerPatch, layerScene } from "../../methods/shock-layer/scene.js";
import { InputError } from "../../model/input-error.js";
import { atIncidence } from "./at-incidence.js";
import { coneOnGrids, sampleCone } from "./discretisation.js";
import { type ConeSpec, schema } from "./schema.js";

const RADIANS = Math.PI / 180;

/** The largest error of density, over ρ∞, against Taylor and Maccoll's solution. None if its shock is far from ours. */
function densityError(spec: ConeSpec, layer: Layer, state: Float64Array): { taylorMaccoll?: number } {
  const { system, fields, wall, nodes, fractionAt } = layer.built;
  const slope = spec.halfAngle * RADIANS;
  const shockAngle = layer.outputs(state).shockAngle * RADIANS;
  const margin = 0.1 * Math.min(shockAngle - slope, shockAngle - Math.asin(1 / spec.mach));
  const exact = taylorMaccoll(spec.mach, spec.gas.gamma, slope, [shockAngle - margin, shockAngle + margin]);
  if (!exact) return {};
  const read = system.inspect(0, state);
  const [r, h, temperature] = [wall.r, fields.h, fields.temperature].map(read);
  const errors = read(fields.logP).map((logP, node) => {
    const { ray, xi, eta } = nodes.placeOf(node);
    const angle = slope + Math.atan((fractionAt(xi, eta) * h[ray] * Math.sin(slope)) / r[ray]);
    return Math.exp(logP) / temperature[node] - exact.at(angle).density;
  });
  return { taylorMaccoll: maxNorm(errors) };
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
      if (level && level.discretisation.exitMach(level.state) > 1) return;
      const widest = widestCone(spec.mach, spec.gas.gamma).halfAngle / RADIANS;
      if (spec.halfAngle <= widest) return;
      const remedy = `Give at most ${Math.floor(100 * widest) / 100}, or raise mach.`;
      throw new InputError(
        `at Mach ${spec.mach} the shock detaches from a cone of ${spec.halfAngle}°. ${remedy}`,
        "halfAngle",
      );
    },
    checks: (layer, state) => ({ totalEnthalpy: layer.enthalpyError(state), ...densityError(spec, layer, state) }),
    scene: (layer, state, time) =>
      layerScene(
        layerPatch(layer, state, time, (xi) => sampleCone(spec, xi)),
        normalShock({ ...spec, gas: { ...spec.gas, constant: 1 } }),
      ),
    warnings: (layer, state) =>
      layer.exitMach(state) > 1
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
