import { compileLoop, type Loop, loopSource } from "./compile.js";
import { type Expression, inDependencyOrder, variable } from "./expression.js";
import { byShape, type Pieces, type Shape } from "./pieces.js";

/** Each layer of a piece, from the layers of its placeholders. The first layer is the value. */
export type LayerRule = (shape: Shape, layers: readonly (readonly Expression[])[]) => Expression[];

interface Step {
  readonly loop: Loop;
  readonly places: Int32Array;
  readonly count: number;
  readonly start: number;
}

/**
 * Evaluates pieces, with one small loop for each shape. Every slot holds some layers: its value, and whatever is carried
 * along with that, such as a bound on its round-off.
 */
export class PieceSweep {
  /** With one layer, each slot is its own place. */
  readonly numbers: Float64Array;
  /** For each slot, the place of its value and the distance from one layer to the next. */
  private readonly firsts: Int32Array;
  private readonly strides: Int32Array;
  private readonly steps: readonly Step[];

  constructor(
    private readonly pieces: Pieces,
    depth: number,
    rule: LayerRule,
  ) {
    const { inputs, constants, groups, slots } = pieces;
    this.numbers = new Float64Array(depth * slots);
    this.numbers.set(constants, depth * inputs);
    [this.firsts, this.strides] = [new Int32Array(slots), new Int32Array(slots)];
    for (const { start, count } of [
      { start: 0, count: inputs },
      { start: inputs, count: constants.length },
      ...groups,
    ]) {
      for (let i = 0; i < count; i++) this.firsts[start + i] = depth * start + i;
      this.strides.fill(count, start, start + count);
    }
    const compiled = byShape(groups, (shape) => compileShape(shape, depth, rule));
    this.steps = groups.map(({ shape, operands, start, count }, g) => {
      const { loop, reads } = compiled[g];
      const width = shape.placeholders.length;
      const places = new Int32Array(count * reads.length);
      for (let i = 0, to = 0; i < count; i++)
        for (const { index, layer } of reads) places[to++] = this.placeOf(operands[i * width + index], layer);
      return { loop, places, count, start: depth * start };
    });
  }

  /** Where one layer of each result lies among the numbers. */
  placesOfResults(layer: number): Int32Array {
    return this.pieces.results.map((slot) => this.placeOf(slot, layer));
  }

  /** Runs at one point of a `Loop`, which gives the first `given` layers of the inputs. */
  run(values: Float64Array, slots: Int32Array, point: number, given = 1): void {
    const { numbers, steps } = this;
    const length = given * this.pieces.inputs;
    for (let k = 0, at = point * length; k < length; k++) numbers[k] = values[slots[at + k]];
    for (const { loop, places, count, start } of steps) loop(numbers, places, count, numbers, start);
  }

  /** The loop whose results are one layer of the pieces' results. */
  loopFor(layer: number, given = 1): Loop {
    const [{ numbers }, places] = [this, this.placesOfResults(layer)];
    return (values, slots, count, out, start) => {
      for (let i = 0; i < count; i++) {
        this.run(values, slots, i, given);
        for (let r = 0; r < places.length; r++) out[start + r * count + i] = numbers[places[r]];
      }
    };
  }

  private placeOf(slot: number, layer: number): number {
    return this.firsts[slot] + layer * this.strides[slot];
  }
}

/** The loop, and the layers of the placeholders that are its inputs. */
function compileShape(
  shape: Shape,
  depth: number,
  rule: LayerRule,
): { loop: Loop; reads: { index: number; layer: number }[] } {
  const { placeholders } = shape;
  const layers = Array.from({ length: depth }, (_, layer) => (layer === 0 ? placeholders : placeholders.map(variable)));
  const results = rule(shape, layers);
  const used = new Set(inDependencyOrder(results));
  const reads = layers.flatMap((own, layer) =>
    own.flatMap((node, index) => (used.has(node) ? [{ index, layer }] : [])),
  );
  const inputs = reads.map(({ index, layer }) => layers[layer][index]);
  return { loop: compileLoop(loopSource(inputs, results)), reads };
}
