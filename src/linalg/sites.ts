// Where the unknowns of a system lie on its grids. A linear solver reads all else from the Jacobian.
import type { Matrix } from "./matrix.js";
import { type SparseMatrix, spectralRadius } from "./sparse.js";

/** The polynomials in which derivatives along a grid line are banded. */
export interface ModalBasis {
  /** From the coefficients of an unknown to its values at the nodes. */
  readonly trial: Matrix;
  /** From the residuals of its equations at the nodes to their coefficients. */
  readonly test: Matrix;
}

/** Where one unknown lies. */
export interface Site {
  /** The same name in every block. */
  readonly variable: string;
  /** Blocks are numbered from 0, and may touch in any pattern. An unknown on no grid has `NO_BLOCK`. */
  readonly block: number;
  /** Its index in each direction of the block. */
  readonly node: readonly number[];
  /** For each direction that has one, the basis for the variable's unknowns on a grid line, in the order of their nodes. */
  readonly modes?: readonly (ModalBasis | undefined)[];
}

export const NO_BLOCK = -1;

/** The indices of the sites, in groups that have the same key. */
export function groupedBy(sites: readonly Site[], keyOf: (site: Site) => string | number): Int32Array[] {
  const groups = new Map<string | number, number[]>();
  sites.forEach((site, i) => {
    const key = keyOf(site);
    if (!groups.get(key)?.push(i)) groups.set(key, [i]);
  });
  return Array.from(groups.values(), (members) => Int32Array.from(members));
}

/** The group that each of `size` unknowns is in, or −1. */
export function ownersOf(groups: readonly Int32Array[], size: number): Int32Array {
  const owners = new Int32Array(size).fill(-1);
  for (const [group, members] of groups.entries()) for (let k = 0; k < members.length; k++) owners[members[k]] = group;
  return owners;
}

/** The place of each of `size` unknowns within its group, or −1. */
export function placesOf(groups: readonly ArrayLike<number>[], size: number): Int32Array {
  const places = new Int32Array(size).fill(-1);
  for (const members of groups) for (let k = 0; k < members.length; k++) places[members[k]] = k;
  return places;
}

/** The same for all the sites on one grid line. */
export function lineKey({ block, node }: Site, direction: number): string {
  return `${block} ${node.filter((_, d) => d !== direction)}`;
}

/**
 * The unknowns of each grid line, in the direction whose lines leave the slowest coupling between them, as the rays of a
 * thin layer do. The unknowns on no grid make one more.
 */
export function stiffLines(jacobian: SparseMatrix, sites: readonly Site[]): Int32Array[] {
  const directions = sites.reduce((most, { node }) => Math.max(most, node.length), 0);
  const choices = Array.from({ length: directions }, (_, d) => groupedBy(sites, (site) => lineKey(site, d)));
  const radii = choices.map((lines) => spectralRadius(jacobian, lines) || 0);
  return choices[radii.indexOf(Math.min(...radii))];
}

/** The unknowns of each block, with those on no grid last. With no sites, all `size` are one. */
export function blocksOf(size: number, sites: readonly Site[]): Int32Array[] {
  if (sites.length === 0) return [new Int32Array(size).map((_, i) => i)];
  const isOffGrid = ([first]: Int32Array): number => Number(sites[first].block === NO_BLOCK);
  return groupedBy(sites, ({ block }) => block).sort((a, b) => isOffGrid(a) - isOffGrid(b));
}
