import type { Misfit } from "../../cases/points.js";
import type { Field, Fields } from "../../model/field.js";
import type { Model } from "../../model/model.js";

/** The wall of a section, as each shape states it. */
export interface Outline {
  /**
   * Points of the wall, in chords. t runs from 0 at the sharp tail, over the upper side, through the nose at π, to 2π.
   * It is like the angle on Joukowski's circle, x ≈ (1 + cos t)/2, and the partials are finite at both ends.
   */
  at(model: Model, t: Field): Fields<"x" | "y">;
  /** The t at which the curvature jumps, in order. They do not move with a change of the model's parameters. */
  readonly joints: readonly number[];
  readonly description: string;
  readonly fit?: Misfit;
  readonly caveats?: readonly string[];
}
