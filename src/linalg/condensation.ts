// The order of elimination for elements that touch only through the unknowns of their faces: static condensation.
import { type Graph, graphOf } from "./graph.js";
import { NO_BLOCK, type Site } from "./sites.js";
import { countEntries, type SparseMatrix } from "./sparse.js";

/** Fewer blocks than this gain nothing from it. */
const LEAST_BLOCKS = 8;

/** For each unknown, the first of its block. One on no grid stands for itself. */
function firstsOf(sites: readonly Site[]): Int32Array {
  const ofBlock: number[] = [];
  return new Int32Array(sites.length).map((_, v) => {
    const { block } = sites[v];
    if (block === NO_BLOCK) return v;
    ofBlock[block] ??= v;
    return ofBlock[block];
  });
}

/** Whether there are many blocks, with rows long enough to fill them, and no entry ties one to another. */
export function isCondensable(matrix: SparseMatrix, sites: readonly Site[]): boolean {
  if (!sites.some(({ block }) => block + 1 >= LEAST_BLOCKS)) return false;
  const { size, starts, ends, columns } = matrix;
  const blocks = new Int32Array(size).map((_, v) => sites[v].block);
  const [counts, mostInBlock] = [new Int32Array(size), (countEntries(matrix) / size) ** 2];
  for (let i = 0; i < size; i++) {
    const block = blocks[i];
    if (block === NO_BLOCK) continue;
    if (++counts[block] > mostInBlock) return false;
    for (let k = starts[i], end = ends[i]; k < end; k++)
      if (blocks[columns[k]] !== block && blocks[columns[k]] !== NO_BLOCK) return false;
  }
  return true;
}

/**
 * A graph with few edges that fills as the matrix would if its blocks were full, so that each is one supernode. The
 * first unknown of a block is joined to the rest of it, and to all that the block touches.
 */
export function condensedGraph({ size, starts, ends, columns }: SparseMatrix, sites: readonly Site[]): Graph {
  const [firsts, seenFrom] = [firstsOf(sites), new Int32Array(size).fill(-1)];
  const [from, to] = [Array.from(firsts), Array.from(firsts.keys())];
  for (let i = 0; i < size; i++) {
    const v = firsts[i];
    for (let k = starts[i], end = ends[i]; k < end; k++) {
      const w = firsts[columns[k]];
      if (seenFrom[w] === v) continue;
      seenFrom[w] = v;
      from.push(v);
      to.push(w);
    }
  }
  return graphOf({ size, rows: new Int32Array(from), columns: new Int32Array(to) });
}

/** Elements that have been merged, with the unknowns that they share with each neighbour. */
class Cluster {
  readonly faces = new Map<Cluster, number[]>();
  perimeter = 0;
  /** The neighbour with which it would have the least perimeter, and that perimeter. */
  partner: Cluster | undefined;
  merged = Infinity;

  choosePartner(): void {
    [this.partner, this.merged] = [undefined, Infinity];
    for (const [other, { length }] of this.faces) {
      const merged = this.perimeter + other.perimeter - 2 * length;
      if (merged < this.merged) [this.partner, this.merged] = [other, merged];
    }
  }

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
    other.faces.clear();
    for (const cluster of [this, other, ...this.faces.keys()]) cluster.choosePartner();
    return inner;
  }
}

/**
 * The inside of each block goes first. Neighbours then merge, always the two that leave the least perimeter, and the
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
  const all = Object.values(clusters);
  for (const cluster of all) cluster.choosePartner();
  while (true) {
    const next = all.reduce((best, cluster) => (cluster.merged < best.merged ? cluster : best));
    if (!next.partner) return new Int32Array(order.concat(last));
    order.push(...next.absorb(next.partner));
  }
}
