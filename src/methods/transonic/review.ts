// What a solution shows of its own accuracy, and of the model's limits.
import { dot } from "../../linalg/vector.js";
import { type FlowField, machOf } from "./field.js";
import { shocksOf, WEAK, WEAKEST } from "./shocks.js";
import type { Built } from "./system.js";

/** A turbulent boundary layer separates under a normal shock from about this Mach number (Délery, 1985). */
const SEPARATING = 1.3;

export function warningsOf(field: FlowField): string[] {
  const { region, lines } = field.mesh;
  const separating = lines.flatMap(({ shock, edge, rows }) =>
    region.walls
      .filter((wall) => rows.includes(wall * (field.mesh.elements.rows - 1)) && !(wall === 0 && region.hasAxis))
      .flatMap((wall) => {
        const { within, edges } = field.row(wall * region.height);
        const mach = machOf(shock.direction > 0 ? within(edge - 1, 1) : within(edge, 0), region.gamma);
        return mach < SEPARATING
          ? []
          : `The shock at ${region.placeOf(wall, edges[edge])} has Mach ${mach.toFixed(2)} ahead of it. From about ${SEPARATING} it would separate a real boundary layer, and stand further forward than in this inviscid flow.`;
      }),
  );
  const captured = shocksOf(field)
    .filter(({ captured }) => captured > WEAKEST && captured < WEAK)
    .map(
      ({ wall, foot }) =>
        `The supersonic flow ends at ${region.placeOf(wall, foot)} in a compression too weak to fit as a shock.`,
    );
  return [...separating, ...captured];
}

/** Names a shock, or another pattern, that a solution holds and does not fit. */
export function objectionTo(field: FlowField): string | undefined {
  const { region } = field.mesh;
  const left = shocksOf(field).find(({ captured }) => captured >= WEAK);
  return (
    region.unhandled(field) ??
    region.objection?.(field, false) ??
    (left &&
      `The shock at ${region.placeOf(left.wall, left.foot)} could not be fitted, and is only captured. Move the case a little.`)
  );
}

/**
 * Root mean squares over the area, of two quantities that the equations do not hold uniform: the total enthalpy's
 * relative departure from its mean and, with no shock, p/ρ^γ − 1.
 */
export function invariantsOf(field: FlowField, { system, metric }: Built, state: Float64Array): Record<string, number> {
  const { elements, region, lines } = field.mesh;
  const { gamma } = region;
  const { logP, u, v, entropy } = field.values;
  const [xXi, yXi, xEta, yEta] = [metric.xXi, metric.yXi, metric.xEta, metric.yEta].map(system.inspect(0, state));
  const ofBlock = elements.blocks[0].weights();
  // The outside of a body is weighted as its rectangle, or the far field would be all that counts.
  const weights = xXi.map(
    (_, k) => ofBlock[k % ofBlock.length] * (region.isClosed ? 1 : xXi[k] * yEta[k] - xEta[k] * yXi[k]),
  );
  const mean = (values: Float64Array): number => dot(weights, values) / weights.reduce((sum, weight) => sum + weight);
  const enthalpies = logP.map(
    (_, k) =>
      (gamma / (gamma - 1)) * Math.exp(entropy[k] + ((gamma - 1) / gamma) * logP[k]) + (u[k] ** 2 + v[k] ** 2) / 2,
  );
  const enthalpy = mean(enthalpies);
  return {
    totalEnthalpy: Math.sqrt(mean(enthalpies.map((value) => (value / enthalpy - 1) ** 2))),
    ...(lines.length > 0 ? {} : { entropy: Math.sqrt(mean(entropy.map((value) => Math.expm1(gamma * value) ** 2))) }),
  };
}
