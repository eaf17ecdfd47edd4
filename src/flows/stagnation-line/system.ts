import { boundaryRate, soundWave } from "../../gas/boundary.js";
import type { BuiltLine } from "../../methods/line-discretisation.js";
import { addSpacing } from "../../methods/shock-layer/spacing.js";
import { quotient, sumOfProducts } from "../../model/arithmetic.js";
import { type Field, first, join, last } from "../../model/field.js";
import { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import { antiderivative, chebyshevGrid } from "../../spectral/chebyshev.js";
import { addShockRadius } from "./closure.js";
import { curvedShock, fayRiddell, geometry, rates, stresses } from "./equations.js";
import { type Outline, STEFAN_BOLTZMANN } from "./first-guess.js";
import { addFlight, type FlightNumbers } from "./flight.js";
import type { StagnationSpec } from "./schema.js";

/** A wall that is not held at a temperature finds its own this many times faster than the gas crosses the radius. */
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
  ["heatFlux", "conductance", "temperature", "T", "divergence", "emissivity", "unitFlux", "quickness"],
  {
    flux: "-heatFlux*unitFlux",
    temperatureRate: `quickness*(flux - emissivity*${STEFAN_BOLTZMANN}*T^4)/(unitFlux*conductance)`,
    logPRate: "temperatureRate/temperature - divergence",
  },
);
const scaled = pointwise("stagnation-line profile", ["r", "u", "v", "speed"], {
  distance: "r - 1",
  normal: "u/speed",
  tangential: "v/speed",
});

