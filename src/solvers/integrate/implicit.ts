// Radau IIA with three stages: order 5, L-stable. Hairer and Wanner, Solving Ordinary Differential Equations II, §IV.8.
import { ALPHA, BETA, GAMMA, RadauMatrices } from "./radau-matrices.js";
import { type Course, type Interpolant, RETREAT, type Stepper, weightedNorm } from "./stepper.js";

const ROOT6 = Math.sqrt(6);
const [C1, C2] = [(4 - ROOT6) / 10, (4 + ROOT6) / 10];
const NODES = [C1, C2, 1];
/** The error estimate's weights on the stage increments, eq. (8.19). */
const [E1, E2, E3] = [(-13 - 7 * ROOT6) / 3, (-13 + 7 * ROOT6) / 3, -1 / 3];
/** Eigenvectors of the method's matrix, whose third row is (1, 1, 0), and their inverse. */
const [T11, T12, T13] = [0.09443876248897524, -0.1412552950209542, -0.03002919410514742];
const [T21, T22, T23] = [0.2502131229653333, 0.20412935229379994, 0.3829421127572619];
const [I11, I12, I13] = [4.178718591551905, 0.3276828207610624, 0.5233764454994494];
const [I21, I22, I23] = [-4.178718591551905, -0.3276828207610624, 0.47662355450055055];
const [I31, I32, I33] = [-0.5028726349457869, 2.5719269498556057, -0.596039204828225];

/** The error estimate is this times h⁴ times the fourth derivative of a smooth solution. */
export const ERROR_CONSTANT = (C1 * C2) / (6 * GAMMA);
const MOST_ITERATIONS = 7;
/** Above this size a factorisation costs many steps, and is kept through slower convergence and shorter steps. */
const LARGE = 60;

export class Implicit implements Stepper {
  readonly name = "implicit";
  nextStep = 0;
  readonly end: Float64Array;
  readonly endRate: Float64Array;
  private readonly matrices: RadauMatrices;
  /** The stages' increments from the start of the step, and their rates. */
  private readonly z: Float64Array[];
  private readonly rates: Float64Array[];
  /** Newton's form of the last step's collocation polynomial, about its end. */
  private readonly differences: Float64Array[];
  private readonly work: Float64Array;
  private readonly real: Float64Array;
  private readonly imaginary: Float64Array;
  private readonly weights: Float64Array;
  private readonly newtonTolerance: number;
  private readonly isLarge: boolean;
  /** The contraction of the iteration past which the Jacobian is renewed. */
  private readonly slowest: number;
  private jacobian: "missing" | "fresh" | "old" = "missing";
  private factoredStep = 0;
  private lastStep = 0;
  private lastError = 0;
  private contraction = 0;
  private wasRejected = false;

  /** With `groups`, only the coupling within each is factored. */
  constructor(
    private readonly course: Course,
    groups?: readonly Int32Array[],
  ) {
    const { length } = course.state;
    const three = (): Float64Array[] => NODES.map(() => new Float64Array(length));
    [this.z, this.rates, this.differences] = [three(), three(), three()];
    [this.end, this.endRate, this.work] = three();
    [this.weights, this.real, this.imaginary] = three();
    this.matrices = new RadauMatrices(length, groups);
    this.isLarge = length > LARGE;
    this.slowest = groups ? 0.6 : this.isLarge ? 0.1 : 1e-3;
    const rtol = course.rtol.reduce((least, value) => Math.min(least, value));
    this.newtonTolerance = Math.max(
      (10 * Number.EPSILON) / rtol,
      this.isLarge ? 0.03 : Math.min(0.03, Math.max(1e-3, Math.sqrt(rtol))),
    );
  }

  restart(): void {
    this.jacobian = "missing";
    this.lastStep = 0;
  }

