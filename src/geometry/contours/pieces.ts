// A curve that a case gives as formulas, each over a stretch of its domain.

import type { Field } from "../../model/field.js";
import { addFormulas, type Vocabulary } from "../../model/formulas.js";
import { InputError } from "../../model/input-error.js";
import type { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import type { ContourPiece } from "./sampled-curve.js";

export type Interval = readonly [from: number, to: number];

export interface FormulaPiece extends ContourPiece {
  readonly formula: string | number;
}

export function formulaPiece(
  key: string,
  formula: string | number,
  [from, to]: Interval,
  vocabulary: Vocabulary,
  variable = "x",
): FormulaPiece {
  return {
    key,
    formula,
    from,
    to,
    add: (model, x) => addFormulas(model, { [key]: formula }, { [variable]: x }, vocabulary)[key],
  };
}

/** The stretch of each piece of the list under `key`. */
export function intervalsOf(list: readonly { readonly to?: number }[], domain: Interval, key: string): Interval[] {
  const edges = [domain[0], ...list.slice(0, -1).map(({ to }) => to ?? Number.NaN), domain[1]];
  const wrong = list.findIndex((_, k) => !(edges[k + 1] > edges[k]));
  if (wrong >= 0)
    throw new InputError(
      "each piece but the last needs a `to`, in rising order and inside the domain.",
      `${key}.${Math.min(wrong, list.length - 2)}.to`,
    );
  return list.map((_, k) => [edges[k], edges[k + 1]]);
}

// At the joint itself the lesser value counts, unless rounding has left one of the two undefined.
const choose = pointwise("piece of a contour", ["x", "joint", "before", "after"], {
  value: "x < joint ? before : x > joint ? after : after > 0 ? (before < after ? before : after) : before",
});
// A formula may be undefined beyond its piece, and infinitely steep at its end, so outside nodes move to its middle.
const confine = pointwise("place in a piece", ["x", "low", "high", "middle"], {
  held: "x < low ? middle : x > high ? middle : x",
});

/** The curve at places that stay between `low` and `high`. */
export function addPieces(
  model: Model,
  all: readonly ContourPiece[],
  x: Field,
  low = -Infinity,
  high = Infinity,
): Field {
  const pieces = all.filter(({ from, to }) => to >= low && from <= high);
  const joints = [-Infinity, ...pieces.slice(1).map(({ from }) => from), Infinity].map((at) => model.constant(at));
  const values = pieces.map(({ add, from, to }, k) => {
    const bounds = { low: joints[k], high: joints[k + 1], middle: model.constant((from + to) / 2) };
    return add(model, pieces.length > 1 ? confine(model, { x, ...bounds }).held : x);
  });
  return values.reduce((before, after, k) => choose(model, { x, joint: joints[k], before, after }).value);
}
