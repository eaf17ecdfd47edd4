import type { Point2D } from "../../cases/points.js";
import { intervalOf } from "../../linalg/root.js";
import { signedArea } from "../polygon.js";
import { minus, modulus, over } from "./complex.js";

const FIRST_SAMPLES = 512;
const MOST_SAMPLES = 20000;
/** An interval is halved if its halves differ in length, or in direction, by more than this share. */
const UNEVEN = 0.01;
/** As shares of the perimeter: the shortest interval to be halved, and the step of a tangent's difference. */
const [SHORTEST, STEP] = [1e-7, 1e-6];

/** A closed curve with a parameter t from 0 to 1, and a polygon on it from which t is found by arc length. */
export class ClosedCurve {
  readonly parameters: number[] = [0];
  /** The last repeats the first. */
  readonly points: Point2D[];
  private readonly lengths: number[] = [0];
  private readonly sense: number;

  /** The polygon has a vertex at each of the `corners`. */
  constructor(
    readonly at: (t: number) => Point2D,
    corners: readonly number[],
  ) {
    const even = Array.from({ length: FIRST_SAMPLES + 1 }, (_, k) => k / FIRST_SAMPLES);
    const apart = even.filter((t) => t % 1 === 0 || corners.every((corner) => Math.abs(t - corner) > 1e-4));
    const first = [...new Set([...apart, ...corners])].sort((a, b) => a - b);
    const points = first.map((t) => at(t));
    const perimeter = points.slice(1).reduce((sum, point, i) => sum + modulus(minus(point, points[i])), 0);
    this.points = [points[0]];
    for (let i = 1; i < first.length; i++) this.extendTo(first[i], points[i], SHORTEST * perimeter);
    this.sense = Math.sign(signedArea(this.points));
  }

  get perimeter(): number {
    return this.lengths[this.lengths.length - 1];
  }

  /** The point at a share of the perimeter from t = 0, anticlockwise. It lies on the curve itself. */
  along(share: number): Point2D {
    const { lengths, parameters } = this;
    const length = (this.sense * share - Math.floor(this.sense * share)) * this.perimeter;
    const low = intervalOf(lengths, length);
    const high = low + 1;
    const part = (length - lengths[low]) / (lengths[high] - lengths[low]) || 0;
    return this.at(parameters[low] + part * (parameters[high] - parameters[low]));
  }

  /** The unit tangent there. */
  tangent(share: number): Point2D {
    const chord = minus(this.along(share + STEP), this.along(share - STEP));
    return over(chord, [modulus(chord), 0]);
  }

  private extendTo(t: number, point: Point2D, shortest: number): void {
    const last = this.points.length - 1;
    const [start, from] = [this.parameters[last], this.points[last]];
    const length = modulus(minus(point, from));
    const half = (start + t) / 2;
    if (length > shortest && last < MOST_SAMPLES && t - start > 1e-14) {
      const middle = this.at(half);
      if (modulus(minus(minus(point, middle), minus(middle, from))) > UNEVEN * length) {
        this.extendTo(half, middle, shortest);
        this.extendTo(t, point, shortest);
        return;
      }
    }
    this.parameters.push(t);
    this.points.push(point);
    this.lengths.push(this.lengths[last] + length);
  }
}
