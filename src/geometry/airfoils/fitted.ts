// A section from points.
import { measureMisfit, type Point2D, showPoint, thinned } from "../../cases/points.js";
import { InputError } from "../../model/input-error.js";
import { memoised } from "../../model/memoised.js";
import type { Outline } from "./outline.js";
import type { SectionPointsSpec } from "./schema.js";
import { seriesWall, type WallSeries } from "./series.js";
import { distanceFrom, SeriesFit, type Smoothing, type TailCondition } from "./series-fit.js";
import { type SectionSides, sidesOf } from "./sides.js";
import { baseOf, hasThickness, meetingOf, thinnedToPoint, uncrossed } from "./tail.js";
import { withWeights } from "./weights.js";

const MOST_ON_A_SIDE = 200;
/** A thinner base, and a smaller distance from the fit, are not worth a caveat. */
const [LEAST_BASE, LEAST_DISTANCE] = [5e-5, 2e-4];
/** A point this many times the usual misfit from the curve is named. */
const OUTLYING = 4;
const WORST_MISFIT = 0.01;

interface Wall {
  readonly smoothing: Smoothing;
  /** Before any thinning. */
  readonly fitted: WallSeries;
  readonly closed: WallSeries;
  readonly caveats: readonly string[];
}

const percent = (share: number): string => `${Number((100 * share).toPrecision(2))}% of the chord`;

function wallOf(fit: SeriesFit, tail: TailCondition, smoothing: Smoothing): Wall {
  const fitted = fit.series(tail, smoothing);
  if (tail.isClosed) return { smoothing, fitted, closed: uncrossed(fitted), caveats: [] };
  const [base, x] = [baseOf(fitted), meetingOf(fitted)];
  const told = (how: string): string[] => (base > LEAST_BASE ? [`The tail is blunt, by ${percent(base)}. ${how}`] : []);
  if (x === undefined) {
    const how = "Its sides do not meet soon behind it, so the rear of the section is thinned to a point.";
    return { smoothing, fitted, closed: uncrossed(thinnedToPoint(fitted)), caveats: told(how) };
  }
  const continued = fit.series({ x, isClosed: true }, smoothing);
  const how = `Its sides are continued to a point at x = ${x.toFixed(4)} chords.`;
  return { smoothing, fitted: continued, closed: uncrossed(continued), caveats: told(how) };
}

function judged({ fitted, caveats }: Wall, sides: SectionSides, key: string): Pick<Outline, "fit" | "caveats"> {
  const points = [...new Set([...sides.upper, ...sides.lower])];
  const distances = points.map((point, i) => distanceFrom(fitted, point, i < sides.upper.length ? 1 : -1));
  const { misfit, largestMisfit } = measureMisfit(distances, []);
  const worst = showPoint(sides.asGiven(points[Math.max(0, distances.indexOf(largestMisfit))]), 6);
  if (!(largestMisfit < WORST_MISFIT))
    throw new InputError(
      `no smooth curve passes near the point ${worst}. Check it, and round off any corner or step.`,
      key,
    );
  const outlying =
    largestMisfit > Math.max(OUTLYING * misfit, LEAST_DISTANCE, sides.rounding)
      ? [`The point ${worst} lies ${percent(largestMisfit)} off the smooth curve, far more than most. Check it.`]
      : [];
  const chord = sides.asGiven([1, 0])[0] - sides.asGiven([0, 0])[0];
  const asGiven = distances.map((distance) => chord * distance);
  return { fit: measureMisfit(asGiven, []), caveats: [...sides.caveats, ...caveats, ...outlying] };
}

type Fits = Pick<Outline, "fit" | "caveats"> & { readonly best: WallSeries; rivals(): WallSeries[] };

function fitsOf(points: readonly Point2D[], key: string): Fits {
  const sides = sidesOf(points, key);
  const [upper, lower] = [sides.upper, sides.lower].map((side) => thinned(side, MOST_ON_A_SIDE));
  const round = [...upper.toReversed(), ...lower.slice(1)];
  const isClosed = round[0] === round.at(-1);
  const tail = isClosed ? { x: round[0][0], isClosed, height: round[0][1] } : { x: 1, isClosed };
  const fit = new SeriesFit(round, upper.length - 1, sides.rounding);
  /** Between sparse points a fit may swing across a thin section, and then gives way to the next. */
  const firstSound = (smoothings: readonly Smoothing[]): Wall | undefined => {
    for (const smoothing of smoothings) {
      const wall = wallOf(fit, tail, smoothing);
      if (hasThickness(wall.closed)) return wall;
    }
    return undefined;
  };
  const smoother = (smoothing: Smoothing, by: number): Smoothing => ({ ...smoothing, cutoff: smoothing.cutoff / by });
  const likeliest = fit.smoothings(tail);
  const wall =
    firstSound([...likeliest, ...[2, 4, 8].map((by) => smoother(likeliest[0], by))]) ?? wallOf(fit, tail, likeliest[0]);
  // One rival is smoother. The other has another basis, so it differs between the points.
  const rivals = [[smoother(wall.smoothing, 1.4)], likeliest.filter(({ spread }) => spread !== wall.smoothing.spread)];
  return {
    ...judged(wall, sides, key),
    best: wall.closed,
    rivals: memoised(() => rivals.flatMap((smoothings) => firstSound(smoothings)?.closed ?? [])),
  };
}

const knownFits = memoised(fitsOf, 4);

export function fittedOutline(body: SectionPointsSpec): Outline & { rivals(): Outline[] } {
  const { best, rivals, fit, caveats = [] } = knownFits(body.points, body.file ? "body.file" : "body.points");
  const description = `the section of ${body.file ?? `${body.points.length} points`}`;
  const outlineOf = (series: WallSeries): Outline =>
    withWeights({ at: seriesWall(series), joints: [], description }, body);
  return {
    ...outlineOf(best),
    fit,
    caveats: [...(body.notes ?? []), ...caveats],
    rivals: () => rivals().map(outlineOf),
  };
}
