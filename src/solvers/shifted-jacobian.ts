import { Lu } from "../linalg/lu.js";
import type { System } from "../model/system.js";

/**
 * The factors of σI − ∂q/∂x, the matrix of an implicit Euler step of length 1/σ, and at σ = 0 of a Newton step.
 * Columns are scaled by the state's magnitudes and rows to unit size, so that pivoting does not depend on units.
 */
export class ShiftedJacobian {
  /** The largest scaled row sum of the last Jacobian: a bound on the system's fastest rate. */
  fastestRate = 0;
  private readonly lu: Lu;
  private readonly rowScale: Float64Array;

  constructor(private readonly scale: Float64Array) {
    this.lu = new Lu(scale.length);
    this.rowScale = new Float64Array(scale.length);
  }

  /** Returns false if the matrix is singular. */
  factor(system: System, time: number, state: Float64Array, shift: number): boolean {
    const { scale, rowScale } = this;
    const { matrix, size } = this.lu;
    system.linearise(time, state).jacobian(matrix);
    this.fastestRate = 0;
    for (let i = 0, row = 0; i < size; i++, row += size) {
      let sum = 0;
      for (let j = 0; j < size; j++) sum += Math.abs(matrix[row + j]) * scale[j];
      this.fastestRate = Math.max(this.fastestRate, sum / scale[i]);
      const factor = 1 / (sum + shift * scale[i]);
      rowScale[i] = factor;
      matrix[row + i] -= shift;
      for (let j = 0; j < size; j++) matrix[row + j] *= -factor * scale[j];
    }
    return this.lu.factor();
  }

  /** (σI − J)⁻¹ b. */
  solve(b: Float64Array): Float64Array {
    const x = b.map((entry, i) => entry * this.rowScale[i]);
    this.lu.solve(x);
    return x.map((entry, i) => entry * this.scale[i]);
  }

  /** (σI − J)⁻ᵀ b. */
  solveTransposed(b: Float64Array): Float64Array {
    const x = b.map((entry, i) => entry * this.scale[i]);
    this.lu.solveTransposed(x);
    return x.map((entry, i) => entry * this.rowScale[i]);
  }
}
