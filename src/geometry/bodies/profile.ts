// A body from a table of points.
// The constants are empirical, and scripts/studies/shapes-from-points.ts tests the error bars that follow from them.

import {
  COARSEST_ROUNDING,
  describeStray,
  type Misfit,
  measureMisfit,
  type Point2D,
  showPoint,
  thinned,
  withoutStrays,
} from "../../cases/points.js";
import { InputError } from "../../model/input-error.js";
import { memoised } from "../../model/memoised.js";
import { confidenceBound, MOST_SCATTER, roundingStepOf } from "../scatter.js";
import type { FittedBody } from "./body.js";
import type { WallCurve } from "./curve.js";
import { bodyOf } from "./curve-body.js";
import { withFillets } from "./curve-edits.js";
import type { FitStatistics } from "./curve-errors.js";
import { type CurveFit, redundanciesOf } from "./curve-fit.js";
import { findCurves } from "./curve-search.js";
import { bendsOf, halfProfileOf } from "./profile-points.js";
import type { ProfileSpec } from "./schema.js";

const MOST_FITTED = 1000;
/** Closer than this share of the body's radius, a fit gains nothing that the flow's grid could show. */
const FINEST = 2e-8;
/** A nose is a point if the wall has turned through `POINTED_TURN` within this share of the body's radius. */
const [POINTED, POINTED_TURN] = [2e-3, 0.1];
/** A wall whose depth is under this share of its radius has not turned at all. */
const FLAT = 1e-3;
/** A corner is rounded with at least this share of its distance from the axis. A tighter one takes many more nodes. */
const TIGHTEST_FILLET = 0.01;
/** A piece counts as unchecked if the redundancies of its points add up to less than this. */
const LEAST_CHECK = 0.01;
/** Under this share of the body's radius a piece is held by its neighbours, so any point inside it checks it. */
const SHORT_PIECE = 0.03;

export interface FittedProfile extends FitStatistics {
  /** The curve's unit of length, in the case's. */
  readonly unit: number;
  /** The whole curve, with every corner rounded. */
  readonly body: FittedBody;
  readonly fit: Misfit;
  readonly warnings: readonly string[];
}

function refusePointedNose(curve: WallCurve, key: string): void {
  const turned = curve.sample(8).findLast(({ r, z }) => Math.hypot(r, z - curve.nose) < POINTED);
  if (!turned || turned.angle < POINTED_TURN) return;
  const cause = `has a pointed nose, of half-angle ${Math.round(90 - (180 * turned.angle) / Math.PI)}°, or too few points round a blunt one`;
  throw new InputError(`${cause}. ${IF_SWAPPED}`, key);
}

const IF_SWAPPED = "If its radius comes before its x, say so in a header, or with body.columns: { r: 1, x: 2 }.";

/** Half the radius of the widest arc that could lie unseen in each corner: between two points, or within their scatter. */
function filletsOf({ curve, feet }: CurveFit, bound: number): number[] {
  return curve.pieces.map(({ corner, length }, k) => {
    if (corner === undefined) return 0;
    const [{ z, r }, half] = [curve.at(k, 0), Math.abs(corner) / 2];
    const nearest = Math.min(...feet.map((foot) => Math.hypot(foot.z - z, foot.r - r)));
    const widest = nearest / Math.tan(half) + bound / (1 / Math.cos(half) - 1);
    const room = Math.min(length, curve.pieces[k - 1].length, r) / 4 / Math.tan(half);
    return Math.min(room, Math.max(TIGHTEST_FILLET * r, widest / 2));
  });
}

/**
 * By piece, the sum of the redundancies of the points inside it. It is 0 unless there are more distinct places than
 * the curve has parameters. The two halves of a body give the same places twice.
 */
function countsOf(fit: CurveFit, points: readonly Point2D[], bound: number): number[] {
  const [{ curve, feet }, redundancies] = [fit, redundanciesOf(fit)];
  let [places, last] = [1, points[0]];
  for (const point of points)
    if (Math.hypot(point[0] - last[0], point[1] - last[1]) > 2 * bound) [places, last] = [places + 1, point];
  const isShown = places > curve.parameters || (places === curve.parameters && bound < MOST_SCATTER / 100);
  return curve.pieces.map(({ length }, k) => {
    const weights = feet.map(({ piece, t }, i) =>
      piece === k && t > 0.1 && t < 0.9 ? (length < SHORT_PIECE ? 1 : redundancies[i]) : 0,
    );
    const count = weights.reduce((sum, weight) => sum + weight);
    return isShown && count > LEAST_CHECK ? count : 0;
  });
}

