import { gradient } from "../../model/autodiff.js";
import { type Field, repeatEach } from "../../model/field.js";
import { derive } from "../../model/formula.js";
import { builtInKernel } from "../../model/kernel.js";
import type { Model } from "../../model/model.js";
import { locate } from "../../spectral/piecewise.js";

/** Each node's fraction f of the way from wall to shock, and its derivatives. */
export type Spacing = Record<"f" | "fXi" | "fEta", Field>;

const spacing = builtInKernel("ray spacing", ["xi", "eta", "from", "to"], ["f", "fXi", "fEta"], (node) => {
  const { f } = derive(node, {
    a: "from + (to - from)*xi^2",
    f: "a > 1e-6 ? expm1(a*eta)/expm1(a) : eta*(1 + a*(eta - 1)/2)",
  });
  const [fXi, fEta] = gradient(f, [node.xi, node.eta]);
  return { f, fXi, fEta };
});

/** A ray, by its piece of the wall and its place from 0 to 1 along that. */
export type Ray = ReturnType<typeof locate>;

/**
 * Draws the nodes of each ray towards the wall, where the gas expands round a shoulder. The spacing at the shock is
 * exp(a) times that at the wall, where `clustering` gives a at the start of each piece and at the end of the last.
 */
export function addSpacing(
  model: Model,
  rays: readonly Ray[],
  eta: ArrayLike<number>,
  clustering: readonly number[],
): Spacing {
  return model.map(spacing, {
    xi: model.constant(rays.map(({ local }) => local)),
    eta: repeatEach(model.constant(eta), rays.length),
    from: model.constant(rays.map(({ piece }) => clustering[piece])),
    to: model.constant(rays.map(({ piece }) => clustering[piece + 1])),
  });
}

export function spacedFraction(point: number, eta: number, clustering: readonly number[]): number {
  const { piece, local } = locate(point, clustering.length - 1);
  return spacing.at({ xi: local, eta, from: clustering[piece], to: clustering[piece + 1] }).f;
}
