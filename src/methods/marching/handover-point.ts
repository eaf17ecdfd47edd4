// Where a blunt body is divided into a nose that is solved and a wall that is marched.

import { addSurface, type Body, type FittedStretch, type Overhang, sampleWall } from "../../geometry/bodies/body.js";
import { continuations } from "../../geometry/bodies/continuation.js";
import { type Field, mapValues } from "../../model/field.js";
import type { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import { atAngle, type Corner, curved, endOf, powerLaw, type Stretch, sizes, straight } from "./wall.js";

type Smooth = Extract<Body, { shape: "ellipse" }> | Extract<Body, { exponent: number }>;

const DEGREES = 180 / Math.PI;

const joint = pointwise("joint of a sphere-cone", ["radius", "halfAngle"], {
  z: "radius*(1 - sin(halfAngle*pi/180))",
  r: "radius*cos(halfAngle*pi/180)",
});
const jointOf: Corner = (model) => joint(model, sizes(model, "radius", "halfAngle"));
const ellipse = pointwise("wall of an ellipse", ["z", "axial", "radial"], {
  r: "radial*sqrt(z*(2*axial - z))/axial",
  slope: "radial^2*(axial - z)/(axial^2*r)",
});
const ellipseEnd = pointwise("end of an ellipse", ["axial", "angle"], { z: "axial*(1 - cos(angle*pi/180))" });

const clenshaw = pointwise("step of Clenshaw's recurrence", ["z", "from", "to", "factor", "term", "near", "far"], {
  next: "term + factor*(2*z - from - to)/(to - from)*near - far",
});

/** The same surface, up to where it has a slope. `reach` grows as its xi does. */
function upTo(body: Smooth, slope: number): { body: Body; reach: number } {
  if (body.shape === "ellipse") {
    const angle = DEGREES * Math.atan(body.radial / (body.axial * slope));
    return { body: { ...body, angle }, reach: angle };
  }
  const { exponent, length, radius } = body;
  const share = ((exponent * radius) / (length * slope)) ** (1 / (1 - exponent));
  return { body: { ...body, length: length * share, radius: radius * share ** exponent }, reach: share ** exponent };
}

/** Tuned: the lower the Mach number, the later the flow is supersonic along the axis. */
export function marchingSlope(mach: number): number {
  return mach >= 2.5 ? 0.5 : mach >= 1.7 ? 0.33 : 0.2;
}

/** The slope from which a slender body is marched; undefined for any other. One grid cannot hold both its nose and its length. */
export function handoverSlope(body: Body, mach: number): number | undefined {
  const slope = marchingSlope(mach);
  if (body.shape === "ellipse")
    return body.radial / body.axial < 0.33 && upTo(body, slope).reach < 0.75 * body.angle ? slope : undefined;
  if (body.shape !== "power-law") return undefined;
  const { exponent, radius, length } = body;
  const isSlender = radius / length < Math.max(0.35, 0.1 / exponent);
  return isSlender && upTo(body, slope).reach < 0.56 ** exponent ? slope : undefined;
}

/** What is solved as the nose: of a sphere-cone, only the sphere. */
export function noseOf(body: Body, slope: number | undefined): Body {
  if (slope) return upTo(body as Smooth, slope).body;
  return body.shape === "sphere-cone" ? { shape: "sphere", radius: body.radius, angle: 90 - body.halfAngle } : body;
}

/** Rays lean upstream, so the nose is carried on until they cover the plane through its end. Shortest first. */
export function overhangsOf(body: Body, slope: number | undefined): Overhang[] {
  if (body.shape === "fitted" && body.marched) return [...body.marched.overhangs];
  if (slope)
    return [1.3, 1.6, 2, 3]
      .map((factor) => upTo(body as Smooth, slope / factor))
      .map((longer) => ({ body: longer.body, givenEnd: upTo(body as Smooth, slope).reach / longer.reach }));
  const nose = noseOf(body, slope);
  const own = { body: nose, givenEnd: 1 };
  if ("angle" in nose) return nose.angle >= 90 ? [own] : continuations(nose).slice(0, 1);
  return [own, ...continuations(nose)];
}

/**
 * The z at which the nose ends, and the sizes of an overhang that are not the body's own. The flow ahead of a plane does
 * not depend on where an overhang ends, nor that of a slender body on where it is divided, so a gradient holds both.
 */
export function addHandoverPlane(
  model: Model,
  body: Body,
  slope: number | undefined,
  { body: longer }: Overhang,
): { plane: Field; sizes: Record<string, Field> } {
  const plane = slope
    ? model.constant(sampleWall(noseOf(body, slope), [1]).z)
    : (body.shape === "sphere-cone" ? jointOf(model) : addSurface(model, body).at([1])).z;
  if (longer.shape !== "power-law")
    return { plane, sizes: "angle" in longer ? { "body.angle": model.constant(longer.angle) } : {} };
  const length = model.constant(longer.length);
  return { plane, sizes: { "body.length": length, "body.radius": powerLaw.radius(model, length) } };
}

/** Its radius and slope are Chebyshev series in z. */
function fittedStretch({ from, to, radius, slope }: FittedStretch): Stretch {
  const sumOf =
    (series: readonly number[]) =>
    (model: Model, z: Field): Field => {
      let [near, far] = [model.constant(0), model.constant(0)];
      for (let k = series.length - 1; k >= 0; k--) {
        const constants = mapValues({ from, to, factor: k > 0 ? 2 : 1, term: series[k] }, (value) =>
          model.constant(value),
        );
        [near, far] = [clenshaw(model, { ...constants, z, near, far }).next, near];
      }
      return near;
    };
  return { key: "body.points", end: (model) => model.constant(to), radius: sumOf(radius), slope: sumOf(slope) };
}

function stretchOf(body: Body, slope: number | undefined): Stretch | undefined {
  if (body.shape === "sphere-cone") return straight(jointOf, "body.length", atAngle("body.halfAngle"));
  if (!slope) return undefined;
  if (body.shape !== "ellipse") return powerLaw;
  return {
    ...curved((model, z) => ellipse(model, { z, ...sizes(model, "axial", "radial") })),
    key: "body.angle",
    end: (model) => ellipseEnd(model, sizes(model, "axial", "angle")).z,
  };
}

/** What is left of the body behind its nose, and where the body ends. */
export function restOf(body: Body, slope: number | undefined): { stretches: Stretch[]; end: Corner } {
  const stretches =
    body.shape === "fitted"
      ? (body.marched?.stretches.map(fittedStretch) ?? [])
      : [stretchOf(body, slope) ?? []].flat();
  const last = stretches.at(-1);
  return { stretches, end: last ? endOf(last) : (model) => addSurface(model, body).at([1]) };
}
