// The errors in a duct's results that come from the band round its fitted wall. Steady flow depends only on the areas
// at the inlet, the throat and the exit, and the algebraic relations give it for any of those.

import type { Results } from "../../cases/points.js";
import type { AreaCurve } from "../../geometry/contours/area-curve.js";
import { FINEST } from "../../geometry/contours/table-fit.js";
import { findRoot } from "../../linalg/root.js";
import { mapValues } from "../../model/field.js";
import { InputError } from "../../model/input-error.js";
import type { FittedContour } from "./contour.js";
import { endValues } from "./inputs.js";
import { findRegime, type Regime } from "./regime.js";
import type { DuctSpec } from "./schema.js";

/** The lower or upper edge of the band at the inlet, inside and at the exit. Any two places get all four combinations. */
const EDGES = [
  [0, 0, 0],
  [0, 1, 1],
  [1, 0, 1],
  [1, 1, 0],
] as const;

/** Across regimes a result may peak between the band's edges. Tuned on scripts/studies/shapes-from-points.ts. */
const MARGIN = 1.1;

/** A duct whose area is linear between its stations. */
function polygon(stations: readonly number[], areas: readonly number[]): AreaCurve {
  const after = (x: number): number => stations.findIndex((at, k) => k > 0 && (at >= x || k === stations.length - 1));
  const slope = (x: number, k = after(x)): number => (areas[k] - areas[k - 1]) / (stations[k] - stations[k - 1]);
  const area = (x: number, k = after(x)): number => areas[k] + slope(x, k) * (x - stations[k]);
  return { stations, areas, edges: stations, area: (x) => area(x), slope: (x) => slope(x) };
}

/** `shockArea` is 0 if the flow has no shock for being subsonic, and infinite if the shock has left through the exit. */
function resultsOf(spec: DuctSpec, { area }: AreaCurve, { gas, streamAt, shock, massFlow, name }: Regime): Results {
  const [start, end] = spec.domain;
  const [entering, leaving] = [streamAt(start, area(start), false), streamAt(end, area(end), shock !== undefined)];
  const [exit, exitPressure, ends] = [gas.describe(leaving), Math.exp(leaving.logP), endValues(spec)];
  const back = ends["outlet.pressure"] ?? (ends["outlet.density"] ? exitPressure : 0);
  return {
    ...{ massFlow, exitPressure, exitMach: exit.mach, exitDensity: exit.density, exitVelocity: leaving.speed },
    inletMach: gas.describe(entering).mach,
    thrust: massFlow * leaving.speed + (exitPressure - back) * area(end),
    totalPressureLoss: -Math.expm1(gas.atRest(leaving).logP - gas.atRest(entering).logP),
    shockArea: shock !== undefined ? area(shock) : name === "subsonic" ? 0 : Infinity,
  };
}

/** The greatest distance from a place, upstream or downstream, over which the band overlaps a range of areas. */
function reachOf({ areasAt }: FittedContour, stations: readonly number[], from: number, range: number[]): number {
  const overlap = (x: number): number => Math.min(areasAt(x)[1] - range[0], range[1] - areasAt(x)[0], 1e300);
  const ways = [stations.filter((x) => x > from), stations.filter((x) => x < from).reverse()];
  const ends = ways.map((way) => {
    const outside = way.findIndex((x) => overlap(x) < 0);
    return outside < 0 ? (way.at(-1) ?? from) : findRoot(overlap, way[outside - 1] ?? from, way[outside]);
  });
  return Math.max(...ends.map((x) => Math.abs(x - from)));
}

/** The most that each result changes within the band. */
export function contourErrors(spec: DuctSpec, contour: FittedContour, fitted: AreaCurve, results: Results): Results {
  const [start, end] = spec.domain;
  const narrowest = fitted.stations[fitted.areas.indexOf(Math.min(...fitted.areas))];
  const inside = [...new Set([...contour.stations, narrowest])].filter((x) => x > start && x < end);
  const stations = [start, ...inside.sort((a, b) => a - b), end];
  const ranges = stations.map(contour.areasAt);
  const others = EDGES.flatMap(([inlet, inner, exit]) => {
    const areas = ranges.map((range, k) => range[k === 0 ? inlet : k === ranges.length - 1 ? exit : inner]);
    const [curve, x] = [polygon(stations, areas), stations[areas.indexOf(Math.min(...areas))]];
    try {
      return [resultsOf(spec, curve, findRegime(spec, curve, { x, stretches: [{ from: x, to: x }] }))];
    } catch (error) {
      // Such a duct cannot take the given supersonic inflow, so it is not the one that was meant.
      if (error instanceof InputError) return [];
      throw error;
    }
  });
  return mapValues(results, (value, name) => {
    if (name !== "shockPosition")
      return Math.max(FINEST * Math.abs(value), ...others.map((other) => MARGIN * Math.abs(other[name] - value)));
    const areas = [fitted.area(value), ...others.map(({ shockArea }) => shockArea)];
    return reachOf(contour, stations, value, [Math.min(...areas), Math.max(...areas)]);
  });
}
