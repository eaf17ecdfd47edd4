import { sumOfProducts } from "../model/arithmetic.js";
import type { Field } from "../model/field.js";
import { derive } from "../model/formula.js";
import { builtInKernel } from "../model/kernel.js";
import type { Model } from "../model/model.js";
import { pointwise } from "../model/pointwise.js";
import type { GasProperties } from "./gas.js";

/** A combination Σ weight · d(value) that a characteristic carries from the field to a boundary. */
export interface Wave {
  readonly weights: readonly Field[];
  /** The values at the boundary. */
  readonly values: readonly Field[];
  /** Their rates by the field's own equations. */
  readonly rates: readonly Field[];
}

export interface AcousticState {
  readonly logP: Field;
  readonly velocity: readonly Field[];
}

const impedance = builtInKernel("acoustic weight", ["gamma", "temperature", "direction"], ["weight"], (v) =>
  derive(v, { weight: "direction*sqrt(gamma/temperature)" }),
);

/** The sound wave that travels along a unit vector n. It carries dp + ρc n·du, here divided by p. */
export function soundWave(
  model: Model,
  gas: Pick<GasProperties, "gamma" | "temperature">,
  direction: readonly Field[],
  state: AcousticState,
  rates: AcousticState,
): Wave {
  return {
    weights: [model.constant(1), ...direction.map((n) => model.map(impedance, { ...gas, direction: n }).weight)],
    values: [state.logP, ...state.velocity],
    rates: [rates.logP, ...rates.velocity],
  };
}

const balance = builtInKernel("wave balance", ["arriving", "drift", "response"], ["rate"], (v) =>
  derive(v, { rate: "(arriving - drift)/response" }),
);

/**
 * The characteristic boundary condition, Chakravarthy (7b), with the constrained values eliminated. The values at a
 * boundary are functions of one free variable, such as a shock's speed, and of others whose rates are `known`. This
 * gives the free variable the rate at which the values keep up with the wave that arrives from the field. For a
 * shock it is Brooks and Powers (62)-(68), with the rates of the jump relations taken by autodiff.
 */
export function boundaryRate(
  model: Model,
  free: Field,
  wave: Wave,
  known: readonly (readonly [Field, Field])[],
): Field {
  const carried = (changes: readonly Field[]): Field => sumOfProducts(model, wave.weights, changes);
  return model.map(balance, {
    arriving: carried(wave.rates),
    drift: carried(model.ratesOf(wave.values, known)),
    response: carried(model.ratesOf(wave.values, [[free, model.constant(1)]])),
  }).rate;
}

/** The one wave that can cross a joint against the flow is sound, which takes its rate from the side that it comes from. */
export const upwind = pointwise(
  "joint of two domains",
  ["gamma", "temperature", "u", "logPLeft", "uLeft", "logPRight", "uRight"],
  {
    weight: "sqrt(gamma/temperature)",
    forward: "logPLeft + weight*uLeft",
    backward: "u*weight < gamma ? logPRight - weight*uRight : logPLeft - weight*uLeft",
    logPRate: "(forward + backward)/2",
    uRate: "(forward - backward)/(2*weight)",
  },
);
