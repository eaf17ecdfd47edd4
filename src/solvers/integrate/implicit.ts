// Radau IIA with three stages: order 5, L-stable. Hairer and Wanner, Solving Ordinary Differential Equations II, §IV.8.

import { LinearSolver, type MatrixKind } from "../../linalg/linear-solver.js";
import { Product } from "../../linalg/product.js";
import { diagonalOf, isDiagonal, type Jacobian, multiplySparse, type SparseMatrix } from "../../linalg/sparse.js";
import { addScaled } from "../../linalg/vector.js";
import { jacobianToSolve } from "../../model/system.js";
import { C1, C2, collocationWeights, NODES, ROOT6 } from "./collocation.js";
import { refuseIfTooLarge } from "./factored-block.js";
import type { Ivp } from "./ivp.js";
import { Predictor } from "./predictor.js";
import { type Interpolant, RETREAT, type Stepper, weightedNorm } from "./stepper.js";

/** The error estimate's weights on the stage increments, eq. (8.19). */
const [E1, E2, E3] = [(-13 - 7 * ROOT6) / 3, (-13 + 7 * ROOT6) / 3, -1 / 3];
/** Their weights in the slope of a step's polynomial at its end. Those above give minus its slope at the start. */
const [F1, F2, F3] = [(8 * ROOT6 - 3) / 3, (-8 * ROOT6 - 3) / 3, 5];
/** The eigenvalues of the inverse of the method's matrix: γ, and α ± iβ. */
const GAMMA = 3 + Math.cbrt(9) - Math.cbrt(3);
const ALPHA = 3 + (Math.cbrt(3) - Math.cbrt(9)) / 2;
const BETA = (3 ** (5 / 6) + 3 ** (7 / 6)) / 2;
/** Eigenvectors of the method's matrix, whose third row is (1, 1, 0), and their inverse. */
const EIGENVECTORS = [
  [0.09443876248897524, -0.1412552950209542, -0.03002919410514742],
  [0.2502131229653333, 0.20412935229379994, 0.3829421127572619],
].flat();
const INVERSE = [
  [4.178718591551905, 0.3276828207610624, 0.5233764454994494],
  [-4.178718591551905, -0.3276828207610624, 0.47662355450055055],
  [-0.5028726349457869, 2.5719269498556057, -0.596039204828225],
];

/** The method, for its adjoint. */
export const RADAU = { nodes: NODES, gamma: GAMMA, alpha: ALPHA, beta: BETA, inverseEigenvectors: INVERSE };

/** The error estimate is this times h⁴ times the fourth derivative of a smooth solution. */
export const ERROR_CONSTANT = (C1 * C2) / (6 * GAMMA);
/** The largest |x(x − c₁)(x − c₂)(x − 1)| for x in [0, 1], which bounds the error of a step's polynomial. */
const LARGEST_NODAL_PRODUCT = 0.01826;
const MOST_ITERATIONS = 7;
/** Above this size a factorisation costs many steps. */
const LARGE = 60;
/** Where a correction is found by GMRES, the relative error left in it. Tuned on nonlinear heat and the Brusselator. */
const FORCING = 0.05;

/** The dearer the factors, the longer they are kept, through slower convergence and steps of the wrong length. */
interface ReusePolicy {
  /** The contraction of the iteration, and its count, past which the Jacobian is renewed. */
  readonly slowest: number;
  readonly iterations: number;
  /** A step that could grow by a factor between these keeps its length, and so its factors. */
  readonly kept: readonly [number, number];
  /** A rejected step is cut this much more than its error asks. */
  readonly caution: number;
  /** The error left by the iteration, in units of the tolerance. By default it falls with `rtol`. */
  readonly tolerance?: number;
}

const DENSE_POLICY: ReusePolicy = {
  slowest: 0.1,
  iterations: Infinity,
  kept: [0.75, 2],
  caution: 0.8,
  tolerance: 0.03,
};
const POLICIES = {
  small: { slowest: 1e-3, iterations: 2, kept: [0.97, 1.2], caution: 1 },
  // Tuned on the Brusselator and on nonlinear heat, where the iteration leaves more error than the method does.
  sparse: { ...DENSE_POLICY, slowest: 0.03, tolerance: 0.003 },
  dense: DENSE_POLICY,
  lines: { ...DENSE_POLICY, slowest: 0.6 },
} satisfies Record<string, ReusePolicy>;

