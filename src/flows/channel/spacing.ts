// How large a channel's elements may be, from the shape of its walls.
import type { ChannelWall } from "../../geometry/channels/wall.js";
import type { Walls } from "../../geometry/channels/walls.js";
import { distance } from "../../geometry/polygon.js";
import type { Cluster, Region } from "../../methods/transonic/region.js";

const SAMPLES = 600;
/** The most by which the wanted size of a column grows, over the distance in which it does. */
const GROWTH = 0.45;
/** The size of the elements at a corner, over that of those which its wall would have otherwise. */
const AT_CORNER = 0.12;
const [FEWEST_COLUMNS, TALLEST_ROW] = [8, 0.26];

/** The gap at t, over the distance that a unit of t travels along some walls. */
export function aspectOf({ lower, upper, domain, isGraph }: Walls, t: number, along = [lower, upper]): number {
  const gap = distance(lower.point(t), upper.point(t));
  if (isGraph) return gap;
  const step = 1e-4 * (domain[1] - domain[0]);
  const from = Math.min(t, domain[1] - step);
  return (
    (along.length * step * gap) / along.reduce((sum, { point }) => sum + distance(point(from), point(from + step)), 0)
  );
}

/** At each place, the length in t over which a wall's direction is nearly a polynomial of low degree. */
function smoothLengths(
  { point, joints }: ChannelWall,
  places: readonly number[],
  aspects: readonly number[],
): number[] {
  const step = places[1] - places[0];
  const points = places.map(point);
  const directions = points.slice(1).map(([x, y], k) => Math.atan2(y - points[k][1], x - points[k][0]));
  const differences = (values: number[]): number[] => values.slice(1).map((value, k) => (value - values[k]) / step);
  const first = differences(directions).map((rate) => Math.asin(Math.sin(rate * step)) / step);
  const [second, third] = [differences(first), differences(differences(first))];
  const edges = [places[0], ...joints.map(({ t }) => t), places[SAMPLES]];
  return places.map((t, i) => {
    const k = Math.min(third.length - 1, Math.max(0, i - 2));
    const next = Math.max(
      1,
      edges.findIndex((edge) => edge >= t),
    );
    if (joints.some((joint) => joint.t > places[k] - step / 2 && joint.t < places[k + 4] + step / 2)) return Infinity;
    const curvature = Math.abs(first[k + 1]);
    // Near the speed of sound a throat's flow changes within the mean of its gap and its radius of curvature.
    const lengths = [
      0.35 / curvature,
      0.45 * Math.sqrt(aspects[i] / curvature),
      0.6 / Math.sqrt(Math.abs(second[k])),
      0.9 / Math.cbrt(Math.abs(third[k])),
    ];
    const isCurved = curvature * (edges[next] - edges[next - 1]) > 0.02;
    return Math.max(3 * step, Math.min(...lengths, isCurved ? (edges[next] - edges[next - 1]) / 4 : Infinity));
  });
}

export function spacingOf(walls: Walls, hasSonicOutlet: boolean): Pick<Region, "columns" | "rows"> {
  const [start, end] = walls.domain;
  const step = (end - start) / SAMPLES;
  const places = Array.from({ length: SAMPLES + 1 }, (_, k) => (k < SAMPLES ? start + k * step : end));
  const [aspects, areas] = [places.map((t) => aspectOf(walls, t)), places.map(walls.area)];
  const own = [walls.lower, walls.upper].map((wall) => places.map((t) => aspectOf(walls, t, [wall])));
  const ofWalls = [walls.lower, walls.upper].map((wall, k) => smoothLengths(wall, places, own[k]));
  const sizes = places.map((_, k) => {
    const ofArea = (0.6 * step) / Math.abs(Math.log(areas[Math.max(1, k)] / areas[Math.max(1, k) - 1]));
    return Math.min(ofWalls[0][k], ofWalls[1][k], Math.max(3 * step, ofArea), (end - start) / FEWEST_COLUMNS);
  });
  for (let k = 1; k <= SAMPLES; k++) sizes[k] = Math.min(sizes[k], sizes[k - 1] + GROWTH * step);
  for (let k = SAMPLES; k > 0; k--) sizes[k - 1] = Math.min(sizes[k - 1], sizes[k] + GROWTH * step);
  const nearest = (t: number): number => Math.round((t - start) / step);

  const [columns, rows]: Cluster[][] = [[], []];
  for (const [wall, { joints }] of [walls.lower, walls.upper].entries()) {
    rows.push({ at: wall, size: Math.min(...ofWalls[wall].map((length, k) => (0.6 * length) / own[wall][k])) });
    // An even inflow or back pressure does not suit a wall that curves there, nor a sonic outlet any wall.
    const isSingular = (k: number): boolean =>
      ofWalls[wall][k] < 2 * aspects[k] || (k > 0 && hasSonicOutlet && !(wall === 0 && walls.hasAxis));
    for (const k of [0, SAMPLES].filter(isSingular)) {
      const size = 0.3 * Math.min(sizes[k], aspects[k]);
      columns.push({ at: places[k], size, isSingular: true });
      rows.push({ at: wall, size: size / aspects[k], isSingular: true });
    }
    for (const { t, turn } of joints) {
      const usual = Math.min(sizes[nearest(t)], aspects[nearest(t)]);
      const [size, isCorner] = Math.abs(turn) > 0.01 ? [AT_CORNER * usual, true] : [0.7 * usual, false];
      columns.push({ at: t, size, isSingular: isCorner });
      rows.push({ at: wall, size: size / aspects[nearest(t)], isSingular: isCorner });
    }
  }
  return {
    columns: { largest: (t) => sizes[nearest(t)], clusters: columns },
    rows: { largest: () => TALLEST_ROW, clusters: rows },
  };
}
