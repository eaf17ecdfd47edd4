// The gas of a steady supersonic stream. Pressure and density are in units of the free stream's.

import { numbersIn } from "../../cases/keys.js";
import type { Gas } from "../../gas/gas.js";
import type { Field } from "../../model/field.js";
import type { Model } from "../../model/model.js";
import type { MediumState } from "../fronts/medium.js";
import type { CaseParameters } from "../parameters.js";
import { addStreamGas, type Flight, flight } from "../shock-layer/gas.js";

export interface StreamEquations {
  readonly speed: Field;
  readonly totalEnthalpy: Field;
  /** What the particles of the free stream carry: their entropy, and then any species. */
  readonly upstream: readonly Field[];
  /** The gas at places of these materials, which a shock turns to those `behind`. */
  gasOf(materials: readonly number[], behind?: readonly number[]): Gas;
  /** Each element's share of the mass, over its share in the free stream, from the amounts of the species. */
  elements?(species: readonly Field[]): Field[];
  /** The moles in what was one mole of the free stream. */
  moles?(species: readonly Field[]): Field;
}

export interface StreamGas {
  /** The variables that the particles carry: the entropy, and then any species. */
  readonly carried: readonly string[];
  readonly elements: readonly string[];
  readonly parameters: CaseParameters;
  /** The material of gas that a shock has passed. The free stream's is 0. */
  readonly shockedMaterial: number;
  addTo(model: Model): StreamEquations;
}

export function inertStream(spec: Flight): StreamGas {
  const { mach, gas: given, temperature } = spec;
  return {
    ...{
      carried: ["entropy"],
      elements: [],
      shockedMaterial: 0,
      parameters: numbersIn(given.gamma === undefined ? { mach, temperature } : { mach, gas: { gamma: given.gamma } }),
    },
    addTo(model) {
      const [gas, zero] = [addStreamGas(model, spec), model.constant(0)];
      return {
        ...flight(model, { ...gas.properties({ logP: zero, entropy: zero }), mach: model.parameter("mach", mach) }),
        upstream: [zero],
        gasOf: () => gas,
      };
    },
  };
}

/** The march's variables in the undisturbed stream. */
export function freeStreamOf(model: Model, stream: StreamGas): MediumState<Field> {
  const zero = model.constant(0);
  return { values: [zero, zero, ...stream.addTo(model).upstream], material: 0 };
}

/** The same stream without its reactions. */
export function frozen(stream: StreamGas): StreamGas {
  const addTo = (model: Model): StreamEquations => {
    const equations = stream.addTo(model);
    return { ...equations, gasOf: (...materials) => ({ ...equations.gasOf(...materials), kinetics: undefined }) };
  };
  return { ...stream, addTo };
}
