import { valueAt } from "../cases/keys.js";
import type { CheckedCase } from "../flows/registry.js";
import { InputError } from "../model/input-error.js";
import { recordOf } from "../model/records.js";
import { changedCase, expandInput } from "./differentiable-case.js";

/** The lowest and highest value of each key. A group or list stands for all the numbers in it. */
export type Ranges = Readonly<Record<string, readonly [number, number]>>;

/** A box of inputs. Points in it have coordinates from 0 to 1. */
export class Box {
  readonly keys: string[];
  readonly ranges: Ranges;

  /** `known` lists the case's inputs. Each end of each range must be a value that the case allows. */
  constructor(checked: CheckedCase, given: Ranges, known: readonly string[]) {
    const entries = Object.entries(given).flatMap(([key, [low, high]]) => {
      if (!Number.isFinite(high - low))
        throw new InputError(`--vary: ${key} needs two finite bounds, as in ${key}=0.3..0.5.`);
      if (low > high) throw new InputError(`--vary: the bounds of ${key} are reversed. Write ${key}=${high}..${low}.`);
      if (low === high)
        throw new InputError(`--vary: the bounds of ${key} are equal. Widen them, or fix it with --set ${key}=${low}.`);
      return expandInput(key, known, "--vary").map((name) => [name, [low, high]] as const);
    });
    if (entries.length === 0)
      throw new InputError("--vary: nothing is varied. Give a key and its bounds, as in mach=3..4.");
    this.ranges = Object.fromEntries(entries);
    this.keys = Object.keys(this.ranges);
    for (const [key, ends] of entries) {
      try {
        for (const end of ends) changedCase(checked, { [key]: end });
      } catch (error) {
        throw error instanceof InputError ? new InputError(`--vary: ${error.message}`) : error;
      }
    }
  }

  get widths(): number[] {
    return Object.values(this.ranges).map(([low, high]) => high - low);
  }

  valuesAt(point: readonly number[]): Record<string, number> {
    return recordOf(this.keys, (key, j) => {
      const [low, high] = this.ranges[key];
      return point[j] === 1 ? high : low + point[j] * (high - low);
    });
  }

  pointOf(values: Readonly<Record<string, number>>): number[] {
    return Object.entries(this.ranges).map(([key, [low, high]]) => (values[key] - low) / (high - low));
  }

  /** The point nearest to a case's own values. */
  nearest({ spec }: CheckedCase): number[] {
    const own = recordOf(this.keys, (key) => Number(valueAt(spec, key)));
    return this.pointOf(own).map((value) => Math.min(1, Math.max(0, value)));
  }
}
