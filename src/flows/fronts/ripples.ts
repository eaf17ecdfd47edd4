// A narrow zone may hold errors as large as its own wave, and collocation would steepen them without bound. So the
// highest Chebyshev terms are damped faster than they could break. The damping goes as their square, and leaves a
// resolved zone alone.
import { type Matrix, matrixFrom } from "../../linalg/matrix.js";
import { pointwise } from "../../model/pointwise.js";
import { modalFilter } from "../../spectral/chebyshev.js";
import { remembering } from "../remembering.js";
import { gridOf } from "./picture.js";

export const damping = pointwise("damping of ripples", ["plain", "ripple", "velocityRipple", "width", "gap"], {
  rate: "plain - 4*abs(velocityRipple)*ripple/(gap*width)",
});

/** Takes a zone's values to their derivative, and below that to their highest terms. */
export const slopeAndRipple = remembering((count: number): Matrix => {
  const first = Math.max(2, count - Math.max(2, Math.round(count / 4)));
  const parts = [gridOf(count).derivative, modalFilter(count, (degree) => Number(degree >= first))];
  return matrixFrom(2 * count, count, (i, j) => parts[Number(i >= count)].data[(i % count) * count + j]);
});

/** The distance from each node to the nearest. */
export function gapsOf(count: number): number[] {
  const { nodes } = gridOf(count);
  return Array.from(nodes, (node, i) => Math.min(node - (nodes[i - 1] ?? -1), (nodes[i + 1] ?? 2) - node));
}
