// The keys in which a duct and a channel give a contour.

import * as z from "zod/mini";
import { pointList } from "../../cases/points.js";
import { expecting, group, number } from "../../cases/schema.js";
import { InputError } from "../../model/input-error.js";
import type { Interval } from "./pieces.js";

export const domain = z.optional(
  z.tuple(
    [number("a position"), number("a position")],
    expecting("the x of the inlet and of the outlet, such as [0, 1]"),
  ),
);

export const contourPoints = pointList(2, "[[0, 2], [1, 1], [3, 2]]");

const to = z.optional(number("the x at which this piece ends"));

export function pieceList<Shape extends z.core.$ZodLooseShape>(
  shape: Shape,
  message?: ReturnType<typeof expecting>,
): z.ZodMiniArray<z.ZodMiniObject<Shape & { to: typeof to }, z.core.$strict>> {
  return z.array(group({ ...shape, to })).check(z.minLength(1, message), z.maxLength(100, message));
}

export function missingDomain(variable = "x"): InputError {
  return new InputError(`is missing. Give the ${variable} of the inlet and of the outlet, such as [0, 1].`, "domain");
}

export function checkDomain([start, end]: Interval, variable = "x"): void {
  if (!(end > start))
    throw new InputError(
      `runs from ${start} to ${end}. Give the inlet first: the gas flows towards larger ${variable}.`,
      "domain",
    );
}
