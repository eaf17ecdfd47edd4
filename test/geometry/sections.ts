// What the tests of airfoils' sections share.
import { check } from "../../src/cases/schema.js";
import { sectionSchema } from "../../src/geometry/airfoils/schema.js";
import { sectionOf } from "../../src/geometry/airfoils/section.js";

export const section = (body) => sectionOf(check(sectionSchema, body));

/** The upper (side 1) or lower (side -1) point at a station x, by Abbott and von Doenhoff's equations 6.1 to 6.4. */
export function nacaPoint(x, side, thickness, m = 0, p = 0.4) {
  const half =
    side * 5 * thickness * (0.2969 * Math.sqrt(x) - 0.126 * x - 0.3516 * x ** 2 + 0.2843 * x ** 3 - 0.1015 * x ** 4);
  const [factor, offset] = x < p ? [m / p ** 2, 0] : [m / (1 - p) ** 2, 1 - 2 * p];
  const angle = Math.atan(2 * factor * (p - x));
  return [x - half * Math.sin(angle), factor * (offset + 2 * p * x - x * x) + half * Math.cos(angle)];
}
