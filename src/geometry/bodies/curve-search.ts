// The likeliest curve through a profile's points: pieces are split, joined and simplified while that makes it likelier.
// Lengths are in units of the body's radius.
// The constants are empirical, and scripts/studies/shapes-from-points.ts tests the error bars that follow from them.

import { type Point2D, thinned } from "../../cases/points.js";
import { likelihoodCost, MOST_SCATTER } from "../scatter.js";
import { type CurvePiece, WallCurve } from "./curve.js";
import { arcsLike, pieceLike } from "./curve-edits.js";
import { type CurveFit, fitOf, levenbergMarquardt } from "./curve-fit.js";
import { LARGEST_ANGLE } from "./schema.js";

const MOST_PIECES = 8;
const MOST_TERMS = 12;
/** The pieces are first found on so many points, which is quicker. */
const FIRST_POINTS = 60;
/** Every change is tried for a few steps, and the best few are then fitted in full. */
const [TRIAL_STEPS, FINALISTS, FULL_STEPS] = [4, 4, 40];
/** The log-likelihood that each feature must gain, tuned on that study. They decide only where the points do not. */
const PENALTIES = { parameter: 1, corner: 1, hollow: 4, steepCorner: 6, steepEnd: 6, point: 6 };
/** Until the wall has turned so far, the flow along it is likely to be subsonic. */
const STEEP = (50 * Math.PI) / 180;
const SHORTEST_NOSE = 0.03;
/** A curve whose log-likelihood is within this of the best is kept as an alternative. */
const CONTENDING = 8;
const MOST_CONTENDERS = 3;
/** The search of lines and arcs starts also from chains of so many arcs along the best free curve. */
const ARC_COUNTS = [3, 5];
/** Two curves are alike if their directions agree to this angle everywhere. */
const ALIKE = 0.02;
/** A piece that is shorter than this share of its neighbour, and turns less than this angle, spoils the flow's grid. */
const SLIVER = 0.03;

function differsInAngle(curve: WallCurve, other: WallCurve): boolean {
  const inside = curve.sample(16).filter(({ t }) => t > 0 && t < 1);
  return inside.some(({ z, r, angle }) => Math.abs(other.footOf([z, r]).angle - angle) > ALIKE);
}

function hasSliver(curve: WallCurve): boolean {
  return curve.pieces.some(({ length, corner }, k, pieces) => {
    const turn = Math.abs(curve.angleAt(k, 1) - curve.angleAt(k, 0));
    const longest = Math.max(pieces[k - 1]?.length ?? 0, pieces[k + 1]?.length ?? 0);
    const isAtCorner = corner !== undefined || pieces[k + 1]?.corner !== undefined;
    return length < SLIVER * Math.min(1, longest) && turn < SLIVER && !isAtCorner;
  });
}

