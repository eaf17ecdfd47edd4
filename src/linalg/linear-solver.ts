import { isCondensable } from "./condensation.js";
import { DenseFactors, LineFactors } from "./dense-factors.js";
import type { Complex } from "./eigenvalues.js";
import { gmres } from "./gmres.js";
import type { Factors } from "./lu.js";
import { type Factoring, preconditionersFor, type Reusable } from "./preconditioners.js";
import { type Lease, lease } from "./simd.js";
import type { Site } from "./sites.js";
import {
  type Jacobian,
  multiplyShifted,
  rowSums,
  type ShiftedMatrix,
  type SparseMatrix,
  shiftAndScale,
} from "./sparse.js";
import { analyse, hasShortRows, type SparseAnalysis } from "./sparse-analysis.js";
import { SparseFactors } from "./sparse-factors.js";
import { leadingBlock, solveCopies } from "./state-copies.js";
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
   * Of a Jacobian with a `diagonalBlock`, the lines are that block's.
   */
  readonly factors?: "exact" | readonly Int32Array[];
}

export type MatrixKind = "dense" | SparseAnalysis["kind"] | "low-order";

/** How the matrices of one pattern are solved. */
interface Strategy {
  readonly analysis: SparseAnalysis | undefined;
  readonly isLowOrder: boolean;
  readonly isDirect: boolean;
  /** From the cheapest to the most exact. */
  readonly factorings: readonly Factoring[];
}

/** Tuned on the blunt body. */
const LEAST_SIZE_FOR_SINGLE = 200;
/** One pass of GMRES gains at most this much, which single-precision factors can resolve. */
const PASS_TOLERANCE = 1e-4;
const MOST_ITERATIONS = 30;
/** After a low-order operator there is nothing better but the dense factors, which are dear. */
const MOST_ITERATIONS_AT_LOW_ORDER = 150;
/** The most real unknowns for which those are then made. They take 300 MB. */
const MOST_DENSE_FALLBACK = 6000;
/** Threshold pivoting may lose a few digits. A solve that needs more than these is refined once. */
const UNREFINED = 1e-8;

/** The first copy of a state that is followed by its sensitivities. */
function leadingUnknowns({ scale, sites, mass }: Unknowns, size: number): Unknowns {
  return {
    scale: scale.subarray(0, size),
    sites: sites?.slice(0, size),
    mass: mass && { matrix: leadingBlock(mass.matrix, size) },
  };
}

/**
 * Solves with αM − J, the matrix of an implicit step, of inverse iteration, and at α = 0 of Newton's method and the
 * adjoint. A sparse or small one is factored exactly. Any other is factored only roughly, and GMRES makes up the rest.
 * If that is slow, the next better factors are taken.
 */
export class LinearSolver {
  private strategy: Strategy | undefined;
  /** Which of the strategy's factorings is in use. */
  private choice = 0;
  private matrix: ShiftedMatrix | undefined;
  private factors: Lease<Reusable | undefined> | undefined;
  /** Whether the factors are of an earlier matrix. */
  private isStale = false;
  /** If the Jacobian has a diagonal block, the solver for that, which does all the work. */
  private block: LinearSolver | undefined;
  /** In such a solver, room for one copy's right side. */
  private copy: Float64Array | undefined;

  constructor(
    private readonly unknowns: Unknowns,
    private readonly options: LinearSolverOptions = {},
  ) {}

  /** Whether the factors of the last matrix are used as they are, with no iteration. */
  get isDirect(): boolean {
    return this.block?.isDirect ?? this.strategy?.isDirect ?? true;
  }

  /** Returns false if the matrix is singular. The pivots are chosen with the unknowns in units of `scale`, which is kept. */
  factor(jacobian: Jacobian, shift: number | Complex, scale: Float64Array = this.unknowns.scale): boolean {
    const alpha = typeof shift === "number" ? { real: shift, imaginary: 0 } : shift;
    this.matrix = { jacobian, mass: this.unknowns.mass?.matrix, shift: alpha, scale };
    const { diagonalBlock } = jacobian;
    if (diagonalBlock)
      return this.solverFor(diagonalBlock).factor(diagonalBlock, alpha, scale.subarray(0, diagonalBlock.size));
    this.block = undefined;
    const strategy = this.strategyFor(this.matrix);
    // Another α may well suit the low-order operator again.
    if (strategy !== this.strategy || (strategy.isLowOrder && this.choice > 0)) {
      this.release();
      [this.strategy, this.choice] = [strategy, 0];
    }
    return this.renew(this.matrix);
  }

