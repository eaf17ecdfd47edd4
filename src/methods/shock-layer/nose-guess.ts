import { pieceCount, sampleWall } from "../../geometry/bodies/body.js";
import type { FlowGuess } from "./discretisation.js";
import { type NormalShock, normalShock } from "./gas.js";
import type { FlowVariable } from "./layer.js";
import { type NodePlacing, placeNodes } from "./node-placing.js";
import type { NoseSpec } from "./nose.js";

/** The cosine of the slope at which the flow round a nose turns sonic, roughly. A 45° cone counts as past it. */
const SONIC_SLOPE = Math.cos((45.01 * Math.PI) / 180);

/** A rough shock, good to some tens of per cent. */
export interface ShockEstimate extends NodePlacing {
  readonly shock: NormalShock;
  readonly standoff: number;
  /** The shock's distance along the rays at points xi > 0. */
  distance(xi: ArrayLike<number>): Float64Array;
}

/** The stand-off of a unit sphere or cylinder, from the ratio of volumes across its shock. */
export function estimateStandoff(ratio: number, isPlanar: boolean): number {
  return isPlanar ? (1.75 * ratio) / (1 - ratio) ** 1.35 : (0.7 * ratio) / (1 - ratio) ** 0.65;
}

/**
 * Billig's hyperbola about a sphere or cylinder of the nose's size. Its stand-off and nose radius are fitted here to
 * the density ratio, since Billig's own fits are for air alone.
 */
export function estimateShock(spec: NoseSpec): ShockEstimate {
  const { mach, body, symmetry } = spec;
  const shock = normalShock(spec);
  const isPlanar = symmetry === "planar";
  const gap = estimateStandoff(shock.volumeRatio, isPlanar);
  const shockRadius = 1 + (isPlanar ? 3.2 : 2.4) * gap;
  const asymptote = 1 / (mach ** 2 - 1);

  // A nose acts like the sphere that matches it at a slope of 45°, which is about where the flow turns sonic.
  const survey = sampleWall(
    body,
    Array.from({ length: 200 }, (_, i) => ((i + 1) / 200) ** 2),
  );
  const shoulder = survey.cosSlope.findIndex((cosine, i) => cosine > SONIC_SLOPE || i === survey.r.length - 1);
  const noseRadius = survey.r[shoulder] / survey.cosSlope[shoulder];

  // On a smooth nose, each ray is like the sphere's ray of the same slope.
  const bySlope = (xi: ArrayLike<number>): Float64Array => {
    const { r, sinSlope, cosSlope } = sampleWall(body, xi);
    return r.map((radius, i) => {
      const fromCentre = reachOfRay({ shockRadius, asymptote }, 1 + gap, 0, sinSlope[i], cosSlope[i]);
      return (fromCentre - 1) * (cosSlope[i] > SONIC_SLOPE ? Math.max(noseRadius, radius / cosSlope[i]) : noseRadius);
    });
  };
  if (pieceCount(body) === 1 && body.shape !== "fitted")
    return { shock, standoff: gap * noseRadius, distance: bySlope, ...placeNodes(body, bySlope) };

  // Across a joint that would kink the shock, so the rays are carried to one hyperbola, which must clear the afterbody.
  const [dz, dr] = [survey.z, survey.r].map((values) => values[values.length - 1] - values[shoulder]);
  const flank = Math.hypot(dz, dr) > 0.7 * noseRadius ? Math.max(0, dr) / Math.hypot(dz, dr) : 0;
  const sineSquared = Math.max(
    1 / mach ** 2,
    Math.min(0.85, ((shock.gamma + 1) / 2) ** (isPlanar ? 2 : 1) * flank ** 2 + 1 / mach ** 2),
  );
  const hyperbola = { shockRadius: shockRadius * noseRadius, asymptote: sineSquared / (1 - sineSquared) };
  const standoff = gap * noseRadius + Math.max(0, noseRadius * (1 - survey.sinSlope[shoulder]) - survey.z[shoulder]);
  const distance = (xi: ArrayLike<number>): Float64Array => {
    const { z, r, sinSlope, cosSlope } = sampleWall(body, xi);
    return r.map((radius, i) =>
      Math.max(0.3 * gap * noseRadius, reachOfRay(hyperbola, z[i] + standoff, radius, sinSlope[i], cosSlope[i]) || 0),
    );
  };
  return { shock, standoff, distance, ...placeNodes(body, distance) };
}

/** How far a ray runs to the hyperbola r² = 2 · shockRadius · z + asymptote · z², from a point inside it. */
function reachOfRay(
  { shockRadius, asymptote }: Record<"shockRadius" | "asymptote", number>,
  z: number,
  r: number,
  sin: number,
  cos: number,
): number {
  const a = cos ** 2 - asymptote * sin ** 2;
  const b = r * cos + sin * (shockRadius + asymptote * z);
  const c = z * (2 * shockRadius + asymptote * z) - r ** 2;
  return c / (b + Math.sqrt(b * b + a * c));
}

/** The estimated shock, and Newtonian pressure on the wall. */
export function guessFlow({ body }: NoseSpec, xi: Float64Array, estimate: ShockEstimate): FlowGuess {
  const offAxis = xi.subarray(1);
  const { pitotPressure, totalTemperature, entropy, gamma } = estimate.shock;
  const power = (gamma - 1) / gamma;
  const atShoulder = Math.min(0.25, 0.03 + 1 / pitotPressure);
  const pressures = [1, ...sampleWall(body, offAxis).sinSlope].map((sine) => atShoulder + (1 - atShoulder) * sine ** 2);
  const onWall: Record<FlowVariable, (pressure: number) => number> = {
    logP: (pressure) => Math.log(pressure * pitotPressure),
    u: (pressure) => Math.sqrt((2 / power) * totalTemperature * Math.max(0, 1 - pressure ** power)),
    w: () => 0,
    entropy: () => entropy,
  };
  return {
    distance: [estimate.standoff, ...estimate.distance(offAxis)],
    onWall: (name, ray) => onWall[name](pressures[ray]),
  };
}
