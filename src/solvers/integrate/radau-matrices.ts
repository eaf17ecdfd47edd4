import { Lu } from "../../linalg/lu.js";
import { SingleMatrix } from "../../linalg/single-matrix.js";
import type { SparseMatrix } from "../../linalg/sparse.js";

/** The eigenvalues of the inverse of Radau IIA's matrix: γ, and α ± iβ. */
export const GAMMA = 3 + Math.cbrt(9) - Math.cbrt(3);
export const ALPHA = 3 + (Math.cbrt(3) - Math.cbrt(9)) / 2;
export const BETA = (3 ** (5 / 6) + 3 ** (7 / 6)) / 2;

/** The matrices of one group of components. */
class Block {
  /** −J, dense. */
  readonly negated: Float64Array;
  private readonly units: Float64Array;
  protected readonly real: Lu;
  protected readonly complex: Lu;

  constructor(
    readonly members: Int32Array,
    precision: "single" | "double" = "double",
  ) {
    const { length } = members;
    [this.complex, this.real] = [new Lu(2 * length, { precision }), new Lu(length, { precision })];
    this.negated = new Float64Array(length * length);
    this.units = new Float64Array(length).fill(1);
  }

  /** Each unknown is taken in units of its tolerance, so that the pivots do not depend on the user's units. */
  factor(h: number, weights?: Float64Array): boolean {
    const { negated, members, units } = this;
    const n = members.length;
    const [real, complex] = [this.real.matrix, this.complex.matrix];
    // Weights reach 1e300, so they are centred in the range of float64.
    for (let j = 0; weights && j < n; j++) units[j] = 1e150 / (weights[members[j]] || 1e300);
    complex.fill(0);
    for (let i = 0; i < n; i++) {
      const upper = 2 * n * i;
      const lower = 2 * n * (n + i);
      for (let j = 0; j < n; j++)
        real[i * n + j] = complex[upper + j] = complex[lower + n + j] = units[j] * negated[i * n + j];
      const perStep = units[i] / h;
      real[i * n + i] += GAMMA * perStep;
      complex[upper + i] += ALPHA * perStep;
      complex[lower + n + i] += ALPHA * perStep;
      complex[upper + n + i] = -BETA * perStep;
      complex[lower + i] = BETA * perStep;
    }
    return this.real.factor() && this.complex.factor();
  }

  solveReal(b: Float64Array): void {
    const { members, units } = this;
    const { vector } = this.real;
    for (let i = 0; i < members.length; i++) vector[i] = b[members[i]];
    this.real.solve(vector);
    for (let i = 0; i < members.length; i++) b[members[i]] = units[i] * vector[i];
  }

  solveComplex(real: Float64Array, imaginary: Float64Array): void {
    const { members, units } = this;
    const { vector } = this.complex;
    const n = members.length;
    for (let i = 0; i < n; i++) {
      vector[i] = real[members[i]];
      vector[n + i] = imaginary[members[i]];
    }
    this.complex.solve(vector);
    for (let i = 0; i < n; i++) {
      real[members[i]] = units[i] * vector[i];
      imaginary[members[i]] = units[i] * vector[n + i];
    }
  }
}

/**
 * One of many blocks, which together only approximate the matrix. Each is solved thousands of times between changes,
 * so it is inverted outright, in single precision: a product has none of the waits of a short substitution.
 */
class InvertedBlock extends Block {
  private readonly realInverse: SingleMatrix;
  /** The real part above the imaginary. */
  private readonly complexInverse: SingleMatrix;

  constructor(members: Int32Array) {
    super(members, "single");
    const n = members.length;
    [this.realInverse, this.complexInverse] = [new SingleMatrix(n, n), new SingleMatrix(2 * n, n)];
  }

  override factor(h: number): boolean {
    if (!super.factor(h)) return false;
    for (const [lu, inverse] of [
      [this.real, this.realInverse],
      [this.complex, this.complexInverse],
    ] as const) {
      for (let j = 0; j < this.members.length; j++) {
        lu.solve(lu.vector.fill(0).fill(1, j, j + 1));
        inverse.setColumn(j, lu.vector);
      }
    }
    return true;
  }

  override solveReal(b: Float64Array): void {
    const { members } = this;
    const x = this.times(this.realInverse, b);
    for (let i = 0; i < members.length; i++) b[members[i]] = x[i];
  }

  override solveComplex(real: Float64Array, imaginary: Float64Array): void {
    const { members, complexInverse } = this;
    const n = members.length;
    const ofReal = this.complex.vector;
    ofReal.set(this.times(complexInverse, real).subarray(0, 2 * n));
    const ofImaginary = this.times(complexInverse, imaginary);
    for (let i = 0; i < n; i++) {
      real[members[i]] = ofReal[i] - ofImaginary[n + i];
      imaginary[members[i]] = ofReal[n + i] + ofImaginary[i];
    }
  }

  private times(inverse: SingleMatrix, b: Float64Array): Float32Array {
    const { members } = this;
    const { input } = inverse;
    for (let i = 0; i < members.length; i++) input[i] = b[members[i]];
    return inverse.multiply();
  }
}

/**
 * The two systems into which Newton's method for the three stages splits: γ/h − J, and (α + iβ)/h − J. The complex
 * one is held as a real one of twice the size, so that the one LU serves both. Given `groups`, J is cut down to the
 * coupling within each, and the iteration makes up the rest.
 */
export class RadauMatrices {
  /** |J| on the diagonal. */
  readonly decay: Float64Array;
  private readonly blocks: Block[];
  private readonly blockOf: Int32Array;
  private readonly placeOf: Int32Array;

  constructor(size: number, groups?: readonly Int32Array[]) {
    const all = groups ?? [new Int32Array(size).map((_, i) => i)];
    this.blocks = all.map((members) => (groups ? new InvertedBlock(members) : new Block(members)));
    this.decay = new Float64Array(size);
    [this.blockOf, this.placeOf] = [new Int32Array(size), new Int32Array(size)];
    for (const [block, members] of all.entries()) {
      for (const [place, i] of members.entries()) [this.blockOf[i], this.placeOf[i]] = [block, place];
    }
  }

  /** J only guides the iteration, so an entry that is not finite, as that of √x is at 0, is left out. */
  setJacobian({ size, starts, ends, columns, entries }: SparseMatrix): void {
    const { blocks, blockOf, placeOf } = this;
    for (const block of blocks) block.negated.fill(0);
    for (let i = 0; i < size; i++) {
      const { negated, members } = blocks[blockOf[i]];
      const row = placeOf[i] * members.length;
      for (let k = starts[i]; k < ends[i]; k++) {
        if (blockOf[columns[k]] === blockOf[i] && Number.isFinite(entries[k]))
          negated[row + placeOf[columns[k]]] -= entries[k];
      }
      this.decay[i] = Math.abs(negated[row + placeOf[i]]);
    }
  }

  factor(h: number, weights: Float64Array): boolean {
    return this.blocks.every((block) => block.factor(h, weights));
  }

  solveReal(b: Float64Array): void {
    for (const block of this.blocks) block.solveReal(b);
  }

  solveComplex(real: Float64Array, imaginary: Float64Array): void {
    for (const block of this.blocks) block.solveComplex(real, imaginary);
  }
}
