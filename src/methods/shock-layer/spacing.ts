import type { Mesh } from "../../blocks/mesh.js";
import { gradient } from "../../model/autodiff.js";
import type { Fields } from "../../model/field.js";
import { derive } from "../../model/formula.js";
import { builtInKernel } from "../../model/kernel.js";
import type { Model } from "../../model/model.js";
import { locate } from "../../spectral/piecewise.js";

/** Each node's fraction f of the way from wall to shock, and its derivatives. */
export type Spacing = Fields<"f" | "fXi" | "fEta">;

/** The nodes at the shock are exp(a) times as far apart as those at the wall, where a goes `from` one value `to` another. */
export const raySpacing = builtInKernel("ray spacing", ["xi", "eta", "from", "to"], ["f", "fXi", "fEta"], (node) => {
  const { f } = derive(node, {
    a: "from + (to - from)*xi^2",
    f: "a > 1e-6 ? expm1(a*eta)/expm1(a) : eta*(1 + a*(eta - 1)/2)",
  });
  const [fXi, fEta] = gradient(f, [node.xi, node.eta]);
  return { f, fXi, fEta };
});

/**
 * Draws the nodes of each ray towards the wall, where the gas expands round a shoulder. `clustering` gives a at the
 * start of each piece and at the end of the last.
 */
export function addSpacing(model: Model, mesh: Mesh, clustering: readonly number[]): Spacing {
  const atEnds = model.constant(clustering);
  return model.map(raySpacing, {
    ...{ xi: mesh.coordinate(model, 0), eta: mesh.coordinate(model, 1) },
    ...{ from: mesh.byBlock(atEnds), to: mesh.byBlock(atEnds.subarray(1)) },
  });
}

export function spacedFraction(point: number, eta: number, clustering: readonly number[]): number {
  const { piece, local } = locate(point, clustering.length - 1);
  return raySpacing.at({ xi: local, eta, from: clustering[piece], to: clustering[piece + 1] }).f;
}
