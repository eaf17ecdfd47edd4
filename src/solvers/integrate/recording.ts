import { InputError } from "../../model/input-error.js";
import type { IntegrateOptions } from "./options.js";
import type { Interpolant } from "./stepper.js";

/** What an integration keeps of its steps: nothing, unless output times or dense output were asked for. */
export class Recording {
  readonly times: number[] = [];
  readonly states: Float64Array[] = [];
  private readonly pieces: { end: number; interpolant: Interpolant }[] = [];
  private next = 0;

  constructor(
    private readonly options: IntegrateOptions,
    private readonly direction: number,
  ) {}

  /** Whether anything is to be kept of a step that ends at this time. */
  wants(end: number): boolean {
    return this.options.dense === true || this.isDue(end);
  }

  keep(end: number, interpolant: Interpolant): void {
    const { dense, times = [], onOutput } = this.options;
    if (dense) this.pieces.push({ end, interpolant });
    while (this.isDue(end)) {
      const time = times[this.next++];
      if (onOutput) onOutput(time, interpolant(time));
      else {
        this.times.push(time);
        this.states.push(interpolant(time));
      }
    }
  }

  at(time: number): Float64Array {
    const { pieces, direction } = this;
    if (pieces.length === 0)
      throw new InputError("must be true, for the solution to be kept between its steps.", "dense");
    let [low, high] = [0, pieces.length - 1];
    if (!(direction * (time - pieces[0].end) >= 0 && direction * (pieces[high].end - time) >= 0)) {
      throw new InputError(
        `${time} is outside the solution, which runs from ${pieces[0].end} to ${pieces[high].end}.`,
        "time",
      );
    }
    while (low < high) {
      const middle = (low + high) >> 1;
      if (direction * (pieces[middle].end - time) >= 0) high = middle;
      else low = middle + 1;
    }
    return pieces[low].interpolant(time);
  }

  private isDue(end: number): boolean {
    const { times } = this.options;
    return times !== undefined && this.next < times.length && this.direction * (end - times[this.next]) >= 0;
  }
}
