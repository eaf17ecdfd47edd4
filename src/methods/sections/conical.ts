// Conical flow in three dimensions, as a steady state.

import type { Discretisation, Grid, Refinable } from "../../accuracy/discretisation.js";
import { maxNorm } from "../../linalg/vector.js";
import type { Field } from "../../model/field.js";
import { Model } from "../../model/model.js";
import type { TapeSystem } from "../../model/tape-system.js";
import { resample } from "../../spectral/basis.js";
import { declare, type Parameters } from "../fronts/medium.js";
import type { StreamGas } from "../marching/stream.js";
import { outlineCone } from "./cone-estimate.js";
import { VARIABLES } from "./equations.js";
import { addSection, type Section, type SectionPlan, type Station } from "./system.js";

const RADIANS = Math.PI / 180;

/** A section's system, and how to read it. */
export interface BuiltSection extends Section {
  readonly system: TapeSystem;
}

/** The tip of a body, in plain numbers. Angles are in degrees. */
export interface Tip {
  readonly mach: number;
  readonly incidence: number;
  /** In the plane of pitch. */
  readonly slope: number;
  readonly aspect: number;
  readonly gamma: number;
}

export function planFor(stream: StreamGas, { mach, slope, aspect, gamma }: Tip): SectionPlan {
  const mean = slope * Math.sqrt(aspect);
  const { distance, clustering } = outlineCone({ mach, halfAngle: Math.atan(mean) / RADIANS, gas: { gamma } });
  return { stream, slope: mean, gap: distance * mean, crowding: [clustering.atWall, clustering.atShock] };
}

/** A field's interpolant on the product of angles and fractions of the gap. It may be one row alone. */
export function resampled(
  { block, around }: Section,
  name: string,
  values: Float64Array,
  angles: ArrayLike<number>,
  fractions: ArrayLike<number>,
): Float64Array {
  return resample(values.length === block.size ? block.basesOf(name) : [around], values, [angles, fractions]);
}

export class ConicalSection implements Discretisation {
  readonly grid: Grid;
  readonly system: TapeSystem;

  constructor(
    readonly built: BuiltSection,
    private readonly tip: Tip,
    readonly outputScales: Readonly<Record<string, number>> = {},
  ) {
    this.grid = [built.around.nodes.length, built.across.nodes.length];
    this.system = built.system;
  }

  withParameters(changes: Parameters): ConicalSection {
    return new ConicalSection(
      { ...this.built, system: this.system.withParameters(changes) },
      this.tip,
      this.outputScales,
    );
  }

  /** The round shock of a cone of the same area, carried part of the way to the stream's axis, and straight profiles behind it. */
  firstGuess(): Float64Array {
    const { system, fields, around, across } = this.built;
    const { mach, incidence, slope, aspect, gamma } = this.tip;
    const wall = system.inspect(0, system.scale)(fields.wall);
    const shockSlope = around.nodes.map((phi, j) => {
      const [pitch, own] = [
        incidence * RADIANS * Math.cos(phi),
        Math.atan(Math.max(wall[j], 0.5 * (wall[j] + slope * Math.sqrt(aspect)))),
      ];
      const facing = Math.max(own + pitch, 0.5 * own);
      const sine = Math.sqrt(((gamma + 1) / 2) * Math.sin(facing) ** 2 + 1 / mach ** 2);
      return Math.tan(Math.asin(Math.min(0.9, sine)) - pitch);
    });
    const shock = [
      [fields.shockSlope, shockSlope],
      [fields.gap, shockSlope.map((value, j) => value - wall[j])],
    ] as const;
    const read = system.inspect(0, system.stateFrom(shock));
    const profiles = VARIABLES.map((name) => {
      const values = read(fields[name]);
      const count = wall.length;
      const blend = (_: number, node: number): number => {
        const [outer, f] = [values[values.length - count + (node % count)], across.nodes[Math.floor(node / count)]];
        return name === "a" ? f * outer + (1 - f) * wall[node % count] : outer;
      };
      return [fields[name], values.map(blend)] as const;
    });
    return system.stateFrom([...shock, ...profiles]);
  }

  adopt({ built: source }: ConicalSection, state: Float64Array): Float64Array {
    const { fields, around, across } = this.built;
    const read = source.system.inspect(0, state);
    const moved = ([...VARIABLES, "gap", "shockSlope"] as const).map(
      (name) => [fields[name], resampled(source, name, read(source.fields[name]), around.nodes, across.nodes)] as const,
    );
    return this.system.stateFrom([...moved, [fields.loads, read(source.fields.loads)]]);
  }

  roughness(state: Float64Array, time = 0): number[] {
    return tailsOf(this.built, this.system.inspect(time, state)(this.built.fields.logP));
  }
}

/** The last terms of ln p round the wall, and across the layer. */
export function tailsOf({ block }: Section, logP: Float64Array): number[] {
  return [block.tails(logP, 0)[0], maxNorm(block.tails(logP, 1))];
}

/** `finish` may add outputs. */
export function conicalOnGrids(
  plan: SectionPlan,
  tip: Tip,
  parameters: Parameters,
  stationOf: (model: Model) => Station,
  finish: (model: Model, section: Section, station: Station) => Readonly<Record<string, number>> = () => ({}),
): Refinable<ConicalSection> {
  return {
    coarsest: [tip.aspect === 1 ? 5 : 9, 7],
    unknowns: ([meridians, rows]) => 4 * meridians * (rows - 1),
    algebraicOrder: tip.incidence === 0 && tip.aspect === 1 ? undefined : 3,
    discretise(grid) {
      const model = new Model();
      declare(model, parameters);
      const station = stationOf(model);
      const section = addSection(model, plan, station, grid);
      const scales = finish(model, section, station);
      return new ConicalSection({ ...section, system: model.build() }, tip, scales);
    },
  };
}

export type Reader = (field: Field) => Float64Array;
