// Where a duct is narrowest, and so where a choked flow is at the speed of sound.

import { findRoot } from "../../linalg/root.js";
import type { AreaCurve } from "./area-curve.js";
import { CURVE_ROUND_OFF } from "./sampled-curve.js";

/**
 * An area within this share of the least counts as the least. M − 1 goes as its root, and Newton's corrections at
 * such a node as round-off over M − 1, which must stay below what `solveSteady` takes for round-off.
 */
export const SAME_AREA = 1e-9;
/** A stretch shorter than this share of the duct is a point: no node comes so close to a domain's end. */
const SHORT = 1e-4;

/** The distance from a corner at which its tangents are taken, over the duct's length. Their error goes as its square. */
const CORNER_GAP = 1e-10;
/** The least jump in dA/dx, times the duct's length over A, at which a corner can be located to within that gap. */
const LEAST_TURN = 1e-4;

export interface ThroatSpan {
  readonly from: number;
  readonly to: number;
}

export interface Throat {
  /** Where the area is least. */
  readonly x: number;
  /** Every place that has that area, in order. A straight throat has a length, and any other has none. */
  readonly stretches: readonly ThroatSpan[];
  /** Given if the throat is a corner within one formula, which parameters may move: how far from it to take tangents. */
  readonly cornerGap?: number;
}

/** Refines a minimum as the root of the slope, since comparing areas finds it to only half the digits. */
export function polish({ slope, edges }: AreaCurve, x: number): number {
  const reach = Math.min(1e-6 * (edges[edges.length - 1] - edges[0]), ...edges.map((edge) => Math.abs(edge - x) / 2));
  return reach > 0 && slope(x - reach) < 0 && slope(x + reach) > 0 ? findRoot(slope, x - reach, x + reach) : x;
}

function stretchesBelow({ area, edges, stations, areas }: AreaCurve, limit: number, short: number): ThroatSpan[] {
  const border = (inside: number, outside: number): number => {
    if (areas[outside] === undefined) return stations[inside];
    const x = findRoot((at) => area(at) - limit, stations[outside], stations[inside]);
    return Math.abs(x - stations[inside]) < short && edges.includes(stations[inside]) ? stations[inside] : x;
  };
  const starts = areas.flatMap((value, k) => (value <= limit && !(areas[k - 1] <= limit) ? [border(k, k - 1)] : []));
  const ends = areas.flatMap((value, k) => (value <= limit && !(areas[k + 1] <= limit) ? [border(k, k + 1)] : []));
  return starts.map((from, k) => ({ from, to: ends[k] }));
}

function gapAtCorner({ area, slope, edges }: AreaCurve, x: number): number | undefined {
  const length = edges[edges.length - 1] - edges[0];
  const gap = Math.min(CORNER_GAP * (length + 1e-3 * Math.abs(x)), ...edges.map((edge) => Math.abs(edge - x) / 3));
  const turn = (distance: number): number => slope(x + distance) - slope(x - distance);
  // Where the contour is smooth its turn grows with the distance.
  return gap > 0 && turn(gap) * length > LEAST_TURN * area(x) && turn(gap) > 0.75 * turn(2 * gap) ? gap : undefined;
}

export function findThroat(curve: AreaCurve): Throat {
  const { area, edges, stations, areas } = curve;
  const least = areas.reduce((smallest, value) => Math.min(smallest, value));
  const short = SHORT * (edges[edges.length - 1] - edges[0]);
  const isLeast = (x: number): boolean => area(x) <= least * (1 + CURVE_ROUND_OFF);
  const found = stretchesBelow(curve, least * (1 + SAME_AREA), short).map(({ from, to }) => {
    const inside = stations.filter((x) => x >= from && x <= to);
    const lowest = inside.reduce((best, x) => (area(x) < area(best) ? x : best));
    // The ends of a straight throat may move with a parameter, so its area is read in the middle.
    if (to - from >= short) return { from, to, x: isLeast((from + to) / 2) ? (from + to) / 2 : lowest };
    const x = inside.find((at) => edges.includes(at) && isLeast(at)) ?? polish(curve, lowest);
    return { from: from === edges[0] ? from : x, to: to === edges[edges.length - 1] ? to : x, x };
  });
  const { x } = found.reduce((best, place) => (area(place.x) <= area(best.x) ? place : best));
  return { x, stretches: found, cornerGap: gapAtCorner(curve, x) };
}
