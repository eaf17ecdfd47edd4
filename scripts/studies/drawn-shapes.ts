// Walls of lines, arcs and corners, and the tables that people make of them.
import { seededRandom } from "./random-cases.js";

export type Point = [number, number];

export const RADIANS = Math.PI / 180;

export class Dice {
  readonly uniform: () => number;

  constructor(seed: number) {
    this.uniform = seededRandom(seed);
  }

  between(low: number, high: number): number {
    return low + (high - low) * this.uniform();
  }

  /** Even in the logarithm. */
  scaled(low: number, high: number): number {
    return low * (high / low) ** this.uniform();
  }

  /** By Box and Muller's transform. */
  normal(): number {
    return Math.sqrt(-2 * Math.log(1 - this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }

  pick<const Option>(options: readonly Option[]): Option {
    return options[Math.floor(options.length * this.uniform())];
  }
}

interface Stroke {
  readonly start: Point;
  readonly heading: number;
  readonly curvature: number;
  readonly length: number;
}

function pointOn({ start: [x, r], heading, curvature }: Stroke, distance: number): Point {
  const half = (curvature * distance) / 2;
  const chord = half === 0 ? distance : (distance * Math.sin(half)) / half;
  return [x + chord * Math.cos(heading + half), r + chord * Math.sin(heading + half)];
}

/** Drawn from a point, with its heading as an angle to the x axis. */
export class Drawing {
  /** The distances along the wall of its start, its joints and its end. */
  readonly joints = [0];
  private readonly strokes: Stroke[] = [];

  constructor(
    public end: Point,
    public heading: number,
  ) {}

  line(length: number): void {
    this.draw(length, 0);
  }

  /** A radius of 0 makes a corner. */
  turnTo(heading: number, radius: number): void {
    if (radius > 0) this.draw(radius * Math.abs(heading - this.heading), Math.sign(heading - this.heading) / radius);
    this.heading = heading;
  }

  at(distance: number): Point {
    const { joints, strokes } = this;
    const k = strokes.findLastIndex((_, j) => j === 0 || joints[j] <= distance);
    return pointOn(strokes[k], distance - joints[k]);
  }

  private draw(length: number, curvature: number): void {
    if (length <= 0) return;
    this.strokes.push({ start: this.end, heading: this.heading, curvature, length });
    this.joints.push(this.joints[this.joints.length - 1] + length);
    this.end = pointOn(this.strokes[this.strokes.length - 1], length);
  }
}

/** Of a function that is monotonic between two places. */
export function bisect(miss: (x: number) => number, low: number, high: number): number {
  const isRising = miss(high) > miss(low);
  let [from, to] = [low, high];
  for (let step = 0; step < 64; step++) {
    const middle = (from + to) / 2;
    if (miss(middle) > 0 === isRising) to = middle;
    else from = middle;
  }
  return from;
}

export type Quality = "exact" | "rounded" | "scattered";

/** Distances along a wall: even in x, even along it, at random, or even in each stroke with every joint among them. */
export function stationsOn(wall: Drawing, count: number, dice: Dice, spacings: readonly string[]): number[] {
  const { joints } = wall;
  const [length, start] = [joints[joints.length - 1], wall.at(0)[0]];
  const shares = Array.from({ length: count }, (_, i) => i / (count - 1));
  const spacing = dice.pick(spacings);
  if (spacing === "x")
    return shares.map((share) => bisect((s) => wall.at(s)[0] - start - share * (wall.end[0] - start), 0, length));
  if (spacing === "random")
    return shares.map((share) => length * (share % 1 === 0 ? share : dice.uniform())).sort((a, b) => a - b);
  if (spacing === "length" || count < joints.length) return shares.map((share) => share * length);
  const each = Math.floor((count - 1) / (joints.length - 1));
  const inStroke = (k: number): number[] =>
    Array.from({ length: each }, (_, i) => joints[k] + ((joints[k + 1] - joints[k]) * i) / each);
  return [...joints.slice(1).flatMap((_, k) => inStroke(k)), length];
}

function roundedNear(unit: number, points: readonly Point[]): Point[] {
  const scale = 10 ** Math.round(-Math.log10(unit));
  return points.map((point) => point.map((value) => Math.round(value * scale) / scale) as Point);
}

/**
 * Rounded to a decimal place near a share of `size` from 1e-6 to 3e-3, or scattered by one from 1e-5 to 7e-3. Half the
 * scattered tables are then written with up to two doubtful digits.
 */
export function spoilt(points: readonly Point[], quality: Quality, size: number, dice: Dice): Point[] {
  const unit = size * dice.scaled(1e-6, 3e-3);
  const [scatter, isTraced] = [size * dice.scaled(1e-5, 7e-3), dice.uniform() < 0.5];
  if (quality === "exact") return [...points];
  if (quality === "rounded") return roundedNear(unit, points);
  const scattered = points.map(
    ([x, r]): Point => [x + (isTraced ? scatter * dice.normal() : 0), r + scatter * dice.normal()],
  );
  return dice.uniform() < 0.5 ? scattered : roundedNear(scatter * dice.scaled(0.01, 0.5), scattered);
}