  /** What the exact factors of a Jacobian, or of its diagonal block, would be. */
  kindOf(jacobian: Jacobian): MatrixKind {
    const { diagonalBlock, exact } = jacobian;
    if (diagonalBlock) return this.solverFor(diagonalBlock).kindOf(diagonalBlock);
    return exact ? "low-order" : (analyse(jacobian, this.unknowns.mass?.matrix, this.unknowns.sites)?.kind ?? "dense");
  }

  /** Takes a new Jacobian, with α = 0. Rough factors are kept, as the preconditioner, while they serve. */
  update(jacobian: Jacobian): boolean {
    if (!this.matrix || !this.factors?.value || this.isDirect || jacobian.diagonalBlock)
      return this.factor(jacobian, 0);
    const matrix = { ...this.matrix, jacobian, shift: { real: 0, imaginary: 0 }, scale: this.unknowns.scale };
    if (this.strategyFor(matrix) !== this.strategy) return this.factor(jacobian, 0);
    [this.matrix, this.isStale] = [matrix, true];
    return true;
  }

  /** Overwrites b with what the factors alone make of (αM − J)⁻¹ b, or with NaN if the matrix is singular. */
  precondition(b: Float64Array, method: keyof Factors = "solve"): Float64Array {
    if (this.block) return this.solveInPlace(b, 1, method);
    if (this.matrix && !this.factors) this.renew(this.matrix);
    const factors = this.factors?.value;
    if (!factors) return b.fill(Number.NaN);
    if (method === "solve") factors.solve(b);
    else factors.solveTransposed(b);
    return b;
  }

  /** (αM − J)⁻¹ b, to a relative error of about `tolerance` or better. NaN if the matrix is singular. At 1, by the factors alone. */
  solve(b: Float64Array, tolerance: number): Float64Array {
    return this.solveInPlace(b.slice(), tolerance);
  }

  /** (αM − J)⁻ᵀ b. */
  solveTransposed(b: Float64Array, tolerance: number): Float64Array {
    return this.solveInPlace(b.slice(), tolerance, "solveTransposed");
  }

  solveInPlace(b: Float64Array, tolerance: number, method: keyof Factors = "solve"): Float64Array {
    const { block, matrix, strategy } = this;
    if (block && matrix) {
      const size = block.unknowns.scale.length;
      block.copy ??= new Float64Array((this.options.isComplex ? 2 : 1) * size);
      return solveCopies(matrix.jacobian, size, block.copy, b, method, (own) =>
        block.solveInPlace(own, tolerance, method),
      );
    }
    if (!matrix || !strategy || tolerance >= 1) return this.precondition(b, method);
    if (!strategy.isDirect) b.set(this.iterate(matrix, b, tolerance, method));
    else if (tolerance < UNREFINED && strategy.analysis?.kind === "multifrontal") {
      const residual = b.slice();
      addScaled(residual, -1, multiplyShifted(matrix, this.precondition(b, method), method !== "solve"));
      addScaled(b, 1, this.precondition(residual, method));
    } else this.precondition(b, method);
    return b;
  }

  /** A lower bound on the condition number of a real matrix, from one solve. The units of the rows do not inflate it. */
  condition(): number {
    if (this.block) return this.block.condition();
    if (!this.matrix) return Number.NaN;
    const { scale } = this.matrix;
    const probe = this.precondition(scale.map((unit, i) => unit * Math.sin(1 + i * i)));
    const leastRow = rowSums(shiftAndScale(this.matrix)).reduce((least, sum) => Math.min(least, sum));
    return leastRow * maxNorm(probe.map((value, i) => value / scale[i]));
  }

  /** Lets other factors have the memory of these. They are made again if they are needed after all. */
  release(): void {
    this.block?.release();
    this.factors?.giveBack();
    this.factors = undefined;
  }

  private solverFor(diagonalBlock: Jacobian): LinearSolver {
    this.block ??= new LinearSolver(leadingUnknowns(this.unknowns, diagonalBlock.size), this.options);
    return this.block;
  }

