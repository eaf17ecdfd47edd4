// Fits a wall's series to points, by their normal distances and a penalty λk^p on the k-th coefficient.
// The smoothing is that of the greatest marginal likelihood (Wahba 1985), with no less scatter than the rounding gives.
import type { Point2D } from "../../cases/points.js";
import { LeastSquares } from "../../linalg/least-squares.js";
import { findPeak } from "../../linalg/root.js";
import { likelihoodCost } from "../scatter.js";
import { seriesAt, TERMS, termsAt, type WallSeries } from "./series.js";

export interface Smoothing {
  readonly spread: number;
  /** p. */
  readonly decay: number;
  /** The term whose penalty is 1. The series fades out from about there. */
  readonly cutoff: number;
}

/** Where the series ends, and whether its sides meet there. `height` holds their meeting at a given y. */
export interface TailCondition {
  readonly x: number;
  readonly isClosed: boolean;
  readonly height?: number;
}

/** The s of the wall nearest to a point, and the unit normal there. */
interface Foot {
  readonly s: number;
  readonly normal: Point2D;
}

const SPREADS = [1, 0.25, 0.06];
const DECAYS = [3, 4.5, 6];
const FIRST_SMOOTHING: Smoothing = { spread: 0.25, decay: 4.5, cutoff: 20 };
/** The first terms hold the thickness and the camber, and have no penalty. */
const FREE_TERMS = 3;
const [LEAST_CUTOFF, MOST_CUTOFF] = [3, 1000];
/** The weight of an equation that must hold. */
const BINDING = 1e5;
/** No table is taken to be more exact than this. */
const LEAST_SCATTER = 2e-8;

function footOn(series: WallSeries, [x, y]: Point2D, guess: number): Foot {
  let s = guess;
  for (let k = 0; ; k++) {
    const at = seriesAt(series, s);
    const speed = Math.hypot(at.dx, at.dy);
    const step = ((x - at.x) * at.dx + (y - at.y) * at.dy) / speed ** 2;
    if (k === 8 || Math.abs(step) < 1e-10) return { s, normal: [at.dy / speed, -at.dx / speed] };
    s = Math.max(-1, Math.min(1, s + Math.max(-0.01, Math.min(0.01, step))));
  }
}

/** The normal distance of a point of the upper side, 1, or of the lower, −1. */
export function distanceFrom(series: WallSeries, point: Point2D, side: number): number {
  const guess = Math.sqrt(Math.max(0, point[0] - series.nose) / (series.tail - series.nose));
  const distances = (guess < 0.05 ? [side, -side] : [side]).map((sign) => {
    const { x, y } = seriesAt(series, footOn(series, point, sign * guess).s);
    return Math.hypot(x - point[0], y - point[1]);
  });
  return Math.min(...distances);
}

/** From the polygon alone, with the nose at the vertex of the parabola through the three foremost points. */
function firstFeet(points: readonly Point2D[], foremost: number): Foot[] {
  const [[xa, ya], [x0, y0], [xb, yb]] = points.slice(foremost - 1);
  const [above, below] = [(xa - x0) / (ya - y0), (xb - x0) / (yb - y0)];
  const bend = (above - below) / (ya - yb);
  const offset = above > 0 && below < 0 ? (above - bend * (ya - y0)) / (2 * bend) : 0;
  const depth = offset && bend * offset ** 2;
  return points.map(([x], i) => {
    const [before, after] = [points[Math.max(i - 1, 0)], points[Math.min(i + 1, points.length - 1)]];
    const [dx, dy] = [before[0] - after[0], before[1] - after[1]];
    const length = Math.hypot(dx, dy) || 1;
    const s = Math.sign(foremost - i || offset) * Math.sqrt((x - x0 + depth) / (1 - x0 + depth));
    return { s, normal: [dy / length, -dx / length] };
  });
}

/** Gauss and Newton's method, which keeps the points' feet from one fit to the next. */
export class SeriesFit {
  private feet: Foot[];
  private end = 1;

  /** The points run from the tail over the upper side, and x from 0 at the `foremost` to 1. */
  constructor(
    private readonly points: readonly Point2D[],
    foremost: number,
    private readonly rounding: number,
  ) {
    this.feet = firstFeet(points, foremost);
  }

