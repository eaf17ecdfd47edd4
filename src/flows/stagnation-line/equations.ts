// Lee's equations (2)-(7) for the flow near the axis of a sphere, with u = u₁ cos θ outwards, v = v₁ sin θ, and
// p = p₁ + p₂ sin²θ. A name that ends in Xi is a derivative along the grid, and `width` is dr/dξ.
import type { Law } from "../../blocks/law.js";
import { type Euler, eulerKernels, eulerLaw, renamed } from "../../equations/euler.js";
import { line, wavesOnLine } from "../../equations/line.js";
import type { Gas } from "../../gas/gas.js";
import type { Field, Fields } from "../../model/field.js";
import type { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import { sutherland } from "./flight.js";

export const geometry = pointwise("stagnation-line geometry", ["f", "fEta", "h", "shockSpeed"], {
  r: "1 + f*h",
  width: "fEta*h",
  nodeSpeed: "f*shockSpeed",
  widening: "2/r",
});

/** Their (4), with the source of (7). */
const stresses = pointwise(
  "stagnation-line stresses",
  [
    "logP",
    "u",
    "v",
    "temperature",
    "cp",
    "r",
    "width",
    "uXi",
    "vXi",
    "temperatureXi",
    "kelvin",
    "unitViscosity",
    "prandtl",
  ],
  {
    pressure: "exp(logP)",
    density: "pressure/temperature",
    T: "temperature*kelvin",
    viscosity: `${sutherland("T")}/unitViscosity`,
    spread: "(u + v)/r",
    normalStress: "4/3*viscosity*(uXi/width - spread)",
    shear: "viscosity*(vXi/width - spread)",
    conductance: "viscosity*cp/(prandtl*width)",
    heatFlux: "-conductance*temperatureXi",
    turning: "density*v*spread*width",
  },
);

/** What (2) and (3) add to Euler's equations along the radius: the sideways flow, the stresses and conduction. */
const kernels = eulerKernels(line("a stagnation line"), wavesOnLine, {
  inputs: [
    ...["v", "entropyUnit", "pressure", "density", "r", "f", "spread", "fading"],
    ...["normalStress", "shear", "heatFlux", "normalStressXi", "heatFluxXi"],
  ],
  formulas: {
    heating: "(normalStress*(uXi/width - spread) - heatFluxXi/width - 2*heatFlux/r)/pressure",
    logPRate: "logPRate - 2*gamma*v/r + (gamma - 1)*heating",
    uRate: "uRate + ((1 - fading*f^2)*normalStressXi/width + (3*normalStress + 2*shear)/r)/density",
    entropyRate: "entropyRate + heating/entropyUnit",
  },
});

/** Their momentum equation in θ. τθθ is −τrr/2. */
const sideways = pointwise(
  "stagnation-line sideways momentum",
  [
    "u",
    "v",
    "vXi",
    "nodeSpeed",
    "width",
    "r",
    "spread",
    "density",
    "pressure",
    "sidePressure",
    "normalStress",
    "shear",
    "shearXi",
  ],
  {
    force: "shearXi/width + (3*shear + normalStress/2 - 2*(sidePressure - pressure))/r",
    rate: "(nodeSpeed - u)*vXi/width - v*spread + force/density",
  },
);

export type LineFields = Parameters<typeof stresses>[1] &
  ReturnType<typeof stresses> &
  Parameters<typeof sideways>[1] &
  Fields<"entropy" | "enthalpy">;

export interface LineConstants extends Fields<"kelvin" | "unitViscosity" | "prandtl" | "entropyUnit" | "fading"> {
  /** p₂, from its slope and from ln p. It has no rate, so it is integrated inwards from the shock at each evaluation. */
  sidePressure(slope: Field, logP: Field): Field;
}

/** The law, and its inviscid part, which the shock needs. */
export function viscousLaw(model: Model, gas: Gas, scale: number, given: LineConstants): { law: Law; euler: Euler } {
  const { sidePressure, ...constants } = given;
  const euler = eulerLaw(model, kernels, {
    ...{ gas, scale },
    extra(local, derivatives) {
      const temperatureXi = derivatives({ temperature: local.temperature }, 0).temperature;
      const viscous = stresses(model, { ...(local as LineFields), ...constants, temperatureXi });
      const { normalStress, shear, heatFlux } = viscous;
      const slopes = renamed(derivatives({ normalStress, shear, heatFlux }, 0), "Xi");
      return { ...constants, ...viscous, ...slopes, sidePressure: sidePressure(viscous.turning, local.logP) };
    },
  });
  const evaluate: Law["evaluate"] = (flow, geometry, derivatives) => {
    const { rates, properties } = euler.evaluate(flow, geometry, derivatives);
    const v = sideways(model, { ...geometry, ...flow, ...properties } as LineFields).rate;
    return { rates: { ...rates, v }, properties };
  };
  return { euler, law: { scales: { logP: 1, u: scale, v: scale, entropy: 1 }, evaluate } };
}

/**
 * The limit on the axis of an oblique shock whose radius of curvature is (1 + h)/k. `pressureSlope` is the derivative
 * of ln p behind it by the speed of the gas into it.
 */
export const curvedShock = pointwise("curved shock on the axis", ["k", "speed", "u", "logP", "pressureSlope"], {
  v: "speed*k - (1 - k)*u",
  sidePressure: "exp(logP)*(1 - k^2*speed*pressureSlope/2)",
});

/** Fay and Riddell's heat flux for a Lewis number of one, with the Newtonian velocity gradient. */
export const fayRiddell = pointwise(
  "Fay and Riddell",
  [
    "logP",
    "temperature",
    "enthalpy",
    "wallTemperature",
    "wallEnthalpy",
    "kelvin",
    "unitViscosity",
    "unitFlux",
    "prandtl",
  ],
  {
    edge: `exp(logP)/temperature*${sutherland("temperature*kelvin")}/unitViscosity`,
    wall: `exp(logP)/wallTemperature*${sutherland("wallTemperature*kelvin")}/unitViscosity`,
    velocityGradient: "sqrt(-2*expm1(-logP)*temperature)",
    flux: "unitFlux*0.763*prandtl^-0.6*wall^0.1*edge^0.4*sqrt(velocityGradient)*(enthalpy - wallEnthalpy)",
  },
);
