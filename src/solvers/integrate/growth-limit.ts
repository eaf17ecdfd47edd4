import type { Ivp } from "./ivp.js";

/** The growth rate is found this many times in a run, and whenever the steps have become so many times longer. */
const [LOOKS, LENGTHENING] = [8, 4];
/** Steps under this share of the span are left alone. */
const SHORT = 1e-3;
/** A seed that is clear of round-off has come into view after this many e-foldings. */
const FOLDINGS = 20;

/**
 * Error control does not see a mode that is smaller than the tolerance, and a long implicit step damps even a growing
 * one. So while something may grow at the rate σ, the steps keep σh small. A mode that is still hidden after a long
 * time is a slow one, so they lengthen with the time that has passed.
 */
export class GrowthLimit {
  private look = { time: Infinity, step: 0, rate: 0 };
  private onset: number | undefined;

  constructor(private readonly growthRate: (time: number, state: Float64Array) => number) {}

  longestStep({ time, state, duration, rtol }: Ivp, wanted: number): number {
    if (wanted < SHORT * duration && this.onset === undefined) return Infinity;
    // The error of a step in that mode goes as (σh)⁶.
    const share = 5 * rtol[0] ** (1 / 6);
    const step = Math.min(wanted, this.limitAt(time, share));
    if (step > LENGTHENING * this.look.step || Math.abs(time - this.look.time) > duration / LOOKS) {
      this.look = { time, step, rate: this.growthRate(time, state) };
      this.onset = this.look.rate * duration > 1 ? (this.onset ?? time) : undefined;
      this.look.step = Math.min(step, this.limitAt(time, share));
    }
    return this.limitAt(time, share);
  }

  /** It rises by doubling, so that the factors of the steps are kept. */
  private limitAt(time: number, share: number): number {
    if (this.onset === undefined) return Infinity;
    const { rate } = this.look;
    const age = (rate * Math.abs(time - this.onset)) / FOLDINGS;
    return (share / rate) * 2 ** Math.floor(Math.log2(Math.max(1, age)));
  }
}
