import { rowMatrix } from "../linalg/matrix.js";
import type { Operator } from "../linalg/operator.js";
import { type Field, type Fields, join, mapValues, pick, slotRange } from "../model/field.js";
import type { Model } from "../model/model.js";
import type { Placement } from "../model/tape.js";
import type { AxisBasis } from "../spectral/axes.js";
import type { Basis } from "../spectral/basis.js";
import { Block, type Side } from "./block.js";

/** Nodes of a mesh at one end of a direction. */
export interface Face {
  readonly nodes: Int32Array;
  readonly direction: number;
  readonly side: Side;
}

/** Some blocks. A field on them lists the nodes of each in turn, so that one kernel serves them all. */
export class Mesh<Kind extends Basis | AxisBasis = Basis> {
  readonly size: number;
  /** The number of each block's first node. */
  private readonly starts = [0];

  constructor(readonly blocks: readonly Block<Kind>[]) {
    for (const [k, { size }] of blocks.entries()) this.starts.push(this.starts[k] + size);
    this.size = this.starts[blocks.length];
  }

  /** The part of a field, or of its values, that lies on one block. */
  on<Part extends Field | Float64Array>(block: number, field: Part): Part {
    return field.subarray(this.starts[block], this.starts[block + 1]) as Part;
  }

  /** The nodes of some blocks, by default all, that have one index in a direction. */
  slice(direction: number, index: number, blocks: readonly number[] = [...this.blocks.keys()]): Int32Array {
    return join(...blocks.map((k) => this.blocks[k].slice(direction, index).map((node) => node + this.starts[k])));
  }

  face(direction: number, side: Side, blocks?: readonly number[]): Face {
    return { direction, side, nodes: this.slice(direction, Math.min(0, -side), blocks) };
  }

  nodesOf(block: number): Int32Array {
    return slotRange(this.starts[block], this.blocks[block].size);
  }

  /** One direction of each block, alone. */
  along(direction: number): Mesh<Kind> {
    return new Mesh(this.blocks.map(({ bases }) => new Block([bases[direction]])));
  }

  /** A field of `along(direction)` on the whole mesh, constant in the other directions. */
  spread(direction: number, field: Field): Field {
    if (field.length === 1) return field;
    const spread = new Int32Array(this.size);
    let from = 0;
    for (const [k, block] of this.blocks.entries()) {
      const [lines, count] = [block.lines(direction), block.bases[direction].nodes.length];
      for (let i = 0, at = 0; i < count; i++, from++)
        for (let line = 0; line < block.size / count; line++) spread[this.starts[k] + lines[at++]] = field[from];
    }
    return spread;
  }

  /** One value for each block, on all its nodes. */
  byBlock(field: ArrayLike<number>): Field {
    const spread = new Int32Array(this.size);
    for (let k = 0; k < this.blocks.length; k++) this.on(k, spread).fill(field[k]);
    return spread;
  }

  /** Each node's coordinate in its block. */
  coordinate(model: Model, direction: number): Field {
    return this.spread(direction, model.constant(this.blocks.flatMap(({ bases }) => [...bases[direction].nodes])));
  }

  /** By the coordinates of the blocks, summed over them. */
  integral(model: Model, field: Field): Field {
    return model.applyToColumns(rowMatrix(this.blocks.flatMap((block) => block.weights())), field);
  }

  /** Tells a model where a variable lies: on the whole mesh, or on one face of each block. */
  locate(model: Model, variable: string, field: Field, modes?: Placement["modes"], face?: Face): void {
    let start = 0;
    for (const [block, { shape }] of this.blocks.entries()) {
      const nodes = shape.map((count, d) =>
        d === face?.direction ? [face.side < 0 ? 0 : count - 1] : slotRange(0, count),
      );
      const end = start + nodes.reduce((size, { length }) => size * length, 1);
      model.locate(field.subarray(start, end), { variable, block, nodes, modes });
      start = end;
    }
  }

  /** The nodes at which a field's basis makes it zero. */
  zerosOf(name: string): Int32Array {
    const ofBlock = (block: Block<Kind>, k: number): Int32Array[] =>
      block.basesOf(name).flatMap(({ zeros = [] }, d) => zeros.map((index) => this.slice(d, index, [k])));
    return join(...this.blocks.flatMap(ofBlock));
  }

  /** The derivatives of some fields by a coordinate of the blocks. */
  derivatives<Name extends string>(model: Model, fields: Fields<Name>, direction: number, order = 1): Fields<Name> {
    const [{ bases }] = this.blocks;
    if (order > 1 && !("derivativeOf" in bases[direction]))
      return this.derivatives(model, this.derivatives(model, fields, direction, order - 1), direction);
    return this.apply(model, fields, direction, (basis: Basis | AxisBasis) =>
      "derivativeOf" in basis ? basis.derivativeOf(order) : basis.derivative,
    );
  }

  /** Multiplies every grid line of a direction by a square matrix. All lines that share one are multiplied at once. */
  apply<Name extends string>(
    model: Model,
    fields: Fields<Name>,
    direction: number,
    matrixOf: (basis: Kind, name: Name) => Operator,
  ): Fields<Name> {
    const names = Object.keys(fields) as Name[];
    const results = mapValues(fields, () => new Int32Array(this.size));
    const groups = new Map<Operator, { from: Field; to: Field; lines: Int32Array }[]>();
    for (const name of names) {
      for (const [k, block] of this.blocks.entries()) {
        const matrix = matrixOf(block.basesOf(name)[direction], name);
        if (!groups.has(matrix)) groups.set(matrix, []);
        const [from, to] = [this.on(k, fields[name]), this.on(k, results[name])];
        groups.get(matrix)?.push({ from, to, lines: block.lines(direction) });
      }
    }
    for (const [matrix, parts] of groups) {
      const columns = new Int32Array(parts.reduce((length, { lines }) => length + lines.length, 0));
      const visit = (act: (part: (typeof parts)[number], node: number, entry: number) => void): void => {
        for (let row = 0, entry = 0; row < matrix.rows; row++) {
          for (const part of parts) {
            const count = part.lines.length / matrix.rows;
            for (let line = 0; line < count; line++) act(part, part.lines[row * count + line], entry++);
          }
        }
      };
      visit(({ from }, node, entry) => {
        columns[entry] = from[node];
      });
      const product = model.applyToColumns(matrix, columns);
      visit(({ to }, node, entry) => {
        to[node] = product[entry];
      });
    }
    return results;
  }
}

/** Some fields at some nodes. A field of one value holds everywhere. */
export function restrict<Name extends string>(fields: Fields<Name>, nodes: Int32Array): Fields<Name> {
  return mapValues(fields, (field) => (field.length === 1 ? field : pick(field, nodes)));
}
