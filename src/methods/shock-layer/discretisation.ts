import type { Discretisation, Grid } from "../../accuracy/discretisation.js";
import { temperatureWarnings } from "../../cases/gas.js";
import type { Wall } from "../../geometry/bodies/wall.js";
import { maxNorm } from "../../linalg/vector.js";
import type { Field } from "../../model/field.js";
import { byName } from "../../model/kernel.js";
import type { TapeSystem } from "../../model/tape-system.js";
import type { UpstreamFlow } from "./free-stream.js";
import type { Flight } from "./gas.js";
import type { LayerGrid } from "./grid.js";
import { FLOW_VARIABLES, type FlowVariable, type LayerFields } from "./layer.js";

/** How much of a tail along the wall, and of one across the layer, shows in the results. Tuned. */
const TAIL_WEIGHTS = [3, 0.03];

/** A shock layer's system, and where to read its flow. */
export interface BuiltLayer {
  readonly system: TapeSystem;
  readonly nodes: LayerGrid;
  /** On the whole grid, its edges included. */
  readonly fields: LayerFields & Record<"temperature" | "gamma" | "enthalpy" | "strength", Field>;
  /** The foot of each ray, on the wall's mesh. */
  readonly wall: Wall;
  readonly stream: UpstreamFlow;
  readonly frontalRadius: Field;
  /** How far from the wall to the shock a point of the grid lies. */
  readonly fractionAt: (xi: number, eta: number) => number;
  readonly outputScales: Readonly<Record<string, number>>;
}

/** A rough flow: the shock's distance on each ray, and a variable's value at the wall there from that at the shock. */
export interface FlowGuess {
  readonly distance: ArrayLike<number>;
  onWall(name: FlowVariable, ray: number, atShock: number): number;
}

/** Any shock layer on one grid. */
export class Layer implements Discretisation {
  readonly grid: Grid;
  readonly system: TapeSystem;
  readonly outputScales: Readonly<Record<string, number>>;
  readonly derivedOutputs = ["volume", "smallestRadius"];

  constructor(
    readonly built: BuiltLayer,
    private readonly guess: () => FlowGuess,
  ) {
    this.grid = [...built.nodes.along.pieces, built.nodes.across].map(({ nodes }) => nodes.length);
    this.system = built.system;
    this.outputScales = built.outputScales;
  }

  withParameters(changes: Readonly<Record<string, number>>): Layer {
    return new Layer({ ...this.built, system: this.system.withParameters(changes) }, this.guess);
  }

  /** The guessed shock and wall, with straight profiles between them. */
  firstGuess(): Float64Array {
    const { system, fields, nodes } = this.built;
    const rays = nodes.along.nodes.length;
    const { distance, onWall } = this.guess();
    const shock = [fields.h, distance] as const;
    const read = system.inspect(0, system.stateFrom([shock]));
    const profiles = FLOW_VARIABLES.map((name) => {
      const values = read(fields[name]);
      const atShock = values.slice(-rays);
      const blend = (_: number, node: number): number => {
        const { ray, eta } = nodes.placeOf(node);
        return (1 - eta) * onWall(name, ray, atShock[ray]) + eta * atShock[ray];
      };
      return [fields[name], values.map(blend)] as const;
    });
    return system.stateFrom([shock, ...profiles]);
  }

  adopt({ built: source }: Layer, state: Float64Array): Float64Array {
    const read = source.system.inspect(0, state);
    const { along, across } = this.built.nodes;
    return this.system.stateFrom(
      ([...FLOW_VARIABLES, "h", "v"] as const).map((name) => [
        this.built.fields[name],
        source.nodes.interpolate(read(source.fields[name]), along.nodes, across.nodes),
      ]),
    );
  }

  roughness(state: Float64Array, time = 0): number[] {
    const { nodes, fields, stream } = this.built;
    const read = this.system.inspect(time, state);
    const [speed] = read(stream.speed);
    const tails = FLOW_VARIABLES.map((name) =>
      nodes.tails(read(fields[name])).map((tail) => (name === "u" || name === "w" ? tail / speed : tail)),
    );
    return this.grid.map(
      (_, d) => TAIL_WEIGHTS[Number(d === this.grid.length - 1)] * maxNorm(tails.map((tail) => tail[d])),
    );
  }

  /** The integral is over the unit square of xi and eta, as in Brooks and Powers. */
  weightedFields(system: TapeSystem, state: Float64Array): Record<string, Float64Array> {
    const { fields, nodes } = this.built;
    const read = system.inspect(0, state);
    const temperature = read(fields.temperature);
    const density = read(fields.logP).map((logP, node) => {
      const { ray, row } = nodes.placeOf(node);
      return (Math.sqrt(nodes.along.weights[ray] * nodes.across.weights[row]) * Math.exp(logP)) / temperature[node];
    });
    return { density };
  }

  /** The lowest Mach number with which the gas crosses the ray at each xi. */
  crossingMach(state: Float64Array, xi: ArrayLike<number>, time = 0): number[] {
    const { nodes, fields } = this.built;
    const read = this.system.inspect(time, state);
    const [exponents, temperatures] = [read(fields.gamma), read(fields.temperature)];
    const mach = read(fields.u).map((speed, i) => speed / Math.sqrt(exponents[i % exponents.length] * temperatures[i]));
    return Array.from(xi, (ray) => Math.min(...nodes.interpolate(mach, [ray], nodes.across.nodes)));
  }

  /** That on the last ray, which must be above 1. */
  exitMach(state: Float64Array, time = 0): number {
    return this.crossingMach(state, [1], time)[0];
  }

  outputs(state: Float64Array): Record<string, number> {
    return byName(this.system.outputNames, this.system.outputs(0, state));
  }

  /** Whether the shock compresses the gas all along its length, as a real one must. */
  isCompressive(state: Float64Array, time = 0): boolean {
    const read = this.system.inspect(time, state);
    return read(this.built.fields.strength).every((jump) => jump > 0);
  }

  /** The largest relative departure of the total enthalpy from the free stream's. In steady flow there is none. */
  enthalpyError(state: Float64Array): number {
    const { fields, stream } = this.built;
    const read = this.system.inspect(0, state);
    const [u, w] = [read(fields.u), read(fields.w)];
    const [total] = read(stream.totalEnthalpy);
    return maxNorm(read(fields.enthalpy).map((enthalpy, i) => (enthalpy + (u[i] ** 2 + w[i] ** 2) / 2) / total - 1));
  }
}

/** Whether the gas leaves the range of its model, if the case says how warm the free stream is. */
export function layerWarnings({ gas, temperature: kelvin }: Flight, { built }: Layer, state: Float64Array): string[] {
  if (kelvin === undefined) return [];
  const temperatures = built.system.inspect(0, state)(built.fields.temperature);
  return temperatureWarnings(
    gas,
    temperatures.map((ratio) => ratio * kelvin),
  );
}
