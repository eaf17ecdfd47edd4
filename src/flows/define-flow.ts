// Adds a user's own steady flow to the registry.

import * as z from "zod/mini";
import type { Discretisation, Grid } from "../accuracy/discretisation.js";
import type { Flow } from "../cases/flow.js";
import { commonKeys, count, expecting, group, number, tolerance } from "../cases/schema.js";
import { InputError } from "../model/input-error.js";
import { recordOf } from "../model/records.js";
import { type StateLike, toState } from "../model/state.js";
import type { System } from "../model/system.js";
import { addFlow, type OwnCase } from "./registry.js";

/** A number that a case may give, with its default and its limits. */
export interface KeyDefinition {
  readonly default?: number;
  readonly above?: number;
  readonly from?: number;
  readonly to?: number;
}

/** A flow on one grid. */
export interface FlowOnGrid {
  /** Its outputs are the results. A parameter that is named after a key gives the gradients by that key. */
  readonly system: System;
  /** A state from which following dx/dτ = q(x) leads to the steady one. */
  firstGuess(): StateLike;
  /** A state of another grid, moved to this one. */
  adopt(grid: readonly number[], state: Float64Array): StateLike;
  /** For each direction, the size of a state's last spectral coefficients. It says which to refine. */
  roughness(state: Float64Array): number[];
}

/** A steady problem that can be put on any grid. */
export interface FlowDefinition<Key extends string> {
  /** What its cases give as their `problem`. */
  readonly name: string;
  readonly keys: Readonly<Record<Key, KeyDefinition>>;
  /** The nodes in each direction to start on. */
  readonly coarsest: readonly number[];
  discretise(keys: Readonly<Record<Key, number>>, grid: readonly number[]): FlowOnGrid;
}

/** A system of formulas has its variables among its outputs, and those differ from grid to grid. */
function withoutState(system: System): System {
  const variables = new Set(Array.from(system.scale, (_, i) => system.nameOf(i)));
  const kept = [...system.outputNames.keys()].filter((k) => !variables.has(system.outputNames[k]));
  if (kept.length === system.outputNames.length) return system;
  const pick = (all: Float64Array): Float64Array => Float64Array.from(kept, (k) => all[k]);
  const spread = (some: Float64Array): Float64Array =>
    Float64Array.from(system.outputNames, (_, k) => some[kept.indexOf(k)] ?? 0);
  return {
    ...{ size: system.size, scale: system.scale, parameters: system.parameters, derivatives: system.derivatives },
    ...{ nameOf: system.nameOf.bind(system), rate: system.rate.bind(system), fault: system.fault.bind(system) },
    outputNames: kept.map((k) => system.outputNames[k]),
    outputs: (time, state) => pick(system.outputs(time, state)),
    withParameters: (changes) => withoutState(system.withParameters(changes)),
    linearise(time, state, floor) {
      const linear = system.linearise(time, state, floor);
      return {
        jacobian: () => linear.jacobian(),
        forward(direction) {
          const { rates, outputs } = linear.forward(direction);
          return { rates, outputs: pick(outputs) };
        },
        backward: ({ rates, outputs }) => linear.backward({ rates, outputs: outputs && spread(outputs) }),
      };
    },
  };
}

function keyOf({ default: usual, ...limits }: KeyDefinition): z.ZodMiniType {
  const bounds = Object.entries(limits).map(([kind, bound]) => ` ${kind === "to" ? "up to" : kind} ${bound}`);
  const key = number(`a number${bounds.join("")}`, limits);
  return usual === undefined ? key : z._default(key, usual);
}

/**
 * Adds a kind of problem, and returns the function that makes its cases. `solve`, `gradient`, `optimize` and
 * `stability` take those as they take any other.
 */
export function defineFlow<Key extends string>(
  definition: FlowDefinition<Key>,
): (keys?: Partial<Record<Key, number>> & { tolerance?: number; grid?: readonly number[] }) => OwnCase {
  const { name, coarsest } = definition;
  const keys = Object.keys(definition.keys) as Key[];
  const nodes = expecting(`a list of ${coarsest.length}: the nodes in each direction`);
  const common = {
    ...{ problem: z.literal(name), tolerance, ...commonKeys },
    grid: z.optional(z.array(count("a number of nodes", 2, 5000), nodes).check(z.length(coarsest.length, nodes))),
  };
  const taken = keys.find((key) => key in common);
  if (taken) throw new InputError("is a key of every case. Choose another name.", `keys.${taken}`);
  const schema = group({ ...recordOf(keys, (key) => keyOf(definition.keys[key])), ...common });
  const flow: Flow = {
    schema,
    describe: () => name,
    steady(spec) {
      const given = spec as Record<Key, number> & { tolerance?: number; grid?: Grid };
      const values = recordOf(keys, (key) => given[key]);
      const discretise = (grid: Grid): Discretisation => {
        const own = definition.discretise(values, grid);
        return {
          ...{ grid, system: withoutState(own.system), roughness: (state) => own.roughness(state) },
          firstGuess: () => toState(own.system, own.firstGuess(), "firstGuess"),
          adopt: (source, state) => toState(own.system, own.adopt(source.grid, state), "adopt"),
        };
      };
      const cells = (grid: Grid): number => grid.reduce((product, length) => product * length, 1);
      const perNode = discretise(coarsest).system.size / cells(coarsest);
      const unknowns = (grid: Grid): number => perNode * cells(grid);
      return { coarsest, discretise, unknowns, tolerance: given.tolerance, grid: given.grid };
    },
  };
  addFlow(name, flow);
  return (given) => ({ ...given, problem: name }) as OwnCase;
}
