// The NACA four-digit sections (Abbott and von Doenhoff 1959, equations 6.1, 6.2 and 6.4).
import { derive } from "../../model/formula.js";
import { InputError } from "../../model/input-error.js";
import { builtInKernel } from "../../model/kernel.js";
import { pointwise } from "../../model/pointwise.js";
import type { Outline } from "./outline.js";
import { digitsOf, type NacaSpec, nacaNumbers } from "./schema.js";
import { withWeights } from "./weights.js";

/** The root of the thickness formula, which leaves a blunt tail at x = 1. */
const TAIL = 1.0089304113651427;

// The greatest camber stays at the t of `joint` when its position changes, so a mesh's edge there stays on it.
const slide = pointwise("slide along a NACA section", ["t", "position", "joint"], {
  moved: `t + (2*acos(sqrt(position/${TAIL})) - joint)*sin(t)/sin(joint)`,
});

const wall = builtInKernel("NACA section", ["t", "thickness", "camber", "position"], ["x", "y"], (v) =>
  derive(v, {
    root: `sqrt(${TAIL})*cos(t/2)`,
    s: "root^2",
    half: "5*thickness*(0.2969*root + (t <= pi ? s : -s)*(-0.126 + s*(-0.3516 + s*(0.2843 - 0.1015*s))))",
    reach: "s < position ? position : 1 - position",
    slope: "2*camber*(position - s)/reach^2",
    x: "s - half*slope/sqrt(1 + slope^2)",
    y: "camber*(1 - ((s - position)/reach)^2) + half/sqrt(1 + slope^2)",
  }),
);

export function nacaOutline(body: NacaSpec): Outline {
  const { thickness, camber, camberPosition } = nacaNumbers(body);
  if (thickness === 0)
    throw new InputError(
      `${body.digits === undefined ? "is missing" : "gives no thickness"}. Give four digits, such as "0012", or a thickness.`,
      "body.digits",
    );
  if (camberPosition === 0)
    throw new InputError(
      'puts the greatest camber at the nose. Give its place in tenths of the chord as the second digit, as in "2412".',
      "body.digits",
    );
  const joint = 2 * Math.acos(Math.sqrt(camberPosition / TAIL));
  const named = nacaNumbers({ shape: "naca", digits: body.digits });
  const isNamed = named.thickness === thickness && named.camber === camber && named.camberPosition === camberPosition;
  const cambered = camber === 0 ? "" : ` and camber ${camber} at ${camberPosition}`;
  const outline: Outline = {
    at: (model, t) =>
      model.map(wall, {
        t,
        thickness: model.parameter("body.thickness", thickness),
        camber: model.parameter("body.camber", camber),
        position: model.parameter("body.camberPosition", camberPosition),
      }),
    joints: camber === 0 ? [] : [joint, 2 * Math.PI - joint],
    description: isNamed ? `NACA ${digitsOf(body)}` : `NACA section of thickness ${thickness}${cambered}`,
  };
  const weighted = withWeights(outline, body);
  return {
    ...weighted,
    at(model, t) {
      const position = model.parameter("body.camberPosition", camberPosition);
      return weighted.at(model, slide(model, { t, position, joint: model.constant(joint) }).moved);
    },
  };
}
