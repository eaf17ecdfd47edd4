import { rowMatrix } from "../../linalg/matrix.js";
import { type Field, join } from "../../model/field.js";
import { derive } from "../../model/formula.js";
import { builtInKernel } from "../../model/kernel.js";
import type { Model } from "../../model/model.js";
import { type ChebyshevGrid, chebyshevGrid } from "../../spectral/chebyshev.js";
import type { Surface } from "./body.js";

/** The body is measured on a grid of its own, so that constraints on it do not move with the flow's. */
let grid: ChebyshevGrid | undefined;

const slice = builtInKernel("slice of a body", ["r", "zXi", "axisymmetric"], ["volume"], (v) =>
  derive(v, { volume: "(axisymmetric ? pi*r^2 : 2*r)*zXi" }),
);

// A sample that is no lower than its neighbours is replaced by the quartic through five, at the top of the parabola
// through three (Stirling's formula).
const peak = builtInKernel("peak of curvature", ["farBefore", "before", "here", "after", "farAfter"], ["radius"], (v) =>
  derive(v, {
    first: "(after - before)/2",
    second: "after - 2*here + before",
    third: "(farAfter - farBefore)/2 - 2*first",
    fourth: "farAfter - 2*here + farBefore - 4*second",
    isPeak: "(here >= max(before, after))*(-second > 1e-9*abs(here))",
    s: "-isPeak*first/(isPeak ? second : 1)",
    top: "here + s*(first + s*second/2 + (s^2 - 1)*(third/6 + s*fourth/24))",
    radius: "1/max(abs(top), 1e-100)",
  }),
);

const smaller = builtInKernel("smaller", ["a", "b"], ["least"], (v) => derive(v, { least: "min(a, b)" }));

/** Adds the outputs `volume`, which is per unit span if the body is planar, and `smallestRadius`, of curvature. */
export function addMeasures(model: Model, surface: Surface, axisymmetric: Field): void {
  grid ??= chebyshevGrid(129);
  const { nodes, weights } = grid;
  // A formula may be singular on the axis itself.
  const walls = Array.from({ length: surface.pieces }, (_, k) =>
    surface.onPiece(k, k > 0 ? nodes : nodes.with(0, 1e-7)),
  );
  const slices = join(...walls.map((wall) => model.map(slice, { ...wall, axisymmetric }).volume));
  model.output("volume", model.applyToColumns(rowMatrix(walls.flatMap(() => [...weights])), slices));

  // In the angle of the Chebyshev nodes they are evenly spaced, and mirrored at each end.
  const last = nodes.length - 1;
  const [farBefore, before, here, after, farAfter] = [-2, -1, 0, 1, 2].map((offset) =>
    join(
      ...walls.map(({ curvature }) => curvature.map((_, i) => curvature[last - Math.abs(last - Math.abs(i + offset))])),
    ),
  );
  let { radius } = model.map(peak, { farBefore, before, here, after, farAfter });
  while (radius.length > 1) {
    const half = Math.ceil(radius.length / 2);
    radius = model.map(smaller, { a: radius.subarray(0, half), b: radius.subarray(-half) }).least;
  }
  model.output("smallestRadius", radius);
}
