// Puts the points of a section in order, whichever way they were listed, and refuses those that are no section.
import { describeStray, type Point2D, showPoint, withoutStrays } from "../../cases/points.js";
import { InputError } from "../../model/input-error.js";
import { crossingOf, distance, signedArea } from "../polygon.js";
import { roundingStepOf } from "../scatter.js";

/** Each runs from the foremost point, which they share, to the tail. All lengths are in chords. */
export interface SectionSides {
  readonly upper: readonly Point2D[];
  readonly lower: readonly Point2D[];
  /** The step to which y was rounded, or 0. */
  readonly rounding: number;
  readonly caveats: readonly string[];
  asGiven(point: Point2D): Point2D;
}

const FEWEST_ON_A_SIDE = 6;
/** A shorter step back in x is put down to scatter. */
const SLACK = 2e-3;
/** A side that ends more steeply than this has turned on to the base. */
const STEEPEST = 1.5;
const THICKEST_BASE = 0.05;
/** Sides that cross by less than this only touch, but for their rounding. */
const TOUCHING = 2e-5;
/** The thickness grows as x to the power ½ behind a round nose, and 1 behind a sharp one. */
const SHARP_POWER = 0.8;

function extremesOf(points: readonly Point2D[], axis: 0 | 1): [Point2D, Point2D] {
  const sorted = points.toSorted((a, b) => a[axis] - b[axis]);
  return [sorted[0], sorted[sorted.length - 1]];
}

/** The points at which x changes its direction. */
function turnsOf(points: readonly Point2D[]): Point2D[] {
  const turns: Point2D[] = [];
  let [furthest, direction] = [points[0], 0];
  for (const point of points) {
    const step = point[0] - furthest[0];
    if (step * direction <= 0 && Math.abs(step) <= SLACK) continue;
    if (step * direction < 0) turns.push(furthest);
    [furthest, direction] = [point, Math.sign(step)];
  }
  return turns;
}

/** Once round, with no point twice. Lednicer's form jumps back along the chord between its two sides. */
function loopOf(points: readonly Point2D[]): Point2D[] {
  const jump = points.findIndex(([x], i) => i > 1 && i < points.length - 1 && Math.abs(x - points[i - 1][0]) > 0.9);
  const loop = jump < 0 ? points : [...points.slice(0, jump).reverse(), ...points.slice(jump)];
  return loop.filter((point, i) => distance(point, loop[(i + 1) % loop.length]) > 0);
}

function withoutBase(side: readonly Point2D[]): Point2D[] {
  const end = side.findLastIndex(
    ([x, y], i) => i === 0 || Math.abs(y - side[i - 1][1]) < STEEPEST * (x - side[i - 1][0]),
  );
  return side.slice(0, end + 1);
}

/** How far each point lies to the left of the chord between its neighbours. */
function bendsOf(side: readonly Point2D[]): Float64Array {
  return Float64Array.from(side, (point, i) => {
    const [before, after] = [side[i - 1], side[i + 1]];
    return before && after ? (2 * signedArea([before, after, point])) / distance(before, after) : 0;
  });
}

function thicknessAt(sides: readonly (readonly Point2D[])[], x: number): number {
  const [upper, lower] = sides.map((side) => {
    const next = side.findIndex((point) => point[0] > x);
    const [[x0, y0], [x1, y1]] = next > 0 ? side.slice(next - 1) : side.slice(-2);
    return y0 + ((y1 - y0) * (x - x0)) / (x1 - x0);
  });
  return upper - lower;
}

function hasSharpNose(sides: readonly (readonly Point2D[])[]): boolean {
  const near = Math.max(...sides.map((side) => side.find(([x]) => x > 5e-4)?.[0] ?? 1));
  return near < 0.2 && thicknessAt(sides, 3 * near) > 3 ** SHARP_POWER * thicknessAt(sides, near);
}

