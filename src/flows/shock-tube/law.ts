// The Euler equations of perfect gases along a line, in ln p, the velocity and the entropy.

import { eulerKernels, eulerLaw } from "../../equations/euler.js";
import { line, wavesOnLine } from "../../equations/line.js";
import type { Gas } from "../../gas/gas.js";
import { perfectGasOf } from "../../gas/perfect.js";
import { type AcousticLaw, lawEquations } from "../../methods/fronts/acoustic.js";
import { pointwise } from "../../model/pointwise.js";

const kernels = eulerKernels(line("a tube"), wavesOnLine);

const conserved = pointwise("budgets of a tube", ["logP", "u", "temperature", "enthalpy"], {
  pressure: "exp(logP)",
  mass: "pressure/temperature",
  momentum: "mass*u",
  energy: "mass*(enthalpy + u^2/2) - pressure",
  momentumFlux: "momentum*u + pressure",
  energyFlux: "(energy + pressure)*u",
});

/** `gammas` holds the parameter that is each material's ratio of specific heats, and its value. */
export function tubeLaw(gammas: readonly (readonly [key: string, value: number])[]): AcousticLaw {
  return {
    variables: ["logP", "u", "entropy"],
    budgets: ["mass", "momentum", "energy"],
    addTo(model) {
      const slots = gammas.map(([key, value]) => model.parameter(key, value)[0]);
      const gasAt = (materials: readonly number[]): Gas =>
        perfectGasOf(
          model,
          Int32Array.from(materials, (k) => slots[k]),
        );
      const uniform = { widening: model.constant(0) };
      return {
        ...lawEquations(model, (materials) => eulerLaw(model, kernels, { gas: gasAt(materials), uniform })),
        conserved({ values: [logP, u, entropy], materials }) {
          const { mass, momentum, energy, momentumFlux, energyFlux } = conserved(model, {
            logP,
            u,
            ...gasAt(materials).properties({ logP, entropy }),
          });
          return { densities: [mass, momentum, energy], fluxes: [momentum, momentumFlux, energyFlux] };
        },
      };
    },
  };
}