/** Lists of pieces that differ from the curve's in one piece, or in the joint at its start. */
function* changesAt({ curve, feet }: CurveFit, index: number): Generator<CurvePiece[]> {
  const { pieces } = curve;
  const [before, piece, after] = [pieces[index - 1], pieces[index], pieces[index + 1]];
  const { length, corner, turning } = piece;
  const from = pieces.slice(0, index).reduce((sum, each) => sum + each.length, 0);
  const turn = curve.angleAt(index, 1) - curve.angleAt(index, 0);

  for (const more of [[0], [0, 0]])
    if (turning.length + more.length <= MOST_TERMS)
      yield pieces.with(index, { ...piece, turning: [...turning, ...more] });
  for (const terms of new Set([turning.length - 1, 1, 0]))
    if (terms >= 0 && terms < turning.length)
      yield pieces.with(index, { ...pieceLike(curve, from, from + length, terms), corner });

  const places = feet.flatMap((foot) => (foot.piece === index && foot.t > 0 ? [foot.t] : [])).sort((a, b) => a - b);
  const cuts = [0.1, 0.35, 0.65, 0.9].map((share) => Math.floor(share * places.length));
  for (const cut of new Set(pieces.length < MOST_PIECES ? cuts : [])) {
    const middle = from + (length * ((places[cut - 1] ?? 0) + (places[cut] ?? 1))) / 2;
    const terms = Math.max(1, Math.ceil(turning.length / 2));
    const [first, second] = [pieceLike(curve, from, middle, terms), pieceLike(curve, middle, from + length, terms)];
    yield pieces.toSpliced(index, 1, { ...first, corner }, second);
    if (turning.length > 1) yield pieces.toSpliced(index, 1, { ...pieceLike(curve, from, middle, 1), corner }, second);
    else yield pieces.toSpliced(index, 1, { ...first, corner }, { ...second, corner: 0 });
  }
  if (!before) return;

  const higher = Math.max(before.turning.length, turning.length);
  for (const terms of new Set([higher, Math.min(MOST_TERMS, higher + 2)]))
    yield pieces.toSpliced(index - 1, 2, {
      ...pieceLike(curve, from - before.length, from + length, terms),
      corner: before.corner,
    });
  yield pieces.with(index, { ...piece, corner: corner === undefined ? 0 : undefined });
  const longer = (each: CurvePiece, extra: number): CurvePiece => ({ ...each, length: each.length + extra });
  if (after) {
    const sharp = { ...longer(after, length / 2), corner: (corner ?? 0) + turn + (after.corner ?? 0) };
    yield pieces.toSpliced(index - 1, 3, longer(before, length / 2), sharp);
  }
  if (corner === undefined || pieces.length === MOST_PIECES) return;
  const half = Math.min(before.length / 3, length / 3, length * (places[0] ?? 1));
  const rest = { ...longer(piece, -half), corner: undefined };
  yield pieces.toSpliced(index - 1, 2, longer(before, -half), { length: 2 * half, turning: [corner] }, rest);
}

/** An arc, and an arc with a line behind it, that end at the last point. */
function firstGuesses(points: readonly Point2D[]): WallCurve[] {
  const [[z, r], [midZ, midR]] = [points[points.length - 1], points[(points.length - 1) >> 1]];
  const whole = Math.min(2 * Math.atan2(z, r), Math.PI / 2);
  const flank = Math.max(0.05, Math.min(Math.atan2(z - midZ, r - midR), Math.PI / 2));
  const radius = Math.max(0.05, (r * Math.sin(flank) - z * Math.cos(flank)) / (1 - Math.cos(flank)));
  const line = Math.max(0.05, Math.hypot(z - radius * (1 - Math.cos(flank)), r - radius * Math.sin(flank)));
  return [
    new WallCurve(0, [{ length: Math.hypot(z, r), turning: [whole] }]),
    new WallCurve(0, [
      { length: radius * flank, turning: [flank] },
      { length: line, turning: [] },
    ]),
  ];
}

class CurveSearch {
  constructor(
    private readonly points: readonly Point2D[],
    private readonly scatter: number,
    private readonly mostTerms: number,
  ) {}

  /** A fit's negative log-likelihood, with its penalties. It is infinite for a curve that is no blunt body. */
  cost({ curve, squares, residuals }: CurveFit): number {
    const freedom = residuals.length - curve.parameters;
    const angles = curve.pieces.flatMap((_, k) => [0, 0.25, 0.5, 0.75, 1].map((t) => curve.angleAt(k, t)));
    const isBody = angles.every((angle) => angle > -0.3 && angle < ((LARGEST_ANGLE + 20) * Math.PI) / 180);
    if (freedom < 0 || !isBody || hasSliver(curve) || Number.isNaN(squares)) return Infinity;
    const hollow = angles.reduce((sum, angle, i) => sum + Math.max(0, (angles[i - 1] ?? 0) - angle), 0);
    const corners = curve.pieces.map(({ corner }, k) =>
      corner === undefined ? 0 : curve.angleAt(k - 1, 1) < STEEP ? PENALTIES.steepCorner : PENALTIES.corner,
    );
    const excess = Math.max(0, squares / (MOST_SCATTER / 2) ** 2 - freedom) / 2;
    return (
      (freedom > 0 ? likelihoodCost(squares, freedom, this.scatter) : 0) +
      Math.min(excess, 10 * residuals.length * Math.log1p(excess)) +
      PENALTIES.parameter * curve.parameters +
      PENALTIES.hollow * Math.min(1, hollow / 0.05) +
      (curve.end.angle < STEEP ? PENALTIES.steepEnd : 0) +
      (curve.pieces[0].length < SHORTEST_NOSE ? PENALTIES.point : 0) +
      corners.reduce((sum, penalty) => sum + penalty)
    );
  }

