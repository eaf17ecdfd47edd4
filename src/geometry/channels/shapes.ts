// Each form of a wall, as the pieces of its coordinates.

import { branchPoints } from "../../model/branch-points.js";
import { type Field, repeatEach } from "../../model/field.js";
import type { Vocabulary } from "../../model/formulas.js";
import { InputError } from "../../model/input-error.js";
import type { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import { type FormulaPiece, formulaPiece, type Interval, intervalsOf } from "../contours/pieces.js";
import type { ContourPiece } from "../contours/sampled-curve.js";
import { type BumpSpec, isCurve, type WallName, type WallSpec, type WallTable } from "./schema.js";

export interface WallShape {
  readonly name: WallName;
  /** Left out if t is x. */
  readonly x?: readonly ContourPiece[];
  readonly y: readonly ContourPiece[];
  /** Where a coordinate passes from one formula, or one branch of a formula, to the next. In any order. */
  readonly breaks: readonly number[];
}

// This form of the circle holds as its curvature, here times the chord, passes through zero.
const arc = pointwise("circular bump", ["x", "start", "chord", "base", "thickness", "sense"], {
  share: "(x - start)/chord",
  held: "share <= 0 ? 0 : share >= 1 ? 1 : share",
  curvature: "2*thickness/(thickness^2 + 0.25)",
  y: "base + sense*chord*curvature*held*(1 - held)/(sqrt(1 - (curvature*(held - 0.5))^2) + sqrt(1 - curvature^2/4))",
});

/** A positive thickness narrows the channel, from either wall. */
function bumpShape(name: WallName, { thickness, from, to, base }: BumpSpec, domain: Interval): WallShape {
  if (!(to > from))
    throw new InputError(`is ${to}, and the bump begins at ${from}. Give the x of its end, downstream.`, `${name}.to`);
  const add = (model: Model, x: Field): Field =>
    arc(model, {
      x,
      start: model.constant(from),
      chord: model.constant(to - from),
      base: model.parameter(`${name}.base`, base),
      thickness: model.parameter(`${name}.thickness`, thickness),
      sense: model.constant(name === "lower" ? 1 : -1),
    }).y;
  return { name, y: [{ key: name, from: domain[0], to: domain[1], add }], breaks: [from, to] };
}

function breaksOf(pieces: readonly FormulaPiece[], variable: string, vocabulary: Vocabulary): number[] {
  return pieces.flatMap(({ key, formula, from, to }) => [
    from,
    ...branchPoints(key, formula, variable, [from, to], vocabulary),
  ]);
}

export function shapeOf(
  name: WallName,
  given: Exclude<WallSpec, WallTable>,
  domain: Interval,
  vocabulary: Vocabulary,
): WallShape {
  if (typeof given === "number") {
    const add = (model: Model, x: Field): Field => repeatEach(model.parameter(name, given), x.length);
    return { name, y: [{ key: name, from: domain[0], to: domain[1], add }], breaks: [] };
  }
  if (isCurve(given)) {
    const [x, y] = (["x", "y"] as const).map((axis) =>
      formulaPiece(`${name}.${axis}`, given[axis], domain, vocabulary, "t"),
    );
    return { name, x: [x], y: [y], breaks: breaksOf([x, y], "t", vocabulary) };
  }
  if (typeof given === "object" && "shape" in given) return bumpShape(name, given, domain);
  const y = Array.isArray(given)
    ? intervalsOf(given, domain, name).map((span, k) => formulaPiece(`${name}.${k}.y`, given[k].y, span, vocabulary))
    : [formulaPiece(name, given, domain, vocabulary)];
  return { name, y, breaks: breaksOf(y, "x", vocabulary) };
}
