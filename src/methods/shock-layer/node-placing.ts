// Where a blunt body's nodes crowd. The factors are tuned, and rounding keeps a grid fixed under small changes of the case.
import type { Grid } from "../../accuracy/discretisation.js";
import { type Body, pieceCount, sampleWall } from "../../geometry/bodies/body.js";

export interface NodePlacing {
  readonly coarsest: Grid;
  /** How strongly each ray draws its nodes to the wall: at the start of each piece, and at the end of the last. */
  readonly clustering: readonly number[];
  /** For each direction of a grid, how strongly it draws its nodes to its start and to its end. */
  crowding(grid: Grid): (readonly [number, number])[];
}

/** Where the wall has turned further than this from facing the stream, the flow is taken to be supersonic. */
const SONIC_COSINE = Math.cos((58 * Math.PI) / 180);
const FEWEST_NODES = 7;

const toHalves = (value: number): number => Math.round(2 * value) / 2;

/** `distance` gives roughly how far the shock stands from points of the wall. */
export function placeNodes(body: Body, distance: (points: ArrayLike<number>) => Float64Array): NodePlacing {
  const pieces = pieceCount(body);
  const ends = Array.from({ length: pieces }, (_, k) => (k + 1) / pieces);
  const [before, after] = [ends, ends.map((end) => Math.min(1, end + 1e-9))].map((points) => sampleWall(body, points));
  const [bendBefore, bendAfter] = [before, after].map(({ turning, stretch }) =>
    turning.map((turn, k) => turn / stretch[k]),
  );
  const heights = distance(ends);
  // Near a convex wall the flow varies with the logarithm of the distance from its centre of curvature.
  const clustering = ends.map((end, k) =>
    Math.min(5, toHalves((end === 1 ? 2 : 1.5) * Math.log1p(Math.max(0, bendBefore[k], bendAfter[k]) * heights[k]))),
  );

  // In subsonic flow the pressure has an infinite gradient at a joint. Crowding that grows as the root of the number
  // of nodes keeps that from setting the rate of convergence.
  const jumps = ends.map((_, k) => (before.sinSlope[k] > SONIC_COSINE ? Math.abs(bendAfter[k] - bendBefore[k]) : 0));
  const severity = jumps.map((jump, k) => toHalves(Math.min(1, 10 * jump * heights[k])));
  const towards = (joint: number, piece: number): number =>
    joint < 0 ? 0 : severity[joint] * toHalves(3.5 + Math.log1p(jumps[joint] * before.stretch[piece]));
  const strengths = [...ends.map((_, k) => [towards(k - 1, k), towards(k, k)]), [3.5 * Math.max(...severity), 0]];
  return {
    coarsest: pieces === 1 ? [9, 5] : strengths.map(([start, end]) => FEWEST_NODES + Math.floor((start + end) / 3.6)),
    clustering: [0, ...clustering],
    crowding: (grid) =>
      grid.map((nodes, d) => {
        const growth = Math.min(1.3, Math.max(0, Math.sqrt(nodes) - Math.sqrt(FEWEST_NODES)) / 2);
        return [growth * strengths[d][0], growth * strengths[d][1]];
      }),
  };
}
