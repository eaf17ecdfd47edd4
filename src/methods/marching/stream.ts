// The gas of a steady supersonic stream. Pressure and density are in units of the free stream's.

import { numbersIn } from "../../cases/keys.js";
import type { GasProperties } from "../../gas/gas.js";
import type { Field } from "../../model/field.js";
import type { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import type { Parameters } from "../fronts/medium.js";
import { addStreamGas, type Flight } from "../shock-layer/gas.js";

/** The gas at some places. What the particles carry begins with their entropy. */
export interface Parcels {
  readonly logP: Field;
  readonly carried: readonly Field[];
  readonly materials: readonly number[];
}

export interface StreamEquations {
  readonly speed: Field;
  readonly totalEnthalpy: Field;
  /** What the particles of the free stream carry. */
  readonly upstream: readonly Field[];
  properties(parcels: Parcels): Omit<GasProperties, "cp">;
  jump(ahead: Parcels, inflow: Field, materials: readonly number[]): Omit<Parcels, "materials"> & { inflow: Field };
  /** The rates of what is carried, and that at which the reactions alone raise ln ρ. */
  kinetics?(parcels: Parcels): { rates: Field[]; contraction: Field };
  /** Each element's share of the mass, over its share in the free stream. */
  elements?(parcels: Parcels): Field[];
  /** The moles in what was one mole of the free stream. */
  moles?(parcels: Parcels): Field;
}

export interface StreamGas {
  readonly carried: readonly string[];
  readonly elements: readonly string[];
  readonly parameters: Parameters;
  /** That of gas which a shock has passed. The free stream's is 0. */
  readonly shockedMaterial: number;
  addTo(model: Model): StreamEquations;
}

export const flight = pointwise("flight of a march", ["mach", "gamma", "enthalpy"], {
  speed: "mach*sqrt(gamma)",
  totalEnthalpy: "enthalpy + speed^2/2",
});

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
        properties: ({ logP, carried: [entropy] }) => gas.properties({ logP, entropy }),
        jump({ logP, carried: [entropy] }, inflow) {
          const behind = gas.jump({ logP, entropy, inflow });
          return { ...behind, carried: [behind.entropy] };
        },
      };
    },
  };
}
