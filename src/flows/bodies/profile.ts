// A curve through a table of points. Unrolled, a wall is the integral Φ(s) of its angle along its length: a circular
// arc becomes a parabola, a line stays a line, and a point's distance from the wall is its distance from Φ. So a plain
// spline finds the joints, and gives a sphere, a cone or a flat face exactly.

import { multiplyVector } from "../../linalg/matrix.js";
import { InputError } from "../../model/input-error.js";
import { alternativesTo, findJoints, refit, type Samples } from "../../solvers/joint-finding.js";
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
import type { FittedBody } from "./body.js";
import { type Side, sideOf } from "./profile-points.js";
import type { ProfileSpec } from "./schema.js";
import { turningGrid } from "./turning.js";

const MOST_PIECES = 5;
/** Closer than this share of the body's size, a fit gains nothing that the flow's grid could show. */
const FINEST = 2e-8;
/** A nose is a point if its first chords, carried back to the axis, keep this share of their lean. */
const POINTED = 0.6;

export interface FittedProfile {
  readonly body: FittedBody;
  /** Other curves that the points allow. */
  readonly alternatives: readonly FittedBody[];
  readonly fit: Misfit;
  readonly size: number;
  readonly warnings: readonly string[];
}

/** The wall of a spline Φ. Its value at the nose is the nose's z. */
class Curve {
  readonly body: FittedBody;
  private readonly spans: { of: SplinePiece; angle: SplinePiece; z: Float64Array; r: Float64Array }[] = [];

  constructor(private readonly spline: Spline) {
    const grid = turningGrid();
    const pieces = spline.pieces.map((of) => {
      const [length, angle, before] = [of.to - of.from, derivativeOf(of), this.spans.at(-1)];
      const angles = grid.nodes.map((t) => heightAt(angle, of.from + t * length));
      const along = (start: number, rate: (angle: number) => number): Float64Array =>
        multiplyVector(grid.integral, angles.map(rate)).map((value) => start + length * value);
      const [z, r] = [along(before?.z.at(-1) ?? heightAt(of, 0), Math.sin), along(before?.r.at(-1) ?? 0, Math.cos)];
      this.spans.push({ of, angle, z, r });
      return { length, angle: angles };
    });
    // Past its widest point, the greatest radius lies between two nodes.
    const fine = this.spans.flatMap(({ r }) => Array.from({ length: 201 }, (_, k) => grid.interpolate(r, k / 200)));
    this.body = { shape: "fitted", pieces, frontalRadius: Math.max(...fine) };
  }

  at(s: number): { z: number; r: number; angle: number } {
    const { of, angle, z, r } = this.spans[this.spline.pieces.indexOf(pieceAt(this.spline.pieces, s))];
    const within = Math.min(of.to, Math.max(of.from, s));
    const [weights, turned] = [
      turningGrid().interpolation([(within - of.from) / (of.to - of.from)]),
      heightAt(angle, within),
    ];
    return {
      z: multiplyVector(weights, z)[0] + (s - within) * Math.sin(turned),
      r: multiplyVector(weights, r)[0] + (s - within) * Math.cos(turned),
      angle: turned,
    };
  }

  /** The foot of the perpendicular from a point, starting the search at s, and how far inside the body the point is. */
  project([z, r]: Point, guess: number): { s: number; depth: number } {
    let [s, depth] = [guess, 0];
    for (let step = 0, slide = Infinity; step < 8 && Math.abs(slide) > 1e-11 * Math.abs(s); step++) {
      const foot = this.at(s);
      const [sin, cos] = [Math.sin(foot.angle), Math.cos(foot.angle)];
      slide = (z - foot.z) * sin + (r - foot.r) * cos;
      [s, depth] = [Math.max(0, s + slide), (z - foot.z) * cos - (r - foot.r) * sin];
    }
    return { s, depth };
  }
}

/** Along the chords, each lengthened to the arc that its neighbours suggest. */
function unrollChords(points: readonly Point[]): Pick<Samples, "x" | "y"> {
  const chords = points.slice(1).map(([z, r], i) => {
    const [dz, dr] = [z - points[i][0], r - points[i][1]];
    return { length: Math.hypot(dz, dr), angle: Math.atan2(dz, dr) };
  });
  const bends = chords
    .slice(1)
    .map(({ angle, length }, i) => (2 * Math.abs(angle - chords[i].angle)) / (length + chords[i].length));
  const [x, y] = [
    new Float64Array(points.length).fill(points[0][1]),
    new Float64Array(points.length).fill(points[0][0]),
  ];
  for (const [i, { length, angle }] of chords.entries()) {
    const arc = length * (1 + Math.min(1, length * Math.min(bends[i - 1] ?? Infinity, bends[i] ?? Infinity)) ** 2 / 24);
    [x[i + 1], y[i + 1]] = [x[i] + arc, y[i] + arc * angle];
  }
  return { x, y };
}