  attempt(h: number): number {
    const { course, end, z } = this;
    const iterations = this.factor(h) ? this.solveStages(h) : 0;
    if (iterations === 0) {
      const canRenew = this.jacobian === "old";
      if (canRenew) this.jacobian = "missing";
      return this.reject(h, canRenew ? 1 : 0.5);
    }
    for (let i = 0; i < end.length; i++) end[i] = course.state[i] + z[2][i];
    course.weigh(end, this.weights);
    const error = Math.max(1e-10, this.estimateError(h));
    const safety = (0.9 * (2 * MOST_ITERATIONS + 1)) / (2 * MOST_ITERATIONS + iterations);
    let growth = safety / Math.sqrt(Math.sqrt(error));
    if (!(error <= 1)) return this.reject(h, Math.max(0.1, (this.isLarge ? 0.8 : 1) * growth) || RETREAT);
    if (!course.evaluate(course.time + h, end, this.endRate)) return this.reject(h, RETREAT);

    // Gustafsson's prediction, eq. (8.25), foresees an error that is on the rise.
    if (this.lastStep !== 0) growth *= Math.min(1, (h / this.lastStep) * Math.sqrt(Math.sqrt(this.lastError / error)));
    growth = Math.max(0.2, Math.min(this.wasRejected ? 1 : 8, growth));
    const isSlow = this.contraction > this.slowest || (iterations > 2 && !this.isLarge);
    this.jacobian = isSlow ? "missing" : "old";
    const keepsFactors = !isSlow && (this.isLarge ? growth > 0.75 && growth < 2 : growth > 0.97 && growth < 1.2);
    this.nextStep = Math.abs(h) * (keepsFactors ? 1 : growth);
    [this.lastStep, this.lastError, this.wasRejected] = [h, Math.max(error, 0.01), false];
    this.keepPolynomial();
    return h;
  }

  interpolant(): Interpolant {
    const [end, first, second, third] = [this.end, ...this.differences].map((vector) => vector.slice());
    const [h, endTime] = [this.lastStep, this.course.time + this.lastStep];
    return (time) => end.map((value, i) => value + cubic((time - endTime) / h, first[i], second[i], third[i]));
  }

  private reject(h: number, shrinkage: number): number {
    this.nextStep = Math.abs(h) * shrinkage;
    this.wasRejected = shrinkage < 1;
    return 0;
  }

  private factor(h: number): boolean {
    const { course, matrices, work } = this;
    if (this.jacobian === "missing") {
      for (let i = 0; i < work.length; i++) work[i] = Math.min(course.system.scale[i], course.atol[i] / course.rtol[i]);
      matrices.setJacobian(course.system.linearise(course.clamp(course.time), course.state, work).jacobian());
      course.work.jacobians++;
      [this.jacobian, this.factoredStep] = ["fresh", 0];
    }
    // The clock rounds each step a little differently.
    if (Math.abs(h - this.factoredStep) < 1e-6 * Math.abs(h)) return true;
    course.work.factorisations++;
    this.factoredStep = matrices.factor(h) ? h : 0;
    return this.factoredStep !== 0;
  }

  /** Simplified Newton iteration, from the last step's polynomial. Returns its count, or 0 if it does not converge. */
  private solveStages(h: number): number {
    const { course, z, rates, work } = this;
    const [first, second, third] = this.differences;
    const { state } = course;
    for (let s = 0; s < 3; s++) {
      const [increment, ahead] = [z[s], this.lastStep === 0 ? 0 : (NODES[s] * h) / this.lastStep];
      for (let i = 0; i < state.length; i++) increment[i] = cubic(ahead, first[i], second[i], third[i]);
    }
    course.weigh(state, this.weights);
    let lastSize = 0;
    for (let iteration = 1; iteration <= MOST_ITERATIONS; iteration++) {
      for (let s = 0; s < 3; s++) {
        const increment = z[s];
        for (let i = 0; i < state.length; i++) work[i] = state[i] + increment[i];
        if (!course.evaluate(course.time + NODES[s] * h, work, rates[s])) return 0;
      }
      const size = this.correctStages(h);
      this.contraction = iteration === 1 ? 0 : size / lastSize;
      if (size <= this.newtonTolerance) return iteration;
      if (!(this.contraction < 1)) return 0;
      const left = (size * this.contraction) / (1 - this.contraction);
      if (iteration > 1 && left <= this.newtonTolerance) return iteration;
      if (left * this.contraction ** (MOST_ITERATIONS - iteration) > this.newtonTolerance) return 0;
      lastSize = size;
    }
    return 0;
  }

