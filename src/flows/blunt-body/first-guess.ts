import { sampleWall } from "../bodies/body.js";
import type { Sketch } from "../shock-layer/discretisation.js";
import { type NormalShock, normalShock } from "../shock-layer/gas.js";
import type { FlowVariable } from "../shock-layer/layer.js";
import { type NodePlacing, placeNodes } from "./node-placing.js";
import type { Nose } from "./schema.js";

/** A rough shock, good to some tens of per cent. */
export interface Outline extends NodePlacing {
  readonly shock: NormalShock;
  readonly standoff: number;
  /** The shock's distance along the rays at points xi > 0. */
  distance(xi: ArrayLike<number>): Float64Array;
}

/** The stand-off of a unit sphere or cylinder, from the ratio of volumes across its shock. */
export function outlineGap(ratio: number, isPlanar: boolean): number {
  return isPlanar ? (1.75 * ratio) / (1 - ratio) ** 1.35 : (0.7 * ratio) / (1 - ratio) ** 0.65;
}

/**
 * Billig's hyperbola about a sphere or cylinder of the nose's size. Its stand-off and nose radius are fitted here to
 * the density ratio, since Billig's own fits are for air alone.
 */
export function outlineShock(spec: Nose): Outline {
  const { mach, body, symmetry } = spec;
  const shock = normalShock(spec);
  const isPlanar = symmetry === "planar";
  const gap = outlineGap(shock.volumeRatio, isPlanar);
  const shockRadius = 1 + (isPlanar ? 3.2 : 2.4) * gap;
  const asymptote = 1 / (mach ** 2 - 1);

  // A nose acts like the sphere that matches it at a slope of 45°, which is about where the flow turns sonic.
  const survey = sampleWall(
    body,
    Array.from({ length: 200 }, (_, i) => ((i + 1) / 200) ** 2),
  );
  const shoulder = survey.cosSlope.findIndex((cosine, i) => cosine > Math.SQRT1_2 || i === survey.r.length - 1);
  const noseRadius = survey.r[shoulder] / survey.cosSlope[shoulder];

  const distance = (xi: ArrayLike<number>): Float64Array => {
    const { r, sinSlope, cosSlope } = sampleWall(body, xi);
    return r.map((radius, i) => {
      const a = cosSlope[i] ** 2 - asymptote * sinSlope[i] ** 2;
      const b = sinSlope[i] * (shockRadius + asymptote * (1 + gap));
      const c = (1 + gap) * (2 * shockRadius + asymptote * (1 + gap));
      const fromCentre = c / (b + Math.sqrt(b * b + a * c));
      return (fromCentre - 1) * (cosSlope[i] > Math.SQRT1_2 ? Math.max(noseRadius, radius / cosSlope[i]) : noseRadius);
    });
  };

  return { shock, standoff: gap * noseRadius, distance, ...placeNodes(body, distance) };
}

/** The outlined shock, and Newtonian pressure on the wall. */
export function sketchFlow({ body }: Nose, xi: Float64Array, outline: Outline): Sketch {
  const offAxis = xi.subarray(1);
  const { pitotPressure, totalTemperature, entropy, gamma } = outline.shock;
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
    distance: [outline.standoff, ...outline.distance(offAxis)],
    onWall: (name, ray) => onWall[name](pressures[ray]),
  };
}