/** Points no closer than a distance, so that their scatter does not turn the chords. */
function spacedOut(points: readonly Point[], distance: number): Point[] {
  const kept = [points[0]];
  const gap = ([z, r]: Point): number => Math.hypot(z - kept[kept.length - 1][0], r - kept[kept.length - 1][1]);
  for (const point of points) if (gap(point) >= distance) kept.push(point);
  return kept.length < 4 ? [...points] : kept;
}

/** Each point's place along a curve and its depth inside it. The points are in order, so each search starts at the last. */
function projectAll(curve: Curve, points: readonly Point[]): ReturnType<Curve["project"]>[] {
  let s = 0;
  return points.map((point, i) => {
    const before = points[i - 1] ?? [point[0], 0];
    const foot = curve.project(point, s + Math.hypot(point[0] - before[0], point[1] - before[1]));
    s = foot.s;
    return foot;
  });
}

function unrollOn(spline: Spline, points: readonly Point[]): Pick<Samples, "x" | "y"> {
  const feet = projectAll(new Curve(spline), points)
    .sort((a, b) => a.s - b.s)
    .filter(({ s }, i, all) => i === 0 || s > all[i - 1].s);
  return {
    x: Float64Array.from(feet, ({ s }) => s),
    y: Float64Array.from(feet, ({ s, depth }) => heightAt(pieceAt(spline.pieces, s), s) + depth),
  };
}

function refusePointedNose({ points, size }: Side, key: string): void {
  const [first, second, third] = spacedOut(points, size / 30);
  const lean = (a: Point, b: Point): number => Math.atan2(b[0] - a[0], b[1] - a[1]);
  const [start, next] = [lean(first, second), lean(second, third)];
  if (start < 0.2 || start - (next - start) < POINTED * start) return;
  const cause = `has a pointed nose, of half-angle ${Math.round(90 - (180 * start) / Math.PI)}°, or too few points round a blunt one`;
  throw new InputError(
    `${cause}. If its radius comes before its x, say so in a header, or with body.columns: { r: 1, x: 2 }.`,
    key,
  );
}

function fitSide(side: Side, key: string): FittedProfile {
  const { size, asGiven } = side;
  const { kept, strays } = withoutStrays(thinned(side.points), size);
  refusePointedNose({ ...side, points: kept }, key);
  const noise = Math.max(
    FINEST * size,
    ...[0, 1].map((k) =>
      roundingNoise(
        kept.map((point) => point[k]),
        size,
      ),
    ),
  );
  const common = { noise, levelAt: 0, mostPieces: MOST_PIECES };
  // Unrolling is exact only along the curve itself, so it is repeated as the curve improves.
  let samples = { ...common, ...unrollChords(thinned(spacedOut(kept, size / 100), 80)) };
  let spline = findJoints({ ...samples, noise: Math.max(noise, 1e-5 * size) });
  for (const step of [refit, refit, findJoints, refit, refit, refit]) {
    samples = { ...common, ...unrollOn(spline, kept) };
    spline = step(samples, spline);
  }

  const curve = new Curve(spline);
  const joints = spline.pieces.slice(1).map(({ from }) => asGiven([curve.at(from).z, curve.at(from).r]));
  const kink = spline.pieces.slice(1).findIndex(({ isCorner }) => isCorner);
  if (kink >= 0) {
    const place = joints[kink].map((value) => Number(value.toPrecision(4))).join(", ");
    throw new InputError(
      `has a corner near (${place}). Round it with a few more points, or end the profile before it.`,
      key,
    );
  }
  const measured = thinned(side.points, 2000).filter((point) => !strays.includes(point));
  const depths = projectAll(curve, measured).map(({ depth }) => depth);
  const { fit, warnings } = measureMisfit(measured.map(asGiven), depths, joints, size);
  return {
    body: curve.body,
    alternatives: alternativesTo(spline, samples).map((other) => new Curve(other).body),
    fit: { ...fit, points: side.points.length },
    size,
    warnings: [...side.warnings, ...strays.map(asGiven).map(describeStray), ...warnings],
  };
}

export const fitProfile = remembering((spec: ProfileSpec): FittedProfile => {
  const key = spec.file === undefined ? "body.points" : "body.file";
  const fitted = fitSide(sideOf(spec, key), key);
  return { ...fitted, warnings: [...(spec.notes ?? []), ...fitted.warnings] };
});
