// Where a formula in one variable changes branch.

import { findPeak } from "../linalg/root.js";
import { inDependencyOrder } from "./expression.js";
import { FormulaKernel, type ParsedFormulas } from "./formula-kernel.js";
import { parseFormulas, type Vocabulary } from "./formulas.js";
import { InputError } from "./input-error.js";
import { byName } from "./kernel.js";
import { isNotSmooth } from "./switches.js";

/** A condition that changes twice between two samples is not seen. */
const SAMPLES = 2000;
const MOST_CHANGES = 1000;
/** Changes closer than this share of the interval are one, as where a condition passes through zero itself. */
export const SAME_PLACE = 1e-8;

/** The argument of a root touches zero where it falls to this share of its neighbouring samples. */
const TOUCHING = 1e-8;

type ValuesAt = (x: number, sides?: readonly number[]) => Record<string, number>;

/** Where the argument of a root comes down to zero and rises again, as in sqrt(x^2), which no switch shows. */
function rootsTouchingZero(parsed: ParsedFormulas, inputsAt: ValuesAt, from: number, to: number): number[] {
  const roots = inDependencyOrder(parsed.results).filter(
    (node) => (node.kind === "sqrt" || node.kind === "pow") && isNotSmooth(node),
  );
  if (roots.length === 0) return [];
  const outputs = roots.map((_, k) => `argument ${k}`);
  const kernel = new FormulaKernel({ ...parsed, outputs, results: roots.map(({ args }) => args[0]) });
  const places = Array.from({ length: SAMPLES + 1 }, (_, k) => from + ((to - from) * k) / SAMPLES);
  const samples = places.map((x) => kernel.at(inputsAt(x)));
  return outputs.flatMap((name) =>
    places.slice(1, -1).flatMap((_, k) => {
      const [before, here, after] = samples.slice(k, k + 3).map((sample) => sample[name]);
      if (!(here < before && here <= after && after > 0)) return [];
      const argument = (x: number): number => kernel.at(inputsAt(x))[name];
      const x = findPeak((at) => -argument(at), places[k], places[k + 2]);
      return Math.abs(argument(x)) < TOUCHING * Math.max(before, after) ? [x] : [];
    }),
  );
}

function switchPoints(parsed: ParsedFormulas, inputsAt: ValuesAt, from: number, to: number): number[] {
  if (parsed.switches.length === 0) return [];
  const [kernel, [key, ...names]] = [new FormulaKernel(parsed), parsed.outputs];
  const at: ValuesAt = (x, sides) => kernel.at(inputsAt(x, sides));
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

/** The places, in any order, strictly between `from` and `to` on whose two sides the formula is not the same function. */
export function branchPoints(
  key: string,
  formula: string | number,
  variable: string,
  [from, to]: readonly [number, number],
  { parameters = {}, definitions = {} }: Vocabulary,
): number[] {
  const parsed = parseFormulas({ [key]: formula }, [[variable, true]], Object.keys(parameters), definitions);
  const names = parsed.outputs.slice(1);
  const free = names.map(() => Number.NaN);
  const inputsAt: ValuesAt = (x, sides = free) => ({ ...parameters, [variable]: x, ...byName(names, sides) });
  return [...switchPoints(parsed, inputsAt, from, to), ...rootsTouchingZero(parsed, inputsAt, from, to)];
}
