// Conical flow in three dimensions, as a steady state.

import type { Discretisation, Grid, Refinable } from "../../accuracy/discretisation.js";
import { maxNorm } from "../../linalg/vector.js";
import type { Field } from "../../model/field.js";
import type { Model } from "../../model/model.js";
import type { TapeSystem } from "../../model/tape-system.js";
import { Trace } from "../../model/trace.js";
import type { StreamGas } from "../marching/stream.js";
import { type CaseParameters, modelWith } from "../parameters.js";
import { estimateConeShock } from "./cone-estimate.js";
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
  const { distance, clustering } = estimateConeShock({ mach, halfAngle: Math.atan(mean) / RADIANS, gas: { gamma } });
  return { stream, slope: mean, gap: distance * mean, crowding: [clustering.atWall, clustering.atShock] };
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

  withParameters(changes: CaseParameters): ConicalSection {
    const built = { ...this.built, system: this.system.withParameters(changes) };
    return new ConicalSection(built, this.tip, this.outputScales);
  }

  /** The round shock of a cone of the same area, carried part of the way to the stream's axis, and straight profiles behind it. */
  firstGuess(): Float64Array {
    const { system, fields, around, across } = this.built;
    const { mach, incidence, slope, aspect, gamma } = this.tip;
    const wall = system.inspect(0, system.scale)(fields.wall);
    const shockSlope = around.nodes.map((phi, j) => {
      const pitch = incidence * RADIANS * Math.cos(phi);
      const own = Math.atan(Math.max(wall[j], 0.5 * (wall[j] + slope * Math.sqrt(aspect))));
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

  adopt(source: ConicalSection, state: Float64Array): Float64Array {
    const trace = new Trace({});
    return trace.read(this.adoptIn(trace, source, trace.constant(state)));
  }

  /** Another grid's state, interpolated to this one. */
  adoptIn(trace: Trace, { built: source }: ConicalSection, state: Field): Field {
    const { fields, around, across } = this.built;
    const names = ["loads", "gap", "shockSlope", ...VARIABLES] as const;
    const given = trace.call(
      source.system,
      state,
      names.map((name) => source.fields[name]),
    );
    const pairs = names.map((name, k) => {
      if (name === "loads") return [fields.loads, given[k]] as const;
      const rows = trace.applyToRows(source.block.basesOf(name)[0].interpolation(around.nodes), given[k]);
      const isOneRow = rows.length === around.nodes.length;
      return [
        fields[name],
        isOneRow ? rows : trace.applyToColumns(source.across.interpolation(across.nodes), rows),
      ] as const;
    });
    return trace.stateOf(this.system, pairs);
  }

  roughness(state: Float64Array, time = 0): number[] {
    return tailsOf(this.built, this.system.inspect(time, state)(this.built.fields.logP));
  }
}

/** The last terms of ln p round the wall, and across the layer. */
export function tailsOf({ block }: Section, logP: Float64Array): number[] {
  return [block.tails(logP, 0)[0], maxNorm(block.tails(logP, 1))];
}

/** `shapeOf` gives the cone in a model. `finish` may add outputs, and returns the least sizes to judge them by. */
export function conicalOnGrids(
  plan: SectionPlan,
  tip: Tip,
  parameters: CaseParameters,
  shapeOf: (model: Model) => Pick<Station, "radiusZ" | "aspect">,
  finish: (model: Model, section: Section, station: Station) => Readonly<Record<string, number>> = () => ({}),
): Refinable<ConicalSection> {
  return {
    coarsest: [tip.aspect === 1 ? 5 : 9, 7],
    unknowns: ([meridians, rows]) => 4 * meridians * (rows - 1),
    algebraicOrder: tip.incidence === 0 && tip.aspect === 1 ? undefined : 3,
    discretise(grid) {
      const model = modelWith(parameters);
      const { radiusZ, aspect } = shapeOf(model);
      const station = { z: model.constant(1), radius: radiusZ, radiusZ, aspect, aspectZ: model.constant(0) };
      const section = addSection(model, plan, station, grid);
      const scales = finish(model, section, station);
      return new ConicalSection({ ...section, system: model.build() }, tip, scales);
    },
  };
}
