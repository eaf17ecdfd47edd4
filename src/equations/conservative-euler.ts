// Euler's equations for a perfect gas in conservation form, planar or axisymmetric, in local pseudo-time.
import type { ConservationLaw } from "../blocks/conservation.js";
import type { ElementMetric, Elements, FaceMetric } from "../blocks/elements.js";
import { product } from "../model/arithmetic.js";
import { type Field, type Fields, mapValues } from "../model/field.js";
import { derive } from "../model/formula.js";
import { builtInKernel } from "../model/kernel.js";
import type { Model } from "../model/model.js";
import { pointwise } from "../model/pointwise.js";
import { recordOf } from "../model/records.js";

export const VARIABLES = ["logP", "u", "v", "entropy"] as const;
export type Variable = (typeof VARIABLES)[number];
export type FlowFields = Fields<Variable>;

const CONSERVED = ["mass", "xMomentum", "yMomentum", "energy"] as const;
export type Conserved = (typeof CONSERVED)[number];

export const OTHER_SIDE = ["logP2", "u2", "v2", "entropy2"] as const;
const METRIC = ["xXi", "yXi", "xEta", "yEta"] as const;

/** The flow on the second side of a face, by the names that kernels give it. */
export function otherSide({ logP, u, v, entropy }: FlowFields): Fields<(typeof OTHER_SIDE)[number]> {
  return { logP2: logP, u2: u, v2: v, entropy2: entropy };
}

export const STATE = {
  p: "exp(logP)",
  rho: "exp(logP/gamma - entropy)",
  a: "sqrt(gamma*p/rho)",
  H: "gamma/(gamma - 1)*p/rho + (u^2 + v^2)/2",
};

/** Roe's average of two sides, and the unit normal between them. */
export const ROE_AVERAGE = {
  ...STATE,
  p2: "exp(logP2)",
  rho2: "exp(logP2/gamma - entropy2)",
  H2: "gamma/(gamma - 1)*p2/rho2 + (u2^2 + v2^2)/2",
  ratio: "sqrt(rho2/rho)",
  share: "ratio/(1 + ratio)",
  uMean: "u + share*(u2 - u)",
  vMean: "v + share*(v2 - v)",
  HMean: "H + share*(H2 - H)",
  kinetic: "(uMean^2 + vMean^2)/2",
  c: "sqrt((gamma - 1)*(HMean - kinetic))",
  length: "sqrt(nx^2 + ny^2)",
  ex: "nx/length",
  ey: "ny/length",
  normal: "uMean*ex + vMean*ey",
};

const flux = builtInKernel(
  "conservative flux",
  [...VARIABLES, "gamma", "nx", "ny", "radius"],
  CONSERVED,
  (given) =>
    derive(given, {
      ...STATE,
      mass: "radius*rho*(u*nx + v*ny)",
      xMomentum: "mass*u + radius*p*nx",
      yMomentum: "mass*v + radius*p*ny",
      energy: "mass*H",
    }),
  "final",
);

// Roe (1981), as the inside's flux plus the waves that enter. A wave that is a fitted shock is left out: the face
// moves with it. `lowMach` scales the damping of a jump in normal velocity, as in Rieper (2011).
const roeFlux = builtInKernel(
  "Roe's flux",
  [...VARIABLES, ...OTHER_SIDE, "gamma", "nx", "ny", "radius", "smoothing", "lowMach", "hasSlow", "hasFast"],
  CONSERVED,
  (given) =>
    derive(given, {
      ...ROE_AVERAGE,
      floor: "(smoothing*c)^2",
      pressureJump: "(p2 - p)/c^2",
      normalJump: "rho*ratio*((u2 - u)*ex + (v2 - v)*ey)/c",
      slowDamping: "sqrt((normal - c)^2 + floor)",
      fastDamping: "sqrt((normal + c)^2 + floor)",
      slow: "hasSlow*((normal - c)*(pressureJump - normalJump) - slowDamping*(pressureJump - lowMach*normalJump))/4",
      fast: "hasFast*((normal + c)*(pressureJump + normalJump) - fastDamping*(pressureJump + lowMach*normalJump))/4",
      entering: "(normal - sqrt(normal^2 + floor))/2",
      contact: "entering*(rho2 - rho - pressureJump)",
      shear: "entering*rho*ratio*((v2 - v)*ex - (u2 - u)*ey)",
      area: "radius*length",
      own: "rho*(u*ex + v*ey)",
      waves: "slow + fast + contact",
      acoustic: "c*(fast - slow)",
      mass: "area*(own + waves)",
      xMomentum: "area*(own*u + (p + acoustic)*ex + waves*uMean - shear*ey)",
      yMomentum: "area*(own*v + (p + acoustic)*ey + waves*vMean + shear*ex)",
      energy: "area*(own*H + (slow + fast)*HMean + acoustic*normal + contact*kinetic + shear*(vMean*ex - uMean*ey))",
    }),
  "final",
);