export class Implicit implements Stepper {
  readonly name = "implicit";
  nextStep = 0;
  readonly end: Float64Array;
  readonly endRate: Float64Array;
  /** Newton's method for the three stages splits into γM/h − J and (α + iβ)M/h − J. */
  private readonly real: LinearSolver;
  private readonly complex: LinearSolver;
  private jacobian: Jacobian | undefined;
  private isJacobianOld = false;
  /** |J|/|M| on the diagonal. */
  private readonly decay: Float64Array;
  private readonly units: Float64Array;
  /** The stages' increments from the start of the step, and their rates. */
  private readonly z: Float64Array[];
  private readonly rates: Float64Array[];
  /** M times the increments. */
  private readonly weighted: Float64Array[];
  /** The three increments as one array. */
  private readonly increments: Float64Array;
  /** From those six rows to the residuals in the eigenvectors of the method's matrix, eq. (8.13). */
  private readonly transform: Product;
  private readonly residuals: Float64Array[];
  /** The last two of those, as one complex vector. */
  private readonly complexResidual: Float64Array;
  private readonly predictor: Predictor;
  private readonly work: Float64Array;
  private readonly weights: Float64Array;
  /** The slope with which the last step's polynomial ended. */
  private readonly lastSlope: Float64Array;
  /** The diagonal of M, and M itself if it has other entries. */
  private readonly inertia: Float64Array;
  private readonly fullMass: SparseMatrix | undefined;
  private readonly rtol: number;
  private policy: ReusePolicy;
  private kind: MatrixKind = "dense";
  private factoredStep = 0;
  private lastStep = 0;
  private lastError = 0;
  private contraction = 0;
  private wasRejected = false;

  /** With `lines`, only the coupling within each is factored, and the iteration makes up the rest. */
  constructor(
    private readonly ivp: Ivp,
    private readonly lines?: readonly Int32Array[],
  ) {
    const { length } = ivp.state;
    if (!lines) refuseIfTooLarge(ivp);
    const rowsOf = (data: Float64Array, from = 0): Float64Array[] =>
      NODES.map((_, s) => data.subarray((from + s) * length, (from + s + 1) * length));
    [this.transform, this.predictor] = [new Product(3, 6, length), new Predictor(length)];
    const { right, result } = this.transform;
    // The transform takes M times the increments.
    this.increments = ivp.system.mass ? new Float64Array(3 * length) : right.subarray(0, 3 * length);
    [this.z, this.rates, this.residuals] = [rowsOf(this.increments), rowsOf(right, 3), rowsOf(result)];
    this.weighted = rowsOf(right);
    [this.end, this.endRate, this.work] = rowsOf(new Float64Array(3 * length));
    [this.weights, this.lastSlope] = rowsOf(new Float64Array(3 * length));
    [this.decay, this.units] = rowsOf(new Float64Array(3 * length));
    this.complexResidual = result.subarray(length);
    [this.real, this.complex] = [false, true].map(
      (isComplex) => new LinearSolver(ivp.system, { isComplex, factors: lines ?? "exact" }),
    );
    this.policy = lines ? POLICIES.lines : length > LARGE ? POLICIES.dense : POLICIES.small;
    this.rtol = ivp.rtol.reduce((least, value) => Math.min(least, value));
    const mass = ivp.system.mass?.matrix;
    this.inertia = mass ? diagonalOf(mass) : new Float64Array(length).fill(1);
    this.fullMass = mass && !isDiagonal(mass) ? mass : undefined;
  }

  private get newtonTolerance(): number {
    return Math.max(
      (10 * Number.EPSILON) / this.rtol,
      this.policy.tolerance ?? Math.min(0.03, Math.max(1e-3, Math.sqrt(this.rtol))),
    );
  }

  restart(): void {
    this.jacobian = undefined;
    this.lastStep = 0;
  }

