// Factors of αM − J that are renewed in place, as implicit steps need. A complex matrix is held as a real one of twice
// the size, so that the one LU serves both.
import { type Factors, Lu, type Precision } from "./lu.js";
import { SingleMatrix } from "./single-matrix.js";
import { placesOf } from "./sites.js";
import type { ShiftedMatrix } from "./sparse.js";

/** Of the whole matrix, or of the diagonal block of some `members`. `placeOf` gives each member's place among them. */
export class DenseFactors implements Factors {
  protected readonly lu: Lu;
  /** Where each of the LU's unknowns is in a vector, and its unit. */
  protected readonly indices: Int32Array;
  protected readonly units: Float64Array;

  constructor(
    size: number,
    isComplex: boolean,
    protected readonly members: Int32Array = new Int32Array(size).map((_, i) => i),
    private readonly placeOf: Int32Array = members,
    precision: Precision = "double",
  ) {
    this.indices = isComplex ? Int32Array.from([...members, ...members.map((i) => size + i)]) : members;
    this.lu = new Lu(this.indices.length, { precision });
    this.units = new Float64Array(this.indices.length);
  }

  /** The LU scales the rows itself, so only the columns take their units here. Returns false if the matrix is singular. */
  refactor({ jacobian: { starts, ends, columns, entries }, mass, shift, scale }: ShiftedMatrix): boolean {
    const { members, placeOf, units } = this;
    const { matrix, size } = this.lu;
    const n = members.length;
    matrix.fill(0);
    for (let i = 0; i < n; i++) {
      const [row, unit] = [members[i], scale[members[i]]];
      for (let k = starts[row], end = ends[row]; k < end; k++) {
        const column = columns[k];
        if (members[placeOf[column]] === column) matrix[i * size + placeOf[column]] -= entries[k] * scale[column];
      }
      units[i] = unit;
      for (let k = mass?.starts[row] ?? 0, end = mass?.ends[row] ?? 1; k < end; k++) {
        const column = mass?.columns[k] ?? row;
        const j = placeOf[column];
        const entry = (mass?.entries[k] ?? 1) * scale[column];
        if (members[j] !== column) continue;
        matrix[i * size + j] += shift.real * entry;
        if (size === n) continue;
        matrix[i * size + n + j] -= shift.imaginary * entry;
        matrix[(n + i) * size + j] += shift.imaginary * entry;
      }
      if (size === n) continue;
      units[n + i] = unit;
      for (let j = 0; j < n; j++) matrix[(n + i) * size + n + j] = matrix[i * size + j];
    }
    return this.lu.factor();
  }

  solve(b: Float64Array): void {
    const { lu, indices, units } = this;
    const { vector } = lu;
    for (let i = 0; i < indices.length; i++) vector[i] = b[indices[i]];
    lu.solve(vector);
    for (let i = 0; i < indices.length; i++) b[indices[i]] = units[i] * vector[i];
  }

  solveTransposed(b: Float64Array): void {
    const { lu, indices, units } = this;
    const { vector } = lu;
    for (let i = 0; i < indices.length; i++) vector[i] = units[i] * b[indices[i]];
    lu.solveTransposed(vector);
    for (let i = 0; i < indices.length; i++) b[indices[i]] = vector[i];
  }
}

/**
 * A small block that is solved thousands of times between changes. It is inverted outright, in single precision: a
 * product has none of the waits of a short substitution.
 */
class InvertedBlock extends DenseFactors {
  /** Of a complex matrix, the real part above the imaginary. */
  private readonly inverse: SingleMatrix;

  constructor(size: number, isComplex: boolean, members: Int32Array, placeOf: Int32Array) {
    super(size, isComplex, members, placeOf, "single");
    this.inverse = new SingleMatrix(this.indices.length, members.length);
  }

  override refactor(matrix: ShiftedMatrix): boolean {
    if (!super.refactor(matrix)) return false;
    const { lu, units } = this;
    for (let j = 0; j < this.members.length; j++) {
      lu.solve(lu.vector.fill(0).fill(1, j, j + 1));
      for (let i = 0; i < units.length; i++) lu.vector[i] *= units[i];
      this.inverse.setColumn(j, lu.vector);
    }
    return true;
  }

  override solve(b: Float64Array): void {
    const { indices, inverse } = this;
    const { input } = inverse;
    const n = input.length;
    for (let i = 0; i < n; i++) input[i] = b[indices[i]];
    const ofReal = inverse.multiply();
    for (let i = 0; n < indices.length && i < n; i++) input[i] = b[indices[n + i]];
    for (let i = 0; i < indices.length; i++) b[indices[i]] = ofReal[i];
    if (n === indices.length) return;
    const ofImaginary = inverse.multiply();
    for (let i = 0; i < n; i++) {
      b[indices[i]] -= ofImaginary[n + i];
      b[indices[n + i]] += ofImaginary[i];
    }
  }
}

/** Block Jacobi: only the entries within each line are kept. The lines must cover the unknowns. */
export class LineFactors implements Factors {
  private readonly blocks: InvertedBlock[];

  constructor(size: number, isComplex: boolean, lines: readonly Int32Array[]) {
    const placeOf = placesOf(lines, size);
    this.blocks = lines.map((members) => new InvertedBlock(size, isComplex, members, placeOf));
  }

  refactor(matrix: ShiftedMatrix): boolean {
    return this.blocks.every((block) => block.refactor(matrix));
  }

  solve(b: Float64Array): void {
    for (const block of this.blocks) block.solve(b);
  }

  solveTransposed(b: Float64Array): void {
    for (const block of this.blocks) block.solveTransposed(b);
  }
}
