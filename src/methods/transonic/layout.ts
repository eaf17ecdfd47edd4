// Where the edges of the elements lie, before any shock has moved. All the sizes here are tuned, on NACA sections.
import type { Cluster, Grading, Region, WallIndex } from "./region.js";

/** A shock, as far as it is known. It is fitted for η under `below` and over `above`, which may be nowhere. */
export interface EmbeddedShock {
  /** Which way in t the gas crosses it. */
  readonly direction: number;
  /** The wall that it stands on. */
  readonly wall: WallIndex;
  /** Its t there, which is an edge of the columns, and at any η. */
  readonly foot: number;
  path(eta: number): number;
  readonly below: number;
  readonly above: number;
  /** The length in t of the supersonic flow ahead of it. */
  readonly size: number;
  /** The strength of the part that is not fitted: its greatest rise in pressure, over ρa². */
  readonly remainder: number;
}

export interface Layout {
  readonly columns: readonly number[];
  readonly rows: readonly number[];
  readonly shocks: readonly EmbeddedShock[];
}

/** The fewest nodes along an element's side in an answer. */
export const COARSEST = 3;
/** Each element is so many times as long as its neighbour towards a cluster. */
const GROWTH = 2.4;
/** Each further node in an element shrinks those at a singular point by this factor, so many times at most. */
const [DEEPENING, MOST_DEEPENINGS] = [0.6, 6];
/** The elements at a shock's foot, along the wall and away from it, over its size. */
const AT_FOOT = [0.06, 0.15];
/** The rows at its tip, over its length. */
const AT_TIP = 0.18;
const SAMPLES = 400;

export function isFitted({ below, above }: EmbeddedShock, { height }: Region): boolean {
  return below > 0 || above < height;
}

/** Cuts each interval between some fixed edges into elements of about the wanted size. */
function cut(fixed: readonly number[], sizeAt: (at: number) => number): number[] {
  const edges = [...new Set(fixed)].sort((a, b) => a - b);
  return edges.flatMap((from, k) => {
    if (k === edges.length - 1) return [from];
    // The samples crowd towards both ends, where the clusters are.
    const places = Array.from(
      { length: SAMPLES + 1 },
      (_, i) => from + (edges[k + 1] - from) * Math.sin((Math.PI * i) / (2 * SAMPLES)) ** 2,
    );
    const counts = [0];
    for (let i = 1; i <= SAMPLES; i++)
      counts.push(counts[i - 1] + (places[i] - places[i - 1]) / sizeAt((places[i] + places[i - 1]) / 2));
    const pieces = Math.max(1, Math.ceil(counts[SAMPLES] - 0.3));
    return Array.from({ length: pieces }, (_, piece) => {
      const wanted = (piece * counts[SAMPLES]) / pieces;
      const i = counts.findLastIndex((count) => count <= wanted);
      return places[i] + ((wanted - counts[i]) / (counts[i + 1] - counts[i])) * (places[i + 1] - places[i]);
    });
  });
}

function sizing({ largest, clusters }: Grading, more: readonly Cluster[], depth: number): (at: number) => number {
  const all = [...clusters, ...more];
  const beside = ({ at: centre, size, isSingular }: Cluster, at: number): number =>
    Math.log(GROWTH) * (((isSingular ? depth : 1) * size) / (GROWTH - 1) + Math.abs(at - centre));
  return (at) => all.reduce((least, cluster) => Math.min(least, beside(cluster, at)), largest(at));
}

const tipsOf = ({ below, above }: EmbeddedShock, height: number): number[] =>
  [below, above].filter((eta) => eta > 0 && eta < height);

function rowClusters(shock: EmbeddedShock, { height, aspect }: Region): Cluster[] {
  const { wall, below, above, size, foot } = shock;
  const walls = [wall === 0 ? [0] : [], wall === 1 || below >= height || above < height ? [height] : []].flat();
  return [
    ...walls.map((at) => ({ at, size: (AT_FOOT[1] * size) / aspect(foot), isSingular: true })),
    ...tipsOf(shock, height).map((at) => ({ at, size: AT_TIP * (at === below ? at : height - at) })),
  ];
}

/** `order` is the number of nodes along an element's side. */
export function layoutOf(region: Region, shocks: readonly EmbeddedShock[], order: number): Layout {
  const { span, height, anchors, joints } = region;
  const depth = DEEPENING ** Math.min(order - COARSEST, MOST_DEEPENINGS);
  const atFeet = shocks.map((shock) => ({
    at: shock.foot,
    size: (isFitted(shock, region) ? 1 : 2) * AT_FOOT[0] * shock.size,
    isSingular: true,
  }));
  const columnSize = sizing(region.columns, atFeet, depth);
  const rowSize = sizing(
    region.rows,
    shocks.flatMap((shock) => rowClusters(shock, region)),
    depth,
  );
  const fixed = [...span, ...anchors.flat(), ...shocks.map(({ foot }) => foot)];
  // A joint gives way where it would leave a sliver.
  for (const t of joints) if (fixed.every((at) => Math.abs(t - at) > columnSize(t) / 3)) fixed.push(t);
  return {
    columns: cut(fixed, columnSize),
    rows: cut([0, height, ...shocks.flatMap((shock) => tipsOf(shock, height))], rowSize),
    shocks,
  };
}
