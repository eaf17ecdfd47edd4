// The two walls of a channel, from a case.

import type { Misfit } from "../../cases/points.js";
import { definitionsIn } from "../../model/formulas.js";
import { InputError } from "../../model/input-error.js";
import { memoised } from "../../model/memoised.js";
import { Model } from "../../model/model.js";
import type { Interval } from "../contours/pieces.js";
import { CURVE_ROUND_OFF, rounded } from "../contours/sampled-curve.js";
import { checkDomain, missingDomain } from "../contours/schema.js";
import type { ContourFit } from "../contours/table-fit.js";
import { findThroat, polish } from "../contours/throat.js";
import { fittedShape, fitWall, type PlaceInBand, pooledMisfit } from "./from-points.js";
import { areaBetween, checkCurves } from "./passage.js";
import { isCurve, isTable, WALL_NAMES, type WallsSpec } from "./schema.js";
import { shapeOf, type WallShape } from "./shapes.js";
import { addWall, type ChannelWall, type SampledWall, sampleWall } from "./wall.js";

export interface Walls {
  readonly domain: Interval;
  readonly lower: ChannelWall;
  readonly upper: ChannelWall;
  readonly isAxisymmetric: boolean;
  /** Whether the channel is axisymmetric and its lower wall is y = 0. */
  readonly hasAxis: boolean;
  /** Whether both walls are y(x), so that t is x. */
  readonly isGraph: boolean;
  /** The cross-section at t: the gap or, if axisymmetric, the area of the surface that the gap sweeps. */
  area(t: number): number;
  /** The t of the least area. That of a straight throat is its middle. */
  readonly throat: number;
  readonly fit?: Misfit;
  readonly caveats?: readonly string[];
  /** For walls from points: others that the points allow, with their joints at the same t. */
  rivals?(): Walls[];
}

/** Roughly the largest coordinate that a formula gives. */
function sizeOf(shapes: readonly WallShape[], [start, end]: Interval): number {
  const model = new Model();
  const t = model.constant(Array.from({ length: 33 }, (_, k) => start + ((end - start) * k) / 32));
  const fields = shapes.flatMap((shape) => Object.values(addWall(model, shape, t))).filter((field) => field !== t);
  const read = model.build().inspect(0, new Float64Array(0));
  return Math.max(0, ...fields.flatMap((field) => Array.from(read(field), Math.abs)).filter(Number.isFinite));
}

function checkRadius({ stations, point }: SampledWall, { name, x }: WallShape, size: number): void {
  const t = stations.reduce((lowest, at) => (point(at)[1] < point(lowest)[1] ? at : lowest));
  const [, radius] = point(t);
  if (radius < -CURVE_ROUND_OFF * size)
    throw new InputError(
      `has the radius ${rounded(radius)} at ${x ? "t" : "x"} = ${rounded(t)}. In an axisymmetric channel y is the distance from the axis, so keep it at 0 or above.`,
      name,
    );
}

function wallsFrom(shapes: readonly WallShape[], domain: Interval, isAxisymmetric: boolean): Walls {
  const [size, isGraph] = [sizeOf(shapes, domain), !shapes[0].x];
  const [lower, upper] = shapes.map((shape) => {
    const wall = sampleWall(shape, domain, size);
    if (isAxisymmetric) checkRadius(wall, shape, size);
    return wall;
  });
  const curve = areaBetween(shapes, domain, isAxisymmetric, size);
  if (!isGraph) checkCurves(lower, upper);
  return {
    ...{ domain, lower, upper, isAxisymmetric, isGraph },
    hasAxis: isAxisymmetric && lower.stations.every((t) => lower.point(t)[1] === 0),
    area: curve.area,
    throat: polish(curve, findThroat(curve).x),
  };
}

function domainOf({ domain, lower, upper }: WallsSpec, fits: readonly ContourFit[]): Interval {
  if (isCurve(lower) !== isCurve(upper))
    throw new InputError(
      "must be a curve in t, as the other wall is. For y = 0, give { x: t, y: 0 }.",
      isCurve(upper) ? "lower" : "upper",
    );
  const variable = isCurve(upper) ? "t" : "x";
  if (domain) {
    checkDomain(domain, variable);
    return domain;
  }
  if (fits.length === 0) throw missingDomain(variable);
  const [start, end] = [Math.max(...fits.map(({ span }) => span[0])), Math.min(...fits.map(({ span }) => span[1]))];
  if (end > start) return [start, end];
  const [below, above] = fits.map(({ span }) => span.join(" to "));
  throw new InputError(`runs from x = ${above}, and lower from ${below}. Give tables that overlap.`, "upper");
}

/** 1 at the throat, and −1 at the inlet and the outlet: the flow depends most on the areas there, and on their ratios. */
function throatAgainstEnds({ domain, throat }: Walls): PlaceInBand {
  return (x) => (x === throat ? 1 : Math.cos((Math.PI * (x - throat)) / (domain[x < throat ? 0 : 1] - throat)));
}

const build = memoised((spec: WallsSpec): Walls => {
  const tables = WALL_NAMES.map((name) => (isTable(spec[name]) ? fitWall(name, spec[name], spec) : undefined));
  const fits = tables.filter((fit) => fit !== undefined);
  const domain = domainOf(spec, fits);
  const wallsAt = (opening?: PlaceInBand): Walls => {
    const shapes = WALL_NAMES.map((name, k) => {
      const given = spec[name];
      if (!isTable(given)) return shapeOf(name, given, domain, spec);
      const place = opening && ((x: number): number => (name === "upper" ? opening(x) : -opening(x)));
      return fittedShape(name, tables[k] as ContourFit, domain, place);
    });
    return wallsFrom(shapes, domain, spec.symmetry === "axisymmetric");
  };
  const walls = wallsAt();
  if (fits.length === 0) return walls;
  const rival = (share: number): Walls[] => {
    try {
      return [wallsAt((x) => share * throatAgainstEnds(walls)(x))];
    } catch (error) {
      // The band may be so wide that its edge closes the channel.
      if (error instanceof InputError) return Math.abs(share) > 0.1 ? rival(share / 2) : [];
      throw error;
    }
  };
  return {
    ...walls,
    fit: pooledMisfit(fits.map(({ fit }) => fit)),
    caveats: [...new Set(fits.flatMap(({ warnings, throatWarnings }) => [...warnings, ...throatWarnings]))],
    rivals: () => [-1, 1].flatMap(rival),
  };
});

/** Refuses walls that bound no channel. */
export function wallsOf({ domain, lower, upper, symmetry, parameters, definitions }: WallsSpec): Walls {
  // The others may be for the inlet or the outlet, and use y.
  const used = definitionsIn(JSON.stringify([lower, upper]), definitions);
  return build({ domain, lower, upper, symmetry, parameters, definitions: used });
}
