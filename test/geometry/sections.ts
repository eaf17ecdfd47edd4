// What the tests of airfoils' sections share.
import { check } from "../../src/cases/schema.js";
import { sectionSchema } from "../../src/geometry/airfoils/schema.js";
import { sectionOf } from "../../src/geometry/airfoils/section.js";
import { findPeak } from "../../src/linalg/root.js";

export const section = (body) => sectionOf(check(sectionSchema, body));

/** The upper (side 1) or lower (side -1) point at a station x, by Abbott and von Doenhoff's equations 6.1 to 6.4. */
export function nacaPoint(x, side, thickness, m = 0, p = 0.4) {
  const half =
    side * 5 * thickness * (0.2969 * Math.sqrt(x) - 0.126 * x - 0.3516 * x ** 2 + 0.2843 * x ** 3 - 0.1015 * x ** 4);
  const [factor, offset] = x < p ? [m / p ** 2, 0] : [m / (1 - p) ** 2, 1 - 2 * p];
  const angle = Math.atan(2 * factor * (p - x));
  return [x - half * Math.sin(angle), factor * (offset + 2 * p * x - x * x) + half * Math.cos(angle)];
}

export const rounded = (point, digits) => point.map((value) => Number(value.toFixed(digits)));

/** In Selig's order, with the usual blunt tail. */
export const nacaPoints = (steps, digits, ...shape) =>
  Array.from({ length: steps + 1 }, (_, k) =>
    rounded(nacaPoint(Math.cos((Math.PI * k) / steps) ** 2, 2 * k < steps ? 1 : -1, ...shape), digits),
  );

/** From a point to a curve whose parameter runs from 0 to 2π. The sides of a thin tail are searched apart. */
export function distanceTo(curve, [x, y]) {
  const nearness = (t) => -Math.hypot(curve(t)[0] - x, curve(t)[1] - y);
  const onSides = [0, 1].map((side) => {
    const samples = Array.from({ length: 60 }, (_, k) => Math.PI * (side + (k + 0.5) / 60));
    const best = samples.reduce((a, b) => (nearness(b) > nearness(a) ? b : a));
    return -nearness(findPeak(nearness, Math.max(0, best - 0.06), Math.min(2 * Math.PI, best + 0.06)));
  });
  return Math.min(...onSides);
}
