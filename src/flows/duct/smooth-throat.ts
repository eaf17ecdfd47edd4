// The stretch about a throat that one block can span.

import type { AreaCurve } from "../../geometry/contours/area-curve.js";
import type { Throat } from "../../geometry/contours/throat.js";
import { findRoot } from "../../linalg/root.js";
import { tail } from "../../spectral/basis.js";
import { chebyshevGrid } from "../../spectral/chebyshev.js";

/** The area rises by a share between these across a smooth throat's block. With less, its equations are near singular. */
const [LEAST_RISE, MOST_RISE] = [1e-4, 0.5];
/** The area is smooth where its Chebyshev coefficients on so many nodes fall to this share of it. */
const [PROBE_NODES, SMOOTH_TAIL] = [65, 1e-11];

const probe = chebyshevGrid(PROBE_NODES);

export function isSmoothBetween(f: (x: number) => number, from: number, to: number): boolean {
  const values = probe.nodes.map((node) => f(from + node * (to - from)));
  return tail(probe, values) < SMOOTH_TAIL * Math.abs(values[0]);
}

/** How far to either side a lone throat is smooth and curved, and the gas smooth too. For any other throat it is 0. */
export function smoothWidth(
  { area, edges }: AreaCurve,
  { x, stretches }: Throat,
  isGasSmooth: (from: number, to: number) => boolean,
): number {
  if (stretches.length > 1) return 0;
  const rise = (width: number): number => Math.max(area(x - width), area(x + width)) / area(x) - 1;
  const room = Math.min(...edges.map((edge) => Math.abs(edge - x)));
  let width = rise(room) > MOST_RISE ? findRoot((at) => rise(at) - MOST_RISE, 0, room) : room;
  for (; rise(width) > LEAST_RISE; width /= 2) {
    // A parabola gives 1/256 here. A flatter throat, such as x⁴, is a degenerate saddle of the equations.
    const isCurved = rise(width / 16) > rise(width) / 2560;
    if (isCurved && isSmoothBetween(area, x - width, x + width) && isGasSmooth(x - width, x + width)) return width;
  }
  return 0;
}
