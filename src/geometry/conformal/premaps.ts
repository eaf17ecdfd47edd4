// The exact maps that take a region to a bounded one with no corners. An inversion about g, and then a power about a
// corner h, make Kármán and Trefftz's ((z − h)/(z − g))^d.
import { type Point2D, showPoint } from "../../cases/points.js";
import { intervalOf } from "../../linalg/root.js";
import { InputError } from "../../model/input-error.js";
import { crossingOf } from "../polygon.js";
import { ClosedCurve } from "./closed-curve.js";
import { type Analytic, argument, minus, modulus, moebius, ONE, over, polar, unwrapped, ZERO } from "./complex.js";

export interface Premap {
  /** The boundary of the image. */
  readonly curve: ClosedCurve;
  /** A point's image on each branch. That of a point of the region is the one that lies inside `curve`. */
  images(z: Point2D): Point2D[];
  readonly back: Analytic;
}

/** A corner's angle is measured by chords of this share of the perimeter. */
const CHORD = 1e-5;
/** A point nearer to a corner than this has no direction from it but round-off. */
const AT_CORNER = 1e-12;
const SHARPEST = Math.PI / 18;

/** 1/(z − pole). */
export function inversion(curve: ClosedCurve, pole: Point2D, corners: readonly number[]): Premap {
  const image = (z: Point2D): Point2D => over(ONE, minus(z, pole));
  return {
    curve: new ClosedCurve((t) => image(curve.at(t)), corners),
    images: (z) => [image(z)],
    back: moebius(pole, ONE, ONE, ZERO),
  };
}

/** The direction in which the curve leaves a corner, forwards or backwards in t, by Aitken's extrapolation of chords. */
function directionFrom(curve: ClosedCurve, corner: number, sense: number, near: number): number {
  const chordAt = (step: number): Point2D => minus(curve.at((corner + sense * step + 1) % 1), curve.at(corner));
  let step = 0.01;
  while (modulus(chordAt(step)) > CHORD * curve.perimeter && step > 1e-13) step /= 2;
  const [a, b, c] = [4, 2, 1].map((steps) => unwrapped(argument(chordAt(steps * step)), near));
  const ratio = (b - c) / (a - b);
  return ratio > 0 && ratio < 0.9 ? c - ((b - c) * ratio) / (1 - ratio) : c;
}

/** (z − h)^(π/angle), turned so that the cut of its inverse lies behind the image. `shown` is the corner as it was given. */
export function straightening(curve: ClosedCurve, corner: number, corners: readonly number[], shown: Point2D): Premap {
  const h = curve.at(corner);
  const since = (t: number): number => (t - corner + 1) % 1;
  const samples = curve.points
    .map((point, i) => ({ since: since(curve.parameters[i]), chord: minus(point, h) }))
    .filter(({ chord }) => modulus(chord) > CHORD * curve.perimeter)
    .sort((a, b) => a.since - b.since);
  const angles: number[] = [];
  for (const { chord } of samples) angles.push(unwrapped(argument(chord), angles.at(-1) ?? 0));
  const [leaving, arriving] = [1, -1].map((sense) =>
    directionFrom(curve, corner, sense, angles.at(Math.min(sense, 0)) ?? 0),
  );
  const angle = Math.abs(arriving - leaving);
  const [least, most] = [Math.min(leaving, arriving, ...angles), Math.max(leaving, arriving, ...angles)];
  const [power, middle] = [Math.PI / angle, (least + most) / 2];
  const refuse = (problem: string): never => {
    throw new InputError(`the corner at t = ${corner}, ${showPoint(shown, 4)}, ${problem}`, "corners");
  };
  if (!(angle > SHARPEST)) refuse("leaves the region under 10°, and is too sharp to remove. Round it off.");
  const overlap = "cannot be opened out, since the region would overlap itself. Give a pole, or round the corner off.";
  if (power * (most - least) >= 2 * Math.PI) refuse(overlap);

  const size = curve.perimeter / 4;
  const imageOn = (z: Point2D, near: number): Point2D => {
    const chord = minus(z, h);
    return polar((modulus(chord) / size) ** power, power * (unwrapped(argument(chord), near) - middle));
  };
  const stations = samples.map((sample) => sample.since);
  const nearestAngle = (t: number): number => angles[intervalOf(stations, since(t))];
  const image = new ClosedCurve((t) => imageOn(curve.at(t), nearestAngle(t)), corners);
  if (crossingOf(image.points.slice(1))) refuse(overlap);
  return {
    curve: image,
    images: (z) =>
      modulus(minus(z, h)) < AT_CORNER * size
        ? [ZERO]
        : [-1, 0, 1]
            .map((turns) => unwrapped(argument(minus(z, h)), middle) + 2 * Math.PI * turns)
            .filter((branch) => power * Math.abs(branch - middle) < Math.PI)
            .map((branch) => imageOn(z, branch)),
    back(w) {
      const [length, direction] = [modulus(w), argument(w)];
      const chord = polar(size * length ** (1 / power), middle + direction / power);
      const slope = polar((size / power) * length ** (1 / power - 1), middle + direction / power - direction);
      return [[h[0] + chord[0], h[1] + chord[1]], slope];
    },
  };
}
