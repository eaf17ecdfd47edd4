// The likeliest partition of a table into segments that are each one polynomial or arc, by dynamic programming.
// Values are in units of the shape's size.
// The constants are empirical, and scripts/studies/shapes-from-points.ts tests the error bars that follow from them.
import { PolynomialFit } from "../polynomial.js";
import { AMPLE_FREEDOM, heightsOverChords, likelihoodCost, MOST_SCATTER } from "../scatter.js";
import { type Arc, ArcFit } from "./arc.js";

const HIGHEST_DEGREE = 8;
/** The log-likelihood that a segment must gain, since three points may be in line by chance. */
const SEGMENT_PENALTY = 4;
/** The residuals of a short segment may exceed the table's scatter only up to this share of its largest bend. */
const SMOOTH = 0.02;

export interface Samples {
  /** Rising. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** The least standard deviation to assume of y. */
  readonly scatter: number;
  /** The length along x that a unit of y stands for, if y is a length too. Only then are arcs sought. */
  readonly unit?: number;
}

/** Points `first` to `last`. Neighbours share a point. Two points that fit no longer curve have degree 1. */
export interface PointRange {
  readonly first: number;
  readonly last: number;
  readonly degree: number;
  /** If it is an arc. Its degree is then 2, for the three numbers that fix a circle. */
  readonly arc?: Arc;
}

/** A segment that may go on to further points, and its least cost so far with all that comes before it. */
interface Candidate {
  readonly first: number;
  readonly fit: PolynomialFit;
  readonly circle: ArcFit | undefined;
  largestBend: number;
  cost: number;
}

/** A polynomial of higher degree through so many points would swing between them, or fit them by chance. */
function highestDegreeFor(points: number): number {
  return Math.min(HIGHEST_DEGREE, Math.max(1, points - 3), Math.floor(2 * Math.sqrt(points)));
}

/** Keeps only the best of the long segments that began near one point, so the time grows as n log n and not as n². */
function prune(candidates: Candidate[], last: number): void {
  for (let k = candidates.length - 1; k > 0; k--) {
    const [older, younger] = [candidates[k - 1], candidates[k]];
    const length = last - younger.first;
    if (length > HIGHEST_DEGREE + 3 && last - older.first < 1.3 * length)
      candidates.splice(older.cost <= younger.cost ? k : k - 1, 1);
  }
}

/** Each segment has a scatter of its own, of at least `scatter`. */
export function bestPartition({ x, y, scatter, unit }: Samples): PointRange[] {
  const bends = heightsOverChords(x, y);
  const costs = new Float64Array(x.length);
  const endings: PointRange[] = [];
  let candidates: Candidate[] = [];
  for (let last = 1; last < x.length; last++) {
    const fit = new PolynomialFit(HIGHEST_DEGREE, x[last - 1], x[x.length - 1] - x[0]);
    fit.add(x[last - 1], y[last - 1]);
    const circle = unit === undefined ? undefined : new ArcFit(x[last - 1], y[last - 1], unit);
    candidates.push({ first: last - 1, fit, circle, largestBend: 0, cost: 0 });
    costs[last] = costs[last - 1];
    endings[last] = { first: last - 1, last, degree: 1 };
    for (const candidate of candidates) {
      const { first } = candidate;
      candidate.fit.add(x[last], y[last]);
      candidate.circle?.add(x[last], y[last]);
      if (last - first < 2) continue;
      candidate.largestBend = Math.max(candidate.largestBend, Math.abs(bends[last - 1]));
      candidate.cost = Infinity;
      for (let degree = highestDegreeFor(last - first + 1); degree > 0; degree--) {
        const ofPolynomial = candidate.fit.squares(degree);
        const squares = Math.min(ofPolynomial, (degree === 2 ? candidate.circle?.squares() : undefined) ?? Infinity);
        const freedom = last - first - degree;
        const most = freedom < AMPLE_FREEDOM ? SMOOTH * candidate.largestBend : MOST_SCATTER;
        if (squares > freedom * Math.max(most, 2 * scatter) ** 2) continue;
        const cost = costs[first] + SEGMENT_PENALTY + likelihoodCost(squares, freedom, scatter);
        candidate.cost = Math.min(candidate.cost, cost);
        if (cost >= costs[last]) continue;
        costs[last] = cost;
        endings[last] = { first, last, degree, arc: squares < ofPolynomial ? candidate.circle?.arc() : undefined };
      }
    }
    // While a segment fits far closer than the scatter, no other need begin.
    const leader = candidates.find(({ first }) => first === endings[last].first) as Candidate;
    const closest = Math.min(leader.fit.squares(HIGHEST_DEGREE), leader.circle?.squares() ?? Infinity);
    const isExact = last - leader.first > 2 * HIGHEST_DEGREE && closest < scatter ** 2;
    if (isExact) candidates = [leader];
    else prune(candidates, last);
  }
  const segments: PointRange[] = [];
  for (let last = x.length - 1; last > 0; last = endings[last].first) segments.push(endings[last]);
  return segments.reverse();
}
