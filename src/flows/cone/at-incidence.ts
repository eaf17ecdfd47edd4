// A cone at incidence, or of elliptic section.

import type { SteadyProblem } from "../../cases/flow.js";
import { inertStream } from "../../methods/marching/stream.js";
import { atAngle } from "../../methods/marching/wall.js";
import { declared } from "../../methods/parameters.js";
import { type ConicalSection, conicalOnGrids, planFor } from "../../methods/sections/conical.js";
import { crossflowWarnings, describeCrossflow, FASTEST_CROSSFLOW, VORTICAL } from "../../methods/sections/crossflow.js";
import { addResults, crossflowOf, sampleSection } from "../../methods/sections/readings.js";
import { sectionScene } from "../../methods/sections/scene.js";
import { InputError } from "../../model/input-error.js";
import { pointwise } from "../../model/pointwise.js";
import type { ConeSpec } from "./schema.js";

const base = pointwise("base of a cone", ["radius", "aspect"], { area: "pi*aspect*radius^2" });

export function atIncidence(spec: ConeSpec): SteadyProblem<ConicalSection> {
  const { mach, halfAngle, incidence, aspect = 1, gas } = spec;
  const unfit = (["time", "probes"] as const).find((key) => spec[key] !== undefined);
  if (unfit) throw new InputError("applies only to a round cone at zero incidence. Remove it.", unfit);
  const stream = inertStream({ mach, gas: { ...gas, constant: 1 } });
  const tip = { mach, incidence, aspect, slope: Math.tan((halfAngle * Math.PI) / 180), gamma: gas.gamma };
  const onGrids = conicalOnGrids(
    planFor(stream, tip),
    tip,
    { ...stream.parameters, halfAngle, incidence, aspect },
    (model) => ({ radiusZ: atAngle("halfAngle")(model), aspect: declared(model, "aspect") }),
    (model, section, station) => {
      addResults(model, section, base(model, station).area);
      return { normalForce: 0.01, pitchingMoment: 0.01, lift: 0.01 };
    },
  );
  return {
    ...{ ...onGrids, tolerance: spec.tolerance, grid: spec.grid },
    rough: onGrids.algebraicOrder ? VORTICAL : undefined,
    advice:
      "The flow must be supersonic along the axis all round, with no strong crossflow shock. Try a smaller incidence.",
    review(level) {
      if (!level || level.grid[0] < 8) return;
      const crossflow = crossflowOf(level.discretisation.built, level.discretisation.system.inspect(0, level.state));
      if (crossflow.mach > FASTEST_CROSSFLOW)
        throw new InputError(
          `is ${incidence}, at which ${describeCrossflow(crossflow)}. It is too strong to smear. Give less.`,
          "incidence",
        );
    },
    warnings: ({ built }, state) => crossflowWarnings(crossflowOf(built, built.system.inspect(0, state))),
    profile({ built }, state) {
      const degrees = Array.from({ length: 19 }, (_, k) => 10 * k);
      const angles = Float64Array.from(degrees, (angle) => (angle * Math.PI) / 180);
      const [wall, shock] = [0, 1].map((fraction) =>
        sampleSection(built, built.system.inspect(0, state), angles, [fraction]),
      );
      return {
        ...{ angle: degrees, pressure: [...wall.pressure], density: [...wall.density] },
        shockAngle: Array.from(shock.r, (slope) => (Math.atan(slope) * 180) / Math.PI),
      };
    },
    scene: ({ built }, state) => sectionScene(built, built.system.inspect(0, state), spec.radius / tip.slope),
  };
}
