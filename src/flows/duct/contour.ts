// A duct's area from a table of points, as the pieces that a case could have given as formulas.

import { InputError } from "../../model/input-error.js";
import { alternativesTo, findJoints } from "../../solvers/joint-finding.js";
import { derivativeOf, heightAt, pieceAt, type Spline, type SplinePiece } from "../../spectral/spline.js";
import {
  describeStray,
  type Misfit,
  measureMisfit,
  type Point,
  roundingNoise,
  thinned,
  withoutStrays,
} from "../points.js";
import { remembering } from "../remembering.js";
import type { ContourSpec, DuctCase, DuctSpec } from "./schema.js";

const MOST_PIECES = 12;
/** Closer than this share of the largest value, a fit gains nothing. */
const FINEST = 1e-10;

/** A piece as its Taylor polynomial about its middle, in Horner's form. */
function formulaOf(piece: SplinePiece): string {
  const [middle, half] = [(piece.from + piece.to) / 2, (piece.to - piece.from) / 2];
  const terms: number[] = [];
  for (let k = 0, slope = piece, factor = 1; k <= piece.degree; slope = derivativeOf(slope), factor *= half / ++k)
    terms.push(factor * heightAt(slope, middle));
  return terms.map(String).reduceRight((higher, term) => `${term} + (x - (${middle}))/${half}*(${higher})`);
}

function inOrder({ points, quantity }: ContourSpec, key: string): Point[] {
  const sorted = points
    .map(([x, y]): Point => [x, quantity === "radius" ? Math.abs(y) : y])
    .sort((a, b) => a[0] - b[0]);
  const bad = sorted.find(([, y]) => !(y > 0));
  if (bad) throw new InputError(`has the ${quantity} ${bad[1]} at x = ${bad[0]}. It must be positive everywhere.`, key);
  const distinct = sorted.filter(([x, y], i) => {
    if (i === 0 || x > sorted[i - 1][0]) return true;
    if (Math.abs(y / sorted[i - 1][1] - 1) < 1e-3) return false;
    throw new InputError(`has both ${sorted[i - 1][1]} and ${y} at x = ${x}. Give one ${quantity} at each x.`, key);
  });
  if (distinct.length < 2) throw new InputError("has only one x. Give at least two.", key);
  return distinct;
}

const fitContour = remembering((contour: ContourSpec) => {
  const key = contour.file === undefined ? "area.points" : "area.file";
  const points = inOrder(contour, key);
  const size = points.reduce((most, [, y]) => Math.max(most, y), 0);
  const span = [points[0][0], points[points.length - 1][0]] as const;
  const { kept, strays } = withoutStrays(thinned(points), size);
  const [x, y] = [0, 1].map((k) => Float64Array.from(kept, (point) => point[k]));
  const slopes = Array.from(y.subarray(1), (next, i) => Math.abs((next - y[i]) / (x[i + 1] - x[i]))).sort(
    (a, b) => a - b,
  );
  // Stations are usually chosen, and so exact, unless they are unevenly spaced.
  const isEven = x.every((at, i) => Math.abs(at - x[0] - i * (x[1] - x[0])) < 1e-9 * (span[1] - span[0]));
  const alongX = isEven ? 0 : slopes[slopes.length >> 1] * roundingNoise([...x], span[1] - span[0]);
  const samples = {
    x,
    y,
    noise: Math.max(FINEST * size, Math.hypot(roundingNoise([...y], size), alongX)),
    mostPieces: MOST_PIECES,
  };
  const spline = findJoints(samples);
  const measured = points.filter((point) => !strays.includes(point));
  const distances = measured.map(([at, value]) => value - heightAt(pieceAt(spline.pieces, at), at));
  const joints = spline.pieces.slice(1).map((piece): Point => [piece.from, heightAt(piece, piece.from)]);
  const { fit, warnings } = measureMisfit(measured, distances, joints, size);
  return {
    ...{ span, size, fit, splines: [spline, ...alternativesTo(spline, samples)] },
    warnings: [...(contour.notes ?? []), ...strays.map(describeStray), ...warnings],
  };
});

export interface ShapedDuct {
  readonly spec: DuctSpec;
  /** If the case gives points: other ducts that they allow, and how well they are fitted. */
  readonly fitted?: { alternatives: DuctSpec[]; fit: Misfit; size: number; warnings: string[] };
}

export function shapeDuct(given: DuctCase): ShapedDuct {
  const { area } = given;
  if (typeof area !== "object" || Array.isArray(area)) {
    if (!given.domain)
      throw new InputError("is missing. Give the x of the inlet and of the outlet, such as [0, 1].", "domain");
    return { spec: { ...given, area, domain: given.domain } };
  }
  const { span, splines, ...rest } = fitContour(area);
  const [start, end] = given.domain ?? span;
  const slack = 1e-3 * (span[1] - span[0]);
  if (start < span[0] - slack || end > span[1] + slack)
    throw new InputError(
      `reaches beyond the points, which run from x = ${span.join(" to ")}. Narrow it, or remove it.`,
      "domain",
    );
  const [spec, ...alternatives] = splines.map(({ pieces }: Spline): DuctSpec => {
    const inside = pieces.filter(({ from, to }) => (to > start && from < end) || !(end > start));
    const formulas = inside.map((piece) =>
      area.quantity === "radius" ? `pi*(${formulaOf(piece)})^2` : formulaOf(piece),
    );
    return { ...given, domain: [start, end], area: inside.map(({ to }, k) => ({ area: formulas[k], to })) };
  });
  return { spec, fitted: { ...rest, alternatives } };
}
