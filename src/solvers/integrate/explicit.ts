import { addScaled, firstNonFinite } from "../../linalg/vector.js";
import { DENSE, ERROR_3, ERROR_5, NODES, STAGES } from "./dop853.js";
import type { Ivp } from "./ivp.js";
import { type Interpolant, RETREAT, type Stepper, weightedNorm } from "./stepper.js";

export const EXPLICIT_STAGES = 12;
/** Steps are stable while |hλ| is below about this, along both the real and the imaginary axis. */
export const STABILITY_RADIUS = 6;

/** Past this |hλ| the interpolant is checked. Tuned on Prothero and Robinson's problem. */
const MILDLY_STIFF = 2;

/** A row of coefficients without its zeros, padded to a multiple of four terms. */
interface Combination {
  readonly stages: Int32Array;
  readonly weights: Float64Array;
}

function combination(row: readonly number[]): Combination {
  const used = row.flatMap((weight, stage) => (weight === 0 ? [] : [stage]));
  const length = 4 * Math.ceil(used.length / 4);
  return {
    stages: Int32Array.from({ length }, (_, k) => used[k] ?? 0),
    weights: Float64Array.from({ length }, (_, k) => row[used[k]] ?? 0),
  };
}

const stageRows = STAGES.map(combination);
const denseRows = DENSE.map(combination);
const [error5, error3] = [ERROR_5, ERROR_3].map(combination);

/** Dormand and Prince's explicit Runge-Kutta pair of order 8. */
export class Explicit implements Stepper {
  readonly name = "explicit";
  nextStep = 0;
  readonly end: Float64Array;
  readonly endRate: Float64Array;
  private readonly rates: Float64Array[];
  private readonly terms: Float64Array[];
  private readonly stage: Float64Array;
  private readonly weights: Float64Array;
  private readonly zero: Float64Array;
  private h = 0;
  private lastError = 1;
  private wasRejected = false;

  constructor(private readonly ivp: Ivp) {
    const vector = (): Float64Array => new Float64Array(ivp.state.length);
    [this.end, this.stage, this.weights, this.zero] = [vector(), vector(), vector(), vector()];
    this.rates = NODES.map((_, stage) => (stage === 0 ? ivp.rate : vector()));
    this.terms = Array.from({ length: 3 + denseRows.length }, vector);
    this.endRate = this.rates[EXPLICIT_STAGES];
  }

  restart(): void {
    this.lastError = 1;
  }

  attempt(h: number): number {
    const { ivp, stage, weights } = this;
    this.h = h;
    for (let s = 1; s < EXPLICIT_STAGES; s++) if (!this.evaluateStage(s, stage)) return this.reject(RETREAT);
    ivp.weigh(this.combine(stageRows[EXPLICIT_STAGES], ivp.state, this.end), weights, h);
    const fifth = weightedNorm(this.combine(error5, this.zero, stage), weights);
    const third = weightedNorm(this.combine(error3, this.zero, stage), weights);
    // Together the two estimates behave as one of order 7 (Hairer, Nørsett and Wanner, eq. II.10.17).
    let error = fifth === 0 ? 0 : fifth / Math.sqrt(1 + (0.1 * (third / fifth)) ** 2);
    if (error <= 1 && !ivp.evaluate(ivp.time + h, this.end, this.endRate)) return this.reject(RETREAT);
    // A flow on a grid is always near its limit of stability, and its history is checked on a second grid.
    if (error <= 1 && ivp.system.formulas) error = Math.max(error, this.interpolationError());
    if (!(error <= 1)) return this.reject(Math.max(0.2, 0.9 * error ** -0.125) || RETREAT);
    // The memory of the last error damps the oscillation of steps that are held by stability (Gustafsson, 1991).
    const growth = 0.9 * error ** -0.117 * this.lastError ** 0.04;
    this.nextStep = Math.abs(h) * Math.min(this.wasRejected ? 1 : 6, growth);
    this.lastError = Math.max(error, 1e-4);
    this.wasRejected = false;
    return h;
  }

