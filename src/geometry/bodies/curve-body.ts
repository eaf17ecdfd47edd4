// A fitted curve as a body to solve: whole, or as a nose and a wall that is marched from it.
import { multiplyVector } from "../../linalg/matrix.js";
import { findRoot } from "../../linalg/root.js";
import { dot, maxNorm } from "../../linalg/vector.js";
import { chebyshevGrid } from "../../spectral/chebyshev.js";
import type { FittedBody, FittedStretch } from "./body.js";
import type { CurvePoint, Place, WallCurve } from "./curve.js";
import { turningGrid } from "./turning.js";

/** Where a march may begin, and the places on the same piece to which the nose may be carried on, nearest first. */
export interface MarchStart extends Place {
  readonly reaches: readonly number[];
}

const RIGHT_ANGLE = Math.PI / 2;
/** A march is not worth starting within so many radii of the wall's end: from a joint, or from inside a piece. */
const [SHORT_OF_JOINT, SHORT] = [0.2, 0.75];
/** One smooth piece is solved whole unless it is this many times as long as its radius. */
const SLENDER = 2.5;
/** A marched stretch is a Chebyshev series, whose terms below this are dropped. */
const NEGLIGIBLE = 1e-11;

/** Of a curve without corners up to a place, which may lie beyond the end of its piece. */
export function bodyOf(curve: WallCurve, unit: number, end: Place = curve.end): FittedBody {
  const pieces = curve.pieces.slice(0, end.piece + 1).map(({ length }, k) => {
    const reach = k === end.piece ? end.t : 1;
    return { length: unit * length * reach, angle: turningGrid().nodes.map((t) => curve.angleAt(k, t * reach)) };
  });
  const { weights, integral, interpolate } = turningGrid();
  let [radius, frontalRadius] = [0, 0];
  for (const { length, angle } of pieces) {
    const rises = angle.map((value) => length * Math.cos(value));
    // Past its widest point, the greatest radius lies between two nodes.
    if (angle[0] < RIGHT_ANGLE && (angle.at(-1) as number) > RIGHT_ANGLE) {
      const widest = findRoot((t) => interpolate(angle, t) - RIGHT_ANGLE, 0, 1);
      frontalRadius = Math.max(frontalRadius, radius + interpolate(multiplyVector(integral, rises), widest));
    }
    radius += dot(weights, rises);
    frontalRadius = Math.max(frontalRadius, radius);
  }
  return { shape: "fitted", pieces, frontalRadius };
}

/** A line or an arc is carried on past its end, though not past the direction of the stream. */
function startOnArc(curve: WallCurve, piece: number): MarchStart {
  const { length, turning } = curve.pieces[piece];
  const t = piece === 0 ? 1 : Math.min(1, curve.at(piece, 0).r / length);
  const { r, angle } = curve.at(piece, t);
  const room = angle >= RIGHT_ANGLE ? 0 : turning[0] > 0 ? (RIGHT_ANGLE - angle) / turning[0] : Infinity;
  const reaches = [0.5, 1, 2, 4].map((radii) => t + Math.min(room, (radii * r) / length));
  return { piece, t, reaches: [...new Set(reaches)] };
}

/** Any other piece cannot be extrapolated, so the march begins inside it, where it has the given slope. */
function startOnCurve(curve: WallCurve, piece: number, slope: number): MarchStart {
  const placeOf = (wanted: number, from: number): number => {
    const excess = (t: number): number => curve.angleAt(piece, t) - Math.atan2(1, wanted);
    return excess(1) <= 0 ? 1 : excess(from) >= 0 ? (1 + 3 * from) / 4 : findRoot(excess, from, 1);
  };
  const t = placeOf(slope, 0);
  return { piece, t, reaches: [...new Set([1.3, 1.6, 2, 3].map((factor) => placeOf(slope / factor, t)))] };
}

/** The places ahead of the first corner from which to try a march, in order from the nose. A short body has none. */
export function marchStartsOf(curve: WallCurve, slope: number): MarchStart[] {
  const { pieces, end, nose } = curve;
  if (pieces.length === 1 && end.z - nose < SLENDER * end.r) return [];
  const firstCorner = pieces.findIndex(({ corner }) => corner !== undefined);
  return pieces
    .slice(0, firstCorner < 0 ? undefined : firstCorner)
    .map(({ turning }, piece) => (turning.length > 1 ? startOnCurve(curve, piece, slope) : startOnArc(curve, piece)))
    .filter(({ piece, t }) => {
      const { z, r, angle } = curve.at(piece, t);
      return angle > RIGHT_ANGLE / 2 && (firstCorner >= 0 || end.z - z > (t < 1 ? SHORT : SHORT_OF_JOINT) * r);
    });
}

/** From a place to the end of its piece. */
function stretchOf(curve: WallCurve, unit: number, { piece, t }: Place): FittedStretch {
  const [first, last] = [curve.at(piece, t), curve.at(piece, 1)];
  const { nodes, coefficients } = chebyshevGrid(65);
  const feet = Array.from(nodes, (share, k) => {
    if (k === 0 || k === nodes.length - 1) return k === 0 ? first : last;
    const miss = (at: number): number => curve.at(piece, at).z - first.z - share * (last.z - first.z);
    return curve.at(piece, findRoot(miss, t, 1));
  });
  const seriesOf = (value: (foot: CurvePoint) => number): number[] => {
    const series = [...coefficients(Float64Array.from(feet, value))];
    return series.slice(0, Math.max(1, 1 + series.findLastIndex((term) => Math.abs(term) > NEGLIGIBLE)));
  };
  return {
    from: unit * (first.z - curve.nose),
    to: unit * (last.z - curve.nose),
    radius: seriesOf(({ r }) => r).map((term) => unit * term),
    slope: seriesOf(({ angle }) => 1 / Math.tan(angle)),
  };
}

export function marchedBodyOf(curve: WallCurve, unit: number, { piece, t, reaches }: MarchStart): FittedBody {
  const overhangs = reaches.map((reach) => ({
    body: bodyOf(curve, unit, { piece, t: reach }),
    givenEnd: (piece + t / reach) / (piece + 1),
  }));
  const starts = curve.pieces.map((_, k) => ({ piece: k, t: k === piece ? t : 0 })).slice(t < 1 ? piece : piece + 1);
  const curvatures = starts.flatMap((start) =>
    Array.from({ length: 65 }, (_, k) => curve.curvatureAt(start.piece, start.t + ((1 - start.t) * k) / 64)),
  );
  const stretches = starts.map((start) => stretchOf(curve, unit, start));
  const smallestRadius = unit / Math.max(1e-100, maxNorm(curvatures));
  return { ...bodyOf(curve, unit, { piece, t }), marched: { overhangs, stretches, smallestRadius } };
}
