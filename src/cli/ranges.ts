import { InputError } from "../model/input-error.js";
import type { Ranges } from "../tasks/ranges.js";
import { MOST_CASES } from "../tasks/sweep/plan.js";

function readRange(text: string): [key: string, low: number, high: number] {
  const [, key, low, high] = /^([^=]+)=(.*?\d)\.\.([-+]?\d.*)$/.exec(text) ?? [];
  return [key, Number(low), Number(high)];
}

export function parseRanges(texts: readonly string[]): Ranges {
  return Object.fromEntries(
    texts.map((text) => {
      const [key, low, high] = readRange(text);
      if (!Number.isFinite(high - low))
        throw new InputError(`--vary: cannot read "${text}". Write KEY=LOW..HIGH, as in body.exponent=0.3..0.5.`);
      return [key, [low, high]];
    }),
  );
}

/** KEY=LOW..HIGH:COUNT. The values are rounded, so that 0.3 is not 0.30000000000000004. */
export function parseSteps(text: string): [key: string, values: number[]] {
  const [, range = "", digits] = /^(.*):(\d+)$/.exec(text) ?? [];
  const [[key, low, high], count] = [readRange(range), Number(digits)];
  if (!(Number.isFinite(high - low) && count >= 1 && count <= MOST_CASES))
    throw new InputError(
      `--vary: cannot read "${text}". Write KEY=LOW..HIGH:COUNT, as in mach=2..10:9, with a count from 1 to ${MOST_CASES}.`,
    );
  const share = (k: number): number => k / Math.max(1, count - 1);
  const valueAt = (k: number): number => Number((low * (1 - share(k)) + high * share(k)).toPrecision(14));
  return [key, Array.from({ length: count }, (_, k) => valueAt(k))];
}
