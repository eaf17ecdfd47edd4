// A duct's area, from formulas or from a table of points.

import type { Misfit } from "../../cases/points.js";
import { type AreaCurve, sampleArea } from "../../geometry/contours/area-curve.js";
import { rounded } from "../../geometry/contours/sampled-curve.js";
import { missingDomain } from "../../geometry/contours/schema.js";
import { type ContourFit, fitContour, formulasOver } from "../../geometry/contours/table-fit.js";
import { InputError, spoken } from "../../model/input-error.js";
import { type DuctCase, type DuctSpec, piecesOf } from "./schema.js";

/** The band's lower edge is never under this share of the fitted radius. */
const NARROWEST = 0.15;

export interface FittedContour {
  readonly fit: Misfit;
  readonly size: number;
  readonly warnings: readonly string[];
  /** Rising. The places at which the least and the greatest areas are most extreme are among them. */
  readonly stations: readonly number[];
  /** The least and the greatest area that the points allow. */
  areasAt(x: number): readonly [number, number];
}

function inAreas({ band, size, fit, strays, warnings, throatWarnings }: ContourFit, isRadius: boolean): FittedContour {
  // A point that was left out may have been the throat.
  const leftOut = new Map(strays);
  return {
    size,
    fit,
    warnings: [...warnings, ...throatWarnings],
    stations: [...new Set([...band.stations, ...leftOut.keys()])].sort((a, b) => a - b),
    areasAt(x) {
      const [wall, [below, above]] = [size * band.valueAt(x), band.marginsAt(x)];
      const least = Math.max(wall - size * below, wall * NARROWEST ** (isRadius ? 1 : 2));
      const [low, high] = [Math.min(least, leftOut.get(x) ?? least), wall + size * above];
      return isRadius ? [Math.PI * low ** 2, Math.PI * high ** 2] : [low, high];
    },
  };
}

/** The case with its area as formulas, and what is known of their fit if it gives points. */
export function shapeDuct(given: DuctCase): { spec: DuctSpec; fitted?: FittedContour } {
  const { area } = given;
  if (typeof area !== "object" || Array.isArray(area)) {
    if (!given.domain) throw missingDomain();
    return { spec: { ...given, area, domain: given.domain } };
  }
  const [contour, isRadius] = [fitContour(area, "area"), area.quantity === "radius"];
  const [start, end] = given.domain ?? contour.span;
  const formulas = formulasOver(contour, [start, end]).map(({ formula, to }) => ({
    area: isRadius ? `pi*(${formula})^2` : formula,
    to,
  }));
  return { spec: { ...given, domain: [start, end], area: formulas }, fitted: inAreas(contour, isRadius) };
}

function checkPositive(area: number, x: number): void {
  if (area > 0 && area < Infinity) return;
  throw new InputError(
    `is ${spoken(rounded(area))} at x = ${rounded(x)}. It must be positive and finite over the whole domain.`,
    "area",
  );
}

export function sampleDuct(spec: DuctSpec): AreaCurve {
  return sampleArea(piecesOf(spec), { check: checkPositive });
}
