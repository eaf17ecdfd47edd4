// A wall from a table of points.

import type { Misfit, Point2D } from "../../cases/points.js";
import { InputError } from "../../model/input-error.js";
import { formulaPiece, type Interval, intervalsOf } from "../contours/pieces.js";
import { CURVE_ROUND_OFF } from "../contours/sampled-curve.js";
import { type ContourFit, fitContour, formulasOver } from "../contours/table-fit.js";
import type { WallName, WallsSpec, WallTable } from "./schema.js";
import type { WallShape } from "./shapes.js";

/** From −1, the lower edge of the band that the points allow, to 1, its upper edge. */
export type PlaceInBand = (x: number) => number;

export function fitWall(name: WallName, table: WallTable, { lower, symmetry }: WallsSpec): ContourFit {
  const isRound = symmetry === "axisymmetric";
  const givesArea = name === "upper" && lower === 0;
  let { points } = table;
  if (table.quantity === "area") {
    const key = `${name}.${table.file === undefined ? "points" : "file"}`;
    if (!givesArea)
      throw new InputError("gives areas, which fix only an upper wall over `lower: 0`. Give x and y instead.", key);
    const [x, area] = points.find(([, value]) => !(value > 0)) ?? [];
    if (x !== undefined) throw new InputError(`has the area ${area} at x = ${x}. It must be positive everywhere.`, key);
    if (isRound) points = points.map(([at, value]) => [at, Math.sqrt(value / Math.PI)]);
  }
  const contour = fitContour({ ...table, points, quantity: isRound && name === "upper" ? "radius" : "y" }, name);
  return givesArea ? contour : { ...contour, throatWarnings: [] };
}

/** The parabola through three points, in Newton's form. */
function parabolaThrough([[a, ya], [b, yb], [c, yc]]: readonly Point2D[]): string {
  const slope = (yb - ya) / (b - a);
  return `(${ya}) + (x - (${a}))*((${slope}) + (x - (${b}))*(${((yc - yb) / (c - b) - slope) / (c - a)}))`;
}

/** A piece moved by a parabola. A wall that is nowhere negative is moved in proportion, so that a radius stays one. */
function moved(formula: string, { band, size }: ContourFit, [from, to]: Interval, place: PlaceInBand): string {
  const isRelative = band.stations.every((x) => band.valueAt(x) > -CURVE_ROUND_OFF);
  const shifts = [from, (from + to) / 2, to].map((x): Point2D => {
    const shift = place(x) * band.marginsAt(x)[place(x) < 0 ? 0 : 1];
    return [x, isRelative ? shift / Math.max(band.valueAt(x), 2 * Math.abs(shift)) || 0 : size * shift];
  });
  return isRelative ? `(${formula})*(1 + ${parabolaThrough(shifts)})` : `${formula} + ${parabolaThrough(shifts)}`;
}

/** The fit itself or, given a place, the fit moved there. The joints keep their x. */
export function fittedShape(name: WallName, contour: ContourFit, domain: Interval, place?: PlaceInBand): WallShape {
  const formulas = formulasOver(contour, domain, `the points of ${name}`);
  if (formulas.length === 0)
    throw new InputError(`lies beside the points of ${name}. Move it, or remove it.`, "domain");
  const y = intervalsOf(formulas, domain, name).map(([from, to], k) => {
    const { formula } = formulas[k];
    return formulaPiece(name, place ? moved(formula, contour, [from, to], place) : formula, [from, to], {});
  });
  return { name, y, breaks: y.map(({ from }) => from) };
}

/** The misfit of all the tables' points together. */
export function pooledMisfit(fits: readonly Misfit[]): Misfit {
  const points = fits.reduce((sum, fit) => sum + fit.points, 0);
  return {
    points,
    misfit: Math.hypot(...fits.map((fit) => fit.misfit * Math.sqrt(fit.points / points))),
    largestMisfit: Math.max(...fits.map(({ largestMisfit }) => largestMisfit)),
    joints: fits.flatMap(({ joints }) => joints),
  };
}
