import type { Mass } from "../linalg/mass.js";
import { NO_BLOCK, type Site } from "../linalg/sites.js";
import { type Field, join, joinAll } from "./field.js";
import { markSlots, type Stage, stagesUnder } from "./stage.js";

export const TIME_SLOT = 0;

export interface StateBlock {
  readonly name: string;
  readonly slots: Field;
  readonly scale: number;
}

export interface Requirement {
  readonly slots: Field;
  readonly fault: string;
}

/** Where the values of a field lie: on all of a block, or on a face or other box within it. */
export interface Placement extends Omit<Site, "node"> {
  /** The indices that it covers in each direction. The field runs through the first direction fastest. */
  readonly nodes: readonly ArrayLike<number>[];
}

export interface TapeLayout {
  readonly mass: Mass | undefined;
  readonly initialValues: Float64Array;
  readonly stages: readonly Stage[];
  readonly blocks: readonly StateBlock[];
  readonly requirements: readonly Requirement[];
  readonly placements: readonly (readonly [Field, Placement])[];
  readonly parameters: Field;
  readonly rates: Field;
  readonly outputs: Field;
  readonly auxiliaryOutputs: ReadonlySet<string>;
}

/** A model's stages, sorted by when each has to run. */
export class Tape {
  readonly state: Field;
  /** Whether the state is long and fills one run of slots, so that it is best copied whole. */
  readonly isStateAdjacent: boolean;
  /** Stages that only the parameters reach. They run once for each set of parameters. */
  readonly fixedStages: readonly Stage[];
  readonly varyingStages: readonly Stage[];
  readonly rateStages: readonly Stage[];
  readonly outputStages: readonly Stage[];
  /** Everything under the rates and outputs, fixed or not. */
  readonly differentiatedStages: readonly Stage[];
  private located: readonly Site[] | undefined;

  constructor(readonly layout: TapeLayout) {
    this.state = joinAll(layout.blocks.map((block) => block.slots));
    this.isStateAdjacent = this.state.length > 16 && this.state.every((slot, i) => slot === this.state[0] + i);
    const slots = layout.initialValues.length;
    const varies = markSlots(join(this.state, Int32Array.of(TIME_SLOT)), slots);
    for (const { inputs, start, length } of layout.stages) {
      if (inputs.some((slot) => varies[slot])) varies.fill(1, start, start + length);
    }
    this.fixedStages = layout.stages.filter((stage) => !varies[stage.start]);
    this.varyingStages = layout.stages.filter((stage) => varies[stage.start]);
    const checked = layout.requirements.map((requirement) => requirement.slots);
    this.rateStages = stagesUnder(join(layout.rates, ...checked), this.varyingStages, slots);
    this.outputStages = stagesUnder(layout.outputs, this.varyingStages, slots);
    this.differentiatedStages = stagesUnder(join(layout.rates, layout.outputs), layout.stages, slots);
  }

  /** Undefined if nothing in the model was located. */
  get sites(): readonly Site[] | undefined {
    if (this.layout.placements.length > 0) this.located ??= sitesOf(this.layout, this.state);
    return this.located;
  }
}

function sitesOf({ placements, blocks, initialValues }: TapeLayout, state: Field): Site[] {
  const sites = new Array<Site>(state.length);
  let filled = 0;
  for (const { name, slots } of blocks) {
    sites.fill({ variable: name, block: NO_BLOCK, node: [], modes: undefined }, filled, filled + slots.length);
    filled += slots.length;
  }
  // For each slot, one more than its index in the state, until it is placed.
  const unplaced = new Int32Array(initialValues.length);
  for (let i = 0; i < state.length; i++) unplaced[state[i]] = i + 1;
  for (const [field, { variable, block, nodes, modes }] of placements) {
    for (let place = 0; place < field.length; place++) {
      if (unplaced[field[place]] === 0) continue;
      const node = new Array<number>(nodes.length);
      for (let d = 0, rest = place; d < nodes.length; rest = Math.floor(rest / nodes[d++].length))
        node[d] = nodes[d][rest % nodes[d].length];
      sites[unplaced[field[place]] - 1] = { variable, block, node, modes };
      unplaced[field[place]] = 0;
    }
  }
  return sites;
}

export function gather(
  values: Float64Array,
  slots: Field,
  out: Float64Array = new Float64Array(slots.length),
): Float64Array {
  for (let i = 0; i < slots.length; i++) out[i] = values[slots[i]];
  return out;
}

export function scatter(values: Float64Array, slots: Field, source: ArrayLike<number>): void {
  for (let i = 0; i < slots.length; i++) values[slots[i]] = source[i];
}