/** The largest scatter of any piece. A piece may show too little, since errors along the wall leave no residual. */
function greatestScatterOf(fit: CurveFit): number {
  const [{ curve, feet, residuals }, redundancies] = [fit, redundanciesOf(fit)];
  const variances = curve.pieces.map((_, k) => {
    const sumOf = (term: (i: number) => number): number =>
      feet.reduce((sum, { piece }, i) => sum + (piece === k ? term(i) : 0), 0);
    const freedom = sumOf((i) => redundancies[i]);
    return sumOf((i) => residuals[i] ** 2) / Math.max(1, freedom);
  });
  return Math.sqrt(Math.max(...variances));
}

/** Along or across the axis, every point of a wall has the same rounding error, so only its ends are kept. */
function independent(points: readonly Point2D[]): Point2D[] {
  return points.filter(
    (point, i) => ![0, 1].some((k) => point[k] === points[i - 1]?.[k] && point[k] === points[i + 1]?.[k]),
  );
}

function describeOutlier(point: Point2D): string {
  return `The point ${showPoint(point)} lies much further from the fitted curve than most. Check it.`;
}

export const fitProfile = memoised((spec: ProfileSpec): FittedProfile => {
  const key = spec.file === undefined ? "body.points" : "body.file";
  const side = halfProfileOf(spec, key);
  const { kept, strays } = withoutStrays(side.points, bendsOf(side));
  const unit = kept.reduce((most, [, r]) => Math.max(most, r), 0);
  const points = thinned(kept, MOST_FITTED).map(([z, r]): Point2D => [z / unit, r / unit]);
  const columns = [0, 1].map((k) => points.map((point) => unit * point[k]));
  const steps = columns.map((column) => roundingStepOf(column, FINEST * unit) / unit);
  const rounding = Math.max(0, ...steps.filter((step) => step < COARSEST_ROUNDING)) / Math.sqrt(12);
  const scatter = Math.max(FINEST, rounding);

  const [found, ...others] = findCurves(points, scatter);
  const { curve, residuals, squares } = found;
  refusePointedNose(curve, key);
  const freedom = residuals.length - curve.parameters;
  const deviation = Math.max(scatter, Math.sqrt(squares / (freedom || 1)));
  if (!(deviation < 2 * MOST_SCATTER))
    throw new InputError(`is not the outline of a blunt nose: no such curve comes near its points. ${IF_SWAPPED}`, key);
  if (!(curve.end.z - curve.nose > FLAT)) {
    const widest = showPoint(side.asGiven([unit * curve.end.z, unit * curve.end.r]));
    throw new InputError(
      `is a flat disc out to ${widest}, with no shoulder. Check that point, or carry the points on round the shoulder.`,
      key,
    );
  }
  const bound = confidenceBound({ deviation: Math.max(deviation, greatestScatterOf(found)), freedom });

  const fillets = filletsOf(found, bound);
  const asGiven = ([z, r]: Point2D): Point2D => side.asGiven([unit * z, unit * r]);
  const joints = curve.pieces.slice(1).map((_, k) => asGiven([curve.at(k, 1).z, curve.at(k, 1).r]));
  const distances = residuals.subarray(0, -1).map((residual) => unit * residual);
  const outlier = points.find((_, i) => Math.abs(residuals[i]) > Math.max(5 * deviation, 1e-4));
  return {
    ...{ curve, unit, fillets },
    body: bodyOf(withFillets(curve, fillets), unit),
    points: rounding > 0 ? independent(points) : points,
    rivals: others.map((other) => ({ curve: other.curve, fillets: filletsOf(other, bound) })),
    counts: countsOf(found, points, bound),
    bound,
    fit: { ...measureMisfit(distances, joints), points: side.points.length },
    warnings: [
      ...(spec.notes ?? []),
      ...side.warnings,
      ...strays.map(side.asGiven).map(describeStray),
      ...(outlier ? [describeOutlier(asGiven(outlier))] : []),
    ],
  };
});
