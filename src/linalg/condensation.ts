// The order of elimination for elements that touch only through the unknowns of their faces: static condensation.
import type { Graph } from "./graph.js";
import { NO_BLOCK, type Site } from "./sites.js";
import type { SparseMatrix } from "./sparse.js";

/** Fewer blocks than this gain nothing from it. */
const LEAST_BLOCKS = 8;

/** Whether there are many blocks, and no entry ties one to another. */
export function isCondensable({ size, starts, ends, columns }: SparseMatrix, sites: readonly Site[]): boolean {
  if (!sites.some(({ block }) => block + 1 >= LEAST_BLOCKS)) return false;
  const blocks = Int32Array.from(sites, ({ block }) => block);
  for (let i = 0; i < size; i++) {
    if (blocks[i] === NO_BLOCK) continue;
    for (let k = starts[i], end = ends[i]; k < end; k++)
      if (blocks[columns[k]] !== blocks[i] && blocks[columns[k]] !== NO_BLOCK) return false;
  }
  return true;
}

/** Elements that have been merged, with the unknowns that they share with each neighbour. */
class Cluster {
  readonly faces = new Map<Cluster, number[]>();
  perimeter = 0;

  share(other: Cluster, unknowns: readonly number[]): void {
    const face = this.faces.get(other) ?? [];
    face.push(...unknowns);
    this.faces.set(other, face);
    other.faces.set(this, face);
    this.perimeter += unknowns.length;
    other.perimeter += unknowns.length;
  }

  /** Returns the unknowns that the two shared. */
  absorb(other: Cluster): number[] {
    const inner = this.faces.get(other) ?? [];
    for (const [neighbour, face] of other.faces) {
      neighbour.faces.delete(other);
      neighbour.perimeter -= face.length;
      if (neighbour !== this) this.share(neighbour, face);
    }
    return inner;
  }
}

/**
 * The inside of each block goes first. Neighbours then merge, always the two whose frontal matrix is smallest, and the
 * face between them goes next. An unknown that touches more than two blocks, as one of a shock does, goes last.
 */
export function condensationOrder({ size, offsets, neighbours }: Graph, sites: readonly Site[]): Int32Array {
  const clusters: Cluster[] = [];
  const order: number[] = [];
  const last: number[] = [];
  for (let v = 0; v < size; v++) {
    if (sites[v].block === NO_BLOCK) continue;
    clusters[sites[v].block] ??= new Cluster();
    order.push(v);
  }
  for (let v = 0; v < size; v++) {
    if (sites[v].block !== NO_BLOCK) continue;
    const touched: number[] = [];
    for (let k = offsets[v]; k < offsets[v + 1] && touched.length <= 2; k++) {
      const { block } = sites[neighbours[k]];
      if (block !== NO_BLOCK && !touched.includes(block)) touched.push(block);
    }
    if (touched.length === 2) clusters[touched[0]].share(clusters[touched[1]], [v]);
    else last.push(v);
  }
  for (const left = new Set(Object.values(clusters)); ; ) {
    let [pair, least]: [Cluster[], number] = [[], Infinity];
    for (const cluster of left) {
      for (const [other, { length }] of cluster.faces) {
        const front = cluster.perimeter + other.perimeter - 2 * length;
        if (front < least) [pair, least] = [[cluster, other], front];
      }
    }
    if (pair.length === 0) return Int32Array.from([...order, ...last]);
    order.push(...pair[0].absorb(pair[1]));
    left.delete(pair[1]);
  }
}
