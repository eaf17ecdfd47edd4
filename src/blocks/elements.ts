// Spectral elements on Gauss nodes, for a law in conservation form (Kopriva, 2009).
import { type Matrix, matrixFrom, multiply } from "../linalg/matrix.js";
import { type Field, type Fields, join, mapValues, pick, slotRange } from "../model/field.js";
import type { Model } from "../model/model.js";
import type { Basis } from "../spectral/basis.js";
import { type ChebyshevGrid, chebyshevGrid } from "../spectral/chebyshev.js";
import { gaussBasis } from "../spectral/gauss.js";
import type { Side } from "./block.js";
import { Tiling } from "./tiling.js";

export type ElementMetric = Fields<"x" | "y" | "xXi" | "yXi" | "xEta" | "yEta">;

/** Nodes on faces. The normal points out of the element, and is as long as the face is for a unit of its coordinate. */
export type FaceMetric = Fields<"x" | "y" | "nx" | "ny">;

/**
 * A box of equal blocks. No node lies on a face, so faces have fields of their own: by direction, then side, then
 * element, then node. The map to space is a polynomial of one degree more than the fields, the most that leaves a
 * uniform stream steady. It is given on a lattice of points, row by row, which neighbours share.
 */
export class Elements extends Tiling {
  readonly basis: Basis;
  /** The lattice's points along one side of an element. */
  readonly outline: ChebyshevGrid;
  readonly count: number;
  /** The nodes as a matrix, with a column for each grid line of a direction. */
  private readonly lines: readonly Int32Array[];

  constructor(
    readonly columns: number,
    readonly rows: number,
    readonly order: number,
  ) {
    const basis = gaussBasis(order);
    super([columns, rows].map((count) => new Array<Basis>(count).fill(basis)));
    [this.basis, this.outline, this.count] = [basis, chebyshevGrid(order + 1), columns * rows];
    this.lines = [0, 1].map((d) => join(...Array.from({ length: order }, (_, i) => this.slice(d, i))));
  }

  /** The places, in a field on faces, of one side of the elements in some columns and rows. */
  faceNodes(direction: number, side: Side, columns: ArrayLike<number>, rows: ArrayLike<number>): Int32Array {
    const { order, count } = this;
    const start = (2 * direction + Number(side > 0)) * count;
    return new Int32Array(columns.length * rows.length * order).map((_, k) => {
      const face = Math.floor(k / order);
      const element = rows[Math.floor(face / columns.length)] * this.columns + columns[face % columns.length];
      return (start + element) * order + (k % order);
    });
  }

  /** A field's values on all faces, from inside each element. */
  traces(model: Model, field: Field): Field {
    const ends = this.basis.interpolation([0, 1]);
    return join(...this.lines.map((lines) => model.applyToColumns(ends, pick(field, lines))));
  }

  /** The weak divergence of a flux, from its components along both directions and the outward flux on the faces. */
  divergence(model: Model, components: readonly Field[], outward: Field): Field {
    const { order, size } = this;
    const { weights, derivative } = this.basis;
    const ends = this.basis.interpolation([0, 1]).data;
    const weak = matrixFrom(order, order + 2, (i, k) =>
      k < order
        ? (-weights[k] * derivative.data[k * order + i]) / weights[i]
        : ends[(k - order) * order + i] / weights[i],
    );
    const half = outward.length / 2;
    const parts = this.lines.map((lines, d) => {
      const columns = join(pick(components[d], lines), outward.subarray(d * half, (d + 1) * half));
      const [product, part] = [model.applyToColumns(weak, columns), new Int32Array(size)];
      for (let k = 0; k < size; k++) part[lines[k]] = product[k];
      return part;
    });
    return model.applyToColumns(
      matrixFrom(1, 2, () => 1),
      join(...parts),
    );
  }

  /** The mean over each element. */
  means(model: Model, field: Field): Field {
    const weights = this.blocks[0].weights();
    return model.applyToRows(
      matrixFrom(1, weights.length, (_, k) => weights[k]),
      field,
    );
  }

  /** The map's derivatives at the nodes, and the faces' normals, from the lattice's points. */
  metrics(model: Model, lattice: Fields<"x" | "y">): { metric: ElementMetric; faces: FaceMetric } {
    const { outline, basis } = this;
    const value = outline.interpolation(basis.nodes);
    const slope = multiply(value, outline.derivative);
    const [own, at] = [mapValues(lattice, (field) => this.byElement(field)), this.tensor.bind(this, model)];
    const onFaces = (field: Field, along: Matrix, signs: readonly number[]): Field =>
      join(
        ...signs.map((sign, k) => {
          const end = matrixFrom(1, value.columns, (_, j) => (j === (k % 2) * this.order ? sign : 0));
          return k < 2 ? at(field, end, along) : at(field, along, end);
        }),
      );
    return {
      metric: {
        ...mapValues(own, (field) => at(field, value, value)),
        ...{ xXi: at(own.x, slope, value), yXi: at(own.y, slope, value) },
        ...{ xEta: at(own.x, value, slope), yEta: at(own.y, value, slope) },
      },
      faces: {
        ...mapValues(own, (field) => onFaces(field, value, [1, 1, 1, 1])),
        nx: onFaces(own.y, slope, [-1, 1, 1, -1]),
        ny: onFaces(own.x, slope, [1, -1, -1, 1]),
      },
    };
  }

  /** A field on the lattice, element by element. */
  byElement(field: Field): Field {
    const { columns, order } = this;
    const side = order + 1;
    return slotRange(0, this.count * side * side).map((k) => {
      const element = Math.floor(k / (side * side));
      const row = Math.floor(element / columns) * order + (Math.floor(k / side) % side);
      return field[row * (columns * order + 1) + (element % columns) * order + (k % side)];
    });
  }

  /** Applies one matrix along each direction of every element. */
  private tensor(model: Model, field: Field, first: Matrix, second: Matrix): Field {
    const turned = (values: Field, rows: number, columns: number): Field =>
      values.map((_, k) => {
        const place = k % (rows * columns);
        return values[k - place + (place % rows) * columns + Math.floor(place / rows)];
      });
    const across = turned(model.applyToRows(first, field), second.columns, first.rows);
    return turned(model.applyToRows(second, across), first.rows, second.rows);
  }
}