  private strategyFor({ jacobian, mass }: ShiftedMatrix): Strategy {
    const { isComplex = false, factors } = this.options;
    const { size } = jacobian;
    const { sites } = this.unknowns;
    const lines = typeof factors === "object" ? factors : undefined;
    const isLowOrder = jacobian.exact !== undefined;
    const mayBeRough = !isComplex && !factors && !isLowOrder && size >= LEAST_SIZE_FOR_SINGLE;
    const isCollocation =
      mayBeRough && sites !== undefined && !hasShortRows(jacobian) && !isCondensable(jacobian, sites);
    const analysis = lines || isCollocation ? undefined : analyse(jacobian, mass, sites);
    if (this.strategy && this.strategy.analysis === analysis && this.strategy.isLowOrder === isLowOrder)
      return this.strategy;
    if (mayBeRough && !analysis)
      return { analysis, isLowOrder, isDirect: false, factorings: preconditionersFor(size, sites) };

    const ofEntries: Factoring = (matrix) => {
      const made = analysis
        ? new SparseFactors(analysis, isComplex)
        : lines
          ? new LineFactors(size, isComplex, lines)
          : new DenseFactors(size, isComplex);
      return made.refactor(matrix) ? made : undefined;
    };
    const ofExact: Factoring = (matrix) => {
      const made = new DenseFactors(size, isComplex);
      return made.refactor({ ...matrix, jacobian: matrix.jacobian.exact?.matrix() ?? matrix.jacobian })
        ? made
        : undefined;
    };
    const hasFallback = isLowOrder && (isComplex ? 2 : 1) * size <= MOST_DENSE_FALLBACK;
    return {
      analysis,
      isLowOrder,
      isDirect: !isLowOrder,
      factorings: hasFallback ? [ofEntries, ofExact] : [ofEntries],
    };
  }

  /** Restarted GMRES, preconditioned on the left, on unknowns in units of their scale. */
  private iterate(matrix: ShiftedMatrix, b: Float64Array, tolerance: number, method: keyof Factors): Float64Array {
    const { scale } = matrix;
    const units = new Float64Array(b.length);
    for (let at = 0; at < b.length; at += scale.length)
      units.set(method === "solve" ? scale : scale.map((unit) => 1 / unit), at);
    const times = (x: Float64Array): Float64Array => multiplyShifted(matrix, x, method !== "solve");
    const inverted = (vector: Float64Array): Float64Array => {
      this.precondition(vector, method);
      for (let i = 0; i < vector.length; i++) vector[i] /= units[i];
      return vector;
    };
    const unscaled = (vector: Float64Array): Float64Array => {
      const result = new Float64Array(vector.length);
      for (let i = 0; i < vector.length; i++) result[i] = vector[i] * units[i];
      return result;
    };
    const x = new Float64Array(b.length);
    for (let left = 1; left > tolerance; left *= PASS_TOLERANCE) {
      const residual = b.slice();
      if (left < 1) addScaled(residual, -1, times(x));
      const step = gmres(
        (vector) => inverted(times(unscaled(vector))),
        inverted(residual),
        Math.max(PASS_TOLERANCE, tolerance / left),
        matrix.jacobian.exact ? MOST_ITERATIONS_AT_LOW_ORDER : MOST_ITERATIONS,
      );
      if (!step) {
        if (!this.isStale && !this.takeBetterFactors()) return x.fill(Number.NaN);
        this.renew(matrix);
        return this.iterate(matrix, b, tolerance, method);
      }
      addScaled(x, 1, unscaled(step));
    }
    return x;
  }

  /** False if there are none. */
  private takeBetterFactors(): boolean {
    if (this.choice + 1 >= (this.strategy?.factorings.length ?? 0)) return false;
    this.choice++;
    this.release();
    return true;
  }

  private renew(matrix: ShiftedMatrix): boolean {
    this.isStale = false;
    if (this.choice === 0 && this.factors?.value?.refactor?.(matrix)) return true;
    this.release();
    this.factors = lease(() => this.strategy?.factorings[this.choice](matrix));
    return this.factors.value !== undefined || (this.takeBetterFactors() && this.renew(matrix));
  }
}
