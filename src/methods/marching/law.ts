// Steady supersonic flow, planar or axisymmetric, with z for the time. The variables are ln p, the angle θ of the
// stream, and what the particles carry. The speed follows from the total enthalpy, which is uniform.
import { type Coordinates, ZERO } from "../../equations/calculus.js";
import { eulerKernels, eulerLaw } from "../../equations/euler.js";
import { flowAngle } from "../../equations/velocity.js";
import { wavesOf } from "../../equations/waves.js";
import type { Field } from "../../model/field.js";
import { expression } from "../../model/formula.js";
import { byName } from "../../model/kernel.js";
import type { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import { type AcousticLaw, lawEquations } from "../fronts/acoustic.js";
import type { Nodes } from "../fronts/medium.js";
import type { StreamEquations, StreamGas } from "./stream.js";

/** A Mach line steeper than this has all but turned upstream. */
export const STEEPEST = 12;

const motion = pointwise("steady motion", ["logP", "theta", "temperature", "gamma", "enthalpy", "totalEnthalpy"], {
  speed: "sqrt(2*(totalEnthalpy - enthalpy))",
  mach: "speed/sqrt(gamma*temperature)",
  axialVelocity: "speed*cos(theta)",
  radialVelocity: "speed*sin(theta)",
  pressure: "exp(logP)",
  density: "pressure/temperature",
});

/** The axes are z and the radius x. A node's "speed" is the slope of its path. */
const meridianPlane: Coordinates = {
  name: "a meridian plane",
  directions: ["Xi"],
  inputs: ["x", "width", "nodeSpeed", "axisymmetric"],
  metric: ({ x, width, nodeSpeed, axisymmetric }) => ({
    gradients: [[expression`-${nodeSpeed}/${width}`, expression`1/${width}`]],
    widening: [ZERO, expression`${axisymmetric} ? 1/${x} : 0`],
  }),
};

const kernels = eulerKernels(meridianPlane, wavesOf(flowAngle));

// Each budget is an excess over the free stream, which so holds none. The momentum that crosses a wall is its drag.
const budget = pointwise(
  "budget of a march",
  ["density", "axialVelocity", "radialVelocity", "r", "axisymmetric", "each", "still"],
  {
    width: "axisymmetric ? r : 1",
    amount: "width*(density*axialVelocity*each - still)",
    flux: "width*density*radialVelocity*each",
  },
);
const momentum = pointwise("momentum of a march", ["axialVelocity", "pressure", "flightSpeed"], {
  each: "axialVelocity - flightSpeed",
  still: "1 - pressure",
});

export function addMotion(
  model: Model,
  stream: StreamEquations,
  { values: [logP, theta, entropy, ...amounts], materials }: Omit<Nodes, "x">,
): ReturnType<typeof motion> & Record<"theta" | "gamma" | "temperature", Field> {
  const gas = stream.gasOf(materials);
  const properties = gas.properties({ ...byName(gas.species ?? [], amounts), logP, entropy });
  return {
    theta,
    ...properties,
    ...motion(model, { ...properties, logP, theta, totalEnthalpy: stream.totalEnthalpy }),
  };
}

export function steadyLaw(stream: StreamGas, isAxisymmetric: boolean): AcousticLaw {
  return {
    variables: ["logP", "theta", ...stream.carried],
    budgets: ["mass", "momentum", ...stream.elements],
    materialBehind: () => stream.shockedMaterial,
    fault: (_, { mean, half }) =>
      half > 0 && Math.abs(mean) + half < STEEPEST
        ? undefined
        : "the flow along the axis turns subsonic, and so cannot be marched further",
    addTo(model) {
      const gas = stream.addTo(model);
      const [one, axisymmetric] = [1, Number(isAxisymmetric)].map((value) => model.constant(value));
      const common = { totalEnthalpy: gas.totalEnthalpy, uniform: { axisymmetric } };
      return {
        ...lawEquations(model, (...materials) => eulerLaw(model, kernels, { ...common, gas: gas.gasOf(...materials) })),
        conserved(nodes) {
          const flow = { ...addMotion(model, gas, nodes), r: nodes.x, axisymmetric, flightSpeed: gas.speed };
          const kinds = [
            { each: one, still: gas.speed },
            momentum(model, flow),
            ...(gas.elements?.(nodes.values.slice(3)) ?? []).map((each) => ({ each, still: gas.speed })),
          ].map((kind) => budget(model, { ...flow, ...kind }));
          return { densities: kinds.map(({ amount }) => amount), fluxes: kinds.map(({ flux }) => flux) };
        },
      };
    },
  };
}
