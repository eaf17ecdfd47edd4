// A wall as x = nose + (tail − nose)s² and y = Σ aₖTₖ(u), where s = cos(t/2) and u = asinh(s/δ)/asinh(1/δ).
// It is analytic round the nose, and a smooth function of x on each side of the tail.
import { derive } from "../../model/formula.js";
import { builtInKernel, byName } from "../../model/kernel.js";
import { pointwise } from "../../model/pointwise.js";
import { chebyshevGrid } from "../../spectral/chebyshev.js";
import type { Outline } from "./outline.js";

export interface WallSeries {
  readonly nose: number;
  readonly tail: number;
  /** δ. A small one gives the nose more of the resolution. */
  readonly spread: number;
  readonly coefficients: Float64Array;
}

export const TERMS = 64;

const stretched = (spread: number, s: number): number => Math.asinh(s / spread) / Math.asinh(1 / spread);

/** Every Tₖ(u). */
export function termsAt(spread: number, s: number): Float64Array {
  const u = stretched(spread, s);
  const terms = new Float64Array(TERMS).fill(1, 0, 1).fill(u, 1, 2);
  for (let k = 2; k < TERMS; k++) terms[k] = 2 * u * terms[k - 1] - terms[k - 2];
  return terms;
}

/** A point, and its derivatives by s. */
export function seriesAt(series: WallSeries, s: number): Record<"x" | "y" | "dx" | "dy", number> {
  const { nose, tail, spread, coefficients } = series;
  const u = stretched(spread, s);
  // Clenshaw's recurrence, and its derivative.
  let [b, c, db, dc] = [0, 0, 0, 0];
  for (let k = TERMS - 1; k > 0; k--) {
    const next = coefficients[k] + 2 * u * b - c;
    const slope = 2 * (b + u * db) - dc;
    c = b;
    b = next;
    dc = db;
    db = slope;
  }
  return {
    x: nose + (tail - nose) * s * s,
    y: coefficients[0] + u * b - c,
    dx: 2 * (tail - nose) * s,
    dy: (b + u * db - dc) / (Math.asinh(1 / spread) * Math.hypot(s, spread)),
  };
}

/** The same wall with a smooth function of s added to its y. */
export function raised(series: WallSeries, by: (s: number) => number): WallSeries {
  const { spread, coefficients } = series;
  const grid = chebyshevGrid(TERMS, [-1, 1]);
  const change = grid.coefficients(grid.nodes.map((u) => by(spread * Math.sinh(u * Math.asinh(1 / spread)))));
  return { ...series, coefficients: coefficients.map((a, k) => a + change[k]) };
}

const station = pointwise("station of a fitted section", ["t", "nose", "tail", "spread"], {
  x: "nose + (tail - nose)*cos(t/2)^2",
  u: "asinh(cos(t/2)/spread)/asinh(1/spread)",
});

const GROUP = ["a7", "a6", "a5", "a4", "a3", "a2", "a1", "a0"] as const;

const clenshaw = builtInKernel("eight steps of Clenshaw's", ["u", "b8", "b9", ...GROUP], ["b0", "b1", "sum"], (v) =>
  derive(v, {
    ...byName(
      ["b7", "b6", "b5", "b4", "b3", "b2", "b1", "b0"],
      GROUP.map((a, k) => `${a} + 2*u*b${8 - k} - b${9 - k}`),
    ),
    sum: "b0 - u*b1",
  }),
);

export function seriesWall({ nose, tail, spread, coefficients }: WallSeries): Outline["at"] {
  return (model, t) => {
    const sizes = { nose: model.constant(nose), tail: model.constant(tail), spread: model.constant(spread) };
    const { x, u } = station(model, { t, ...sizes });
    const zero = model.constant(0);
    let step = { b0: zero, b1: zero, sum: zero };
    for (let k = TERMS - 1; k > 0; k -= GROUP.length) {
      const terms = GROUP.map((_, j) => model.constant(coefficients[k - j]));
      step = model.map(clenshaw, { u, b8: step.b0, b9: step.b1, ...byName(GROUP, terms) });
    }
    return { x, y: step.sum };
  };
}
