import type { Flow, SteadyProblem } from "../../cases/flow.js";
import { describeGas } from "../../cases/gas.js";
import { type Walls, wallsOf } from "../../geometry/channels/walls.js";
import type { Transonic } from "../../methods/transonic/discretisation.js";
import { errorsAmong, transonicProblem } from "../../methods/transonic/problem.js";
import { InputError } from "../../model/input-error.js";
import { conditionsOf } from "./conditions.js";
import { channelRegion } from "./region.js";
import { channelScene } from "./scene.js";
import { type ChannelCase, checkChannel, schema } from "./schema.js";

const OPEN_THROAT =
  "The channel chokes at its outlet, where the flow is held sonic. A real jet's sonic line bulges beyond it. For the true discharge, continue the walls past the throat.";

/** Whether the stream is supersonic somewhere on every line along the channel, from a subsonic inlet. */
function isChoked(discretisation: Transonic, state: Float64Array): boolean {
  const field = discretisation.fieldAt(state);
  return [0, 0.25, 0.5, 0.75, 1].every((eta) => {
    const samples = field.samples(eta);
    return samples[0].mach < 1 && samples.some(({ mach }) => mach > 1);
  });
}

function problemOf(spec: ChannelCase, walls: Walls): SteadyProblem<Transonic> {
  const conditions = conditionsOf(spec, walls);
  const region = channelRegion(spec, walls, conditions);
  const { rivals, fit, caveats = [] } = walls;
  const { hasSonicOutlet } = conditions;
  const problem = transonicProblem(
    region,
    spec,
    "The flow is singular at corners, and at the foot of any shock",
    fit !== undefined,
  );
  return {
    ...{ ...problem, fit, caveats: [...caveats, ...(hasSonicOutlet ? [OPEN_THROAT] : [])] },
    errorsOfFit: rivals && errorsAmong(() => rivals().map((other) => problemOf(spec, other)), 1),
    lacking(discretisation, state) {
      const { lines, elements } = discretisation.mesh;
      const meets = (row: number): boolean => lines.some(({ rows }) => rows.includes(row));
      return {
        ...(meets(0) ? {} : { shockPosition: null }),
        ...(meets(elements.rows - 1) ? {} : { upperShockPosition: null }),
        ...(hasSonicOutlet || isChoked(discretisation, state) ? {} : { dischargeCoefficient: undefined }),
      };
    },
    checkInputs(inputs) {
      if (walls.hasAxis && inputs.includes("lower"))
        throw new InputError("is the axis, which cannot be moved. Leave it out.", "lower");
    },
    scene: (discretisation, state) => channelScene(discretisation.fieldAt(state), walls),
    shape() {
      const curves = [walls.lower, walls.upper].map(({ point }) => {
        const [start, end] = walls.domain;
        const points = Array.from({ length: 201 }, (_, k) => point(start + ((end - start) * k) / 200));
        return { x: points.map(([x]) => x), y: points.map(([, y]) => y) };
      });
      return { x: { label: "x" }, y: { label: "y" }, isTrueShape: true, curves };
    },
  };
}

export const channel: Flow<typeof schema> = {
  schema,
  describe: (spec) =>
    `${spec.symmetry === "planar" ? "Planar" : "Axisymmetric"} channel from ${wallsOf(spec).domain.join(" to ")}, inviscid, ${describeGas(spec.gas)}`,
  steady(spec) {
    checkChannel(spec);
    return problemOf(spec, wallsOf(spec));
  },
};
