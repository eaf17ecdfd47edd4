// The wall along which a flow is marched, as stretches that are each smooth. Lengths are in the case's unit.

import * as z from "zod/mini";
import { expecting, group, length, number } from "../../cases/schema.js";
import { findPeak } from "../../linalg/root.js";
import { between } from "../../model/arithmetic.js";
import type { Field } from "../../model/field.js";
import { InputError } from "../../model/input-error.js";
import type { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import { recordOf } from "../../model/records.js";
import { gridOf } from "../interpolant.js";
import { type CaseParameters, compiled, declared } from "../parameters.js";

export interface Stretch {
  /** The key that says where it ends. */
  readonly key: string;
  readonly isStraight?: boolean;
  end(model: Model): Field;
  radius(model: Model, z: Field): Field;
  slope(model: Model, z: Field): Field;
}

/** A point of the wall, from the model's parameters. */
export type Corner = (model: Model) => Record<"z" | "r", Field>;

const list = expecting("a list of 1 to 20 straight pieces, such as [{ to: 6, angle: 0 }, { to: 8, angle: 7 }]");

export const afterbody = z.optional(
  z
    .array(
      group({
        to: length,
        angle: number("the wall's angle to the axis in degrees, from -45 to 60", { from: -45, to: 60 }),
      }),
      list,
    )
    .check(z.minLength(1, list), z.maxLength(20, list)),
);

export type AfterbodySpec = z.output<typeof afterbody>;

const slopeOf = pointwise("slope of a straight wall", ["angle"], { slope: "tan(angle*pi/180)" });
const along = pointwise("radius of a straight wall", ["r0", "z0", "slope", "z"], { r: "r0 + slope*(z - z0)" });

export function straight(from: Corner, key: string, slope: (model: Model) => Field): Stretch {
  return {
    ...{ key, slope, isStraight: true },
    end: (model) => declared(model, key),
    radius(model, z) {
      const { r: r0, z: z0 } = from(model);
      return along(model, { r0, z0, z, slope: slope(model) }).r;
    },
  };
}

/** Some of the body's own keys. */
export const sizes = <Name extends string>(model: Model, ...names: Name[]): Record<Name, Field> =>
  recordOf(names, (name) => declared(model, `body.${name}`));

export function curved(at: (model: Model, z: Field) => Record<"r" | "slope", Field>): Stretch {
  return {
    key: "body.length",
    end: (model) => declared(model, "body.length"),
    radius: (model, z) => at(model, z).r,
    slope: (model, z) => at(model, z).slope,
  };
}

const power = pointwise("wall of a power law", ["z", "length", "radius", "exponent"], {
  r: "radius*(z/length)^exponent",
  slope: "exponent*r/z",
});

export const powerLaw = curved((model, z) => power(model, { z, ...sizes(model, "length", "radius", "exponent") }));

export const atAngle =
  (key: string) =>
  (model: Model): Field =>
    slopeOf(model, { angle: declared(model, key) }).slope;

export const endOf =
  ({ end, radius }: Stretch): Corner =>
  (model) => {
    const z = end(model);
    return { z, r: radius(model, z) };
  };

export function afterbodyOf(pieces: AfterbodySpec, from: Corner): Stretch[] {
  const stretches: Stretch[] = [];
  for (const k of (pieces ?? []).keys())
    stretches.push(
      straight(k > 0 ? endOf(stretches[k - 1]) : from, `afterbody.${k}.to`, atAngle(`afterbody.${k}.angle`)),
    );
  return stretches;
}

/** A stretch as plain numbers. */
export interface Span {
  readonly from: number;
  readonly to: number;
  at(z: number): { r: number; slope: number };
}

export function spansOf(stretches: readonly Stretch[], parameters: CaseParameters, start: number): Span[] {
  let from = start;
  return stretches.map(({ end, radius, slope }) => {
    const read = compiled(parameters, 1, (model, [z]) => [end(model), radius(model, z), slope(model, z)]);
    const at: Span["at"] = (z) => {
      const [, r, rise] = read([z]);
      return { r, slope: rise };
    };
    const span = { from, to: read([from])[0], at };
    from = span.to;
    return span;
  });
}

/** Refuses a stretch of no length, or one that reaches the axis. */
export function checkSpans(stretches: readonly Stretch[], spans: readonly Span[]): void {
  for (const [k, { from, to, at }] of spans.entries()) {
    const shown = (value: number): number => Number(value.toPrecision(6));
    if (!(to > from + 1e-6 * Math.abs(from)))
      throw new InputError(
        `is ${to}, which is not behind the piece before it. Give a z above ${shown(from)}.`,
        stretches[k].key,
      );
    if (stretches[k].isStraight && !(at(to).r > 0.01 * at(from).r))
      throw new InputError(
        `is ${to}, by which the wall has all but reached the axis. Give less than ${shown(from - (0.99 * at(from).r) / at(from).slope)}.`,
        stretches[k].key,
      );
  }
}

/** Points of a stretch, at shares of its length. The first stretch begins at `start`. */
export function pointsOn(
  model: Model,
  { stretches, start }: { readonly stretches: readonly Stretch[]; readonly start: Field },
  stretch: number,
  shares: number | ArrayLike<number>,
): Record<"z" | "r", Field> {
  const { end, radius } = stretches[stretch];
  const z = between(model, stretches[stretch - 1]?.end(model) ?? start, end(model), shares);
  return { z, r: radius(model, z) };
}

/** The greatest value of a function of the wall. It is stationary there, or at a joint, so a gradient holds that place. */
export function peakOver(
  spans: readonly Span[],
  of: (z: number, r: number) => number,
): { value: number; stretch: number; share: number } {
  const { nodes } = gridOf(65);
  const peaks = spans.flatMap(({ from, to, at }, stretch) => {
    const valueAt = (share: number): number => of(from + share * (to - from), at(from + share * (to - from)).r);
    const values = nodes.map(valueAt);
    const best = values.indexOf(Math.max(...values));
    const shares = [nodes[best], findPeak(valueAt, nodes[best - 1] ?? 0, nodes[best + 1] ?? 1, 1e-7)];
    return shares.map((share) => ({ value: valueAt(share), stretch, share }));
  });
  return peaks.reduce((highest, peak) => (peak.value > highest.value ? peak : highest));
}
