// Steady supersonic flow, planar or axisymmetric, with z for the time. The variables are ln p, the angle θ of the
// stream, and what the particles carry. The speed follows from the total enthalpy, which is uniform.
import { product } from "../../model/arithmetic.js";
import { type Field, join, parted, repeatEach } from "../../model/field.js";
import type { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import type { AcousticLaw } from "../fronts/acoustic.js";
import type { Nodes } from "../fronts/medium.js";
import type { Parcels, StreamEquations, StreamGas } from "./stream.js";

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

// The Mach lines have the slopes tan(θ ± μ), and carry d ln p ± γM²/β dθ.
const machLines = pointwise("Mach lines", ["theta", "gamma", "mach"], {
  beta: "sqrt(mach^2 - 1)",
  margin: "cos(theta)^2 - 1/mach^2",
  mean: "sin(theta)*cos(theta)/margin",
  half: "beta/(mach^2*margin)",
  stream: "tan(theta)",
  weight: "gamma*mach^2/beta",
});

const sources = pointwise(
  "steady sources",
  ["theta", "gamma", "mach", "speed", "margin", "r", "axisymmetric", "contraction"],
  {
    // How fast the stream tubes would have to narrow in the plane, at constant pressure.
    narrowing: "axisymmetric*sin(theta)/(axisymmetric ? r : 1) + contraction/speed",
    logPSource: "-gamma*narrowing*cos(theta)/margin",
    thetaSource: "-narrowing*sin(theta)/(mach^2*margin)",
    slowness: "1/(speed*cos(theta))",
  },
);

const approach = pointwise("flow into an oblique shock", ["theta", "speed", "slope", "sign"], {
  angle: "atan(slope)",
  inflow: "sign*speed*sin(angle - theta)",
  along: "speed*cos(angle - theta)",
});
const leaving = pointwise("flow behind an oblique shock", ["angle", "along", "inflow", "sign"], {
  theta: "angle - sign*atan(inflow/along)",
});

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

export const parcelsOf = ({ values: [logP, , ...carried], materials }: Omit<Nodes, "x">): Parcels => ({
  logP,
  carried,
  materials,
});

export function addMotion(
  model: Model,
  gas: StreamEquations,
  nodes: Omit<Nodes, "x">,
): ReturnType<typeof motion> & Record<"theta" | "gamma" | "temperature", Field> {
  const [logP, theta] = nodes.values;
  const properties = gas.properties(parcelsOf(nodes));
  return { theta, ...properties, ...motion(model, { ...properties, logP, theta, totalEnthalpy: gas.totalEnthalpy }) };
}

export function steadyLaw(stream: StreamGas, isAxisymmetric: boolean): AcousticLaw {
  return {
    variables: ["logP", "theta", ...stream.carried],
    budgets: ["mass", "momentum", ...stream.elements],
    materialBehind: () => stream.shockedMaterial,
    objection: (_, { mean, half }) =>
      half > 0 && Math.abs(mean) + half < STEEPEST
        ? undefined
        : "the flow along the axis turns subsonic, and so cannot be marched further",
    addTo(model) {
      const gas = stream.addTo(model);
      const [zero, one, axisymmetric] = [0, 1, Number(isAxisymmetric)].map((value) => model.constant(value));
      const known = new Map<Nodes, ReturnType<typeof addMotion> & ReturnType<typeof machLines>>();
      const local = (nodes: Nodes): NonNullable<ReturnType<typeof known.get>> => {
        if (!known.has(nodes)) {
          const flow = addMotion(model, gas, nodes);
          known.set(nodes, { ...flow, ...machLines(model, flow) });
        }
        return known.get(nodes) as ReturnType<typeof local>;
      };
      return {
        local,

        sources(nodes) {
          const { contraction = zero, rates } = gas.kinetics?.(parcelsOf(nodes)) ?? {};
          const found = sources(model, { ...local(nodes), r: nodes.x, axisymmetric, contraction });
          const carried = rates
            ? parted(product(model, join(...rates), found.slowness), rates.length)
            : [repeatEach(zero, nodes.x.length)];
          return [found.logPSource, found.thetaSource, ...carried];
        },
        behind(ahead, slope, sign, materials) {
          const frame = approach(model, { ...addMotion(model, gas, ahead), slope, sign });
          const { logP, carried, inflow } = gas.jump(parcelsOf(ahead), frame.inflow, materials);
          return [logP, leaving(model, { ...frame, inflow, sign }).theta, ...carried];
        },
        conserved(nodes) {
          const flow = { ...addMotion(model, gas, nodes), r: nodes.x, axisymmetric, flightSpeed: gas.speed };
          const kinds = [
            { each: one, still: gas.speed },
            momentum(model, flow),
            ...(gas.elements?.(parcelsOf(nodes)) ?? []).map((each) => ({ each, still: gas.speed })),
          ].map((kind) => budget(model, { ...flow, ...kind }));
          return { densities: kinds.map(({ amount }) => amount), fluxes: kinds.map(({ flux }) => flux) };
        },
      };
    },
  };
}
