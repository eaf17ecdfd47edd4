// Chakravarthy and Anderson (1979): n points slide along a smooth curve until they are the images of n evenly spaced
// points of the unit circle. Their U and V then satisfy R = AV + U₀ − U = 0 (5.1), and the mean of V is V₀ (4.4).
// Here A is exact for a Fourier series, where theirs comes from finite differences.
import type { Point2D } from "../../cases/points.js";
import { matrixFrom, multiplyVector } from "../../linalg/matrix.js";
import { fromDense } from "../../linalg/sparse.js";
import { maxNorm } from "../../linalg/vector.js";
import { solveSteady } from "../../solvers/steady.js";
import type { ClosedCurve } from "./closed-curve.js";
import { minus, plus, polar, times, ZERO } from "./complex.js";

export interface Correspondence {
  /** The Taylor series of the map from the disk. */
  readonly coefficients: readonly Point2D[];
  /** The largest |R|. */
  readonly residual: number;
  /** Whether the points go once round, in order. */
  readonly isOrdered: boolean;
}

/** The most factorisations, times the points. A fine solve that is not done in a few has failed to resolve the map. */
const EFFORT = 4096;

function taylorSeries(points: readonly Point2D[]): Point2D[] {
  const n = points.length;
  const roots = points.map((_, j) => polar(1 / n, (-2 * Math.PI * j) / n));
  return Array.from({ length: n / 2 }, (_, k) =>
    points.reduce((sum, point, j) => plus(sum, times(point, roots[(j * k) % n])), ZERO),
  );
}

/**
 * The minimum of their (5.3), with K = n, as the steady state of its gradient flow. The Jacobian is Gauss and Newton's.
 * `guess` holds each point's share of the perimeter, and the first stays at 0.
 */
export function correspondenceOf(curve: ClosedCurve, centre: Point2D, guess: Float64Array): Correspondence {
  const n = guess.length;
  const { perimeter } = curve;
  const cotangents = guess.map((_, k) => (k % 2 ? 2 / n / Math.tan((Math.PI * k) / n) : 0));
  const conjugation = matrixFrom(n, n, (i, j) => cotangents[(j - i + n) % n]);
  const sharesOf = (state: Float64Array): number[] => [0, ...state];
  const residualsOf = (state: Float64Array): { ofU: Float64Array; ofMean: number } => {
    const points = sharesOf(state).map((share) => minus(curve.along(share), centre));
    const heights = points.map(([, v]) => v);
    const ofU = multiplyVector(conjugation, heights).map((u, i) => u - points[i][0]);
    return { ofU, ofMean: heights.reduce((sum, v) => sum + v) / n };
  };
  const { state } = solveSteady(
    {
      size: n - 1,
      scale: new Float64Array(n - 1).fill(1),
      nameOf: (index) => `point ${index + 1}`,
      fault: () => undefined,
      rate(_, shares, out) {
        const { ofU, ofMean } = residualsOf(shares);
        // Aᵀ = −A.
        const conjugate = multiplyVector(conjugation, ofU);
        for (let i = 1; i < n; i++) {
          const [du, dv] = curve.tangent(shares[i - 1]);
          out[i - 1] = (du * ofU[i] + dv * (conjugate[i] - ofMean)) / perimeter;
        }
      },
      linearise: (_, shares) => ({
        jacobian() {
          const tangents = Array.from(shares, (share) => curve.tangent(share));
          // AᵀA is the identity but for the mean, which the constraint restores, and the sawtooth.
          const { data } = matrixFrom(n - 1, n - 1, (i, j) => {
            const [a, b] = [tangents[i], tangents[j]];
            const sawtooth = (((i + j) % 2 ? -1 : 1) * a[1] * b[1]) / n;
            return sawtooth - Number(i === j) - cotangents[(j - i + n) % n] * (a[1] * b[0] - a[0] * b[1]);
          });
          return fromDense(n - 1, data);
        },
      }),
    },
    guess.slice(1),
    { near: true, tolerance: 1e-14, maxFactorisations: Math.min(25, EFFORT / n) },
  );
  // A solve that stalls is judged as any other is, by its residual and by the next finer one.
  const shares = sharesOf(state);
  const { ofU, ofMean } = residualsOf(state);
  return {
    coefficients: taylorSeries(shares.map((share) => curve.along(share))),
    residual: Math.max(maxNorm(ofU), Math.abs(ofMean)),
    isOrdered: shares.every((share, i) => share < (shares[i + 1] ?? 1)),
  };
}
