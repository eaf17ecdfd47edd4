import { InputError } from "../model/input-error.js";
import type { Ranges } from "../tasks/ranges.js";

export const VARY_OPTION = [
  "--vary <key=low..high...>",
  "the keys to vary, with their bounds; a list or group stands for all its numbers",
] as const;

export function parseRanges(texts: readonly string[]): Ranges {
  return Object.fromEntries(
    texts.map((text) => {
      const [, key, ...ends] = /^([^=]+)=(.*?\d)\.\.([-+]?\d.*)$/.exec(text) ?? [];
      const [low, high] = ends.map(Number);
      if (!Number.isFinite(high - low))
        throw new InputError(`--vary: cannot read "${text}". Write KEY=LOW..HIGH, as in body.exponent=0.3..0.5.`);
      return [key, [low, high]];
    }),
  );
}
