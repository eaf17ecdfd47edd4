// The errors in a body's results that come from the uncertainty of its fitted curve.
//
// Sinusoidal ripples, as large as could lie between the points undetected, are added to the curve's parameters, and
// least squares gives the covariance of them all. The flow is then solved again along the few directions that matter
// most: the gradients of cheap measures of the shape that the results roughly follow, such as Newtonian drag.
// The constants are empirical, and scripts/studies/shapes-from-points.ts tests the error bars that follow from them.

import type { Point2D, Results } from "../../cases/points.js";
import type { LeastSquares } from "../../linalg/least-squares.js";
import { addScaled, dot, maxNorm, unitVector } from "../../linalg/vector.js";
import { mapValues } from "../../model/field.js";
import { type CurvePoint, WallCurve } from "./curve.js";
import { fitOf, linearise, regularise } from "./curve-fit.js";

const RIPPLES = 10;
/**
 * Tuned on that study: the height of a ripple on a piece that points check, in standard deviations of a point; and its
 * turning on any other piece, as a share of the piece's own.
 */
const [CHECKED_RIPPLE, UNCHECKED_RIPPLE] = [4, 0.4];
/** Errors are so many standard deviations. The measures catch most of each result's, but not all. */
const DEVIATIONS = 3;
/** The change of an angle, or the relative change of a length, at which the flow is solved again. */
const PERTURBATION = 0.01;
/** A result changes by under this many times the measures do. If that bound is negligible, it replaces the solves. */
const [SENSITIVITY, NEGLIGIBLE] = [5, 1e-6];
/** A sharp corner differs from a fillet by under this many times the change on halving it. A flat face has 2.1. */
const OF_FILLET = 3;
/** A measure whose gradient has less than this share outside the directions so far gets no solve of its own. */
const UNSPANNED = 0.4;
/** With an unchecked piece the results are far from linear in the shape, so each gets this share of the worst error. */
const LEAST_SHARE = 0.15;
const SAMPLES = 24;

export interface FilletedCurve {
  readonly curve: WallCurve;
  /** By piece, the radius with which a corner at its start is rounded unless it is marched. */
  readonly fillets: readonly number[];
}

export interface FitStatistics extends FilletedCurve {
  /** Curves with other pieces that fit nearly as well. */
  readonly rivals: readonly FilletedCurve[];
  /** In the curve's unit. Their errors are independent. */
  readonly points: readonly Point2D[];
  /** By piece, how many points check its shape. It need not be whole. */
  readonly counts: readonly number[];
  /** How far a point may lie from the true shape, in that unit. */
  readonly bound: number;
}

/** ∫ f dr or ∫ f dz along samples of the wall, by the trapezoidal rule. */
function integralOf(samples: readonly CurvePoint[], along: "z" | "r", f: (foot: CurvePoint) => number): number {
  return samples
    .slice(1)
    .reduce((sum, foot, i) => sum + ((f(foot) + f(samples[i])) / 2) * (foot[along] - samples[i][along]), 0);
}

/** Numbers that the flow's results roughly follow, each so scaled that a change of it is a relative one. */
function flowMeasures(curve: WallCurve, power: number, isMarched: boolean): number[] {
  const [samples, { end }] = [curve.sample(SAMPLES), curve];
  const dragWith = (exponent: number): number =>
    Math.log(
      integralOf(samples, "r", ({ r, angle }) => Math.abs(Math.cos(angle)) ** exponent * r ** (power - 1)) /
        end.r ** power,
    );
  // How far the nose bulges towards a direction decides where the flow turns sonic, and so how far the shock stands off.
  const bulgeTo = (angle: number): number =>
    Math.log(maxNorm(samples.map(({ z, r }) => Math.max(0, r * Math.sin(angle) - (z - curve.nose) * Math.cos(angle)))));
  const ofNose = [dragWith(2), bulgeTo(0.9), bulgeTo(0.45), dragWith(1)];
  return isMarched ? [...ofNose, 3 * end.angle, Math.log(end.r), Math.log(end.z - curve.nose)] : ofNose;
}

