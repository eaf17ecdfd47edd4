import { Lu } from "../../linalg/lu.js";
import type { SparseMatrix } from "../../linalg/sparse.js";

/** The eigenvalues of the inverse of Radau IIA's matrix: γ, and α ± iβ. */
export const GAMMA = 3 + Math.cbrt(9) - Math.cbrt(3);
export const ALPHA = 3 + (Math.cbrt(3) - Math.cbrt(9)) / 2;
export const BETA = (3 ** (5 / 6) + 3 ** (7 / 6)) / 2;

/** The matrices of one group of components. */
class Block {
  /** −J, dense. */
  readonly negated: Float64Array;
  private readonly real: Lu;
  private readonly complex: Lu;
  private readonly one: Float64Array;
  private readonly two: Float64Array;

  constructor(
    readonly members: Int32Array,
    precision: "single" | "double",
  ) {
    const { length } = members;
    [this.complex, this.real] = [new Lu(2 * length, { precision }), new Lu(length, { precision })];
    [this.negated, this.one, this.two] = [length * length, length, 2 * length].map((count) => new Float64Array(count));
  }

  factor(h: number): boolean {
    const { negated } = this;
    const n = this.members.length;
    const [real, complex] = [this.real.matrix, this.complex.matrix];
    real.set(negated);
    complex.fill(0);
    for (let i = 0; i < n; i++) {
      const upper = 2 * n * i;
      const lower = 2 * n * (n + i);
      for (let j = 0; j < n; j++) complex[upper + j] = complex[lower + n + j] = negated[i * n + j];
      real[i * n + i] += GAMMA / h;
      complex[upper + i] += ALPHA / h;
      complex[lower + n + i] += ALPHA / h;
      complex[upper + n + i] = -BETA / h;
      complex[lower + i] = BETA / h;
    }
    return this.real.factor() && this.complex.factor();
  }

  solveReal(b: Float64Array): void {
    const { members, one } = this;
    for (let i = 0; i < members.length; i++) one[i] = b[members[i]];
    this.real.solve(one);
    for (let i = 0; i < members.length; i++) b[members[i]] = one[i];
  }

  solveComplex(real: Float64Array, imaginary: Float64Array): void {
    const { members, two } = this;
    const n = members.length;
    for (let i = 0; i < n; i++) {
      two[i] = real[members[i]];
      two[n + i] = imaginary[members[i]];
    }
    this.complex.solve(two);
    for (let i = 0; i < n; i++) {
      real[members[i]] = two[i];
      imaginary[members[i]] = two[n + i];
    }
  }
}

/**
 * The two systems into which Newton's method for the three stages splits: γ/h − J, and (α + iβ)/h − J. The complex
 * one is held as a real one of twice the size, so that the one LU serves both. Given `groups`, J is cut down to the
 * coupling within each, and the iteration makes up the rest; it need not then be held in double precision either.
 */
export class RadauMatrices {
  private readonly blocks: Block[];
  private readonly blockOf: Int32Array;
  private readonly placeOf: Int32Array;

  constructor(size: number, groups?: readonly Int32Array[]) {
    const all = groups ?? [new Int32Array(size).map((_, i) => i)];
    this.blocks = all.map((members) => new Block(members, groups ? "single" : "double"));
    [this.blockOf, this.placeOf] = [new Int32Array(size), new Int32Array(size)];
    for (const [block, members] of all.entries()) {
      for (const [place, i] of members.entries()) [this.blockOf[i], this.placeOf[i]] = [block, place];
    }
  }

  setJacobian({ size, starts, ends, columns, entries }: SparseMatrix): void {
    const { blocks, blockOf, placeOf } = this;
    for (const block of blocks) block.negated.fill(0);
    for (let i = 0; i < size; i++) {
      const { negated, members } = blocks[blockOf[i]];
      const row = placeOf[i] * members.length;
      for (let k = starts[i]; k < ends[i]; k++)
        if (blockOf[columns[k]] === blockOf[i]) negated[row + placeOf[columns[k]]] -= entries[k];
    }
  }

  factor(h: number): boolean {
    return this.blocks.every((block) => block.factor(h));
  }

  solveReal(b: Float64Array): void {
    for (const block of this.blocks) block.solveReal(b);
  }

  solveComplex(real: Float64Array, imaginary: Float64Array): void {
    for (const block of this.blocks) block.solveComplex(real, imaginary);
  }
}
