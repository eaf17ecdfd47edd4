// New pieces for a curve, from parts of those that it has.
import { LeastSquares } from "../../linalg/least-squares.js";
import { type CurvePiece, modesAt, WallCurve } from "./curve.js";

/** The piece with so many terms whose turning is nearest to that of the curve from one length along it to another. */
export function pieceLike(curve: WallCurve, from: number, to: number, terms: number): CurvePiece {
  const angleAt = (distance: number): number => {
    let [piece, left] = [0, distance];
    while (piece < curve.pieces.length - 1 && left > curve.pieces[piece].length) left -= curve.pieces[piece++].length;
    return curve.angleAt(piece, left / curve.pieces[piece].length);
  };
  const [equations, row] = [new LeastSquares(terms), new Float64Array(terms + 1)];
  const start = angleAt(from + 1e-9 * (to - from));
  for (let k = 0.5, count = 2 * terms + 2; k < count; k++) {
    const t = (1 - Math.cos((Math.PI * k) / count)) / 2;
    modesAt(t, terms, from === 0, row)[terms] = angleAt(from + t * (to - from)) - start;
    equations.add(row);
  }
  return { length: to - from, turning: [...equations.solution()] };
}

/** By piece, the radius of an arc that takes the place of the corner at its start. A corner without one stays. */
export function withFillets(curve: WallCurve, fillets: readonly number[]): WallCurve {
  const cuts = curve.pieces.map(({ corner = 0 }, k) => (fillets[k] ?? 0) * Math.tan(Math.abs(corner) / 2));
  let start = 0;
  const pieces = curve.pieces.flatMap((piece, k): CurvePiece[] => {
    const { length, corner, turning, ripples = [] } = piece;
    const [before, after] = [cuts[k], cuts[k + 1] ?? 0];
    const [from, to] = [start + before, start + length - after];
    start += length;
    if (before + after === 0) return [piece];
    const rest = pieceLike(curve, from, to, turning.length + ripples.length);
    if (before === 0) return [{ ...rest, corner }];
    const turn = curve.angleAt(k, before / length) - curve.angleAt(k - 1, 1 - before / curve.pieces[k - 1].length);
    return [{ length: fillets[k] * Math.abs(corner ?? 0), turning: [turn] }, rest];
  });
  return new WallCurve(curve.nose, pieces);
}

/** So many arcs that follow the curve, each with an equal share of the sum of its length and its turning. */
export function arcsLike(curve: WallCurve, count: number): WallCurve {
  const samples = curve.sample(32);
  const [distances, sums] = [[0], [0]];
  for (let i = 1; i < samples.length; i++) {
    const [before, here] = [samples[i - 1], samples[i]];
    const step = here.piece === before.piece ? (here.t - before.t) * curve.pieces[here.piece].length : 0;
    distances.push(distances[i - 1] + step);
    sums.push(sums[i - 1] + step + Math.abs(here.angle - before.angle));
  }
  const last = samples.length - 1;
  const ends = Array.from({ length: count }, (_, k) => sums.findIndex((sum) => sum >= (k / count) * sums[last]));
  const cuts = [...ends, last].filter((i, k, all) => k === 0 || distances[i] > distances[all[k - 1]]);
  const pieces = cuts.slice(1).map((to, k) => ({
    length: distances[to] - distances[cuts[k]],
    turning: [samples[to].angle - samples[cuts[k]].angle],
  }));
  return new WallCurve(curve.nose, pieces);
}
