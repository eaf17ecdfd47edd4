import type { Field, Fields } from "../model/field.js";
import type { Model } from "../model/model.js";

/** A thermodynamic state. ln p keeps the pressure positive, and entropy is what a particle carries unchanged. */
export type ThermodynamicState = {
  readonly logP: Field;
  /** In units of `entropyUnit` times the gas constant. */
  readonly entropy: Field;
};

export type GasProperties = {
  /** p/ρ. */
  readonly temperature: Field;
  /** The isentropic exponent ρc²/p. */
  readonly gamma: Field;
  readonly enthalpy: Field;
  /** Over the gas constant. */
  readonly cp: Field;
};

/** One side of a shock. `inflow` is the speed of the gas through the shock, in the shock's frame. */
export type ShockSide = ThermodynamicState & Fields<"inflow">;

/** A gas, as steps that it adds to a model. Flows take one as a part. */
export interface Gas {
  /** The names under which its states also hold the amount of each species. */
  readonly species?: readonly string[];
  properties(state: ThermodynamicState): GasProperties;
  /** The Rankine-Hugoniot relations: the side behind a shock from the side ahead. */
  jump(ahead: ShockSide): ShockSide;
  /** The rates at which reactions change the entropy and each species, and at which they alone would raise ln ρ. */
  kinetics?(state: ThermodynamicState): { sources: Fields; contraction: Field };
}

/** A gas of fixed composition, so that any two quantities give its state. */
export interface SimpleGas extends Gas {
  /** A typical c_p over the gas constant. */
  readonly entropyUnit: Field;
  stateOf(given: Fields<"pressure" | "density">): ThermodynamicState;
  /** The state of this entropy in which a stream of this total enthalpy has this Mach number. */
  atMach(given: Fields<"entropy" | "totalEnthalpy" | "mach">): ThermodynamicState;
}

export type GasModel = (model: Model) => SimpleGas;
