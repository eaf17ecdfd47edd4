/** This many changes in a row, each sooner than the last and within round-off of it, mean that events are accumulating. */
const MOST_CROWDED = 2;
const CROWDED = 1e-8;

/** Watches the gaps between the events that change the state, for a sequence that has no end in a finite time. */
export class Accumulation {
  /** Between the last two. */
  gap = Infinity;
  private time = Number.NaN;
  private ratio = Number.NaN;
  private crowded = 0;
  /** Where the gaps would sum to, judged from those that fell by the steadiest ratio, and how steady that was. */
  private limit: { time: number; error: number } | undefined;

  constructor(private readonly start: number) {}

  /** Notes a change. Returns whether they are accumulating. */
  add(time: number): boolean {
    const gap = Math.abs(time - this.time) || Infinity;
    const ratio = gap / this.gap;
    const elapsed = Math.abs(time - this.start);
    const rest = ((time - this.time) * ratio) / (1 - ratio);
    const error = Math.abs((rest * (ratio - this.ratio)) / (1 - ratio)) / ratio;
    if (ratio < 1 && error < (this.limit?.error ?? Infinity)) this.limit = { time: time + rest, error };
    if (ratio > 2) this.limit = undefined;
    this.crowded = ratio < 1 && gap <= CROWDED * elapsed ? this.crowded + 1 : 0;
    [this.time, this.gap, this.ratio] = [time, gap, ratio];
    return this.crowded >= MOST_CROWDED;
  }

  /** What to tell the user. */
  describe(): string {
    const { limit } = this;
    const isSure = limit && limit.error < 1e-6 * Math.abs(limit.time - this.start);
    const where = isSure ? `, and accumulate at t = ${Number(limit.time.toPrecision(11))}` : "";
    return `events follow each other ever faster${where}. Add one that stops the run, or changes the system, before then`;
  }
}
