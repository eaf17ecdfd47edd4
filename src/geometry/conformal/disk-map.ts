// The map from the unit disk to the inside of a smooth curve, on more and more points until two sets agree.
import type { Point2D } from "../../cases/points.js";
import { deepestPoint } from "../polygon.js";
import type { ClosedCurve } from "./closed-curve.js";
import {
  type Analytic,
  composed,
  conjugate,
  minus,
  modulus,
  moebius,
  ONE,
  over,
  plus,
  polar,
  powerSeries,
  times,
  ZERO,
} from "./complex.js";
import { type Correspondence, correspondenceOf } from "./correspondence.js";
import { evenestMeasure } from "./harmonic-measure.js";

export interface DiskMap {
  readonly at: Analytic;
  /** The point of the disk that has this image, if there is one. */
  preimage(z: Point2D): Point2D | undefined;
  /** As a distance in the disk. */
  readonly error: number;
  readonly nodes: number;
}

const [FEWEST_NODES, MOST_NODES] = [32, 1024];
const ROUND_OFF = 1e-14;

const circle = (count: number): Point2D[] =>
  Array.from({ length: count }, (_, k) => polar(1, (2 * Math.PI * k) / count));

/** Newton's method, from Cauchy's integral in its barycentric form. A root may lie outside the disk by `margin`. */
function inverseOf(series: Analytic, nodes: number, margin: number): DiskMap["preimage"] {
  const rim = circle(nodes).map((w) => {
    const [z, slope] = series(w);
    return { w, z, step: times(w, slope) };
  });
  return (z) => {
    let [above, below] = [ZERO, ZERO];
    for (const node of rim) {
      const weight = over(node.step, minus(node.z, z));
      [above, below] = [plus(above, times(weight, node.w)), plus(below, weight)];
    }
    let w = rim.find((node) => modulus(minus(node.z, z)) === 0)?.w ?? over(above, below);
    for (let k = 0; k < 30; k++) {
      const [value, slope] = series(w);
      const step = over(minus(value, z), slope);
      w = minus(w, step);
      if (modulus(step) < 1e-10) return modulus(w) <= 1 + margin ? w : undefined;
    }
    return undefined;
  };
}

/** The series, after the map of the disk to itself that makes `centre` the image of 0 and keeps that of 1. */
function centred(
  series: Analytic,
  coarser: Analytic,
  residual: number,
  nodes: number,
  centre: Point2D,
): DiskMap | undefined {
  const a = inverseOf(series, nodes, 0)(centre);
  if (!a) return undefined;
  const turn = over(minus(ONE, a), minus(ONE, conjugate(a)));
  const inward = moebius(turn, a, times(conjugate(a), turn), ONE);
  const outward = moebius(ONE, minus(ZERO, a), times([-a[0], a[1]], turn), turn);
  const errorAt = (v: Point2D): number => {
    const [z, slope] = series(v);
    return (modulus(minus(z, coarser(v)[0])) + residual) / modulus(slope) + ROUND_OFF;
  };
  // The errors at the centre and at w = 1 move the whole map.
  const moved = (2 * errorAt(a)) / (1 - modulus(a) ** 2) + errorAt(ONE) * modulus(outward(ONE)[1]);
  const rim = circle(2 * nodes);
  const preimage = inverseOf(series, nodes, Math.max(1e-9, ...rim.map(errorAt)));
  return {
    at: composed(inward, series),
    preimage(z) {
      const v = preimage(z);
      return v && outward(v)[0];
    },
    error: moved + Math.max(...rim.map((v) => errorAt(v) * modulus(outward(v)[1]))),
    nodes,
  };
}

/** It takes 0 to `centre`, and 1 to the curve's start. There is none if no set of points resolves the curve at all. */
export function diskMapOf(curve: ClosedCurve, centre: Point2D, tolerance: number): DiskMap | undefined {
  // The series converges soonest about a point deep inside, unless that lies in one lobe of several.
  const guess = evenestMeasure(curve, [deepestPoint(curve.points), centre]);
  const solveOn = (nodes: number): Correspondence => correspondenceOf(curve, guess.centre, guess.shares(nodes));
  let last = solveOn(FEWEST_NODES);
  let best: DiskMap | undefined;
  for (let nodes = 2 * FEWEST_NODES; nodes <= MOST_NODES && !(best && best.error <= tolerance); nodes *= 2) {
    const next = solveOn(nodes);
    const [series, coarser] = [next, last].map(({ coefficients }) => powerSeries(coefficients));
    const map = next.isOrdered ? centred(series, coarser, next.residual, nodes, centre) : undefined;
    if (map && map.error < (best?.error ?? 1)) best = map;
    last = next;
  }
  return best;
}
