// Orders of elimination, from the level sets of a graph (George and Liu, 1981). Each lists the vertices, first to last.
import { degreeOf, type Graph, LevelSets } from "./graph.js";

/** Level by level from one end, which makes a band of anything long and thin, and of a ring. */
export function bandOrder(graph: Graph): Int32Array {
  const [levels, order] = [new LevelSets(graph), new Int32Array(graph.size)];
  levels.isOpen.fill(1);
  for (let v = 0, count = 0; v < graph.size; v++) {
    if (!levels.isOpen[v]) continue;
    levels.search(v);
    levels.searchBack();
    for (let k = 0; k < levels.count; k++) order[count++] = levels.found[k];
  }
  return order;
}

/** Nested dissection: a level that cuts the graph goes last, and the pieces are ordered likewise. */
export function dissectionOrder(graph: Graph): Int32Array {
  const [levels, order] = [new LevelSets(graph), new Int32Array(graph.size)];
  const { isOpen, found, starts } = levels;
  const [members, isBeyond] = [new Int32Array(graph.size), new Uint8Array(graph.size)];
  const pending = [...setAsideExtremes(graph, order)];
  while (pending.length > 0) {
    const [end, start] = [pending.pop() as number, pending.pop() as number];
    for (let k = start; k < end; k++) {
      members[k] = order[k];
      isOpen[order[k]] = 1;
    }
    for (let k = start, first = start; k < end; k++) {
      if (!isOpen[members[k]]) continue;
      levels.search(members[k]);
      if (levels.count > 2) levels.searchBack();
      const cut = narrowestLevel(levels);
      let [front, back] = [first, first + levels.count];
      if (cut > 0) for (let i = starts[cut + 1]; i < starts[cut + 2]; i++) isBeyond[found[i]] = 1;
      for (let i = 0; i < levels.count; i++) {
        const separates = cut > 0 && i >= starts[cut] && i < starts[cut + 1] && touches(graph, found[i], isBeyond);
        order[separates ? --back : front++] = found[i];
      }
      if (cut > 0) for (let i = starts[cut + 1]; i < starts[cut + 2]; i++) isBeyond[found[i]] = 0;
      if (cut > 0 && front - first > 2) pending.push(first, front);
      first += levels.count;
    }
  }
  return order;
}

function touches({ offsets, neighbours }: Graph, v: number, isMarked: Uint8Array): boolean {
  for (let k = offsets[v]; k < offsets[v + 1]; k++) if (isMarked[neighbours[k]]) return true;
  return false;
}

/** The level with the fewest vertices for the pairs that it parts, or 0 if none parts any. */
function narrowestLevel({ starts, depth, count }: LevelSets): number {
  let [best, least] = [0, Infinity];
  for (let level = 1; level + 1 < depth; level++) {
    const ratio = (starts[level + 1] - starts[level]) / (starts[level] * (count - starts[level + 1]));
    if (ratio < least) [best, least] = [level, ratio];
  }
  return best;
}

/**
 * Level sets suit neither hubs, which bring all vertices close together, nor trees. So dense rows and columns go last,
 * and trees go first, leaf by leaf, which fills nothing. Returns the range of `order` that holds the rest.
 */
function setAsideExtremes(graph: Graph, order: Int32Array): [number, number] {
  const { size, offsets, neighbours } = graph;
  const mostNeighbours = Math.max(20, (8 * offsets[size]) / size, Math.sqrt(size) / 2);
  const [degrees, isPlaced] = [new Int32Array(size).map((_, v) => degreeOf(graph, v)), new Uint8Array(size)];
  let [start, end] = [0, size];
  const place = (v: number, at: number): void => {
    order[at] = v;
    isPlaced[v] = 1;
  };
  const remove = (v: number): void => {
    for (let k = offsets[v]; k < offsets[v + 1]; k++)
      if (--degrees[neighbours[k]] <= 1 && !isPlaced[neighbours[k]]) place(neighbours[k], start++);
  };
  for (let v = 0; v < size; v++) {
    if (degrees[v] > mostNeighbours) place(v, --end);
    else if (degrees[v] <= 1) place(v, start++);
  }
  for (let k = end; k < size; k++) remove(order[k]);
  for (let k = 0; k < start; k++) remove(order[k]);
  for (let v = 0, k = start; v < size; v++) if (!isPlaced[v]) order[k++] = v;
  return [start, end];
}
