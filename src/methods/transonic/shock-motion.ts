// The motion of a fitted line: with the speed of its own wave, in the weak sense.
import type { Elements, FaceMetric } from "../../blocks/elements.js";
import { restrict } from "../../blocks/mesh.js";
import { type FlowFields, OTHER_SIDE, otherSide, ROE_AVERAGE, VARIABLES } from "../../equations/conservative-euler.js";
import { unitVector } from "../../linalg/vector.js";
import { type Field, join } from "../../model/field.js";
import { derive } from "../../model/formula.js";
import { builtInKernel } from "../../model/kernel.js";
import type { Model } from "../../model/model.js";
import { type MovingMesh, stencilOf } from "./moving-mesh.js";
import { type ShockLine, scaledTerms, type Terms } from "./shock-line.js";

// Roe's u·n − a is exactly the speed of a shock that joins the two sides. It also vanishes on any Mach line, so the
// line is pushed downstream wherever the flow behind it is within a `margin` of sonic.
const speed = builtInKernel(
  "speed of a fitted line",
  [...VARIABLES, ...OTHER_SIDE, "gamma", "nx", "ny", "margin"],
  ["speed"],
  (given) =>
    derive(given, {
      ...ROE_AVERAGE,
      wave: "normal/c - 1",
      excess: "max(0, sqrt((u2^2 + v2^2)*rho2/(gamma*p2)) - 1 - wave + margin)",
      speed: "wave + excess^2/(excess + margin)",
    }),
  "final",
);

// All four are tuned.
/** That margin, over the strength at the shock's tip. */
const MARGIN = 0.2;
/** The weights of the penalties: on a jump in the line's slope, and on its last face's curvature and higher modes. */
const [ON_KINK, ON_CURVATURE, ON_WIGGLE] = [0.02, 1, 10];

/** The face nodes just ahead of a line's fitted faces, and just behind. */
export function sidesOf(
  elements: Elements,
  { edge, rows, shock }: Pick<ShockLine, "edge" | "rows" | "shock">,
): [Int32Array, Int32Array] {
  const [before, after] = [elements.faceNodes(0, 1, [edge - 1], rows), elements.faceNodes(0, -1, [edge], rows)];
  return shock.direction > 0 ? [before, after] : [after, before];
}

/**
 * Sums of the unknowns that are to be small, with their weights. A shock leans upstream, so wrinkles run down it from
 * the tip, where nothing holds it. Without the penalty on its last face one would grow there.
 */
function penalties({ rows, firsts, grid }: ShockLine, heights: readonly number[], rowCount: number): [Terms, number][] {
  const order = grid.nodes.length;
  const over = (face: number, weight: (k: number) => number): Terms =>
    Array.from(grid.nodes, (_, k) => [firsts[face] + k, weight(k)]);
  const slope = (face: number, node: number): Terms =>
    over(face, (k) => grid.derivative.data[node * order + k] / heights[face]);
  return rows.flatMap((row, face) => {
    const found: [Terms, number][] = [];
    if (rows[face - 1] === row - 1) {
      const spacing = Math.min(heights[face], heights[face - 1]) / (order - 1) ** 2;
      found.push([[...slope(face, 0), ...scaledTerms(-1, slope(face - 1, order - 1))], ON_KINK * spacing ** 2]);
    }
    const isTip = [row - 1, row + 1].some((next) => next >= 0 && next < rowCount && !rows.includes(next));
    for (let degree = 2; isTip && degree < order; degree++)
      found.push([
        over(face, (k) => grid.coefficient(unitVector(order, k), degree)),
        degree > 2 ? ON_WIGGLE : ON_CURVATURE,
      ]);
    return found;
  });
}

/** The rates of one line's unknowns, by Galerkin's method with a lumped mass. */
export function shockRates(
  model: Model,
  { elements, layout, region, unknowns }: MovingMesh,
  line: ShockLine,
  given: { readonly shifts: Field; readonly traces: FlowFields; readonly faces: FaceMetric; readonly gamma: Field },
): Field {
  const { edge, rows, firsts, grid, start, shock } = line;
  const { order, basis } = elements;
  const [ahead, behind] = sidesOf(elements, line);
  const speeds = model.map(speed, {
    ...{ ...restrict(given.traces, ahead), ...otherSide(restrict(given.traces, behind)) },
    ...{ ...restrict(given.faces, ahead), gamma: given.gamma },
    margin: model.constant(MARGIN * Math.max(0.01, shock.remainder)),
  }).speed;

  const heights = rows.map((row) => layout.rows[row + 1] - layout.rows[row]);
  const forces = line.heights.map((): Terms => []);
  const masses = new Float64Array(forces.length);
  const shapes = grid.interpolation(basis.nodes).data;
  for (const [face, first] of firsts.entries()) {
    for (let k = 0; k < order; k++) {
      masses[first - start + k] += heights[face] * grid.weights[k];
      for (const [node, weight] of basis.weights.entries())
        forces[first - start + k].push([
          unknowns + face * order + node,
          shock.direction * heights[face] * weight * shapes[node * order + k],
        ]);
    }
  }
  for (const [sum, weight] of penalties(line, heights, elements.rows))
    for (const [index, share] of sum)
      forces[index - start].push(...scaledTerms((-weight * share) / region.aspect(shock.foot), sum));
  // At a speed of 1 it crosses the narrower of its two columns in a unit of pseudo-time.
  const width = Math.min(layout.columns[edge + 1] - shock.foot, shock.foot - layout.columns[edge - 1]);
  const rates = forces.map((terms, k) => scaledTerms(width / masses[k], terms));
  return model.applyToColumns(stencilOf(rates, unknowns + speeds.length), join(given.shifts, speeds));
}
