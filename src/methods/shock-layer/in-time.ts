import type { SteadyProblem, TimeProblem } from "../../cases/flow.js";
import { historyTimes, refuseTimeKeys } from "../../cases/time-schema.js";
import { addFormulas, under } from "../../model/formulas.js";
import { Model } from "../../model/model.js";
import type { Layer } from "./discretisation.js";
import type { LayerSpec } from "./schema.js";

/** A state with its shock displaced and set moving. The flow keeps its values at the nodes, which move with it. */
function disturbed(spec: LayerSpec, { built: { system, fields, nodes } }: Layer, state: Float64Array): Float64Array {
  if (typeof spec.start !== "object") return state;
  const { displacement = 0, shockSpeed = 0 } = spec.start;
  const h = system.inspect(0, state)(fields.h);
  const model = new Model();
  const given = { xi: model.constant(nodes.along.nodes), h: model.constant(h) };
  const formulas = addFormulas(model, under("start", { displacement, shockSpeed }), given, spec);
  const [shift, speed] = Object.values(formulas).map(model.build().inspect(0, new Float64Array(0)));
  const change = system.stateFrom([
    [fields.h, shift],
    [fields.v, speed],
  ]);
  return state.map((value, i) => value + change[i]);
}

/** A shock layer's run in time, if its case asks for one. The steady problem is that of the undisturbed stream. */
export function layerInTime(
  spec: LayerSpec,
  steady: () => SteadyProblem<Layer>,
  discretise: TimeProblem<Layer>["discretise"],
): TimeProblem<Layer> | undefined {
  if (spec.time === undefined) return refuseTimeKeys(spec, ["start", "freeStream"], "time");
  const span = [0, spec.time] as const;
  const isCold = spec.start === "cold" || (spec.start === undefined && !spec.freeStream);
  const problem = steady();
  return {
    ...spec,
    steady: problem,
    discretise,
    start: isCold ? "guess" : "steady",
    startInputs: [
      ...Object.keys(spec.parameters ?? {}).map((name) => `parameters.${name}`),
      ...Object.entries(spec.start ?? {}).flatMap(([key, value]) =>
        typeof value === "number" ? [`start.${key}`] : [],
      ),
    ],
    endInput: "time",
    disturb: (layer, state) => disturbed(spec, layer, state),
    span,
    times: historyTimes(span, spec),
    checks: spec.freeStream ? undefined : problem.checks,
    concern(layer, time, state) {
      if (!layer.isCompressive(state, time))
        return "part of the shock had faded to a sound wave, which cannot be fitted";
      return layer.exitMach(state, time) > 1
        ? undefined
        : "the gas left the body's end slower than sound, which needs a longer body";
    },
  };
}
