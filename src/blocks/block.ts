import { dot } from "../linalg/vector.js";
import type { AxisBasis } from "../spectral/axes.js";
import { type Basis, tail } from "../spectral/basis.js";

/** The start of a direction, or its end. */
export type Side = -1 | 1;

/** A tensor grid, with a basis in each direction. Its nodes are numbered with the first direction running fastest. */
export class Block<Kind extends Basis | AxisBasis = Basis> {
  readonly size: number;
  private readonly knownLines: Int32Array[] = [];

  /** `exceptions` holds the bases of fields that have their own, as one that is odd about a plane of symmetry does. */
  constructor(
    readonly bases: readonly Kind[],
    private readonly exceptions: Readonly<Record<string, readonly Kind[]>> = {},
  ) {
    this.size = bases.reduce((size, { nodes }) => size * nodes.length, 1);
  }

  get shape(): number[] {
    return this.bases.map(({ nodes }) => nodes.length);
  }

  basesOf(name: string): readonly Kind[] {
    return Object.hasOwn(this.exceptions, name) ? this.exceptions[name] : this.bases;
  }

  /** The nodes as a matrix, with a column for each grid line that runs in a direction. */
  lines(direction: number): Int32Array {
    if (this.knownLines[direction]) return this.knownLines[direction];
    const { size, shape } = this;
    const [count, stride] = [shape[direction], shape.slice(0, direction).reduce((product, n) => product * n, 1)];
    const lines = new Int32Array(size);
    for (let i = 0, to = 0; i < count; i++)
      for (let outer = 0; outer < size; outer += count * stride)
        for (let inner = 0; inner < stride; inner++) lines[to++] = outer + i * stride + inner;
    this.knownLines[direction] = lines;
    return lines;
  }

  /** The nodes that have one index in a direction. A negative index counts from the end. */
  slice(direction: number, index: number): Int32Array {
    const count = this.bases[direction].nodes.length;
    const [place, length] = [(index + count) % count, this.size / count];
    return this.lines(direction).subarray(place * length, (place + 1) * length);
  }

  /** A field's spectral tail on each grid line that runs in a direction. */
  tails(values: Float64Array, direction: number): Float64Array {
    const basis: Basis | AxisBasis = this.bases[direction];
    const lines = this.lines(direction);
    const onLine = new Float64Array(basis.nodes.length);
    return new Float64Array(this.size / onLine.length).map((_, line, { length }) => {
      for (let i = 0; i < onLine.length; i++) onLine[i] = values[lines[i * length + line]];
      return "tail" in basis ? basis.tail(onLine) : tail(basis, onLine);
    });
  }

  /** Those tails, integrated over the other directions. */
  meanTail(values: Float64Array, direction: number): number {
    return dot(this.tails(values, direction), new Block(this.bases.toSpliced(direction, 1)).weights());
  }

  /** Of the quadrature over the block, node by node. */
  weights(): number[] {
    return this.bases.reduce((inner, { weights }) => [...weights].flatMap((w) => inner.map((v) => v * w)), [1]);
  }
}