  attempt(h: number): number {
    const isRegular = this.factor(h);
    const { ivp, end, policy, lastSlope } = this;
    const { state } = ivp;
    const z1 = this.z[0];
    const z2 = this.z[1];
    const z3 = this.z[2];
    if (isRegular && ivp.spreadRoundOff) this.spreadRoundOff(h, ivp.spreadRoundOff);
    const iterations = isRegular ? this.solveStages(h) : 0;
    if (iterations === 0) {
      if (this.isJacobianOld) this.jacobian = undefined;
      return this.reject(h, this.isJacobianOld ? 1 : 0.5);
    }
    for (let i = 0; i < end.length; i++) end[i] = state[i] + z3[i];
    ivp.weigh(end, this.weights, h, this.decay);
    const error = Math.max(1e-10, this.estimateError(h), this.interpolationError(h));
    const safety = (0.9 * (2 * MOST_ITERATIONS + 1)) / (2 * MOST_ITERATIONS + iterations);
    let growth = safety / Math.sqrt(Math.sqrt(error));
    if (!(error <= 1)) return this.reject(h, Math.max(0.1, policy.caution * growth) || RETREAT);
    if (!ivp.evaluate(ivp.time + h, end, this.endRate)) return this.reject(h, RETREAT);

    // Gustafsson's prediction, eq. (8.25), foresees an error that is on the rise.
    if (this.lastStep !== 0) growth *= Math.min(1, (h / this.lastStep) * Math.sqrt(Math.sqrt(this.lastError / error)));
    growth = Math.max(0.2, Math.min(this.wasRejected ? 1 : 8, growth));
    const isSlow = this.contraction > policy.slowest || iterations > policy.iterations;
    if (isSlow) this.jacobian = undefined;
    this.isJacobianOld = true;
    const keepsFactors = !isSlow && growth > policy.kept[0] && growth < policy.kept[1];
    this.nextStep = Math.abs(h) * (keepsFactors ? 1 : growth);
    [this.lastStep, this.lastError, this.wasRejected] = [h, Math.max(error, 0.01), false];
    // With old factors the iteration leaves a share of the guess's error, so there a better guess pays.
    this.predictor.accept(this.increments, policy === POLICIES.sparse);
    for (let i = 0; i < end.length; i++) lastSlope[i] = (F1 * z1[i] + F2 * z2[i] + F3 * z3[i]) / h;
    if (ivp.system.mass) this.endRate.set(this.lastSlope);
    return h;
  }

  interpolant(): Interpolant {
    const [start, z1, z2, z3] = [this.ivp.state, ...this.z].map((vector) => vector.slice());
    const [h, startTime] = [this.lastStep, this.ivp.time];
    const weights = new Float64Array(3);
    return (time) => {
      const [a, b, c] = collocationWeights((time - startTime) / h, weights, 0);
      return start.map((value, i) => value + (a * z1[i] + b * z2[i] + c * z3[i]));
    };
  }

  private reject(h: number, shrinkage: number): number {
    this.nextStep = Math.abs(h) * shrinkage;
    this.wasRejected = shrinkage < 1;
    return 0;
  }

  private factor(h: number): boolean {
    const { ivp, units } = this;
    this.jacobian ??= this.renewJacobian();
    // The clock rounds each step a little differently.
    if (Math.abs(h - this.factoredStep) < 1e-6 * Math.abs(h)) return true;
    ivp.work.factorisations++;
    // Each unknown is taken in units of its tolerance, so that the pivots do not depend on the user's units. Weights
    // reach 1e300, so they are centred in the range of float64. The factors of lines lack that range, and units that
    // leap between neighbours would delay the pivots of a multifrontal LU, or stall GMRES.
    const weights = ivp.weigh(ivp.state, this.weights, h, this.decay);
    const { scale } = ivp.system;
    if (this.lines) units.fill(1);
    else if (this.kind === "multifrontal" || this.kind === "low-order")
      for (let i = 0; i < units.length; i++) units[i] = scale[i] + Math.abs(ivp.state[i]);
    else for (let i = 0; i < units.length; i++) units[i] = 1e150 / (weights[i] || 1e300);
    const isRegular =
      this.real.factor(this.jacobian, GAMMA / h, units) &&
      this.complex.factor(this.jacobian, { real: ALPHA / h, imaginary: BETA / h }, units);
    this.factoredStep = isRegular ? h : 0;
    return isRegular;
  }

