// Where a formula in one variable changes branch.

import { FormulaKernel } from "./formula-kernel.js";
import { parseFormulas, type Vocabulary } from "./formulas.js";
import { InputError } from "./input-error.js";
import { byName } from "./kernel.js";

/** A condition that changes twice between two samples is not seen. */
const SAMPLES = 2000;
const MOST_CHANGES = 1000;
/** Changes closer than this share of the interval are one, as where a condition passes through zero itself. */
export const SAME_PLACE = 1e-8;

/** The places strictly between `from` and `to` on whose two sides the formula is not the same function. */
export function branchPoints(
  key: string,
  formula: string | number,
  variable: string,
  [from, to]: readonly [number, number],
  { parameters = {}, definitions = {} }: Vocabulary,
): number[] {
  const parsed = parseFormulas({ [key]: formula }, [[variable, true]], Object.keys(parameters), definitions);
  if (parsed.switches.length === 0) return [];
  const [kernel, names] = [new FormulaKernel(parsed), parsed.outputs.slice(1)];
  const free = names.map(() => Number.NaN);
  const at = (x: number, sides = free): Record<string, number> =>
    kernel.at({ ...parameters, [variable]: x, ...byName(names, sides) });
  const sidesAt = (x: number): number[] => {
    const conditions = at(x);
    return parsed.switches.map(({ kind }, k) => (kind === "floor" ? Math.floor : Math.sign)(conditions[names[k]]) + 0);
  };
  const areSame = (a: readonly number[], b: readonly number[]): boolean => a.every((side, k) => Object.is(side, b[k]));

  const gap = SAME_PLACE * (to - from);
  const changes: number[] = [];
  let [low, sides] = [from + gap, sidesAt(from + gap)];
  for (let k = 1; k <= SAMPLES; k++) {
    const next = Math.min(to - gap, from + ((to - from) * k) / SAMPLES);
    while (low < next && !areSame(sides, sidesAt(next))) {
      let high = next;
      for (let middle = (low + high) / 2; middle > low && middle < high; middle = (low + high) / 2) {
        if (areSame(sides, sidesAt(middle))) low = middle;
        else high = middle;
      }
      if (changes.push(high) > MOST_CHANGES)
        throw new InputError(`changes branch over ${MOST_CHANGES} times. Give a smoother formula.`, key);
      [low, sides] = [high + gap, sidesAt(high + gap)];
    }
    low = Math.max(low, next);
  }
  // A switch in a branch that is not taken changes nothing: each side's formula then holds on the other too.
  return changes.filter((x, k) => {
    const [before, after] = [((changes[k - 1] ?? from) + x) / 2, (x + (changes[k + 1] ?? to)) / 2];
    return at(after, sidesAt(before))[key] !== at(after)[key] || at(before, sidesAt(after))[key] !== at(before)[key];
  });
}
