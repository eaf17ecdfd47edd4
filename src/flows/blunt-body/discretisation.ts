import { pitotPressure } from "../../gas/exact.js";
import { maxNorm } from "../../linalg/vector.js";
import type { TapeSystem } from "../../model/tape-system.js";
import type { Discretisation, Grid, Refinable } from "../../solvers/discretisation.js";
import { chebyshevGrid } from "../../spectral/chebyshev.js";
import { algebraicOrder } from "../bodies/shapes.js";
import { interpolateLayer, type LayerGrid, layerTails, layerUnknowns } from "../shock-layer/grid.js";
import { FLOW_VARIABLES } from "../shock-layer/layer.js";
import { firstGuess, type Outline, outlineShock } from "./first-guess.js";
import type { BluntBodySpec } from "./schema.js";
import { type BluntBodySystem, buildSystem } from "./system.js";

/** How much of a tail along the wall, and of one across the layer, shows in the results. Tuned. */
const TAIL_WEIGHTS = [3, 0.03];

export class BluntBody implements Discretisation {
  readonly system: TapeSystem;
  readonly nodes: LayerGrid;
  readonly built: BluntBodySystem;

  constructor(
    readonly spec: BluntBodySpec,
    readonly grid: Grid,
    private readonly outline: Outline,
  ) {
    this.nodes = { along: chebyshevGrid(grid[0]), across: chebyshevGrid(grid[1]) };
    this.built = buildSystem(spec, this.nodes, outline);
    this.system = this.built.system;
  }

  firstGuess(): Float64Array {
    return firstGuess(this.spec, this.nodes, this.outline, this.built);
  }

  adopt(source: BluntBody, state: Float64Array): Float64Array {
    const read = source.system.inspect(0, state);
    const { along, across } = this.nodes;
    return this.system.stateFrom(
      ([...FLOW_VARIABLES, "h", "v"] as const).map((name) => [
        this.built.fields[name],
        interpolateLayer(source.nodes, read(source.built.fields[name]), along.nodes, across.nodes),
      ]),
    );
  }

  roughness(state: Float64Array): number[] {
    const read = this.system.inspect(0, state);
    const [speed] = read(this.built.ahead.speed);
    const tails = FLOW_VARIABLES.map((name) =>
      layerTails(this.nodes, read(this.built.fields[name])).map((tail) =>
        name === "u" || name === "w" ? tail / speed : tail,
      ),
    );
    return TAIL_WEIGHTS.map((weight, direction) => weight * maxNorm(tails.map((tail) => tail[direction])));
  }

  /** The lowest Mach number with which the gas crosses the ray at each xi. */
  crossingMach(state: Float64Array, xi: ArrayLike<number>): number[] {
    const read = this.system.inspect(0, state);
    const { u, gamma, temperature } = this.built.fields;
    const [exponents, temperatures] = [read(gamma), read(temperature)];
    const mach = read(u).map((speed, i) => speed / Math.sqrt(exponents[i % exponents.length] * temperatures[i]));
    return Array.from(xi, (ray) => Math.min(...interpolateLayer(this.nodes, mach, [ray], this.nodes.across.nodes)));
  }

  /** The relative errors of two exact properties of the steady flow, neither of which the equations impose. */
  checks(state: Float64Array): Record<string, number> {
    const read = this.system.inspect(0, state);
    const { fields, ahead } = this.built;
    const [u, w] = [read(fields.u), read(fields.w)];
    const total = read(ahead.enthalpy)[0] + read(ahead.speed)[0] ** 2 / 2;
    return {
      totalEnthalpy: maxNorm(
        read(fields.enthalpy).map((enthalpy, i) => (enthalpy + (u[i] ** 2 + w[i] ** 2) / 2) / total - 1),
      ),
      pitotPressure: Math.abs(Math.exp(read(fields.logP)[0]) / pitotPressure(this.spec.mach, this.spec.gas.gamma) - 1),
    };
  }
}

export function bluntBodyOnGrids(spec: BluntBodySpec): Refinable<BluntBody> {
  const outline = outlineShock(spec);
  return {
    coarsest: [9, 5],
    algebraicOrder: algebraicOrder(spec.body),
    unknowns: layerUnknowns,
    discretise: (grid) => new BluntBody(spec, grid, outline),
  };
}
