import { eliminateBlocks } from "./block-elimination.js";
import { DenseFactors, LineFactors } from "./dense-factors.js";
import type { Complex } from "./eigenvalues.js";
import { gmres } from "./gmres.js";
import type { Factors, Precision } from "./lu.js";
import { modalLines, modalPreconditioner } from "./modal-preconditioner.js";
import { factorOneWay, oneWayGroups } from "./one-way.js";
import { type Lease, lease } from "./simd.js";
import { blocksOf, type Site } from "./sites.js";
import {
  multiplySparse,
  multiplySparseTransposed,
  rowSums,
  type ShiftedMatrix,
  type SparseMatrix,
  shiftAndScale,
} from "./sparse.js";
import { addScaled, maxNorm } from "./vector.js";

/** What a linear solver needs to know of a system, beyond its Jacobian. */
export interface Unknowns {
  /** A typical magnitude of each. */
  readonly scale: Float64Array;
  readonly sites?: readonly Site[];
  readonly mass?: { readonly matrix: SparseMatrix };
}

export interface LinearSolverOptions {
  /** Whether α is complex. A vector is then its real part followed by its imaginary part, and a transpose is conjugate. */
  readonly isComplex?: boolean;
  /**
   * For a caller whose own iteration solves many times with one matrix: exact factors, or those of only the entries
   * within each of some lines. By default the cheapest that let GMRES converge. A complex α has no such default.
   */
  readonly factors?: "exact" | readonly Int32Array[];
}

/** Factors that can take another matrix of the same pattern in their own memory. False if it is singular. */
type Reusable = Factors & { refactor?(matrix: ShiftedMatrix): boolean };

/** One way to factor. Undefined if the matrix is singular, or lacks the structure that this way needs. */
type Factoring = (matrix: ShiftedMatrix) => Reusable | undefined;

// Tuned on the blunt body.
const LEAST_SIZE_FOR_SINGLE = 200;
const LEAST_SIZE_FOR_BLOCKS = 900;
/** A band pays only if its lines have this many times more nodes than it reaches. */
const NODES_PER_REACH = 5;
const REACHES = [8, 12, 18];
/** One pass of GMRES gains at most this much, which single-precision factors can resolve. */
const PASS_TOLERANCE = 1e-4;
const MOST_ITERATIONS = 30;

/**
 * Solves with αM − J, the matrix of an implicit step, of inverse iteration, and at α = 0 of Newton's method and the
 * adjoint. A large one is factored only roughly, and GMRES makes up the rest. If that is slow, the next better
 * factors are taken.
 */
export class LinearSolver {
  /** Whether the factors are used as they are, with no iteration. */
  readonly isDirect: boolean;
  /** From the cheapest to the most exact. */
  private readonly factorings: Factoring[];
  private matrix: ShiftedMatrix | undefined;
  private factors: Lease<Reusable | undefined> | undefined;
  /** Whether the factors are of an earlier matrix. */
  private isStale = false;

  constructor(
    private readonly unknowns: Unknowns,
    { isComplex = false, factors }: LinearSolverOptions = {},
  ) {
    const size = unknowns.scale.length;
    this.isDirect = isComplex || factors !== undefined || size < LEAST_SIZE_FOR_SINGLE;
    const direct: Factoring = (matrix) => {
      const made =
        typeof factors === "object" ? new LineFactors(size, isComplex, factors) : new DenseFactors(size, isComplex);
      return made.refactor(matrix) ? made : undefined;
    };
    this.factorings = this.isDirect ? [direct] : preconditionersFor(size, unknowns.sites);
  }

  /** Returns false if the matrix is singular. The pivots are chosen with the unknowns in units of `scale`, which is kept. */
  factor(jacobian: SparseMatrix, shift: number | Complex, scale: Float64Array = this.unknowns.scale): boolean {
    const alpha = typeof shift === "number" ? { real: shift, imaginary: 0 } : shift;
    this.matrix = { jacobian, mass: this.unknowns.mass?.matrix, shift: alpha, scale };
    return this.renew(this.matrix);
  }

  /** Takes a new Jacobian, with α = 0. A large system keeps its factors, as the preconditioner, while they serve. */
  update(jacobian: SparseMatrix): boolean {
    if (!this.factors?.value || this.isDirect) return this.factor(jacobian, 0);
    [this.matrix, this.isStale] = [{ jacobian, shift: { real: 0, imaginary: 0 }, scale: this.unknowns.scale }, true];
    return true;
  }

  /** Overwrites b with what the factors alone make of (αM − J)⁻¹ b, or with NaN if the matrix is singular. */
  precondition(b: Float64Array, method: keyof Factors = "solve"): Float64Array {
    if (this.matrix && !this.factors) this.renew(this.matrix);
    const factors = this.factors?.value;
    if (!factors) return b.fill(Number.NaN);
    if (method === "solve") factors.solve(b);
    else factors.solveTransposed(b);
    return b;
  }

  /** (αM − J)⁻¹ b, to a relative error of about `tolerance` or better. NaN if the matrix is singular. At 1, by the factors alone. */
  solve(b: Float64Array, tolerance: number): Float64Array {
    return this.iterate(b, tolerance, "solve");
  }

  /** (αM − J)⁻ᵀ b. */
  solveTransposed(b: Float64Array, tolerance: number): Float64Array {
    return this.iterate(b, tolerance, "solveTransposed");
  }

