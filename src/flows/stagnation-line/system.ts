import { assemble } from "../../blocks/assemble.js";
import { Block } from "../../blocks/block.js";
import type { Boundary, Condition } from "../../blocks/law.js";
import { Mesh } from "../../blocks/mesh.js";
import { fittedShock } from "../../equations/boundaries.js";
import type { BuiltLine } from "../../methods/line-discretisation.js";
import { raySpacing } from "../../methods/shock-layer/spacing.js";
import { difference, product, quotient, sumOfProducts } from "../../model/arithmetic.js";
import { type Field, first, last } from "../../model/field.js";
import { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import { antiderivative, chebyshevGrid } from "../../spectral/chebyshev.js";
import { addShockRadius } from "./closure.js";
import { curvedShock, fayRiddell, geometry, type LineFields, viscousLaw } from "./equations.js";
import { type LineEstimate, STEFAN_BOLTZMANN } from "./first-guess.js";
import { addFlight, type FlightNumbers } from "./flight.js";
import type { StagnationSpec } from "./schema.js";

/** A wall that is not held at a temperature reaches its own this many times faster than the gas crosses the radius. */
const WALL_QUICKNESS = 1e4;

/**
 * The viscous equations also allow the tail of a shock's own structure, which can take up any stand-off at all. Above
 * this Reynolds number behind the shock, the tail is too thin for a grid to hold. Below it, the gradient of the normal
 * stress is faded out towards the shock, which removes the tail at the same order as the jump relations neglect.
 */
const TAIL_REYNOLDS = 1000;

const atWall = pointwise("gas at the wall", ["logP", "temperature"], {
  pressure: "exp(logP)",
  density: "pressure/temperature",
});
const bending = pointwise("shock curvature", ["h", "radius"], { k: "(1 + h)/radius" });
const totalOf = pointwise("total enthalpy of a flight", ["enthalpy", "speed"], {
  totalEnthalpy: "enthalpy + speed^2/2",
});

// The wall's temperature settles as that of a thin skin would. No gas moves there, so continuity gives its pressure.
const wallBalance = pointwise(
  "wall balance",
  ["heatFlux", "conductance", "temperature", "T", "uXi", "width", "emissivity", "unitFlux", "quickness"],
  {
    temperatureRate: `quickness*(-heatFlux*unitFlux - emissivity*${STEFAN_BOLTZMANN}*T^4)/(unitFlux*conductance)`,
    logPRate: "temperatureRate/temperature - uXi/width",
  },
);
const scaled = pointwise("stagnation-line profile", ["r", "u", "v", "speed"], {
  distance: "r - 1",
  normalVelocity: "u/speed",
  tangentialGradient: "v/speed",
});

/** The stagnation line as dx/dτ = q(x). */
export function buildLine(
  spec: StagnationSpec,
  numbers: FlightNumbers,
  estimate: LineEstimate,
  count: number,
): BuiltLine {
  const model = new Model();
  const nodes = chebyshevGrid(count);
  const mesh = new Mesh([new Block([nodes])]);
  const flight = addFlight(model, spec, numbers.kelvin);
  const { gas, speed, kelvin, unitViscosity, unitFlux } = flight;
  const [zero, one] = [model.constant(0), model.constant(1)];
  const common = { kelvin, unitViscosity, prandtl: model.parameter("prandtl", spec.prandtl) };
  const still = { logP: zero, entropy: zero };

  const h = model.state("standoff", 1, estimate.standoff);
  const shockSpeed = model.state("shockSpeed", 1, estimate.speed);
  const wallTemperature = spec.wallTemperature
    ? quotient(model, model.parameter("wallTemperature", spec.wallTemperature), kelvin)
    : model.state("wallTemperature", 1, estimate.wallTemperature);
  const radius = addShockRadius(model, spec, flight, numbers);
  const k = radius ? bending(model, { h, radius }).k : one;
  const curved = (logP: Field, u: Field): ReturnType<typeof curvedShock> =>
    curvedShock(model, { k, speed, logP, u, pressureSlope: model.ratesOf([logP], [[shockSpeed, one]])[0] });

  const { law, euler } = viscousLaw(model, gas, estimate.speed, {
    ...common,
    entropyUnit: gas.entropyUnit,
    fading: model.constant(Number(estimate.shockReynolds < TAIL_REYNOLDS)),
    sidePressure(slope, logP) {
      const change = model.applyToColumns(antiderivative(nodes, "last"), slope);
      return sumOfProducts(model, [change], [one], curved(last(logP), zero).sidePressure);
    },
  });
  const shock: Condition = (face) => {
    const ahead = { ...still, u: difference(model, zero, speed) };
    const { sides, close } = fittedShock(euler, { ahead, speed: shockSpeed, motion: [[h, shockSpeed]] })(face);
    return { sides: sides.map((behind) => ({ ...behind, v: curved(behind.logP, behind.u).v })), close };
  };
  const wall: Condition = (face) => {
    const logP = face.state("logP");
    const { entropy } = gas.stateOf(atWall(model, { logP, temperature: wallTemperature }));
    const close: Boundary["close"] = ({ properties }) => {
      const { temperatureRate, logPRate } = wallBalance(model, {
        ...{ ...(properties as LineFields), width: face.geometry.width, temperature: wallTemperature, unitFlux },
        emissivity: spec.emissivity ? model.parameter("emissivity", spec.emissivity) : zero,
        quickness: model.constant(
          spec.wallTemperature ? 0 : (WALL_QUICKNESS * estimate.speed) / -nodes.derivative.data[0],
        ),
      });
      return [[logP, logPRate], ...(spec.wallTemperature ? [] : [[wallTemperature, temperatureRate] as const])];
    };
    return { sides: [{ logP, u: zero, v: zero, entropy }], close };
  };

  const spacing = model.map(raySpacing, {
    xi: one,
    eta: mesh.coordinate(model, 0),
    from: zero,
    to: model.constant(estimate.clustering),
  });
  const map = { ...spacing, ...geometry(model, { ...spacing, h, shockSpeed }) };
  const assembled = assemble(model, law, {
    ...{ mesh, geometry: map },
    boundaries: [
      [wall, mesh.face(0, -1)],
      [shock, mesh.face(0, 1)],
    ],
  });
  for (const rate of assembled.rates) model.evolve(...rate);
  const flow = { ...(assembled.flow as LineFields), r: map.r };
  const { logP, u, v, entropy } = flow;
  // Stored checkpoints and reduced models hold the state in this order.
  model.arrange(Object.entries({ logP, u, v, entropy }));
  model.requirePositive(h, "the shock has reached the wall");
  model.requirePositive(last(logP), "the shock has faded to a sound wave");

  // Fay and Riddell take the wall's pressure, and the temperature of the gas at rest behind the shock.
  const edge = gas.atMach({
    ...totalOf(model, { ...gas.properties(still), speed }),
    entropy: gas.jump({ ...still, inflow: speed }).entropy,
    mach: zero,
  });
  const correlation = fayRiddell(model, {
    ...common,
    unitFlux,
    ...edge,
    ...gas.properties(edge),
    logP: first(flow.logP),
    wallTemperature,
    wallEnthalpy: first(flow.enthalpy),
  });
  const outputs = {
    standoff: h,
    heatFlux: product(model, difference(model, zero, first(flow.heatFlux)), unitFlux),
    fayRiddellHeatFlux: correlation.flux,
    surfaceTemperature: first(flow.T),
    stagnationPressure: first(flow.pressure),
  };
  for (const [name, field] of Object.entries(outputs)) model.output(name, field);
  const scaledFlow = scaled(model, { ...flow, speed });
  const system = model.build();

  return {
    ...{ system, nodes, isGuessNear: false },
    unknowns: [flow.logP, flow.u, flow.v, flow.entropy, h, shockSpeed, wallTemperature],
    watched: [
      [flow.logP, 1],
      [flow.v, estimate.speed],
      [flow.entropy, 1],
    ],
    columns: { ...scaledFlow, temperature: flow.T, pressure: flow.pressure, density: flow.density },
    // A wall that takes in little heat is judged against what a cold one would.
    outputScales: { heatFlux: 0.1 * estimate.typicalFlux, fayRiddellHeatFlux: 0.1 * estimate.typicalFlux },
    firstGuess() {
      const known = [
        [h, [estimate.standoff]],
        [wallTemperature, [estimate.wallTemperature]],
        [first(flow.logP), [Math.log(estimate.pitotPressure)]],
      ] as const;
      const read = system.inspect(0, system.stateFrom(known));
      const fractions = read(spacing.f);
      const [logP, u, v, entropy] = [flow.logP, flow.u, flow.v, flow.entropy].map(read);
      const outer = (f: number): number =>
        Math.tanh((f * estimate.standoff) / estimate.thickness) / Math.tanh(estimate.standoff / estimate.thickness);
      const end = count - 1;
      return system.stateFrom([
        ...known,
        [flow.logP, fractions.map((f) => logP[0] + (logP[end] - logP[0]) * f * f)],
        [flow.u, fractions.map((f) => u[end] * f * outer(f))],
        [flow.v, fractions.map((f) => v[end] * (0.6 + 0.4 * f) * outer(f))],
        [
          flow.entropy,
          fractions.map((f) => entropy[end] + Math.log(1 + Math.expm1(entropy[0] - entropy[end]) * (1 - outer(f)))),
        ],
      ]);
    },
  };
}
