import { gradient } from "../../model/autodiff.js";
import { type Field, repeatEach } from "../../model/field.js";
import { derive } from "../../model/formula.js";
import { builtInKernel } from "../../model/kernel.js";
import type { Model } from "../../model/model.js";

/** Each node's fraction f of the way from wall to shock, and its derivatives. */
export type Spacing = Record<"f" | "fXi" | "fEta", Field>;

const spacing = builtInKernel("ray spacing", ["xi", "eta", "clustering"], ["f", "fXi", "fEta"], (node) => {
  const { f } = derive(node, { a: "clustering*xi^2", f: "a > 0 ? expm1(a*eta)/expm1(a) : eta" });
  const [fXi, fEta] = gradient(f, [node.xi, node.eta]);
  return { f, fXi, fEta };
});

/**
 * Draws the nodes of each ray towards the wall, where the gas expands round a shoulder. The spacing at the shock is
 * exp(clustering · xi²) times that at the wall: the nose has no such layer, and clustering there costs digits.
 */
export function addSpacing(model: Model, xi: Field, eta: ArrayLike<number>, clustering: number): Spacing {
  return model.map(spacing, {
    xi,
    eta: repeatEach(model.constant(eta), xi.length),
    clustering: model.constant(clustering),
  });
}

export function spacedFraction(xi: number, eta: number, clustering: number): number {
  return spacing.at({ xi, eta, clustering }).f;
}