/** The logarithm of the volume, and the curvature at some places of each piece. */
function shapeMeasures(curve: WallCurve, power: number): number[] {
  const curvatures = curve.pieces.flatMap((_, k) => [0.1, 0.3, 0.5, 0.7, 0.9].map((t) => curve.curvatureAt(k, t, 0.1)));
  return [Math.log(integralOf(curve.sample(SAMPLES), "z", ({ r }) => r ** power)), ...curvatures];
}

/** The covariance of a curve's parameters, in whitened coordinates, in which it is the identity. */
class Covariance {
  /** The fitted curve, with ripples of zero height. */
  private readonly curve: WallCurve;
  private readonly equations: LeastSquares;
  private readonly deviation: number;
  /** From the curve to the one with ripples that fits best. */
  readonly shift: Float64Array;

  constructor({ curve: { nose, pieces }, points, counts, bound }: FitStatistics) {
    const rippled = pieces.map((piece) => ({ ...piece, ripples: new Array<number>(RIPPLES).fill(0) }));
    const [curve, deviation] = [new WallCurve(nose, rippled), bound / 3];
    // The prior standard deviation of each parameter after the nose's z.
    const priors = pieces.flatMap(({ length, corner, turning }, k) => {
      const unchecked = UNCHECKED_RIPPLE * (0.2 + Math.abs(curve.angleAt(k, 1) - curve.angleAt(k, 0)));
      const height = (CHECKED_RIPPLE * deviation) / Math.sqrt(counts[k]);
      const ripples = Array.from({ length: RIPPLES }, (_, j) =>
        Math.min(unchecked / (j + 1), (height * Math.PI) / (2 * length * Math.sqrt(j + 1))),
      );
      return [...new Array<number>(1 + Number(corner !== undefined) + turning.length).fill(0.5), ...ripples];
    });
    this.curve = curve;
    this.deviation = deviation;
    this.equations = linearise(fitOf(curve, points));
    regularise(this.equations, (k) => deviation / (priors[k - 1] ?? 1));
    this.shift = this.equations.projection().map((value) => value / deviation);
  }

  /** By finite differences, which suffice since the measures only choose directions or scale a bound. */
  gradientsOf(measures: (curve: WallCurve) => number[]): Float64Array[] {
    const { curve, equations, deviation } = this;
    const [step, values] = [1e-7, measures(curve)];
    const moved = Array.from({ length: curve.parameters }, (_, k) =>
      measures(curve.moved(unitVector(curve.parameters, k), step)),
    );
    return values.map((value, j) =>
      equations.whitened(moved.map((others) => (deviation * (others[j] - value)) / step)),
    );
  }

  errorOf(gradient: ArrayLike<number>): number {
    return DEVIATIONS * Math.sqrt(dot(gradient, gradient)) + Math.abs(dot(gradient, this.shift));
  }

  /** The curve moved a little along a direction, and by how many standard deviations. */
  perturbed(direction: Float64Array, sign: number): { curve: WallCurve; distance: number } {
    const { curve } = this;
    const change = this.equations.unwhitened(direction).map((value) => value * this.deviation);
    const small = 1e-3 / maxNorm(change);
    const near = curve.moved(change, small);
    const sizes = curve.pieces.flatMap(({ length }, k) => [
      near.pieces[k].length / length - 1,
      ...Array.from({ length: SAMPLES + 1 }, (_, i) => near.angleAt(k, i / SAMPLES) - curve.angleAt(k, i / SAMPLES)),
    ]);
    const distance = (sign * small * PERTURBATION) / maxNorm(sizes);
    return { curve: curve.moved(change, distance), distance };
  }
}

/**
 * Orthonormal vectors that nearly span the gradients. The last is a pseudo-random vector of ±1 less its part in their
 * span, which samples all the other directions at once.
 */
