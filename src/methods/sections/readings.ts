// What is reported of a cross-section.

import { type Field, first, mapValues, parted, repeatEach } from "../../model/field.js";
import type { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import { recordOf } from "../../model/records.js";
import { Trace } from "../../model/trace.js";
import { resample } from "../../spectral/basis.js";
import { declared } from "../parameters.js";
import type { Crossflow } from "./crossflow.js";
import type { Section } from "./system.js";

/** `area` is the reference area over z². */
const coefficients = pointwise(
  "coefficients of a section",
  ["axial", "normal", "moment", "area", "speed", "incidence", "logP", "shockSlope"],
  {
    shockAngle: "atan(shockSlope)*180/pi",
    wallPressure: "exp(logP)",
    normalForce: "2*normal/(area*speed^2)",
    axialForce: "2*axial/(area*speed^2)",
    pitchingMoment: "2*moment/(area*speed^2)",
    lift: "normalForce*cos(incidence*pi/180) - axialForce*sin(incidence*pi/180)",
    drag: "axialForce*cos(incidence*pi/180) + normalForce*sin(incidence*pi/180)",
  },
);

/** Makes them the model's outputs. */
export function addResults(model: Model, { fields }: Section, area: Field): void {
  const [axial, normal, moment] = parted(fields.loads, 3);
  const results = coefficients(model, {
    ...{ axial, normal, moment, area, speed: fields.speed, incidence: declared(model, "incidence") },
    ...{ logP: first(fields.logP), shockSlope: first(fields.shockSlope) },
  });
  for (const [name, value] of Object.entries(results)) model.output(name, value);
}

/** A model's fields at one state. */
export type FieldReader = (field: Field) => Float64Array;

const SAMPLED = ["wall", "gap", "wallSlope", "shockSlope", "logP", "a", "b", "u", "gamma", "temperature"] as const;

// The crossflow is the part of the velocity that is normal to the path of a node, which on a cone is a ray from the tip.
const reported = pointwise("flow on a section", [...SAMPLED, "f"], {
  r: "wall + f*gap",
  path: "wallSlope + f*(shockSlope - wallSlope)",
  mach: "u*sqrt((1 + a^2 + b^2)/(gamma*temperature))",
  crossflowMach: "mach*sqrt(max(0, 1 - (1 + a*path)^2/((1 + a^2 + b^2)*(1 + path^2))))",
  pressure: "exp(logP)",
  density: "pressure/temperature",
});

/** The flow on a mesh of angles and fractions of the gap, row by row. `r` is over z. */
export function sampleSection(
  { block, around, fields }: Section,
  read: FieldReader,
  angles: Float64Array,
  fractions: ArrayLike<number>,
): Record<string, Float64Array> {
  const trace = new Trace({});
  // A field may be a single number, or one row alone.
  const flow = recordOf(SAMPLED, (name) => {
    const values = read(fields[name]);
    const bases = values.length === block.size ? block.basesOf(name) : values.length > 1 ? [around] : [];
    return trace.constant(resample(bases, values, [angles, fractions]));
  });
  const f = repeatEach(trace.constant(fractions), angles.length);
  const { path: _, ...quantities } = reported(trace, { ...flow, f });
  return mapValues({ ...quantities, temperature: flow.temperature }, (field) => trace.read(field));
}

export const ANGLES = Float64Array.from({ length: 121 }, (_, k) => (Math.PI * k) / 120);

export function crossflowOf(section: Section, read: FieldReader): Crossflow {
  const { crossflowMach, pressure } = sampleSection(section, read, ANGLES, [0]);
  const rises = pressure.map((value, i) => value / (pressure[i - 1] ?? value));
  return {
    mach: Math.max(...crossflowMach),
    angle: Math.round((ANGLES[rises.indexOf(Math.max(...rises))] * 180) / Math.PI),
  };
}
