// Which blunt bodies are marched behind their noses.

import type { MarchProblem } from "../../cases/march.js";
import { marchFromNose } from "../../methods/marching/blunt-nose.js";
import { handoverSlope } from "../../methods/marching/handover-point.js";
import { InputError } from "../../model/input-error.js";
import type { Nose } from "./schema.js";
import { bluntBodyOnGrids } from "./system.js";

/** A sphere-cone or a slender body is marched if it can be. A body with an afterbody must be. */
export function longBody(spec: Nose): MarchProblem | undefined {
  const { body, afterbody, mach } = spec;
  if (!afterbody && !handoverSlope(body, mach) && body.shape !== "sphere-cone") return undefined;
  const problem = marchFromNose(spec, bluntBodyOnGrids);
  if (problem || !afterbody) return problem;
  throw new InputError(
    body.shape === "free-form"
      ? "cannot follow a free-form nose, whose polynomial cannot be carried past its end. Give another shape."
      : "begins where the flow along the axis is still subsonic, so it cannot be marched. Carry the nose on to a smaller slope, or raise mach.",
    "afterbody",
  );
}