  /** J only guides the iteration, so an entry that is not finite, as that of √x is at 0, is left out. */
  private renewJacobian(): Jacobian {
    const { ivp, work: floor, decay } = this;
    for (let i = 0; i < floor.length; i++) floor[i] = Math.min(ivp.system.scale[i], ivp.atol[i] / ivp.rtol[i]);
    const jacobian = jacobianToSolve(ivp.system, ivp.clamp(ivp.time), ivp.state, floor);
    const block = jacobian.diagonalBlock ?? jacobian;
    zeroNonFinite(block.entries);
    if (block !== jacobian) zeroNonFinite(jacobian.entries);
    const { size } = block;
    const { inertia } = this;
    diagonalOf(block, decay);
    for (let i = 0; i < size; i++) decay[i] = inertia[i] === 0 ? Infinity : Math.abs(decay[i] / inertia[i]);
    for (let i = size; i < decay.length; i++) decay[i] = decay[i - size];
    if (!this.lines) this.kind = this.real.kindOf(jacobian);
    if (this.policy === POLICIES.dense && (this.kind === "band" || this.kind === "multifrontal"))
      this.policy = POLICIES.sparse;
    ivp.work.jacobians++;
    [this.isJacobianOld, this.factoredStep] = [false, 0];
    return jacobian;
  }

  /** The constraints pass the round-off in one equation to other variables. Two patterns of signs, since one may cancel. */
  private spreadRoundOff(h: number, out: Float64Array): void {
    const { ivp, work } = this;
    out.fill(0);
    for (const seed of [0, 1]) {
      for (let i = 0; i < work.length; i++) work[i] = (ivp.roundOff?.[i] ?? 0) * Math.cos(seed * (1 + i * i));
      this.real.precondition(work);
      for (let i = 0; i < work.length; i++) out[i] += Math.abs(work[i] / h) || 0;
    }
  }

  private timesMass(vector: Float64Array, out: Float64Array): Float64Array {
    const { inertia, fullMass } = this;
    if (fullMass) return multiplySparse(fullMass, vector, out);
    for (let i = 0; i < out.length; i++) out[i] = inertia[i] * vector[i];
    return out;
  }

  /** Simplified Newton iteration, from the last step's polynomial. Returns its count, or 0 if it does not converge. */
  private solveStages(h: number): number {
    const { ivp, z, rates, work, newtonTolerance } = this;
    const { state } = ivp;
    this.increments.set(this.predictor.guess(this.lastStep === 0 ? 0 : h / this.lastStep));
    // With no last step the guess is the start itself, where q may be singular. Euler's line leaves it.
    if (this.lastStep === 0 && ivp.undefinedAt)
      for (const [s, node] of NODES.entries()) addScaled(z[s], node * h, ivp.rate);
    ivp.weigh(state, this.weights, h, this.decay);
    this.setTransform(h);
    let lastSize = 0;
    for (let iteration = 1; iteration <= MOST_ITERATIONS; iteration++) {
      for (let s = 0; s < 3; s++) {
        const increment = z[s];
        for (let i = 0; i < state.length; i++) work[i] = state[i] + increment[i];
        if (!ivp.evaluate(ivp.time + NODES[s] * h, work, rates[s])) return 0;
      }
      const size = this.correctStages(h);
      this.contraction = iteration === 1 ? 0 : size / lastSize;
      if (size <= newtonTolerance) return iteration;
      if (!(this.contraction < 1)) return 0;
      const left = (size * this.contraction) / (1 - this.contraction);
      if (iteration > 1 && left <= newtonTolerance) return iteration;
      if (left * this.contraction ** (MOST_ITERATIONS - iteration) > newtonTolerance) return 0;
      lastSize = size;
    }
    return 0;
  }

  private setTransform(h: number): void {
    const { left } = this.transform;
    for (let s = 0; s < 3; s++) {
      const first = INVERSE[0][s];
      const second = INVERSE[1][s];
      const third = INVERSE[2][s];
      left[s] = (-GAMMA * first) / h;
      left[6 + s] = (BETA * third - ALPHA * second) / h;
      left[12 + s] = (-BETA * second - ALPHA * third) / h;
      left[3 + s] = first;
      left[9 + s] = second;
      left[15 + s] = third;
    }
  }