function directionsOf(gradients: readonly Float64Array[]): Float64Array[] {
  const directions: Float64Array[] = [];
  const outside = (vector: Float64Array): Float64Array => {
    const rest = vector.slice();
    for (const direction of directions) addScaled(rest, -dot(rest, direction), direction);
    return rest;
  };
  for (const gradient of gradients) {
    const rest = outside(gradient);
    const length = Math.hypot(...rest);
    if (length > UNSPANNED * Math.hypot(...gradient)) directions.push(rest.map((value) => value / length));
  }
  return [...directions, outside(gradients[0].map((_, k) => Math.sign(Math.sin((k + 1) ** 2))))];
}

function peakCurvatureOf(curve: WallCurve): number {
  return maxNorm(curve.sample(SAMPLES).map(({ piece, t }) => curve.curvatureAt(piece, t)));
}

/** The errors of `volume` and `smallestRadius`, which need no flow. */
function errorsOfShape(
  covariance: Covariance,
  { curve, rivals }: FitStatistics,
  power: number,
  results: Results,
): Results {
  const [volume, ...others] = covariance.gradientsOf((each) => shapeMeasures(each, power));
  const curvatures = shapeMeasures(curve, power).slice(1).map(Math.abs);
  const [least, most] = [-1, 1].map((sign) =>
    Math.max(...others.map((gradient, k) => curvatures[k] + sign * covariance.errorOf(gradient))),
  );
  const peak = Math.max(...curvatures);
  // A wall that turns through a right angle within its radius bends at least that much somewhere.
  const growth = peak / Math.max(least, Math.min(peak, 1) / 2) - 1;
  const ofRivals = (size: (each: WallCurve) => number): number =>
    maxNorm(rivals.map((rival) => size(rival.curve) / size(curve) - 1));
  return {
    volume: results.volume * (covariance.errorOf(volume) + ofRivals((each) => Math.exp(shapeMeasures(each, power)[0]))),
    smallestRadius:
      results.smallestRadius * (Math.max(growth, 1 - peak / most) + ofRivals((each) => 1 / peakCurvatureOf(each))),
  };
}

/** `resultsOn` solves the flow on another curve with the same pieces, and with its fillets scaled. */
export function curveErrors(
  statistics: FitStatistics,
  { isAxisymmetric, isMarched, isRounded }: Record<"isAxisymmetric" | "isMarched" | "isRounded", boolean>,
  results: Results,
  resultsOn: (other: WallCurve, ofFillets: number) => Results | undefined,
): Results {
  const [covariance, power] = [new Covariance(statistics), isAxisymmetric ? 2 : 1];
  const gradients = covariance.gradientsOf((curve) => flowMeasures(curve, power, isMarched));
  const atMost = SENSITIVITY * Math.max(...gradients.map((gradient) => covariance.errorOf(gradient)));
  const directions = atMost > NEGLIGIBLE ? directionsOf(gradients) : [];
  const slopes = directions.map((direction) => {
    for (const sign of [1, -1]) {
      const { curve, distance } = covariance.perturbed(direction, sign);
      const other = resultsOn(curve, 1);
      if (other) return (name: string): number => (other[name] - results[name]) / distance;
    }
    return (): number => Number.NaN;
  });
  const sharper = isRounded ? resultsOn(statistics.curve, 0.5) : results;
  const errorOf = (name: string): number => {
    const gradient = new Float64Array(covariance.shift.length);
    for (const [k, direction] of directions.entries())
      addScaled(gradient, slopes[k](name) / Math.hypot(...direction), direction);
    return covariance.errorOf(gradient) || atMost * Math.abs(results[name]);
  };
  const worst = Math.max(...["standoff", "drag"].map((name) => errorOf(name) / Math.abs(results[name])));
  const least = statistics.counts.includes(0) ? LEAST_SHARE * Math.min(1, worst) : 0;
  // The stream alone fixes the stagnation pressure.
  const known: Results = { ...errorsOfShape(covariance, statistics, power, results), stagnationPressure: 0 };
  return mapValues(results, (value, name) => {
    const ofFillets = OF_FILLET * Math.abs((sharper?.[name] ?? 0.99 * value) - value);
    return (known[name] ?? Math.max(errorOf(name), least * Math.abs(value))) + (ofFillets || 0);
  });
}
