import { eliminateBlocks } from "../linalg/block-elimination.js";
import { gmres } from "../linalg/gmres.js";
import { type Factors, Lu, type Precision } from "../linalg/lu.js";
import { modalPreconditioner } from "../linalg/modal-preconditioner.js";
import { factorOneWay } from "../linalg/one-way.js";
import { type Lease, lease } from "../linalg/simd.js";
import {
  addToDense,
  multiplySparse,
  multiplySparseTransposed,
  rowSums,
  type SparseMatrix,
  shiftAndScale,
} from "../linalg/sparse.js";
import { addScaled } from "../linalg/vector.js";
import type { System } from "../model/system.js";

/** How roughly to factor. */
interface Approximation {
  readonly precision: Precision;
  /** Keep a band of so many modes on either side. */
  readonly reach?: number;
  /** Factor the system's parts one at a time. */
  readonly isInParts?: boolean;
  /** Leave out the action of its passive components. */
  readonly isOneWay?: boolean;
}

// Tuned on the blunt body.
const LEAST_SIZE_FOR_SINGLE = 200;
const LEAST_SIZE_FOR_BLOCKS = 900;
/** A band pays only if its lines have this many times more nodes than it reaches. */
const NODES_PER_REACH = 5;
const REACHES = [8, 12, 18];
/** One pass of GMRES gains at most this much, which single-precision factors can resolve. */
const PASS_TOLERANCE = 1e-4;
const MOST_ITERATIONS = 30;

/** From the cheapest to the exact. */
function approximationsFor({ size, lines = [], parts, passive }: System): Approximation[] {
  if (size < LEAST_SIZE_FOR_SINGLE) return [{ precision: "double" }];
  const isInParts = parts !== undefined && size >= LEAST_SIZE_FOR_BLOCKS;
  const reaches = REACHES.filter((reach) => (lines[0]?.modes.trial.rows ?? 0) >= NODES_PER_REACH * reach);
  const single = [...reaches, undefined].map((reach): Approximation => ({ precision: "single", reach, isInParts }));
  return [...(passive ? [{ ...single[0], isOneWay: true }] : []), ...single, { precision: "double", isInParts }];
}

function factorsOf(
  matrix: SparseMatrix,
  { lines = [], parts = [], passive }: Pick<System, "lines" | "parts" | "passive">,
  { isOneWay, ...kind }: Approximation,
): Factors | undefined {
  if (isOneWay && passive)
    return factorOneWay(matrix, passive, (block, placeOf) => {
      const own = {
        lines: lines.map(({ start, modes }) => ({ start: placeOf[start], modes })).filter(({ start }) => start >= 0),
        parts: parts.map((members) => members.map((i) => placeOf[i]).filter((place) => place >= 0)),
      };
      return factorsOf(block, own, kind);
    });
  if (kind.reach) return modalPreconditioner(matrix, lines, kind.reach);
  if (kind.isInParts) return eliminateBlocks(matrix, parts, kind.precision);
  const lu = new Lu(matrix.size, kind);
  addToDense(matrix, lu.matrix);
  return lu.factor() ? lu : undefined;
}

/**
 * Solves with σI − ∂q/∂x, the matrix of an implicit Euler step of length 1/σ, and at σ = 0 of a Newton step. A large
 * one is factored only roughly, and GMRES makes up the rest. If that is slow, the next better factors are taken.
 */
export class ShiftedJacobian {
  private readonly approximations: Approximation[];
  private matrix: SparseMatrix | undefined;
  private factors: Lease<Factors | undefined> | undefined;
  /** Whether the factors are of an earlier matrix. */
  private isStale = false;

  constructor(private readonly system: System) {
    this.approximations = approximationsFor(system);
  }

  /** Whether the factors are exact, so that no iteration is needed. */
  get isDirect(): boolean {
    const [{ precision, isInParts }] = this.approximations;
    return precision === "double" && !isInParts;
  }

  /** The smallest scaled row sum. Times the size of a solution, it measures conditioning whatever the rows' units. */
  get leastRowSum(): number {
    return this.matrix ? rowSums(this.matrix).reduce((least, sum) => Math.min(least, sum)) : 0;
  }

  /** Takes a new Jacobian, with σ = 0. A large system keeps its factors, as the preconditioner, while they serve. */
  update(jacobian: SparseMatrix): boolean {
    if (!this.factors?.value || this.isDirect) return this.factor(jacobian, 0);
    [this.matrix, this.isStale] = [shiftAndScale(jacobian, 0, this.system.scale), true];
    return true;
  }

  /** Returns false if the matrix is singular. */
  factor(jacobian: SparseMatrix, shift: number): boolean {
    this.matrix = shiftAndScale(jacobian, shift, this.system.scale);
    return this.approximate(this.matrix);
  }

  /** (σI − J)⁻¹ b, to a relative error of about `tolerance` or better. NaN if the matrix is singular. At 1, by the factors alone. */
  solve(b: Float64Array, tolerance: number): Float64Array {
    const { scale } = this.system;
    const scaled = b.map((entry, i) => entry / scale[i]);
    return this.iterate(scaled, tolerance, "solve", multiplySparse).map((entry, i) => entry * scale[i]);
  }

  /** (σI − J)⁻ᵀ b. */
  solveTransposed(b: Float64Array, tolerance: number): Float64Array {
    const { scale } = this.system;
    const scaled = b.map((entry, i) => entry * scale[i]);
    return this.iterate(scaled, tolerance, "solveTransposed", multiplySparseTransposed).map(
      (entry, i) => entry / scale[i],
    );
  }

  /** Lets other factors have the memory of these. They are made again if they are needed after all. */
  release(): void {
    this.factors?.giveBack();
    this.factors = undefined;
  }

  private iterate(
    b: Float64Array,
    tolerance: number,
    method: keyof Factors,
    multiply: typeof multiplySparse,
  ): Float64Array {
    const { matrix } = this;
    if (matrix && !this.factors) this.approximate(matrix);
    const factors = this.factors?.value;
    if (!matrix || !factors) return b.fill(Number.NaN);
    const inverted = (vector: Float64Array): Float64Array => {
      factors[method](vector);
      return vector;
    };
    if (this.isDirect || tolerance >= 1) return inverted(b);
    const x = new Float64Array(b.length);
    for (let left = 1; left > tolerance; left *= PASS_TOLERANCE) {
      const reached = left === 1 ? x : multiply(matrix, x);
      const residual = inverted(b.map((entry, i) => entry - reached[i]));
      const step = gmres(
        (vector) => inverted(multiply(matrix, vector)),
        residual,
        Math.max(PASS_TOLERANCE, tolerance / left),
        MOST_ITERATIONS,
      );
      if (!step) {
        if (!this.isStale && this.approximations.length === 1) return b.fill(Number.NaN);
        if (!this.isStale) this.approximations.shift();
        this.release();
        return this.iterate(b, tolerance, method, multiply);
      }
      addScaled(x, 1, step);
    }
    return x;
  }

  private approximate(matrix: SparseMatrix): boolean {
    this.isStale = false;
    this.release();
    this.factors = lease(() => factorsOf(matrix, this.system, this.approximations[0]));
    if (this.factors.value || this.approximations.length === 1) return this.factors.value !== undefined;
    this.approximations.shift();
    return this.approximate(matrix);
  }
}
