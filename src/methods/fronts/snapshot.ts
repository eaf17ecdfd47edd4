// The flow at one time: a row of subdomains, each a polynomial, with a front between each two. Choices are made from
// its plain numbers. Changes are made to their `traced` fields, from which the numbers are then read.
import { multiplyVector, rowMatrix } from "../../linalg/matrix.js";
import { type Field, join, repeatEach } from "../../model/field.js";
import type { Trace } from "../../model/trace.js";
import { gridOf } from "../interpolant.js";
import type { Family, MediumState } from "./medium.js";

export interface Subdomain {
  readonly material: number;
  readonly width: number;
  /** For each variable, its values at the Chebyshev nodes. */
  readonly values: readonly Float64Array[];
  readonly traced: { readonly width: Field; readonly values: readonly Field[] };
  /** A fan is self-similar, so it must be resolved from the start, however narrow. */
  readonly isFan?: boolean;
  /** The most error that it may have, however narrow. */
  readonly maxError?: number;
}

export interface Front {
  /** Stays the same for as long as the front meets no other. */
  readonly id: number;
  /** A jump is a shock, or for the family 0 a contact. */
  readonly kind: "jump" | "kink" | "end";
  readonly family: Family;
  readonly speed: number;
  /** A front that the flow does not yet move has none. */
  readonly tracedSpeed?: Field;
  /** Roughly how sharp a kink is, up to 1. A joint is a kink of no weight. */
  readonly weight: number;
  readonly role?: "fan-head" | "fan-tail";
}

export interface Snapshot {
  readonly time: number;
  /** How many of the problem's deadlines have passed. */
  readonly phase: number;
  /** The x of the first front. */
  readonly origin: number;
  readonly subdomains: readonly Subdomain[];
  /** One more than the subdomains. In a ring the last is the first again. */
  readonly fronts: readonly Front[];
  /** Of each conserved quantity, what has crossed the low end and then the high one, towards larger x. */
  readonly crossed: readonly number[];
  readonly traced: Readonly<Record<"time" | "origin" | "crossed", Field>>;
}

export function snapshotFrom(
  trace: Trace,
  layout: Pick<Snapshot, "phase" | "subdomains" | "fronts">,
  traced: Snapshot["traced"],
): Snapshot {
  const { time, origin, crossed } = traced;
  return { ...layout, traced, time: trace.value(time), origin: trace.value(origin), crossed: [...trace.read(crossed)] };
}

/** A variable that has a single value is spread over all `count` nodes. */
export function subdomainFrom(
  trace: Trace,
  kind: Pick<Subdomain, "material" | "isFan" | "maxError">,
  width: Field,
  given: readonly Field[],
  count: number = given[0].length,
): Subdomain {
  const values = given.map((field) => (field.length === count ? field : repeatEach(field, count)));
  const numbers = { width: trace.value(width), values: values.map((field) => trace.read(field)) };
  return { ...kind, ...numbers, traced: { width, values } };
}

export const nodesOf = (subdomain: Pick<Subdomain, "values">): number => subdomain.values[0].length;

export const isRing = ({ fronts }: Pick<Snapshot, "fronts">): boolean => fronts[0].kind !== "end";

export function pointOf({ values, material }: Subdomain, node: number): MediumState {
  return { values: values.map((column) => column.at(node) as number), material };
}

export function tracedPointOf({ traced, material }: Subdomain, node: number): MediumState<Field> {
  return { values: traced.values.map((field) => Int32Array.of(field.at(node) as number)), material };
}

/** The x of one front. */
export function tracedPositionOf(trace: Trace, { traced, subdomains }: Snapshot, front: number): Field {
  const terms = join(traced.origin, ...subdomains.slice(0, front).map((subdomain) => subdomain.traced.width));
  return trace.applyToColumns(rowMatrix(new Array(terms.length).fill(1)), terms);
}

/** The x of each front. */
export function positionsOf({ origin, subdomains }: Snapshot): number[] {
  const positions = [origin];
  for (const [k, { width }] of subdomains.entries()) positions.push(positions[k] + width);
  return positions;
}

/** A subdomain's variables at places from 0 to 1 across it. */
export function valuesAt(subdomain: Pick<Subdomain, "values">, places: ArrayLike<number>): Float64Array[] {
  const toPlaces = gridOf(nodesOf(subdomain)).interpolation(places);
  return subdomain.values.map((column) => multiplyVector(toPlaces, column));
}

/** The variables of some subdomains in a row, at rising places from 0 to 1 across them all. */
export function valuesAcross(subdomains: readonly Subdomain[], places: Float64Array): Float64Array[] {
  const total = subdomains.reduce((sum, { width }) => sum + width, 0);
  const columns = subdomains[0].values.map(() => new Float64Array(places.length));
  let [start, done] = [0, 0];
  for (const [k, subdomain] of subdomains.entries()) {
    const share = subdomain.width / total;
    const inside = places.subarray(done).filter((place) => k === subdomains.length - 1 || place <= start + share);
    const local = inside.map((place) => (place === 1 ? 1 : Math.min(1, Math.max(0, (place - start) / share))));
    for (const [v, values] of valuesAt(subdomain, local).entries()) columns[v].set(values, done);
    [start, done] = [start + share, done + inside.length];
  }
  return columns;
}

/** A ring, begun so many subdomains further on. */
export function rotated(trace: Trace, snapshot: Snapshot, by: number): Snapshot {
  const { subdomains, fronts, phase, traced } = snapshot;
  const first = (by + subdomains.length) % subdomains.length;
  const turned = {
    subdomains: [...subdomains.slice(first), ...subdomains.slice(0, first)],
    fronts: [...fronts.slice(first, -1), ...fronts.slice(0, first + 1)],
  };
  return snapshotFrom(trace, { ...turned, phase }, { ...traced, origin: tracedPositionOf(trace, snapshot, first) });
}

export type FrontName = "shock" | "contact" | "fan-head" | "fan-tail";

/** What a front is called in results. The other kinks, and the ends, are not listed. */
export function nameOf({ kind, family, role }: Front, contact: string): string | undefined {
  return kind === "jump" ? (family === 0 ? contact : "shock") : role;
}
