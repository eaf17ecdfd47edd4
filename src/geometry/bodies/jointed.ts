// Bodies of circular arcs and straight lines, whose curvature jumps where those meet.
import type { Field } from "../../model/field.js";
import { InputError } from "../../model/input-error.js";
import type { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import type { BodySpec } from "./schema.js";
import { arcs, type WallPiece } from "./turning.js";

export type JointedSpec = Extract<BodySpec, { shape: "sphere-cone" | "capsule" | "flat-face" }>;

const sphereCone = pointwise("sphere-cone", ["radius", "halfAngle", "length"], {
  joint: "(90 - halfAngle)*pi/180",
  nose: "radius*joint",
  cone: "(length - radius*(1 - cos(joint)))/sin(joint)",
  frontalRadius: "radius*sin(joint) + cone*cos(joint)",
});
const capOnly = pointwise("spherical cap", ["radius", "noseRadius", "shoulderRadius"], {
  joint: "asin((radius - shoulderRadius)/(noseRadius - shoulderRadius))",
  nose: "noseRadius*joint",
});
const capAndCone = pointwise("cap and cone", ["radius", "noseRadius", "shoulderRadius", "halfAngle"], {
  joint: "(90 - halfAngle)*pi/180",
  nose: "noseRadius*joint",
  cone: "(radius - shoulderRadius - (noseRadius - shoulderRadius)*sin(joint))/cos(joint)",
});
const flat = pointwise("flat face", ["radius", "shoulderRadius"], { joint: "0", nose: "radius - shoulderRadius" });
const rounded = pointwise("shoulder", ["radius", "shoulderRadius", "angle", "joint"], {
  end: "angle*pi/180",
  shoulder: "shoulderRadius*(end - joint)",
  frontalRadius: "radius - shoulderRadius*(1 - sin(min(end, pi/2)))",
});

/** `sizes` holds the body's numbers, by key. */
export function addArcs(
  model: Model,
  body: JointedSpec,
  sizes: Readonly<Record<string, Field>>,
): { pieces: WallPiece[]; frontalRadius: Field } {
  const { radius, halfAngle, length, noseRadius, shoulderRadius, angle } = sizes;
  if (body.shape === "sphere-cone") {
    const { joint, nose, cone, frontalRadius } = sphereCone(model, { radius, halfAngle, length });
    return { pieces: arcs(model, [nose, cone], [joint, joint]), frontalRadius };
  }
  const given = { radius, noseRadius, shoulderRadius, halfAngle };
  const face: { joint: Field; nose: Field; cone?: Field } = (
    body.shape === "flat-face" ? flat : halfAngle ? capAndCone : capOnly
  )(model, given);
  const { end, shoulder, frontalRadius } = rounded(model, { ...face, radius, shoulderRadius, angle });
  const lengths = face.cone ? [face.nose, face.cone] : [face.nose];
  return { pieces: arcs(model, [...lengths, shoulder], [...lengths.map(() => face.joint), end]), frontalRadius };
}

/** Refuses sizes that leave a piece no length. */
export function checkArcs(body: JointedSpec): void {
  const refuse = (key: string, problem: string, bound: number, side: "more" | "less"): never => {
    throw new InputError(`${problem}. Give ${side} than ${Number(bound.toPrecision(6))}.`, `body.${key}`);
  };
  const radians = Math.PI / 180;
  if (body.shape === "sphere-cone") {
    const nose = body.radius * (1 - Math.sin(body.halfAngle * radians));
    if (!(body.length > 1.000001 * nose)) refuse("length", "ends before the cone begins", nose, "more");
    return;
  }
  const { radius, shoulderRadius, angle } = body;
  if (!(shoulderRadius < radius)) refuse("shoulderRadius", "leaves no face", radius, "less");
  if (body.shape === "flat-face") return;
  const { noseRadius, halfAngle } = body;
  const widest = shoulderRadius + (radius - shoulderRadius) / Math.cos((halfAngle ?? 0) * radians);
  if (halfAngle === undefined && !(noseRadius > radius))
    refuse("noseRadius", "is too small for a cap that spans the base, and there is no halfAngle", radius, "more");
  if (halfAngle !== undefined && !(noseRadius < widest))
    refuse("noseRadius", "leaves no room for the cone", widest, "less");
  const joint =
    halfAngle === undefined
      ? Math.asin((radius - shoulderRadius) / (noseRadius - shoulderRadius)) / radians
      : 90 - halfAngle;
  if (!(angle > joint)) refuse("angle", "ends the body before its shoulder begins", joint, "more");
}
