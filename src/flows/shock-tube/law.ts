// The Euler equations of perfect gases along a line, in ln p, the velocity and the entropy.
import { perfectGasOf } from "../../gas/perfect.js";
import type { AcousticLaw } from "../../methods/fronts/acoustic.js";
import type { Field } from "../../model/field.js";
import { pointwise } from "../../model/pointwise.js";

const local = pointwise("sound in a tube", ["gamma", "temperature"], {
  half: "sqrt(gamma*temperature)",
  weight: "gamma/half",
});
const approach = pointwise("flow into a moving shock", ["speed", "u", "sign"], { inflow: "sign*(speed - u)" });
const leaving = pointwise("flow behind a moving shock", ["speed", "inflow", "sign"], { u: "speed - sign*inflow" });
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
      const gasAt = (materials: readonly number[]): ReturnType<typeof perfectGasOf> =>
        perfectGasOf(model, Int32Array.from(materials, (k) => slots[k]) as Field);
      return {
        local: ({ values: [logP, u, entropy], materials }) => ({
          mean: u,
          stream: u,
          ...local(model, gasAt(materials).properties({ logP, entropy })),
        }),
        behind({ values: [logP, u, entropy], materials }, speed, sign) {
          const jump = gasAt(materials).jump({ logP, entropy, ...approach(model, { speed, u, sign }) });
          return [jump.logP, leaving(model, { speed, inflow: jump.inflow, sign }).u, jump.entropy];
        },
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