  fitted(curve: WallCurve, steps = FULL_STEPS): CurveFit {
    return levenbergMarquardt(fitOf(curve, this.points), this.points, steps, this.scatter / 30);
  }

  /** The best first. */
  ranked(fits: readonly CurveFit[]): CurveFit[] {
    const costs = new Map(fits.map((fit) => [fit, Math.min(this.cost(fit), Number.MAX_VALUE)]));
    return fits.toSorted((a, b) => (costs.get(a) as number) - (costs.get(b) as number));
  }

  /** The best fit, and the next that the points do not rule out and that differ from those before. */
  contenders(fits: readonly CurveFit[]): CurveFit[] {
    const [best, ...rest] = this.ranked(fits);
    const chosen = [best];
    for (const fit of rest.filter((each) => this.cost(each) < this.cost(best) + CONTENDING))
      if (chosen.every(({ curve }) => differsInAngle(curve, fit.curve) || differsInAngle(fit.curve, curve)))
        chosen.push(fit);
    return chosen.slice(0, MOST_CONTENDERS);
  }

  /** The curve with terms added to its one piece for as long as they help. */
  smoothest(start: CurveFit): CurveFit {
    let [best, fit] = [start, start];
    for (let terms = 2; terms <= Math.min(MOST_TERMS, best.curve.pieces[0].turning.length + 2); terms++) {
      const [{ length, turning }] = fit.curve.pieces;
      fit = this.fitted(new WallCurve(fit.curve.nose, [{ length, turning: [...turning, 0] }]));
      if (this.cost(fit) < this.cost(best)) best = fit;
    }
    return best;
  }

  /** Greedy search: makes the best single change to the pieces, for as long as that lowers the cost. */
  descend(start: CurveFit): CurveFit {
    const { nose, pieces } = start.curve;
    const isExact = start.squares < this.points.length * this.scatter ** 2;
    const trials = pieces
      .flatMap((_, index) => [...changesAt(start, index)])
      .filter((changed) => changed.every(({ turning }) => turning.length <= this.mostTerms))
      .map((changed) => new WallCurve(nose, changed))
      .filter(({ parameters }) => parameters <= (isExact ? start.curve.parameters : start.residuals.length))
      .map((curve) => this.fitted(curve, TRIAL_STEPS));
    const finalists = this.ranked(trials).slice(0, FINALISTS);
    const [best] = this.ranked(finalists.map(({ curve }) => this.fitted(curve)));
    return best && this.cost(best) < this.cost(start) - 0.1 ? this.descend(best) : start;
  }
}

/**
 * The likeliest curve, and then any unlike it that are nearly as likely. A search of lines and arcs alone is among
 * those made, since a free piece can pass over a corner and hide it. `scatter` is the least standard deviation to assume.
 */
export function findCurves(points: readonly Point2D[], scatter: number): CurveFit[] {
  const few = thinned(points, FIRST_POINTS);
  const [free, drawn] = [MOST_TERMS, 1].map((terms) => new CurveSearch(few, scatter, terms));
  const [arc, cone] = firstGuesses(few).map((curve) => free.fitted(curve));
  const ofFree = free.ranked([free.smoothest(arc), arc, cone].map((fit) => free.descend(fit)));
  const chains = ARC_COUNTS.filter((count) => 2 * count <= few.length).map((count) =>
    drawn.fitted(arcsLike(ofFree[0].curve, count)),
  );
  const [ofDrawn] = drawn.ranked([arc, cone, ...chains].map((fit) => drawn.descend(fit)));
  const whole = new CurveSearch(points, scatter, MOST_TERMS);
  const contenders = free.contenders([...ofFree, ofDrawn, free.descend(ofDrawn)]);
  if (few === points) return contenders;
  const refitted = contenders.map((fit) => {
    const search = fit === ofDrawn ? new CurveSearch(points, scatter, 1) : whole;
    return search.descend(search.fitted(fit.curve));
  });
  return whole.contenders([...refitted, ...refitted.slice(0, 1).map((fit) => whole.descend(fit))]);
}
