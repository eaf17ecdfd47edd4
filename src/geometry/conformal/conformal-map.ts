import { type Point2D, showPoint } from "../../cases/points.js";
import { SolveFailure } from "../../model/failure.js";
import { InputError } from "../../model/input-error.js";
import { type Analytic, composed, modulus, moebius, ONE, over, ZERO } from "./complex.js";
import { diskMapOf } from "./disk-map.js";
import { type ConformalMapOptions, checkedPoint, regionOf } from "./region.js";

/** z(w), from the unit disk to a region inside a curve, or from outside the unit circle to one outside. Points are [x, y]. */
export interface ConformalMap {
  /** `inaccurate` if the error exceeds the tolerance. */
  readonly status: "converged" | "inaccurate";
  /** Why the status is not `converged`, and what to try. */
  readonly message?: string;
  /** Estimated: `at(w)` is the exact image of a point within this distance of w. Outside, that distance is between 1/w. */
  readonly error: number;
  /** The number of points on the curve. */
  readonly nodes: number;
  /** The conformal radius: |dz/dw| at w = 0, or for an exterior at infinity. */
  readonly radius: number;
  /** z(w). */
  at(w: Point2D): Point2D;
  /** dz/dw, as its real and imaginary parts. */
  derivative(w: Point2D): Point2D;
  /** w(z). */
  inverse(z: Point2D): Point2D;
}

const reciprocal = moebius(ZERO, ONE, ONE, ZERO);

/**
 * Maps the unit disk conformally on to the inside or the outside of a closed curve, by Chakravarthy and Anderson's method.
 * The curve gives [x, y] for t from 0 to 1, either way round. w = 1 goes to its point at t = 0.
 */
export function conformalMap(curve: (t: number) => Point2D, options: ConformalMapOptions = {}): ConformalMap {
  const { isExterior, premaps, smooth, centre, tolerance, advice } = regionOf(curve, options);
  const disk = diskMapOf(smooth, centre, tolerance);
  if (!disk) throw new SolveFailure(`conformalMap: the map could not be resolved. ${advice}`);
  const backs = premaps.map(({ back }) => back).reverse();
  const whole = composed(...(isExterior ? [reciprocal] : []), disk.at, ...backs);
  const mapped: Analytic = (w) => {
    const size = modulus(checkedPoint(w, "w"));
    if ((isExterior ? 1 / size : size) > 1 + 1e-9)
      throw new InputError(`${showPoint(w)} must not lie ${isExterior ? "inside" : "outside"} the unit circle.`, "w");
    return whole(w);
  };
  const isMet = disk.error <= tolerance;
  return {
    status: isMet ? "converged" : "inaccurate",
    ...(isMet
      ? {}
      : { message: `The error is still ${disk.error.toExponential(1)} with ${disk.nodes} points. ${advice}` }),
    error: disk.error,
    nodes: disk.nodes,
    // Outside, the first premap and the reciprocal of w cancel at infinity.
    radius: isExterior ? 1 / modulus(composed(disk.at, ...backs.slice(0, -1))(ZERO)[1]) : modulus(whole(ZERO)[1]),
    at: (w) => mapped(w)[0],
    derivative: (w) => mapped(w)[1],
    inverse(z) {
      const images = premaps.reduce((points, { images }) => points.flatMap(images), [checkedPoint(z, "z")]);
      const w = images.map(disk.preimage).find(Boolean);
      if (!w)
        throw new InputError(`${showPoint(z)} must lie ${isExterior ? "outside" : "inside"} the curve, or on it.`, "z");
      return isExterior ? over(ONE, w) : w;
    },
  };
}
