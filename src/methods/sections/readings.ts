// What is reported of a cross-section.

import type { Field } from "../../model/field.js";
import { first } from "../../model/field.js";
import { derive } from "../../model/formula.js";
import { builtInKernel } from "../../model/kernel.js";
import type { Model } from "../../model/model.js";
import { declared } from "../marching/wall.js";
import { type Reader, resampled } from "./conical.js";
import type { Crossflow } from "./crossflow.js";
import type { Section } from "./system.js";

const RESULTS = ["shockAngle", "wallPressure", "normalForce", "axialForce", "pitchingMoment", "lift", "drag"] as const;

/** `area` is the reference area over z². */
const coefficients = builtInKernel(
  "coefficients of a section",
  ["axial", "normal", "moment", "area", "speed", "incidence", "logP", "shockSlope"],
  RESULTS,
  (v) =>
    derive(v, {
      shockAngle: "atan(shockSlope)*180/pi",
      wallPressure: "exp(logP)",
      unit: "area*speed^2/2",
      normalForce: "normal/unit",
      axialForce: "axial/unit",
      pitchingMoment: "moment/unit",
      lift: "normalForce*cos(incidence*pi/180) - axialForce*sin(incidence*pi/180)",
      drag: "axialForce*cos(incidence*pi/180) + normalForce*sin(incidence*pi/180)",
    }),
);

export function addResults(model: Model, { fields }: Section, area: Field): Record<(typeof RESULTS)[number], Field> {
  const [axial, normal, moment] = [0, 1, 2].map((k) => fields.loads.subarray(k, k + 1));
  return model.map(coefficients, {
    ...{ axial, normal, moment, area, speed: fields.speed, incidence: declared(model, "incidence") },
    ...{ logP: first(fields.logP), shockSlope: first(fields.shockSlope) },
  });
}

/** The flow on a mesh of angles and fractions of the gap, row by row. `r` is over z. */
export function sampleSection(
  section: Section,
  read: Reader,
  angles: Float64Array,
  fractions: ArrayLike<number>,
): Record<string, Float64Array> {
  const size = section.around.nodes.length * section.across.nodes.length;
  const [wall, gap, wallSlope, shockSlope, logP, a, b, u, gamma, temperature] = (
    ["wall", "gap", "wallSlope", "shockSlope", "logP", "a", "b", "u", "gamma", "temperature"] as const
  ).map((name) => {
    const values = read(section.fields[name]);
    return resampled(
      section,
      name,
      values.length === 1 ? new Float64Array(size).fill(values[0]) : values,
      angles,
      fractions,
    );
  });
  const r = logP.map(
    (_, i) => wall[i % angles.length] + fractions[Math.floor(i / angles.length)] * gap[i % angles.length],
  );
  const mach = u.map((speed, i) => (speed * Math.hypot(1, a[i], b[i])) / Math.sqrt(gamma[i] * temperature[i]));
  // The part of the velocity that is normal to the path of a node, which on a cone is a ray from the tip.
  const path = r.map(
    (_, i) =>
      wallSlope[i % angles.length] +
      fractions[Math.floor(i / angles.length)] * (shockSlope[i % angles.length] - wallSlope[i % angles.length]),
  );
  const crossflowMach = mach.map(
    (whole, i) =>
      whole *
      Math.sqrt(Math.max(0, 1 - ((1 + a[i] * path[i]) / (Math.hypot(1, a[i], b[i]) * Math.hypot(1, path[i]))) ** 2)),
  );
  const pressure = logP.map(Math.exp);
  return { r, mach, crossflowMach, pressure, density: pressure.map((value, i) => value / temperature[i]), temperature };
}

export const ANGLES = Float64Array.from({ length: 121 }, (_, k) => (Math.PI * k) / 120);

export function crossflowOf(section: Section, read: Reader): Crossflow {
  const { crossflowMach, pressure } = sampleSection(section, read, ANGLES, [0]);
  const rises = pressure.map((value, i) => value / (pressure[i - 1] ?? value));
  return {
    mach: Math.max(...crossflowMach),
    angle: Math.round((ANGLES[rises.indexOf(Math.max(...rises))] * 180) / Math.PI),
  };
}
