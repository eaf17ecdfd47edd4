import { findRoot } from "../../linalg/root.js";
import { type NormalShock, normalShock } from "../../methods/shock-layer/gas.js";
import { estimateStandoff } from "../../methods/shock-layer/nose-guess.js";
import { type FlightNumbers, viscosityAt } from "./flight.js";
import type { StagnationSpec } from "./schema.js";

export const STEFAN_BOLTZMANN = 5.670374419e-8;

/** A rough stagnation line, in the units of the shock layer. */
export interface LineEstimate extends NormalShock {
  readonly standoff: number;
  readonly wallTemperature: number;
  /** Of the boundary layer. */
  readonly thickness: number;
  /** A heat flux of the usual size, in W/m². */
  readonly typicalFlux: number;
  readonly clustering: number;
  /** On the radius, with the viscosity behind the shock. */
  readonly shockReynolds: number;
}

export function estimateLine(spec: StagnationSpec, flight: FlightNumbers): LineEstimate {
  const { mach, kelvin, unitViscosity, unitFlux } = flight;
  const shock = normalShock({ mach, gas: spec.gas, temperature: kelvin });
  const { pitotPressure, totalTemperature, gamma, speed } = shock;
  const viscosity = (temperature: number): number => viscosityAt(temperature * kelvin) / unitViscosity;
  const velocityGradient = Math.sqrt(2 * totalTemperature * (1 - 1 / pitotPressure));
  const layer = (temperature: number): number =>
    Math.sqrt((viscosity(temperature) * temperature) / (pitotPressure * velocityGradient));
  const typicalFlux =
    (unitFlux * (gamma / (gamma - 1)) * totalTemperature * viscosity(totalTemperature)) / layer(totalTemperature);
  const imbalance = (wall: number): number =>
    typicalFlux * (1 - wall / totalTemperature) - (spec.emissivity ?? 0) * STEFAN_BOLTZMANN * (wall * kelvin) ** 4;
  const wallTemperature = spec.wallTemperature
    ? spec.wallTemperature / kelvin
    : findRoot(imbalance, 0, totalTemperature);
  const standoff = estimateStandoff(shock.volumeRatio, false);
  // The nodes crowd towards the wall as its layer thins, which goes as Re^(−1/2), and as a cold wall steepens
  // its foot. The factors are empirical, and change only how many nodes a tolerance takes.
  const foot = 1.5 * layer(wallTemperature) * Math.min(1, 2 * Math.sqrt(wallTemperature / totalTemperature));
  const clustering = Math.round(2 * Math.log1p(standoff / foot)) / 2;
  const thickness = Math.min(standoff / 3, 1.5 * layer((wallTemperature + totalTemperature) / 2));
  const shockReynolds = speed / viscosity(totalTemperature);
  return { ...shock, standoff, wallTemperature, thickness, typicalFlux, clustering, shockReynolds };
}
