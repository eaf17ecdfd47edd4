import type { Roughness } from "../../cases/flow.js";

export const AT_JOINTS = {
  aim: 1e-5,
  mostUnknowns: 4800,
  cause: "The flow is not smooth where the wall's curvature jumps",
} satisfies Roughness;
