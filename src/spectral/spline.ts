// Least-squares splines whose pieces each have their own degree.
import { matrixFrom, orthonormalise } from "../linalg/matrix.js";
import { addScaled, dot } from "../linalg/vector.js";

export interface PieceLayout {
  readonly from: number;
  readonly to: number;
  readonly degree: number;
  /** Whether the slope may jump at its start. The value never does. */
  readonly isCorner: boolean;
}

/** A polynomial, as a Chebyshev series over its own interval. */
export interface SplinePiece extends PieceLayout {
  readonly series: Float64Array;
}

export interface Spline {
  readonly pieces: readonly SplinePiece[];
  readonly residuals: Float64Array;
  /** The number of free coefficients. */
  readonly freedom: number;
  /** The variance of the curve midway between neighbouring points, summed, over that of the points. */
  readonly looseness: number;
}

/** By Clenshaw's recurrence. */
export function heightAt({ from, to, series }: SplinePiece, x: number): number {
  const t = (2 * x - from - to) / (to - from);
  let near = 0;
  let far = 0;
  for (let k = series.length - 1; k > 0; k--) {
    const next = series[k] + 2 * t * near - far;
    far = near;
    near = next;
  }
  return series[0] + t * near - far;
}

export function derivativeOf(piece: SplinePiece): SplinePiece {
  const { from, to, series } = piece;
  const slope = new Float64Array(series.length + 1);
  for (let k = series.length - 1; k > 0; k--) slope[k - 1] = slope[k + 1] + (4 * k * series[k]) / (to - from);
  slope[0] /= 2;
  return { ...piece, series: slope.subarray(0, -1) };
}

/** The piece that holds x. The first and last go on for ever. */
export function pieceAt(pieces: readonly SplinePiece[], x: number): SplinePiece {
  return pieces.find(({ to }) => x <= to) ?? pieces[pieces.length - 1];
}

/**
 * The basis functions that a piece adds: Tₖ less its value at the piece's start, and less its slope there unless that
 * may jump. Each goes on in a straight line past the piece's end, so all the joints hold by construction.
 */
function basisOf(layout: readonly PieceLayout[], index: number, isValueFree: boolean): SplinePiece[][] {
  const { degree, isCorner } = layout[index];
  const lowest = isValueFree ? 0 : isCorner ? 1 : 2;
  return Array.from({ length: Math.max(0, degree - lowest + 1) }, (_, j) => {
    const k = lowest + j;
    const pieces = layout.map((piece) => ({ ...piece, series: new Float64Array(piece.degree + 1) }));
    const { series } = pieces[index];
    series[k] = 1;
    if (!isCorner && k > 1) series[1] = (-1) ** k * k * k;
    if (k > 0) series[0] = -heightAt(pieces[index], pieces[index].from);
    for (const [later, piece] of pieces.entries()) {
      if (later <= index) continue;
      const half = (heightAt(derivativeOf(pieces[later - 1]), piece.from) * (piece.to - piece.from)) / 2;
      piece.series.set([heightAt(pieces[later - 1], piece.from) + half, half]);
    }
    return pieces;
  });
}

/** The spline of this layout nearest to the points. Its first piece starts level unless it is a corner. */
export function fitSpline(x: Float64Array, y: Float64Array, layout: readonly PieceLayout[]): Spline {
  const basis = layout.flatMap((_, index) => basisOf(layout, index, index === 0));
  const places = Float64Array.from({ length: 2 * x.length - 1 }, (_, i) =>
    i < x.length ? x[i] : (x[i - x.length] + x[i - x.length + 1]) / 2,
  );
  const owners = Int32Array.from(places, (at) =>
    Math.max(
      0,
      layout.findLastIndex(({ from }) => from < at),
    ),
  );
  // Each row carries its function's values midway and its coefficients, which take no part in the inner product.
  const width = places.length + basis.length;
  const rows = matrixFrom(basis.length, width, (k, i) =>
    i < places.length ? heightAt(basis[k][owners[i]], places[i]) : Number(i - places.length === k),
  );
  orthonormalise(rows, x.length);
  const [residuals, weights] = [y.slice(), new Float64Array(basis.length)];
  let looseness = 0;
  for (let k = 0; k < basis.length; k++) {
    const row = rows.data.subarray(k * width, (k + 1) * width);
    const [share, midway] = [dot(residuals, row), row.subarray(x.length, places.length)];
    addScaled(residuals, -share, row);
    addScaled(weights, share, row.subarray(places.length));
    looseness += dot(midway, midway);
  }
  const pieces = layout.map((piece, index) => {
    const series = new Float64Array(piece.degree + 1);
    for (const [k, weight] of weights.entries()) addScaled(series, weight, basis[k][index].series);
    return { ...piece, series };
  });
  return { pieces, residuals, freedom: basis.length, looseness };
}
