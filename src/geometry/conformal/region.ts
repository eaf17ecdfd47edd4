// Checks what is to be mapped, and brings it to the inside of a smooth curve.
import * as z from "zod/mini";
import { type Point2D, showPoint } from "../../cases/points.js";
import { check, choice, DEFAULT_TOLERANCE, expecting, group, number, tolerance } from "../../cases/schema.js";
import { InputError } from "../../model/input-error.js";
import { crossingOf, deepestPoint, encloses, signedArea } from "../polygon.js";
import { ClosedCurve } from "./closed-curve.js";
import { argument, minus, modulus, over, plus, times, ZERO } from "./complex.js";
import { inversion, type Premap, straightening } from "./premaps.js";

/** Which region `conformalMap` maps, and how. */
export interface ConformalMapOptions {
  /** Default `interior`. */
  readonly region?: "interior" | "exterior";
  /** The image of w = 0, for an interior. By default a point deep inside. */
  readonly centre?: readonly [number, number];
  /** The t of each corner, which is removed by a Kármán-Trefftz map. */
  readonly corners?: readonly number[];
  /** The second singular point of that map, outside the region. It changes only how soon the map converges. */
  readonly pole?: readonly [number, number];
  /** On the map's `error`. Default 1e-6. */
  readonly tolerance?: number;
}

export interface SmoothedRegion {
  readonly isExterior: boolean;
  readonly premaps: readonly Premap[];
  /** The images of the curve and of the centre. */
  readonly smooth: ClosedCurve;
  readonly centre: Point2D;
  readonly tolerance: number;
  /** What to try if the map does not converge. */
  readonly advice: string;
}

/** As shares of the perimeter: the widest gap between the curve's ends, and the least depth of a point inside. */
const [WIDEST_GAP, LEAST_DEPTH] = [1e-7, 1e-6];
/** The polygon turns by no more than this at a smooth point. */
const KINK = 0.1;

const pair = z.optional(z.tuple([number("an x"), number("a y")], expecting("a point, as [x, y]")));
const schema = group({
  region: z._default(choice(["interior", "exterior"]), "interior"),
  centre: pair,
  corners: z._default(z.array(number("a t from 0 to 1", { from: 0, to: 1 }), expecting("a list of values of t")), []),
  pole: pair,
  tolerance,
});

export function checkedPoint(point: Point2D, key: string, where = ""): Point2D {
  if (point?.length === 2 && Number.isFinite(point[0]) && Number.isFinite(point[1])) return point;
  throw new InputError(`must give two finite numbers, [x, y], but gives ${String(point)}${where}.`, key);
}

function checkedCurve(at: (t: number) => Point2D, corners: readonly number[]): ClosedCurve {
  if (typeof at !== "function")
    throw new InputError("must be a function that gives [x, y] for t from 0 to 1.", "curve");
  const curve = new ClosedCurve((t) => checkedPoint(at(t), "curve", ` at t = ${t}`), corners);
  const { points, parameters, perimeter } = curve;
  const ends = [at(0), at(1)];
  if (modulus(minus(ends[0], ends[1])) > WIDEST_GAP * perimeter)
    throw new InputError(
      `is open: it runs from ${ends.map((end) => showPoint(end)).join(" to ")}. Let t go once round from 0 to 1.`,
      "curve",
    );
  const jump = parameters.findIndex(
    (t, i) => t - parameters[i - 1] < 1e-13 && modulus(minus(points[i], points[i - 1])) > 1e-4 * perimeter,
  );
  if (jump >= 0)
    throw new InputError(`jumps at t = ${Number(parameters[jump].toPrecision(9))}. Join its pieces.`, "curve");
  const crossing = crossingOf(points.slice(1));
  if (crossing) throw new InputError(`crosses itself at ${showPoint(crossing, 4)}. Give one simple loop.`, "curve");
  if (!(Math.abs(signedArea(points)) > 1e-9 * perimeter ** 2))
    throw new InputError("encloses no area. Give one simple loop.", "curve");
  return curve;
}

/** Theodorsen's choice for an airfoil: half way from the point furthest from the corner to its centre of curvature. */
function poleOpposite({ points }: ClosedCurve, corner: Point2D): Point2D {
  const distances = points.map((point) => modulus(minus(point, corner)));
  const nose = distances.indexOf(Math.max(...distances));
  const [a, b, c] = [-1, 0, 1].map((k) => points[(nose + k + points.length - 1) % (points.length - 1)]);
  const sides = modulus(minus(a, b)) * modulus(minus(b, c)) * modulus(minus(c, a));
  const radius = sides / (4 * Math.abs(signedArea([a, b, c])));
  const pole = plus(b, times(minus(corner, b), [Math.min(radius / 2 / distances[nose], 0.5), 0]));
  return encloses(points, pole) ? pole : deepestPoint(points);
}

function checkCorners({ points, parameters }: ClosedCurve, corners: readonly number[]): void {
  const last = points.length - 1;
  const kink = parameters.find((t, i) => {
    const turn = i < last && over(minus(points[i + 1], points[i]), minus(points[i], points[(i || last) - 1]));
    return (
      turn &&
      Math.abs(argument(turn)) > KINK &&
      corners.every((corner) => Math.abs(Math.sin(Math.PI * (t - corner))) > 1e-3)
    );
  });
  if (kink !== undefined)
    throw new InputError(`the curve has one near t = ${Number(kink.toFixed(6))}. List its exact t.`, "corners");
}

export function regionOf(at: (t: number) => Point2D, options: ConformalMapOptions): SmoothedRegion {
  const given = check(schema, options);
  const corners = [...new Set(given.corners.map((t) => t % 1))];
  const curve = checkedCurve(at, corners);
  checkCorners(curve, corners);
  const isExterior = given.region === "exterior";
  const place = (point: Point2D, isInside: boolean, key: string): Point2D => {
    const isClear = curve.points.every((other) => modulus(minus(other, point)) > LEAST_DEPTH * curve.perimeter);
    if (isClear && encloses(curve.points, point) === isInside) return point;
    throw new InputError(`${showPoint(point)} must lie ${isInside ? "inside" : "outside"} the curve.`, key);
  };
  if (isExterior && given.centre)
    throw new InputError("is only for an interior: an exterior's map keeps infinity fixed. Leave it out.", "centre");
  const usualPole = (): Point2D =>
    corners.length === 1 ? poleOpposite(curve, at(corners[0])) : deepestPoint(curve.points);
  const pole = given.pole ? place(given.pole, isExterior, "pole") : isExterior ? usualPole() : undefined;

  const premaps = pole ? [inversion(curve, pole, corners)] : [];
  let centre = isExterior ? ZERO : place(given.centre ?? deepestPoint(curve.points), true, "centre");
  if (pole && !isExterior) [centre] = premaps[0].images(centre);
  for (const corner of corners) {
    const premap = straightening(premaps.at(-1)?.curve ?? curve, corner, corners, at(corner));
    const images = premap.images(centre);
    centre = images.find((image) => encloses(premap.curve.points, image)) ?? images[0];
    premaps.push(premap);
  }
  const smooth = premaps.at(-1)?.curve ?? curve;
  return {
    isExterior,
    premaps,
    smooth,
    centre,
    tolerance: given.tolerance ?? DEFAULT_TOLERANCE,
    advice:
      corners.length > 0
        ? "Corners converge slowly. Loosen the tolerance, or try another pole."
        : "A long or a deeply bent region crowds the points, and a jump in curvature slows them. Loosen the tolerance, or map it in parts.",
  };
}
