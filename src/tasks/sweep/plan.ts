import { InputError } from "../../model/input-error.js";

export const MOST_CASES = 1e5;

/** Null is an empty cell, which leaves the case's own value. */
export type Value = number | string | null;

/** The cases of a sweep. */
export interface Plan {
  /** The keys that are varied, then any columns of a table that are only carried along. */
  readonly columns: readonly string[];
  readonly keyCount: number;
  readonly rows: readonly (readonly Value[])[];
  /** The rows' indices in the order in which to solve them, so that each is near the last. */
  readonly order: readonly number[];
  /** Whether the rows are the points of a flight, with their times in the column `time`. */
  readonly isTrajectory: boolean;
}

/** Every combination of some values of each key. The last key runs fastest, and is solved to and fro. */
export function planOfRanges(ranges: readonly (readonly [key: string, values: readonly number[]])[]): Plan {
  const columns = ranges.map(([key]) => key);
  const twice = columns.find((key, k) => columns.indexOf(key) < k);
  if (twice) throw new InputError(`--vary: ${twice} is given twice. Keep one range of it.`);
  const total = ranges.reduce((product, [, { length }]) => product * length, 1);
  if (total > MOST_CASES)
    throw new InputError(`--vary: that is ${total} cases, and the limit is ${MOST_CASES}. Give smaller counts.`);
  let [rows, order]: [number[][], number[]] = [[[]], [0]];
  for (const [, values] of ranges) {
    const { length } = values;
    rows = rows.flatMap((row) => values.map((value) => [...row, value]));
    order = order.flatMap((index, turn) => values.map((_, k) => index * length + (turn % 2 ? length - 1 - k : k)));
  }
  return { columns, keyCount: columns.length, rows, order, isTrajectory: false };
}

/** Part `index` of `count`, from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

/** Each shard is one run of neighbours. */
export function shareOf(order: readonly number[], { index, count }: Shard): readonly number[] {
  return order.slice(Math.floor(((index - 1) * order.length) / count), Math.floor((index * order.length) / count));
}