/** `key` is that of the case which gave the points. */
export function sidesOf(given: readonly Point2D[], key: string): SectionSides {
  const [[nose, tail], [bottom, top]] = [extremesOf(given, 0), extremesOf(given, 1)];
  const chord = tail[0] - nose[0];
  const level = bottom[1] <= 0 && top[1] >= 0 ? 0 : nose[1];
  const asGiven = ([x, y]: Point2D): Point2D => [nose[0] + chord * x, level + chord * y];
  const show = (point: Point2D): string => showPoint(asGiven(point), 6);
  const refuse = (problem: string): never => {
    throw new InputError(problem, key);
  };
  if (!(chord > top[1] - bottom[1]))
    refuse(
      "the section is no longer in x than in y. Give x, along the chord, first, and leave out any count of the points.",
    );

  const points = given.map(([x, y]): Point2D => [(x - nose[0]) / chord, (y - level) / chord]);
  const turns = turnsOf(points);
  if (turns.length === 0)
    refuse("the points give only one side. List both: from the tail round the nose and back, or each from the nose.");
  const listed = loopOf(points);
  const loop = signedArea(listed) < 0 ? listed.toReversed() : listed;
  const start = loop.indexOf(extremesOf(loop, 0)[0]);
  const round = [...loop.slice(start), ...loop.slice(0, start + 1)];
  const end = round.indexOf(extremesOf(loop, 0)[1]);
  const whole = [round.slice(end).reverse(), round.slice(0, end + 1)];
  const [backwards] = turns.length > 2 ? turns : whole.flatMap(turnsOf);
  if (backwards)
    refuse(
      `the points pass along the chord more than twice: they turn at ${(turns.length > 2 ? turns.slice(0, 4) : [backwards]).map(show).join(", ")}. Give one element only, with no slat or flap, and its points in order.`,
    );

  const sifted = whole.map(withoutBase).map((side) => withoutStrays(side, bendsOf(side)));
  const sides = sifted.map(({ kept }) => kept);
  const [upper, lower] = sides;
  const fewest = Math.min(upper.length, lower.length);
  if (fewest < FEWEST_ON_A_SIDE)
    refuse(`one side has only ${fewest} of the ${FEWEST_ON_A_SIDE} points that it needs. Give 15 or more on each.`);

  // A list may leave its last step to be understood, if that is like the steps beside it.
  const [first, last] = [listed[0], listed[listed.length - 1]];
  const beside = Math.max(distance(first, listed[1]), distance(last, listed[listed.length - 2]));
  if (distance(first, last) > Math.max(THICKEST_BASE, 3 * beside) && distance(points[0], points[points.length - 1]) > 0)
    refuse(`the curve is open between ${show(first)} and ${show(last)}. Give both sides from the nose to the tail.`);
  const ends = sides.map((side) => side[side.length - 1]);
  if (distance(ends[0], ends[1]) > THICKEST_BASE)
    refuse(
      `the tail is open between ${ends.map(show).join(" and ")}, which is over ${100 * THICKEST_BASE}% of the chord. Bring the sides together at the greatest x.`,
    );

  const heights = given.map(([, y]) => y);
  const rounding = roundingStepOf(heights, 1e-9 * chord) / chord;
  const overlap = Math.max(TOUCHING, Math.min(rounding, 1e-4));
  const crossed = sides.flat().find(([x]) => x > SLACK && thicknessAt(sides, x) < -overlap);
  if (crossed)
    refuse(
      `the section crosses itself near ${show(crossingOf(loop) ?? crossed)}. Check the signs and the order of the points there.`,
    );
  if (hasSharpNose(sides))
    refuse(
      `the nose, at ${showPoint(nose)}, is sharp. It must be round, and at the least x, since the flow has to turn about it.`,
    );
  const caveats = sifted.flatMap(({ strays }) => strays.map((point) => describeStray(asGiven(point))));
  return { upper, lower, rounding, caveats, asGiven };
}