// Each node has its own time step, that in which a unit speed crosses its element. `xWall` and `yWall` are the
// divergence of a unit pressure's flux, which round an axis gives the source of radial momentum.
const rates = builtInKernel(
  "conservative rates",
  [...VARIABLES, ...CONSERVED, ...METRIC, "gamma", "radius", "xWall", "yWall"],
  ["logPRate", "uRate", "vRate", "entropyRate"],
  (given) =>
    derive(given, {
      ...STATE,
      step: "-1/(radius*(sqrt(xXi^2 + yXi^2) + sqrt(xEta^2 + yEta^2)))",
      xForce: "xMomentum - p*xWall",
      yForce: "yMomentum - p*yWall",
      logPRate: "step*(gamma - 1)*(energy - u*xForce - v*yForce + (u^2 + v^2)/2*mass)/p",
      uRate: "step*(xForce - u*mass)/rho",
      vRate: "step*(yForce - v*mass)/rho",
      entropyRate: "logPRate/gamma - step*mass/rho",
    }),
  "final",
);

const reflect = pointwise("mirror image", ["u", "v", "nx", "ny"], {
  uImage: "u - 2*nx*(u*nx + v*ny)/(nx^2 + ny^2)",
  vImage: "v - 2*ny*(u*nx + v*ny)/(nx^2 + ny^2)",
});

/** The flow beyond a wall, or an axis. */
export function mirrored(model: Model, wall: FaceMetric, inside: FlowFields): FlowFields {
  const { uImage, vImage } = reflect(model, { ...inside, ...wall });
  return { ...inside, u: uImage, v: vImage };
}

export interface EulerSetting {
  readonly gamma: Field;
  readonly metric: ElementMetric;
  readonly faces: FaceMetric;
  readonly isAxisymmetric: boolean;
  /** On faces: the least wave speed over that of sound, and whether each acoustic wave is passed, as 0 or 1. `lowMach` is 1 but in slow flow. */
  readonly waves: Fields<"smoothing" | "lowMach" | "hasSlow" | "hasFast">;
  /** Adds to the fluxes along both directions, whose normals are given. */
  readonly viscous?: (
    flow: FlowFields,
    normals: readonly Fields<"nx" | "ny" | "radius">[],
    fluxes: readonly Fields<Conserved>[],
  ) => Fields<Conserved>[];
}

export function conservativeEuler(
  model: Model,
  elements: Elements,
  { gamma, metric, faces, isAxisymmetric, waves, viscous }: EulerSetting,
): ConservationLaw<Variable, Conserved> {
  const [zero, one, minus] = [0, 1, -1].map((value) => model.constant(value));
  const [radius, faceRadius] = isAxisymmetric ? [metric.y, faces.y] : [one, one];
  const normals = [
    { nx: metric.yEta, ny: product(model, minus, metric.xEta), radius },
    { nx: product(model, minus, metric.yXi), ny: metric.xXi, radius },
  ];
  const walls = mapValues({ xWall: "nx", yWall: "ny" } as const, (name) =>
    isAxisymmetric
      ? elements.divergence(
          model,
          normals.map((normal) => product(model, radius, normal[name])),
          product(model, faceRadius, faces[name]),
        )
      : zero,
  );
  return {
    scales: recordOf(VARIABLES, () => 1),
    fluxes(flow) {
      const inviscid = normals.map((normal) => model.map(flux, { ...flow, ...normal, gamma }));
      return viscous?.(flow, normals, inviscid) ?? inviscid;
    },
    faceFlux: (inside, outside) =>
      model.map(roeFlux, { ...inside, ...otherSide(outside), ...faces, ...waves, gamma, radius: faceRadius }),
    rates(flow, divergence) {
      const found = model.map(rates, { ...flow, ...divergence, ...metric, ...walls, gamma, radius });
      return recordOf(VARIABLES, (name) => found[`${name}Rate`]);
    },
  };
}
