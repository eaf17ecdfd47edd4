// The flow at one time, as plain numbers: a row of subdomains, each a polynomial, with a front between each two.
import { multiplyVector } from "../../linalg/matrix.js";
import { type ChebyshevGrid, chebyshevGrid } from "../../spectral/chebyshev.js";
import type { Family, Point, Relations } from "./medium.js";

export interface Subdomain {
  readonly material: number;
  readonly width: number;
  /** For each variable, its values at the Chebyshev nodes. */
  readonly values: readonly Float64Array[];
  /** A fan is as varied when it is narrow as it will ever be, so it must be resolved from the start. */
  readonly isFan?: boolean;
  /** The most error that it may have, however narrow. */
  readonly roughest?: number;
}

export interface Front {
  /** Stays the same for as long as the front meets no other. */
  readonly id: number;
  /** A jump is a shock, or for the family 0 a contact. */
  readonly kind: "jump" | "kink" | "end";
  readonly family: Family;
  readonly speed: number;
  /** Roughly how sharp a kink is, up to 1. One of no weight only parts two subdomains for the sake of resolution. */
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
  /** The time and place of each of the first events. They are part of the state, so that they have gradients. */
  readonly records: readonly number[];
  /** Likewise of the forecasts of births that are followed for a gradient. */
  readonly forecasts?: readonly number[];
}

const grids = new Map<number, ChebyshevGrid>();

export function gridOf(count: number): ChebyshevGrid {
  if (!grids.has(count)) grids.set(count, chebyshevGrid(count));
  return grids.get(count) as ChebyshevGrid;
}

export const nodesOf = (subdomain: Subdomain): number => subdomain.values[0].length;

export const isRing = ({ fronts }: Pick<Snapshot, "fronts">): boolean => fronts[0].kind !== "end";

export function pointOf({ values, material }: Subdomain, node: number): Point {
  return { values: values.map((column) => column.at(node) as number), material };
}

/** The x of each front. */
export function positionsOf({ origin, subdomains }: Snapshot): number[] {
  const positions = [origin];
  for (const [k, { width }] of subdomains.entries()) positions.push(positions[k] + width);
  return positions;
}

/** A subdomain's variables at places from 0 to 1 across it. */
export function valuesAt(subdomain: Subdomain, places: ArrayLike<number>): Float64Array[] {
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

/** A subdomain of so many nodes, from the variables at each place from 0 to 1. */
export function subdomainFrom(
  material: number,
  width: number,
  count: number,
  at: (place: number) => ArrayLike<number>,
): Subdomain {
  const points = Array.from(gridOf(count).nodes, at);
  return { material, width, values: Array.from(points[0], (_, v) => Float64Array.from(points, (point) => point[v])) };
}

/** The integral of each conserved density over a subdomain that starts at x, and then that of its magnitude. */
export function contentsOf(
  subdomain: Subdomain,
  x: number,
  relations: Relations,
): { amounts: number[]; sizes: number[] } {
  const { nodes, weights } = gridOf(2 * nodesOf(subdomain) + 2);
  const fine = { ...subdomain, values: valuesAt(subdomain, nodes) };
  const densities = Array.from(nodes, (place, i) => relations.densities(pointOf(fine, i), x + place * subdomain.width));
  const integrals = (of: (density: number) => number): number[] =>
    Array.from(
      densities[0],
      (_, k) => subdomain.width * densities.reduce((sum, at, i) => sum + weights[i] * of(at[k]), 0),
    );
  return { amounts: integrals(Number), sizes: integrals(Math.abs) };
}

/** A ring, begun so many subdomains further on. */
export function rotated(snapshot: Snapshot, by: number): Snapshot {
  const { subdomains, fronts } = snapshot;
  const first = (by + subdomains.length) % subdomains.length;
  return {
    ...snapshot,
    origin: positionsOf(snapshot)[first],
    subdomains: [...subdomains.slice(first), ...subdomains.slice(0, first)],
    fronts: [...fronts.slice(first, -1), ...fronts.slice(0, first + 1)],
  };
}

export type FrontName = "shock" | "contact" | "fan-head" | "fan-tail";

/** What a front is called in results. The other kinks, and the ends, are not listed. */
export function nameOf({ kind, family, role }: Front): FrontName | undefined {
  return kind === "jump" ? (family === 0 ? "contact" : "shock") : role;
}