  /** A lower bound on the condition number of a real matrix, from one solve. The units of the rows do not inflate it. */
  condition(): number {
    if (!this.matrix) return Number.NaN;
    const { scale } = this.matrix;
    const probe = this.precondition(scale.map((unit, i) => unit * Math.sin(1 + i * i)));
    const leastRow = rowSums(shiftAndScale(this.matrix)).reduce((least, sum) => Math.min(least, sum));
    return leastRow * maxNorm(probe.map((value, i) => value / scale[i]));
  }

  /** Lets other factors have the memory of these. They are made again if they are needed after all. */
  release(): void {
    this.factors?.giveBack();
    this.factors = undefined;
  }

  /** Restarted GMRES, preconditioned on the left, on unknowns in units of their scale. */
  private iterate(b: Float64Array, tolerance: number, method: keyof Factors): Float64Array {
    if (!this.matrix || this.isDirect || tolerance >= 1) return this.precondition(b.slice(), method);
    const { jacobian, mass, shift, scale } = this.matrix;
    const [multiply, units] =
      method === "solve" ? [multiplySparse, scale] : [multiplySparseTransposed, scale.map((unit) => 1 / unit)];
    const times = (x: Float64Array): Float64Array => {
      const [product, weighted] = [multiply(jacobian, x), mass ? multiply(mass, x) : x];
      for (let i = 0; i < x.length; i++) product[i] = shift.real * weighted[i] - product[i];
      return product;
    };
    const inverted = (vector: Float64Array): Float64Array => {
      this.precondition(vector, method);
      for (let i = 0; i < vector.length; i++) vector[i] /= units[i];
      return vector;
    };
    const unscaled = (vector: Float64Array): Float64Array => vector.map((entry, i) => entry * units[i]);
    const x = new Float64Array(b.length);
    for (let left = 1; left > tolerance; left *= PASS_TOLERANCE) {
      const reached = left === 1 ? x : times(x);
      const step = gmres(
        (vector) => inverted(times(unscaled(vector))),
        inverted(b.map((entry, i) => entry - reached[i])),
        Math.max(PASS_TOLERANCE, tolerance / left),
        MOST_ITERATIONS,
      );
      if (!step) {
        if (!this.isStale && this.factorings.length === 1) return x.fill(Number.NaN);
        if (!this.isStale) this.factorings.shift();
        this.renew(this.matrix);
        return this.iterate(b, tolerance, method);
      }
      addScaled(x, 1, unscaled(step));
    }
    return x;
  }

  private renew(matrix: ShiftedMatrix): boolean {
    this.isStale = false;
    if (this.isDirect && this.factors?.value?.refactor?.(matrix)) return true;
    this.release();
    this.factors = lease(() => this.factorings[0](matrix));
    if (this.factors.value || this.factorings.length === 1) return this.factors.value !== undefined;
    this.factorings.shift();
    return this.renew(matrix);
  }
}

/** Factors a matrix that is already shifted and scaled, or the diagonal block of it that has these sites. */
type BlockFactoring = (a: SparseMatrix, sites: readonly Site[]) => Factors | undefined;

function preconditionersFor(size: number, sites: readonly Site[] = []): Factoring[] {
  const eliminated =
    (precision: Precision): BlockFactoring =>
    (a, own) =>
      eliminateBlocks(a, blocksOf(a.size, size >= LEAST_SIZE_FOR_BLOCKS ? own : []), precision);
  const banded =
    (reach: number): BlockFactoring =>
    (a, own) => {
      const lines = modalLines(own, NODES_PER_REACH * reach);
      return lines.length > 0 ? modalPreconditioner(a, lines, reach) : eliminated("single")(a, own);
    };
  const reaches = REACHES.filter((reach) => modalLines(sites, NODES_PER_REACH * reach).length > 0);
  const single = [...reaches.map(banded), eliminated("single")];
  // A diagonal block may be singular though the whole is not.
  const exact: BlockFactoring = (a, own) => eliminated("double")(a, own) ?? eliminated("double")(a, []);
  let groups: Int32Array[] | undefined;
  const oneWay: Factoring = (matrix) => {
    const found = groups ?? oneWayGroups(matrix.jacobian, matrix.scale, sites);
    groups = found;
    if (found.length < 2) return undefined;
    const ofGroup = (block: SparseMatrix, members: Int32Array): Factors | undefined =>
      single[0](
        block,
        Array.from(members, (i) => sites[i]),
      );
    return unscaled(factorOneWay(shiftAndScale(matrix), found, ofGroup), matrix.scale);
  };
  const whole = [...single, exact].map(
    (factor): Factoring =>
      (matrix) =>
        unscaled(factor(shiftAndScale(matrix), sites), matrix.scale),
  );
  return sites.length > 0 ? [oneWay, ...whole] : whole;
}

/** The factors of A, from those of S⁻¹AS. */
function unscaled(factors: Factors | undefined, scale: Float64Array): Factors | undefined {
  return (
    factors && {
      solve(b) {
        for (let i = 0; i < b.length; i++) b[i] /= scale[i];
        factors.solve(b);
        for (let i = 0; i < b.length; i++) b[i] *= scale[i];
      },
      solveTransposed(b) {
        for (let i = 0; i < b.length; i++) b[i] *= scale[i];
        factors.solveTransposed(b);
        for (let i = 0; i < b.length; i++) b[i] /= scale[i];
      },
    }
  );
}
