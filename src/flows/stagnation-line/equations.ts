// Lee's equations (2)-(7) for the flow near the axis of a sphere, with u = u₁ cos θ outwards, v = v₁ sin θ, and
// p = p₁ + p₂ sin²θ. A name that ends in Eta is a derivative along the grid, and `across` is dη/dr.
import { pointwise } from "../../model/pointwise.js";
import { sutherland } from "./flight.js";

export const geometry = pointwise("stagnation-line geometry", ["f", "fEta", "h"], {
  r: "1 + f*h",
  thickness: "fEta*h",
  across: "1/thickness",
});

/** Their (4), with the source of (7). */
export const stresses = pointwise(
  "stagnation-line stresses",
  [
    "logP",
    "u",
    "v",
    "temperature",
    "cp",
    "r",
    "across",
    "uEta",
    "vEta",
    "temperatureEta",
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
    normalStress: "4/3*viscosity*(across*uEta - spread)",
    shear: "viscosity*(across*vEta - spread)",
    conductance: "viscosity*cp/prandtl*across",
    heatFlux: "-conductance*temperatureEta",
    turning: "density*v*spread/across",
  },
);

/** Their (2) and (3) for ln p, the velocity and entropy, on a grid that moves with the shock. τθθ is −τrr/2. */
export const rates = pointwise(
  "stagnation-line rates",
  [
    ...(["u", "v", "gamma", "entropyUnit", "pressure", "density", "r", "f", "across", "shockSpeed", "spread"] as const),
    ...(["normalStress", "shear", "heatFlux", "sidePressure", "fading"] as const),
    ...(["logPEta", "uEta", "vEta", "entropyEta", "normalStressEta", "shearEta", "heatFluxEta"] as const),
  ],
  {
    advection: "(u - f*shockSpeed)*across",
    divergence: "across*uEta + 2*spread",
    heating: "(normalStress*(across*uEta - spread) - across*heatFluxEta - 2*heatFlux/r)/pressure",
    logPRate: "-advection*logPEta - gamma*divergence + (gamma - 1)*heating",
    uRate:
      "-advection*uEta + (across*((1 - fading*f^2)*normalStressEta - pressure*logPEta) + (3*normalStress + 2*shear)/r)/density",
    vRate:
      "-advection*vEta - v*spread + (across*shearEta + (3*shear + normalStress/2 - 2*(sidePressure - pressure))/r)/density",
    entropyRate: "-advection*entropyEta + heating/entropyUnit",
  },
);

/**
 * The limit on the axis of an oblique shock whose radius of curvature is (1 + h)/k. `pressureSlope` is the derivative
 * of ln p behind it by the speed of the gas into it.
 */
export const curvedShock = pointwise(
  "curved shock on the axis",
  ["k", "speed", "shockSpeed", "inflow", "logP", "pressureSlope"],
  {
    u: "shockSpeed - inflow",
    v: "speed*k - (1 - k)*u",
    sidePressure: "exp(logP)*(1 - k^2*speed*pressureSlope/2)",
  },
);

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