  /** One correction. Returns its weighted size. */
  private correctStages(h: number): number {
    const { ivp, weights, z, residuals, end } = this;
    const plain = residuals[0];
    const real = residuals[1];
    const imaginary = residuals[2];
    for (let s = 0; ivp.system.mass && s < 3; s++) this.timesMass(z[s], this.weighted[s]);
    this.transform.multiply();
    if (this.kind === "low-order") {
      this.real.solveInPlace(plain, FORCING);
      this.complex.solveInPlace(this.complexResidual, FORCING);
    } else {
      this.real.precondition(plain);
      this.complex.precondition(this.complexResidual);
    }
    const [t11, t12, t13, t21, t22, t23] = EIGENVECTORS;
    const [z1, z2, z3] = z;
    if (ivp.roundOff) {
      // With no absolute tolerance, a variable that leaves zero can only be judged by where it goes.
      for (let i = 0; i < end.length; i++) end[i] = ivp.state[i] + z3[i] + plain[i] + real[i];
      ivp.weigh(end, weights, h, this.decay);
    }
    let sum = 0;
    for (let i = 0; i < weights.length; i++) {
      const a = plain[i];
      const b = real[i];
      const c = imaginary[i];
      const d1 = t11 * a + t12 * b + t13 * c;
      const d2 = t21 * a + t22 * b + t23 * c;
      const d3 = a + b;
      z1[i] += d1;
      z2[i] += d2;
      z3[i] += d3;
      const weight = weights[i];
      sum += (d1 * weight) ** 2 + (d2 * weight) ** 2 + (d3 * weight) ** 2;
    }
    return Math.sqrt(sum / (3 * weights.length));
  }

  /** Eq. (8.19); and (8.20), which does not overstate the error of a very stiff component, when that one fails. */
  private estimateError(h: number): number {
    const { ivp, work } = this;
    const error = this.filteredDefect(h, ivp.system.mass ? this.timesMass(ivp.rate, this.rates[0]) : ivp.rate);
    if (error <= 1 || !(this.wasRejected || this.lastStep === 0)) return error;
    for (let i = 0; i < work.length; i++) work[i] += ivp.state[i];
    return ivp.evaluate(ivp.time, work, this.rates[0]) ? this.filteredDefect(h, this.rates[0]) : error;
  }

  /**
   * The error of the polynomial within the step. A stiff component is right at the ends however long the step, so the
   * estimate above does not see this. The fourth derivative shows in the jump of slope from the last polynomial.
   */
  private interpolationError(h: number): number {
    if (this.lastStep === 0) return this.errorAtMiddle(h);
    const { lastSlope, weights } = this;
    const [z1, z2, z3] = this.z;
    let largest = 0;
    for (let i = 0; i < weights.length; i++)
      largest = Math.max(largest, weights[i] * Math.abs(h * lastSlope[i] + E1 * z1[i] + E2 * z2[i] + E3 * z3[i]));
    const ratio = this.lastStep / h;
    return (LARGEST_NODAL_PRODUCT * largest) / (C1 * C2 + (1 - C1) * (1 - C2) * ratio * ratio * ratio);
  }

  /** With no polynomial before it, that error shows in how far the middle of this one is from solving the equations. */
  private errorAtMiddle(h: number): number {
    const { ivp, work, z } = this;
    const [rate] = this.rates;
    const [a, b, c] = collocationWeights(0.5, new Float64Array(3), 0);
    // A cubic's slope at the middle follows from its change and its slopes at the ends.
    const [da, db, dc] = [(E1 - F1) / (4 * h), (E2 - F2) / (4 * h), (6 + E3 - F3) / (4 * h)];
    for (let i = 0; i < work.length; i++) work[i] = ivp.state[i] + a * z[0][i] + b * z[1][i] + c * z[2][i];
    if (!ivp.evaluate(ivp.time + h / 2, work, rate)) return Number.NaN;
    this.filterDefect(rate, da, db, dc);
    return 2 * weightedNorm(work, this.weights);
  }

  private filteredDefect(h: number, rate: Float64Array): number {
    this.filterDefect(rate, -E1 / h, -E2 / h, -E3 / h);
    return weightedNorm(this.work, this.weights);
  }

  /** Writes (γM/h − J)⁻¹ (q − M x′) to `work`, where the slope x′ has these weights on the increments. */
  private filterDefect(rate: Float64Array, a: number, b: number, c: number): void {
    const { work, inertia, fullMass } = this;
    const z1 = this.z[0];
    const z2 = this.z[1];
    const z3 = this.z[2];
    if (fullMass) {
      for (let i = 0; i < work.length; i++) work[i] = a * z1[i] + b * z2[i] + c * z3[i];
      const weighted = multiplySparse(fullMass, work);
      for (let i = 0; i < work.length; i++) work[i] = rate[i] - weighted[i];
    } else for (let i = 0; i < work.length; i++) work[i] = rate[i] - inertia[i] * (a * z1[i] + b * z2[i] + c * z3[i]);
    this.real.precondition(work);
  }
}

function zeroNonFinite(entries: Float64Array): void {
  for (let k = 0; k < entries.length; k++) if (!Number.isFinite(entries[k])) entries[k] = 0;
}
