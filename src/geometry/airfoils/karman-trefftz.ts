// The image of a circle through ζ = 1 under (z − n)/(z + n) = ((ζ − 1)/(ζ + 1))ⁿ, with n = 2 − tailAngle/π.
// Joukowski's z = ζ + 1/ζ is the case n = 2.
import { showPoint } from "../../cases/points.js";
import { findPeak } from "../../linalg/root.js";
import { derive } from "../../model/formula.js";
import { builtInKernel } from "../../model/kernel.js";
import { pointwise } from "../../model/pointwise.js";
import type { Outline } from "./outline.js";
import type { MappedCircleSpec } from "./schema.js";
import { withWeights } from "./weights.js";

// The angle θ round the circle has cot(θ/2) = p/q. The power in q makes the distance from the tail go as t², and the
// shift in p puts t = π on the real axis. Then (ζ − 1)/(ζ + 1) = i(1 − c)q/(p − icq), for a centre c.
const fromTail = builtInKernel("Kármán-Trefftz section", ["t", "cx", "cy", "tailAngle"], ["dx", "dy"], (v) =>
  derive(v, {
    n: "2 - tailAngle/180",
    q: "(sin(t/2)^2 + 1e-30)^(1/n)",
    p: "cos(t/2) - q*cy/(1 - cx)",
    modulus: "sin(t/2)^2*((cy^2 + (1 - cx)^2)/((p + cy*q)^2 + (cx*q)^2))^(n/2)",
    argument: "n*(atan2(1 - cx, cy) - atan2(-cx*q, p + cy*q))",
    factor: "2*n*modulus/(1 - 2*modulus*cos(argument) + modulus^2)",
    dx: "factor*(cos(argument) - modulus)",
    dy: "factor*sin(argument)",
  }),
);

const inChords = pointwise("section in chords", ["dx", "dy", "least"], { x: "1 - dx/least", y: "-dy/least" });

export function mappedCircleOutline(body: MappedCircleSpec): Outline {
  const [cx, cy] = body.centre;
  const isCusped = body.shape === "joukowski";
  const tailAngle = isCusped ? 0 : body.tailAngle;
  // x is stationary here, so the chord has its right gradient with this t held.
  const foremost = findPeak((t) => -fromTail.at({ t, cx, cy, tailAngle }).dx, 2, 2 * Math.PI - 2);
  const [name, tail] = isCusped ? ["Joukowski", ""] : ["Kármán-Trefftz", ` and a tail of ${tailAngle}°`];
  const at: Outline["at"] = (model, t) => {
    const circle = {
      cx: model.parameter("body.centre.0", cx),
      cy: model.parameter("body.centre.1", cy),
      tailAngle: isCusped ? model.constant(0) : model.parameter("body.tailAngle", tailAngle),
    };
    const least = model.map(fromTail, { ...circle, t: model.constant(foremost) }).dx;
    return inChords(model, { ...model.map(fromTail, { ...circle, t }), least });
  };
  return withWeights(
    { at, joints: [], description: `${name} section with the centre ${showPoint(body.centre)}${tail}` },
    body,
  );
}
