import { gradient } from "../../model/autodiff.js";
import { derive } from "../../model/formula.js";
import { builtInKernel } from "../../model/kernel.js";

/** A logistic curve, whose ends crowd the nodes by about exp(atWall) and exp(atShock). */
export const coneSpacing = builtInKernel("cone spacing", ["eta", "atWall", "atShock"], ["f", "fEta"], (node) => {
  const { f } = derive(node, {
    first: "tanh(-atWall/2)",
    f: "(tanh((eta*(atWall + atShock) - atWall)/2) - first)/(tanh(atShock/2) - first)",
  });
  return { f, fEta: gradient(f, [node.eta])[0] };
});

export interface ConeShockEstimate {
  /** Roughly, the shock's distance over the cone's radius. */
  readonly distance: number;
  readonly clustering: { readonly atWall: number; readonly atShock: number };
}

/** A rough shock: the lesser of Rasmussen's hypersonic estimate and Whitham's for a slender cone. */
export function estimateConeShock(cone: {
  mach: number;
  halfAngle: number;
  gas: { gamma: number };
}): ConeShockEstimate {
  const [{ mach, halfAngle }, { gamma }] = [cone, cone.gas];
  const slope = (halfAngle * Math.PI) / 180;
  const machAngle = Math.asin(1 / mach);
  const steepest = Math.max(Math.sin(slope), 1 / mach);
  const sine = Math.sqrt(((gamma + 1) / 2) * Math.sin(slope) ** 2 + 1 / mach ** 2);
  const hypersonic = Math.asin(Math.min(sine, steepest + 0.6 * (1 - steepest)));
  const slender = machAngle + (3 / 8) * (gamma + 1) ** 2 * (mach ** 6 / (mach ** 2 - 1) ** 1.5) * slope ** 4;
  const shockAngle = slender > slope ? Math.min(hypersonic, slender) : hypersonic;
  const distance = Math.tan(shockAngle - slope) / Math.sin(slope);
  // The flow is singular on the axis and, behind a weak shock, just ahead of it. The factors are tuned.
  const crowding = (closeness: number): number =>
    Math.min(16, Math.max(0.25, Math.round(2 * (0.9 * Math.log(closeness) - 0.5)) / 2));
  return {
    distance,
    clustering: {
      atWall: crowding(distance),
      atShock: crowding((4 * (shockAngle - slope)) / (shockAngle - machAngle)),
    },
  };
}
