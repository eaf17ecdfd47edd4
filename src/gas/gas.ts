import type { Field } from "../model/field.js";
import type { Model } from "../model/model.js";

/** A thermodynamic state. ln p keeps the pressure positive, and entropy is what a particle carries unchanged. */
export interface ThermodynamicState {
  readonly logP: Field;
  /** In units of `entropyUnit` times the gas constant. */
  readonly entropy: Field;
}

export interface GasProperties {
  /** p/ρ. */
  readonly temperature: Field;
  /** The isentropic exponent ρc²/p. */
  readonly gamma: Field;
  readonly enthalpy: Field;
  /** Over the gas constant. */
  readonly cp: Field;
}

/** One side of a shock. `inflow` is the speed of the gas through the shock, in the shock's frame. */
export interface ShockSide extends ThermodynamicState {
  readonly inflow: Field;
}

/** A gas, as steps that it adds to a model. Flows take one as a part. */
export interface Gas {
  /** A typical c_p over the gas constant. */
  readonly entropyUnit: Field;
  properties(state: ThermodynamicState): GasProperties;
  stateOf(given: Record<"pressure" | "density", Field>): ThermodynamicState;
  /** The state of this entropy in which a stream of this total enthalpy has this Mach number. */
  atMach(given: Record<"entropy" | "totalEnthalpy" | "mach", Field>): ThermodynamicState;
  /** The Rankine-Hugoniot relations: the side behind a shock from the side ahead. */
  jump(ahead: ShockSide): ShockSide;
}

export type GasModel = (model: Model) => Gas;
