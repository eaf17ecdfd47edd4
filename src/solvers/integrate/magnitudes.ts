import type { Ivp } from "./ivp.js";

/** A variable whose rate is the small difference of large terms counts as at least a millionth of their integral. */
const SIZE_PER_ROUND_OFF = 1e-6 / (Number.EPSILON / 2);
/** A step under this share of the time so far may be at a singularity, where round-off is no sign of large terms. */
const SINGULAR_STEP = 1e-6;
/** Round-off of this share of a variable in one such step marks a pole. An integrable 1/√t gives under 1e-7. */
const AT_POLE = 1e-4;
/** A step of fewer units of the clock's round-off than this, that a switch ends, may be wholly past that switch. */
const SHORTEST_STEP = 2000;

/** Follows the size that each variable reaches in a run, and the round-off that gathers in it. */
export class Magnitudes {
  /** What each still holds. It is taken to fade as the variable itself does, or as stiffness makes it. */
  readonly roundOff: Float64Array;
  readonly peaks: Float64Array;
  private readonly allRoundOff: Float64Array;
  private readonly last: Float64Array;
  private readonly start: number;
  /** For each variable, the most round-off that a very short step has added, and when. */
  private readonly spikes: { roundOff: number; time: number }[];

  constructor(
    private time: number,
    state: ArrayLike<number>,
    sizes: ArrayLike<number> = state,
    roundOff?: ArrayLike<number>,
  ) {
    this.start = time;
    this.last = Float64Array.from(state);
    this.peaks = Float64Array.from(sizes, Math.abs);
    this.roundOff = this.last.map((_, i) => roundOff?.[i] ?? 0);
    this.allRoundOff = new Float64Array(state.length);
    this.spikes = Array.from(state, () => ({ roundOff: 0, time }));
  }

  /** After each step. */
  add({ time, state, stepRoundOff, retention, wasCut }: Readonly<Ivp>): void {
    const { peaks, roundOff, allRoundOff, last, spikes } = this;
    const length = Math.abs(time - this.time);
    const ticks = length / (Number.EPSILON * Math.abs(time));
    const ofClock = !wasCut ? 0 : ticks > SHORTEST_STEP ? 2 / ticks : 1;
    const isRegular = length > SINGULAR_STEP * Math.abs(time - this.start);
    for (let i = 0; i < peaks.length; i++) {
      const size = Math.abs(state[i]);
      const kept = Math.min(retention[i], size < Math.abs(last[i]) ? size / Math.abs(last[i]) : 1);
      roundOff[i] = Math.max(kept * roundOff[i] + length * stepRoundOff[i], ofClock * Math.abs(state[i] - last[i]));
      if (isRegular) allRoundOff[i] += length * stepRoundOff[i];
      else if (length * stepRoundOff[i] > spikes[i].roundOff) spikes[i] = { roundOff: length * stepRoundOff[i], time };
      peaks[i] = Math.max(peaks[i], size);
    }
    this.time = time;
    last.set(state);
  }

  /** Where round-off has carried a variable over a pole of its rate, if it has. */
  pole(): { index: number; time: number } | undefined {
    const index = this.sizes().findIndex((size, i) => this.spikes[i].roundOff > AT_POLE * size);
    return index < 0 ? undefined : { index, time: this.spikes[index].time };
  }

  /** Against which to judge errors. */
  sizes(): Float64Array {
    return this.peaks.map((peak, i) => Math.max(peak, SIZE_PER_ROUND_OFF * this.allRoundOff[i]));
  }
}
