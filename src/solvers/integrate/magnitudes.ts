import type { Course } from "./course.js";

/** A variable whose rate is the small difference of large terms counts as at least a millionth of their integral. */
const SIZE_PER_ROUND_OFF = 1e-6 / (Number.EPSILON / 2);
/** A step of fewer units of the clock's round-off than this, that a switch ends, may be wholly past that switch. */
const SHORTEST_STEP = 2000;

/** Follows the size that each variable reaches in a run, and the round-off that gathers in it. */
export class Magnitudes {
  /** What each still holds. It is taken to fade as the variable itself does, or as stiffness makes it. */
  readonly roundOff: Float64Array;
  readonly peaks: Float64Array;
  private readonly allRoundOff: Float64Array;
  private readonly last: Float64Array;

  constructor(
    private time: number,
    state: ArrayLike<number>,
    sizes: ArrayLike<number> = state,
    roundOff?: ArrayLike<number>,
  ) {
    this.last = Float64Array.from(state);
    this.peaks = Float64Array.from(sizes, Math.abs);
    this.roundOff = this.last.map((_, i) => roundOff?.[i] ?? 0);
    this.allRoundOff = new Float64Array(state.length);
  }

  /** After each step. */
  add({ time, state, stepRoundOff, retention, wasCut }: Readonly<Course>): void {
    const { peaks, roundOff, allRoundOff, last } = this;
    const length = Math.abs(time - this.time);
    const ticks = length / (Number.EPSILON * Math.abs(time));
    const ofClock = !wasCut ? 0 : ticks > SHORTEST_STEP ? 2 / ticks : 1;
    for (let i = 0; i < peaks.length; i++) {
      const size = Math.abs(state[i]);
      const kept = Math.min(retention[i], size < Math.abs(last[i]) ? size / Math.abs(last[i]) : 1);
      roundOff[i] = Math.max(kept * roundOff[i] + length * stepRoundOff[i], ofClock * Math.abs(state[i] - last[i]));
      allRoundOff[i] += length * stepRoundOff[i];
      peaks[i] = Math.max(peaks[i], size);
    }
    this.time = time;
    last.set(state);
  }

  /** Against which to judge errors. */
  sizes(): Float64Array {
    return this.peaks.map((peak, i) => Math.max(peak, SIZE_PER_ROUND_OFF * this.allRoundOff[i]));
  }
}
