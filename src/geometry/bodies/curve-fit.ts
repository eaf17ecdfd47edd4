// Orthogonal distance regression of a curve with given pieces. The last point is taken as the curve's end.

import type { Point2D } from "../../cases/points.js";
import { LeastSquares } from "../../linalg/least-squares.js";
import { dot } from "../../linalg/vector.js";
import type { CurvePoint, WallCurve } from "./curve.js";

export interface CurveFit {
  readonly curve: WallCurve;
  /** The foot of the perpendicular from each point. */
  readonly feet: readonly CurvePoint[];
  /** How far each point lies inside the body, and then how far the last lies beyond its end. */
  readonly residuals: Float64Array;
  readonly squares: number;
}

export function fitOf(curve: WallCurve, points: readonly Point2D[]): CurveFit {
  const [last, { end }] = [points.length - 1, curve];
  const feet = points.map((point, i) => (i === last ? end : curve.footOf(point)));
  const residuals = new Float64Array(points.length + 1);
  for (let i = 0; i <= last; i++) {
    const { z, r, angle } = feet[i];
    residuals[i] = (points[i][0] - z) * Math.cos(angle) - (points[i][1] - r) * Math.sin(angle);
  }
  residuals[last + 1] =
    (points[last][0] - end.z) * Math.sin(end.angle) + (points[last][1] - end.r) * Math.cos(end.angle);
  return { curve, feet, residuals, squares: dot(residuals, residuals) };
}

/** Writes the equation for the change of the parameters that removes the ith residual. */
function equationOf({ curve, feet, residuals }: CurveFit, i: number, row: Float64Array): Float64Array {
  const foot = feet[i] ?? feet[i - 1];
  const direction = i < feet.length ? foot.angle : foot.angle - Math.PI / 2;
  curve.motionOf(foot, Math.cos(direction), -Math.sin(direction), row);
  row[curve.parameters] = residuals[i];
  return row;
}

export function linearise(fit: CurveFit): LeastSquares {
  const equations = new LeastSquares(fit.curve.parameters);
  const row = new Float64Array(equations.columns + 1);
  for (let i = 0; i < fit.residuals.length; i++) equations.add(equationOf(fit, i, row));
  return equations;
}

/** For each point, 1 less its leverage: 1 if the others fix the curve there, and 0 if the curve would follow it anywhere. */
export function redundanciesOf(fit: CurveFit): number[] {
  const equations = linearise(fit);
  regularise(equations, () => 1e-10);
  const row = new Float64Array(equations.columns + 1);
  return fit.feet.map((_, i) => {
    const whitened = equations.whitened(equationOf(fit, i, row).subarray(0, -1));
    return Math.max(0, 1 - dot(whitened, whitened));
  });
}

/** Tikhonov's regularisation: for each parameter, a weighted equation that its change is zero. */
export function regularise(equations: LeastSquares, weightOf: (parameter: number) => number): void {
  const row = new Float64Array(equations.columns + 1);
  for (let k = 0; k < equations.columns; k++) {
    row.fill(0)[k] = weightOf(k);
    equations.add(row);
  }
}

/**
 * Levenberg and Marquardt's method, with damping in proportion to the residual. That keeps a joint in place while it
 * joins two like pieces, and still converges quadratically on exact points. It stops at a root mean square of `enough`.
 */
export function levenbergMarquardt(
  start: CurveFit,
  points: readonly Point2D[],
  steps: number,
  enough: number,
): CurveFit {
  let fit = start;
  for (let step = 0, damping = 0.3; step < steps && fit.squares > points.length * enough ** 2; step++) {
    const [equations, residual] = [linearise(fit), Math.sqrt(fit.squares)];
    regularise(equations, () => damping * residual);
    if (equations.squares() > (1 - 0.02 / points.length) * fit.squares && damping < 0.3) break;
    // A curved valley is followed sooner by a second step from the end of the first than by a shorter one.
    let trial = fitOf(fit.curve.moved(equations.solution()), points);
    if (!(trial.squares < fit.squares)) {
      const correction = linearise(trial);
      regularise(correction, () => Math.max(damping, 1) * Math.sqrt(trial.squares));
      trial = fitOf(trial.curve.moved(correction.solution()), points);
    }
    if (trial.squares < fit.squares) [fit, damping] = [trial, damping / 3];
    else damping *= 8;
  }
  return fit;
}