/** The stagnation line as dx/dτ = q(x). p₂ has no rate, so it is integrated inwards from the shock at each evaluation. */
export function buildLine(spec: StagnationSpec, numbers: FlightNumbers, outline: Outline, count: number): BuiltLine {
  const model = new Model();
  const nodes = chebyshevGrid(count);
  const flight = addFlight(model, spec, numbers.kelvin);
  const { gas, speed } = flight;
  const [zero, one] = [model.constant(0), model.constant(1)];
  const common = { ...flight, entropyUnit: gas.entropyUnit, prandtl: model.parameter("prandtl", spec.prandtl) };
  const still = { logP: zero, entropy: zero };

  const inside = {
    logP: model.state("logP", count - 1),
    u: model.state("u", count - 2, outline.speed),
    v: model.state("v", count - 2, outline.speed),
    entropy: model.state("entropy", count - 2),
  };
  const h = model.state("standoff", 1, outline.standoff);
  const shockSpeed = model.state("shockSpeed", 1, outline.speed);
  const wallTemperature = spec.wallTemperature
    ? quotient(model, model.parameter("wallTemperature", spec.wallTemperature), flight.kelvin)
    : model.state("wallTemperature", 1, outline.wallTemperature);
  const wall = gas.stateOf(atWall(model, { logP: first(inside.logP), temperature: wallTemperature }));

  const inflow = sumOfProducts(model, [speed, shockSpeed], [one, one]);
  const jump = gas.jump({ ...still, inflow });
  const radius = addShockRadius(model, spec, flight, numbers);
  const [pressureSlope] = model.ratesOf([jump.logP], [[inflow, one]]);
  const shock = curvedShock(model, {
    ...jump,
    speed,
    shockSpeed,
    pressureSlope,
    k: radius ? bending(model, { h, radius }).k : one,
  });

  const flow = {
    logP: join(inside.logP, jump.logP),
    u: join(zero, inside.u, shock.u),
    v: join(zero, inside.v, shock.v),
    entropy: join(wall.entropy, inside.entropy, jump.entropy),
  };
  const spacing = addSpacing(model, [{ piece: 0, local: 1 }], nodes.nodes, [0, outline.clustering]);
  const local = {
    ...common,
    ...flow,
    ...gas.properties(flow),
    ...spacing,
    ...geometry(model, { ...spacing, h }),
    shockSpeed,
  };
  const eta = (field: Field): Field => model.applyToColumns(nodes.derivative, field);
  const slopes = {
    logPEta: eta(flow.logP),
    uEta: eta(flow.u),
    vEta: eta(flow.v),
    entropyEta: eta(flow.entropy),
    temperatureEta: eta(local.temperature),
  };
  const viscous = stresses(model, { ...local, ...slopes });
  const fromShock = model.applyToColumns(antiderivative(nodes, "last"), viscous.turning);
  const change = rates(model, {
    ...{ ...local, ...slopes, ...viscous },
    ...{
      fading: model.constant(Number(outline.shockReynolds < TAIL_REYNOLDS)),
      normalStressEta: eta(viscous.normalStress),
      shearEta: eta(viscous.shear),
      heatFluxEta: eta(viscous.heatFlux),
    },
    sidePressure: sumOfProducts(model, [fromShock, shock.sidePressure], [one, one]),
  });

  const balance = wallBalance(model, {
    ...{
      heatFlux: first(viscous.heatFlux),
      conductance: first(viscous.conductance),
      T: first(viscous.T),
      divergence: first(change.divergence),
    },
    ...{ temperature: wallTemperature, unitFlux: flight.unitFlux },
    emissivity: spec.emissivity ? model.parameter("emissivity", spec.emissivity) : zero,
    quickness: model.constant(spec.wallTemperature ? 0 : (WALL_QUICKNESS * outline.speed) / -nodes.derivative.data[0]),
  });
  if (!spec.wallTemperature) model.evolve(wallTemperature, balance.temperatureRate);
  model.evolve(inside.logP, join(balance.logPRate, change.logPRate.subarray(1, -1)));
  for (const name of ["u", "v", "entropy"] as const) model.evolve(inside[name], change[`${name}Rate`].subarray(1, -1));
  const behind = { gamma: last(local.gamma), temperature: last(local.temperature) };
  const arriving = { logP: last(change.logPRate), velocity: [last(change.uRate)] };
  const wave = soundWave(model, behind, [one], { logP: jump.logP, velocity: [shock.u] }, arriving);
  model.evolve(h, shockSpeed);
  model.evolve(shockSpeed, boundaryRate(model, shockSpeed, wave, []));
  model.requirePositive(h, "the shock has reached the wall");
  model.requirePositive(jump.logP, "the shock has faded to a sound wave");

  // Fay and Riddell take the wall's pressure, and the temperature of the gas at rest behind the shock.
  const edge = gas.atMach({
    ...totalOf(model, { ...gas.properties(still), speed }),
    entropy: gas.jump({ ...still, inflow: speed }).entropy,
    mach: zero,
  });
  const correlation = fayRiddell(model, {
    ...common,
    ...edge,
    ...gas.properties(edge),
    logP: first(flow.logP),
    wallTemperature,
    wallEnthalpy: first(local.enthalpy),
  });
  const outputs = {
    standoff: h,
    heatFlux: balance.flux,
    fayRiddellHeatFlux: correlation.flux,
    surfaceTemperature: first(viscous.T),
    stagnationPressure: first(viscous.pressure),
  };
  for (const [name, field] of Object.entries(outputs)) model.output(name, field);
  const { distance, normal, tangential } = scaled(model, local);
  const system = model.build();

  return {
    ...{ system, nodes, isGuessNear: false },
    unknowns: [flow.logP, flow.u, flow.v, flow.entropy, h, shockSpeed, wallTemperature],
    watched: [
      [flow.logP, 1],
      [flow.v, outline.speed],
      [flow.entropy, 1],
    ],
    columns: {
      distance,
      normalVelocity: normal,
      tangentialGradient: tangential,
      temperature: viscous.T,
      pressure: viscous.pressure,
      density: viscous.density,
    },
    // A wall that takes in little heat is judged against what a cold one would.
    outputScales: { heatFlux: 0.1 * outline.typicalFlux, fayRiddellHeatFlux: 0.1 * outline.typicalFlux },
    firstGuess() {
      const known = [
        [h, [outline.standoff]],
        [wallTemperature, [outline.wallTemperature]],
        [first(inside.logP), [Math.log(outline.pitotPressure)]],
      ] as const;
      const read = system.inspect(0, system.stateFrom(known));
      const fractions = read(spacing.f);
      const [logP, u, v, entropy] = [flow.logP, flow.u, flow.v, flow.entropy].map(read);
      const outer = (f: number): number =>
        Math.tanh((f * outline.standoff) / outline.thickness) / Math.tanh(outline.standoff / outline.thickness);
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