  series(tail: TailCondition, smoothing: Smoothing = FIRST_SMOOTHING): WallSeries {
    this.feet = this.feet.map(({ s, normal }) => ({ s: s * Math.sqrt(this.end / tail.x), normal }));
    this.end = tail.x;
    for (let k = 1; ; k++) {
      const solution = this.penalised(this.rows(tail, smoothing.spread), smoothing).solution();
      const series = {
        nose: solution[TERMS],
        tail: tail.x,
        spread: smoothing.spread,
        coefficients: solution.slice(0, TERMS),
      };
      const before = this.feet;
      this.feet = before.map(({ s }, i) => footOn(series, this.points[i], s));
      if (k === 12 || this.feet.every(({ s }, i) => Math.abs(s - before[i].s) < 1e-6)) return series;
    }
  }

  /** The best smoothing for each spread and decay, the likeliest first. */
  smoothings(tail: TailCondition): Smoothing[] {
    this.series(tail);
    // The first feet are those of a fit that may be too smooth for a small nose.
    this.series(tail, this.ranked(tail, [FIRST_SMOOTHING.decay])[0]);
    return this.ranked(tail, DECAYS);
  }

  private ranked(tail: TailCondition, decays: readonly number[]): Smoothing[] {
    const tried = SPREADS.flatMap((spread) => {
      const rows = this.rows(tail, spread);
      return decays.map((decay) => {
        const at = (logarithm: number): Smoothing => ({ spread, decay, cutoff: Math.exp(logarithm) });
        const best = at(findPeak((l) => -this.cost(rows, at(l)), Math.log(LEAST_CUTOFF), Math.log(MOST_CUTOFF), 0.03));
        return { best, cost: this.cost(rows, best) };
      });
    });
    return tried.sort((a, b) => a.cost - b.cost).map(({ best }) => best);
  }

  /** The unknowns are the coefficients, and then the x of the nose. */
  private rows(tail: TailCondition, spread: number): Float64Array[] {
    const rowOf = (terms: Float64Array, ofNose: number, value: number): Float64Array => {
      const row = new Float64Array(TERMS + 2);
      row.set(terms);
      row.set([ofNose, value], TERMS);
      return row;
    };
    const rows = this.feet.map(({ s, normal: [nx, ny] }, i) => {
      const [x, y] = this.points[i];
      const terms = termsAt(spread, s).map((term) => ny * term);
      return rowOf(terms, nx * (1 - s * s), nx * (x - tail.x * s * s) + ny * y);
    });
    // Tₖ(±1) = (±1)ᵏ, so the odd terms sum to half the gap, and the even ones to the height of its middle.
    const sumOf = (parity: number): Float64Array =>
      new Float64Array(TERMS).map((_, k) => BINDING * Number(k % 2 === parity));
    if (tail.isClosed) rows.push(rowOf(sumOf(1), 0, 0));
    if (tail.height !== undefined) rows.push(rowOf(sumOf(0), 0, BINDING * tail.height));
    return rows;
  }

  private penalised(rows: readonly Float64Array[], { decay, cutoff }: Smoothing): LeastSquares {
    const equations = new LeastSquares(TERMS + 1);
    const work = new Float64Array(TERMS + 2);
    for (let k = FREE_TERMS; k < TERMS; k++) equations.add(work.fill(0).fill((k / cutoff) ** decay, k, k + 1));
    for (const row of rows) {
      work.set(row);
      equations.add(work);
    }
    return equations;
  }

  /** Minus the logarithm of the marginal likelihood. */
  private cost(rows: readonly Float64Array[], smoothing: Smoothing): number {
    const equations = this.penalised(rows, smoothing);
    const least = Math.max(this.rounding / Math.sqrt(12), LEAST_SCATTER);
    let cost = likelihoodCost(equations.squares(), this.points.length - FREE_TERMS - 1, least);
    for (let k = 0; k <= TERMS; k++) {
      cost -= Math.log(equations.unwhitened(new Float64Array(k + 1).fill(1, k))[k]);
      if (k >= FREE_TERMS && k < TERMS) cost -= smoothing.decay * Math.log(k / smoothing.cutoff);
    }
    return cost;
  }
}