  /** One correction, made in the eigenvectors of the method's matrix, eq. (8.13). Returns its weighted size. */
  private correctStages(h: number): number {
    const { work, real, imaginary, weights } = this;
    const [z1, z2, z3] = this.z;
    const [f1, f2, f3] = this.rates;
    const n = work.length;
    const [gamma, alpha, beta] = [GAMMA / h, ALPHA / h, BETA / h];
    for (let i = 0; i < n; i++) {
      const a = z1[i];
      const b = z2[i];
      const c = z3[i];
      const w2 = I21 * a + I22 * b + I23 * c;
      const w3 = I31 * a + I32 * b + I33 * c;
      const p = f1[i];
      const q = f2[i];
      const r = f3[i];
      work[i] = I11 * p + I12 * q + I13 * r - gamma * (I11 * a + I12 * b + I13 * c);
      real[i] = I21 * p + I22 * q + I23 * r - (alpha * w2 - beta * w3);
      imaginary[i] = I31 * p + I32 * q + I33 * r - (beta * w2 + alpha * w3);
    }
    this.matrices.solveReal(work);
    this.matrices.solveComplex(real, imaginary);
    let sum = 0;
    for (let i = 0; i < n; i++) {
      const d1 = T11 * work[i] + T12 * real[i] + T13 * imaginary[i];
      const d2 = T21 * work[i] + T22 * real[i] + T23 * imaginary[i];
      const d3 = work[i] + real[i];
      z1[i] += d1;
      z2[i] += d2;
      z3[i] += d3;
      sum += (d1 * weights[i]) ** 2 + (d2 * weights[i]) ** 2 + (d3 * weights[i]) ** 2;
    }
    return Math.sqrt(sum / (3 * n));
  }

  /** Eq. (8.19); and (8.20), which does not overstate the error of a very stiff component, when that one fails. */
  private estimateError(h: number): number {
    const { course, work } = this;
    const error = this.filteredDefect(h, course.rate);
    if (error <= 1 || !(this.wasRejected || this.lastStep === 0)) return error;
    for (let i = 0; i < work.length; i++) work[i] += course.state[i];
    return course.evaluate(course.time, work, this.rates[0]) ? this.filteredDefect(h, this.rates[0]) : error;
  }

  private filteredDefect(h: number, rate: Float64Array): number {
    const { work, z } = this;
    for (let i = 0; i < work.length; i++) work[i] = rate[i] + (E1 * z[0][i] + E2 * z[1][i] + E3 * z[2][i]) / h;
    this.matrices.solveReal(work);
    return weightedNorm(work, this.weights);
  }

  private keepPolynomial(): void {
    const [z1, z2, z3] = this.z;
    const [first, second, third] = this.differences;
    for (let i = 0; i < z1.length; i++) {
      const middle = (z2[i] - z1[i]) / (C2 - C1);
      first[i] = (z3[i] - z2[i]) / (1 - C2);
      second[i] = (first[i] - middle) / (1 - C1);
      third[i] = second[i] - (middle - z1[i] / C1) / C2;
    }
  }
}

/** The collocation polynomial's change from the end of its step, s steps later. */
function cubic(s: number, first: number, second: number, third: number): number {
  return s * (first + (s + 1 - C2) * (second + (s + 1 - C1) * third));
}