  interpolant(): Interpolant {
    const { h } = this;
    const { time } = this.ivp;
    const [start, terms] = [this.ivp.state.slice(), this.denseTerms().map((term) => term.slice())];
    return (at) => {
      const theta = (at - time) / h;
      const state = new Float64Array(start.length);
      for (let k = terms.length - 1; k >= 0; k--) {
        const [term, factor] = [terms[k], k % 2 === 0 ? theta : 1 - theta];
        for (let i = 0; i < state.length; i++) state[i] = (state[i] + term[i]) * factor;
      }
      for (let i = 0; i < state.length; i++) state[i] += start[i];
      return state;
    };
  }

  /** The coefficients of θ, θ(1 − θ), θ²(1 − θ) and so on, a fraction θ through the step. The next call overwrites them. */
  private denseTerms(): Float64Array[] {
    const { h, end, endRate, terms } = this;
    const { state, rate } = this.ivp;
    for (let i = 0; i < end.length; i++) {
      const change = end[i] - state[i];
      terms[0][i] = change;
      terms[1][i] = h * rate[i] - change;
      terms[2][i] = change - h * endRate[i] - terms[1][i];
    }
    // If q is undefined at one of the extra stages, or their sums overflow, the cubic has to do.
    for (let s = EXPLICIT_STAGES + 1; s < NODES.length; s++)
      if (!this.evaluateStage(s, this.stage)) return terms.slice(0, 3);
    for (let k = 0; k < denseRows.length; k++)
      if (firstNonFinite(this.combine(denseRows[k], this.zero, terms[3 + k])) >= 0) return terms.slice(0, 3);
    return terms;
  }

  /**
   * Near the limit of stability the interpolant is tens of times worse than the step's end. Its error is then its
   * defect over |λ|, which the last two evaluations show, being at the same time (Hairer and Wanner, eq. IV.2.26).
   */
  private interpolationError(): number {
    const { ivp, h, end, endRate, stage, weights } = this;
    const lastRate = this.rates[EXPLICIT_STAGES - 1];
    this.combine(stageRows[EXPLICIT_STAGES - 1], ivp.state, stage);
    let ofRate = 0;
    let ofState = 0;
    for (let i = 0; i < end.length; i++) {
      ofRate = Math.max(ofRate, Math.abs(endRate[i] - lastRate[i]) * weights[i]);
      ofState = Math.max(ofState, Math.abs(end[i] - stage[i]) * weights[i]);
    }
    if (!(Math.abs(h) * ofRate > MILDLY_STIFF * ofState && ofState > 0)) return 0;
    const terms = this.denseTerms();
    const defect = this.rates[NODES.length - 1];
    stage.set(ivp.state);
    for (let k = 0; k < terms.length; k++) addScaled(stage, 1 / (2 << k), terms[k]);
    if (!ivp.evaluate(ivp.time + h / 2, stage, defect)) return 0;
    for (let k = 0; k < terms.length; k += 2) addScaled(defect, -1 / ((1 << k) * h), terms[k]);
    return (weightedNorm(defect, weights) * ofState) / ofRate;
  }

  private reject(shrinkage: number): number {
    this.nextStep = Math.abs(this.h) * shrinkage;
    this.wasRejected = true;
    return 0;
  }

  private evaluateStage(s: number, state: Float64Array): boolean {
    const { ivp } = this;
    return ivp.evaluate(ivp.time + NODES[s] * this.h, this.combine(stageRows[s], ivp.state, state), this.rates[s]);
  }

  /** out = base + h Σ weight · rate, four terms to a pass over memory. The base comes last, to lose fewest digits. */
  private combine({ stages, weights }: Combination, base: Float64Array, out: Float64Array): Float64Array {
    const { rates, h, zero } = this;
    for (let k = 0; k < stages.length; k += 4) {
      const a = rates[stages[k]];
      const b = rates[stages[k + 1]];
      const c = rates[stages[k + 2]];
      const d = rates[stages[k + 3]];
      const wa = h * weights[k];
      const wb = h * weights[k + 1];
      const wc = h * weights[k + 2];
      const wd = h * weights[k + 3];
      const sum = k === 0 ? zero : out;
      const last = k + 4 === stages.length ? base : zero;
      for (let i = 0; i < out.length; i++) out[i] = sum[i] + wa * a[i] + wb * b[i] + wc * c[i] + wd * d[i] + last[i];
    }
    return out;
  }
}
