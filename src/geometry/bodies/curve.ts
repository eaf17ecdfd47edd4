// A wall as the angle through which it has turned along its length, in pieces. A line keeps its angle and an arc turns
// evenly, so a few numbers give a sphere, a cone or a capsule exactly. The tangent is (sin, cos) of the angle in (z, r).

import type { Point2D } from "../../cases/points.js";
import { dot } from "../../linalg/vector.js";

export interface CurvePiece {
  readonly length: number;
  /** The angle of a corner at its start, if it has one. It is positive if convex. */
  readonly corner?: number;
  /** The turning along it, as a Chebyshev series: none for a line, and one term for an arc. */
  readonly turning: readonly number[];
  /** Further turning, as a series of sin(jπt/2), which stays small if the piece is carried on past its end. */
  readonly ripples?: readonly number[];
}

/** A place t from 0 to 1 along a piece. */
export interface Place {
  readonly piece: number;
  readonly t: number;
}

/** A place with its coordinates, and the wall's angle there. */
export interface CurvePoint extends Place {
  readonly z: number;
  readonly r: number;
  readonly angle: number;
}

const GAUSS_NODES = [0.5 - Math.sqrt(0.15), 0.5, 0.5 + Math.sqrt(0.15)];
const GAUSS_WEIGHTS = [5 / 18, 8 / 18, 5 / 18];

/** The first `terms` functions of a turning series, and then the ripples. A nose's are odd, so it is smooth on the axis. */
export function modesAt(t: number, terms: number, isNose: boolean, out: Float64Array): Float64Array {
  const x = isNose ? 2 * t * t - 1 : 2 * t - 1;
  for (let k = 0, before = isNose ? t : 1, here = isNose ? t : x; k < terms; k++) {
    out[k] = isNose ? here : (here + (k % 2 ? -1 : 1)) / 2;
    const next = 2 * x * here - before;
    before = here;
    here = next;
  }
  for (let k = terms; k < out.length; k++) out[k] = Math.sin(((k - terms + 1) * Math.PI * t) / 2);
  return out;
}

/** One piece, integrated from its start. Each row of its table holds z and r, and their derivatives by each weight. */
class IntegratedPiece {
  readonly weights: readonly number[];
  readonly rows: Float64Array[];
  readonly lastModes: Float64Array;
  private readonly modes: Float64Array;
  private readonly row: Float64Array;

  constructor(
    readonly piece: CurvePiece,
    private readonly isNose: boolean,
    start: ArrayLike<number>,
    private readonly firstAngle: number,
  ) {
    this.weights = [...piece.turning, ...(piece.ripples ?? [])];
    const count = this.weights.length;
    [this.modes, this.row] = [new Float64Array(count), new Float64Array(2 + 2 * count)];
    this.row.set([start[0], start[1]]);
    this.rows = [this.row.slice()];
    const steps = 4 + 4 * count;
    for (let k = 1; k <= steps; k++) this.rows.push(this.advance(k - 1, (k - 1) / steps, k / steps).slice());
    this.lastModes = modesAt(1, piece.turning.length, isNose, this.modes).slice();
  }

  angleAt(t: number): number {
    return this.firstAngle + dot(this.weights, modesAt(t, this.piece.turning.length, this.isNose, this.modes));
  }

  /** The row at t, which the next call overwrites. */
  rowAt(t: number): Float64Array {
    const steps = this.rows.length - 1;
    const nearest = Math.max(0, Math.min(steps, Math.round(t * steps)));
    return this.advance(nearest, nearest / steps, t);
  }

  private advance(index: number, from: number, to: number): Float64Array {
    const { row, modes } = this;
    row.set(this.rows[index]);
    for (let q = 0; q < 3; q++) {
      const angle = this.angleAt(from + (to - from) * GAUSS_NODES[q]);
      const step = GAUSS_WEIGHTS[q] * (to - from) * this.piece.length;
      const dz = step * Math.sin(angle);
      const dr = step * Math.cos(angle);
      row[0] += dz;
      row[1] += dr;
      for (let k = 0; k < modes.length; k++) {
        row[2 + 2 * k] += dr * modes[k];
        row[3 + 2 * k] -= dz * modes[k];
      }
    }
    return row;
  }
}

/** Its parameters are the nose's z and then, for each piece, the logarithm of its length, its corner and its weights. */
export class WallCurve {
  readonly parameters: number;
  private readonly integrated: IntegratedPiece[] = [];

