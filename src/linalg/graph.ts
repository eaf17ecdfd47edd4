/** The row and the column of each term of a matrix. Terms in the same place add up. */
export interface Pattern {
  readonly size: number;
  readonly rows: Int32Array;
  readonly columns: Int32Array;
}

/** The neighbours of vertex v are those from offsets[v] up to offsets[v + 1]. */
export interface Graph {
  readonly size: number;
  readonly offsets: Int32Array;
  readonly neighbours: Int32Array;
}

/** The indices of some keys below `count`, sorted by key, and where those of each key start. */
export function sortedByKey(keys: Int32Array, count: number): { offsets: Int32Array; indices: Int32Array } {
  const [offsets, indices] = [new Int32Array(count + 1), new Int32Array(keys.length)];
  for (let k = 0; k < keys.length; k++) offsets[keys[k]]++;
  for (let key = 0; key < count; key++) offsets[key + 1] += offsets[key];
  for (let k = keys.length - 1; k >= 0; k--) indices[--offsets[keys[k]]] = k;
  return { offsets, indices };
}

/** The graph of A + Aᵀ, with no loop and no edge twice. */
export function graphOf({ size, rows, columns }: Pattern): Graph {
  const [byRow, byColumn] = [sortedByKey(rows, size), sortedByKey(columns, size)];
  const [offsets, neighbours] = [new Int32Array(size + 1), new Int32Array(2 * rows.length)];
  const seenFrom = new Int32Array(size).fill(-1);
  let count = 0;
  const collect = (v: number, terms: typeof byRow, others: Int32Array): void => {
    for (let k = terms.offsets[v]; k < terms.offsets[v + 1]; k++) {
      const w = others[terms.indices[k]];
      if (seenFrom[w] !== v) neighbours[count++] = w;
      seenFrom[w] = v;
    }
  };
  for (let v = 0; v < size; v++) {
    seenFrom[v] = v;
    collect(v, byRow, columns);
    collect(v, byColumn, rows);
    offsets[v + 1] = count;
  }
  return { size, offsets, neighbours };
}

export function degreeOf({ offsets }: Graph, v: number): number {
  return offsets[v + 1] - offsets[v];
}

/** Breadth-first searches, each within the vertices that are open, which it closes. */
export class LevelSets {
  /** The vertices of the last search, level by level. */
  readonly found: Int32Array;
  /** Where each level starts among them. */
  readonly starts: Int32Array;
  readonly isOpen: Uint8Array;
  depth = 0;
  count = 0;

  constructor(private readonly graph: Graph) {
    [this.found, this.starts] = [new Int32Array(graph.size), new Int32Array(graph.size + 1)];
    this.isOpen = new Uint8Array(graph.size);
  }

  search(root: number): void {
    const { found, starts, isOpen } = this;
    const { offsets, neighbours } = this.graph;
    let count = 1;
    let depth = 0;
    found[0] = root;
    isOpen[root] = 0;
    for (let next = 0; next < count; starts[++depth] = next) {
      for (const end = count; next < end; next++) {
        for (let k = offsets[found[next]], last = offsets[found[next] + 1]; k < last; k++) {
          const w = neighbours[k];
          if (isOpen[w] === 0) continue;
          isOpen[w] = 0;
          found[count++] = w;
        }
      }
    }
    this.depth = depth;
    this.count = count;
  }

  /** Searches the same vertices again from one of the furthest, which makes the levels more and narrower. */
  searchBack(): void {
    const { found, isOpen, graph, count } = this;
    let root = found[count - 1];
    for (let k = this.starts[this.depth - 1]; k < count; k++)
      if (degreeOf(graph, found[k]) < degreeOf(graph, root)) root = found[k];
    for (let k = 0; k < count; k++) isOpen[found[k]] = 1;
    this.search(root);
  }
}