  constructor(
    readonly nose: number,
    readonly pieces: readonly CurvePiece[],
  ) {
    for (const piece of pieces) {
      const before = this.integrated.at(-1);
      const angle = (before?.angleAt(1) ?? 0) + (piece.corner ?? 0);
      this.integrated.push(new IntegratedPiece(piece, !before, before?.rows.at(-1) ?? [nose, 0], angle));
    }
    this.parameters = this.integrated.reduce(
      (sum, { piece, weights }) => sum + 1 + Number(piece.corner !== undefined) + weights.length,
      1,
    );
  }

  get end(): CurvePoint {
    return this.at(this.pieces.length - 1, 1);
  }

  angleAt(piece: number, t: number): number {
    return this.integrated[piece].angleAt(t);
  }

  /** Its mean within `reach` of t, which is exact for an arc. */
  curvatureAt(piece: number, t: number, reach = 1e-4): number {
    return (this.angleAt(piece, t + reach) - this.angleAt(piece, t - reach)) / (2 * reach * this.pieces[piece].length);
  }

  at(piece: number, t: number): CurvePoint {
    const row = this.integrated[piece].rowAt(t);
    return { piece, t, z: row[0], r: row[1], angle: this.angleAt(piece, t) };
  }

  /** So many even steps along each piece, with both its ends. */
  sample(steps: number): CurvePoint[] {
    return this.pieces.flatMap((_, piece) => Array.from({ length: steps + 1 }, (__, k) => this.at(piece, k / steps)));
  }

  /** With its parameters changed by a multiple of a vector. */
  moved(change: ArrayLike<number>, factor = 1): WallCurve {
    let index = 0;
    const next = (value: number): number => value + factor * change[index++];
    return new WallCurve(
      next(this.nose),
      this.pieces.map(({ length, corner, turning, ripples }) => ({
        length: length * Math.exp(next(0)),
        corner: corner === undefined ? undefined : next(corner),
        turning: turning.map(next),
        ripples: ripples?.map(next),
      })),
    );
  }

  /** The point of the curve nearest to another. */
  footOf(point: Point2D): CurvePoint {
    let [piece, t, least] = [0, 0, Infinity];
    for (let k = 0; k < this.integrated.length; k++) {
      const { rows } = this.integrated[k];
      for (let i = 0; i < rows.length; i++) {
        const distance = (rows[i][0] - point[0]) ** 2 + (rows[i][1] - point[1]) ** 2;
        if (distance >= least) continue;
        least = distance;
        piece = k;
        t = i / (rows.length - 1);
      }
    }
    let foot = this.slide(point, piece, t);
    const away = ({ z, r }: CurvePoint): number => (z - point[0]) ** 2 + (r - point[1]) ** 2;
    // The nearest node may be a joint, or on a short piece beside the right one.
    const way = foot.t === 1 || t === 1 ? 1 : foot.t === 0 || t === 0 ? -1 : 0;
    for (let k = piece + way; way !== 0 && this.integrated[k]; k += way) {
      const other = this.slide(point, k, way > 0 ? 0 : 1);
      if (away(other) < away(foot)) foot = other;
      if (other.t !== (way > 0 ? 1 : 0)) break;
    }
    return foot;
  }

  /** Writes the derivative by each parameter of a place's position, along the direction (dz, dr). */
  motionOf({ piece, t }: Place, dz: number, dr: number, out: Float64Array): void {
    const here = this.integrated[piece].rowAt(t);
    const swing = (pivot: Float64Array): number => dz * (here[1] - pivot[1]) - dr * (here[0] - pivot[0]);
    out.fill(0)[0] = dz;
    for (let k = 0, index = 1; k <= piece; k++) {
      const { rows, lastModes } = this.integrated[k];
      const end = k === piece ? here : rows[rows.length - 1];
      out[index++] = dz * (end[0] - rows[0][0]) + dr * (end[1] - rows[0][1]);
      if (this.pieces[k].corner !== undefined) out[index++] = swing(rows[0]);
      for (let j = 0; j < lastModes.length; j++)
        out[index++] = dz * end[2 + 2 * j] + dr * end[3 + 2 * j] + lastModes[j] * swing(end);
    }
  }

  /** Along one piece, to the foot of the perpendicular or to an end. */
  private slide(point: Point2D, piece: number, start: number): CurvePoint {
    const { length } = this.pieces[piece];
    let foot = this.at(piece, start);
    for (let step = 0; step < 6; step++) {
      const ahead = (point[0] - foot.z) * Math.sin(foot.angle) + (point[1] - foot.r) * Math.cos(foot.angle);
      // A trial step of the fit can leave a piece with no finite length. Its residuals then reject the step.
      const t = Math.max(0, Math.min(1, foot.t + ahead / length)) || 0;
      const isNear = Math.abs(t - foot.t) < 1e-3;
      foot = this.at(piece, t);
      if (isNear) break;
    }
    return foot;
  }
}
