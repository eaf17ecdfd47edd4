// A compression that steepens is split into ever narrower subdomains, between characteristics that close on each other.
// The narrowest is folded into a shock once that can be done without changing any budget.

import { findPeak } from "../../linalg/root.js";
import { maxNorm } from "../../linalg/vector.js";
import { difference, quotient } from "../../model/arithmetic.js";
import { type Field, first } from "../../model/field.js";
import { pointwise } from "../../model/pointwise.js";
import { gridOf, interpolate } from "../interpolant.js";
import { contentsOf } from "./budgets.js";
import type { Meeting } from "./encounter.js";
import type { Family, Relations } from "./medium.js";
import type { MarchContext } from "./problem.js";
import { MOST_NODES, tailOf } from "./resolution.js";
import {
  type Front,
  nodesOf,
  pointOf,
  positionsOf,
  type Snapshot,
  type Subdomain,
  tracedPositionOf,
} from "./snapshot.js";

/** A subdomain is folded only if it would close within this share of the flow's pace. */
const IMMINENT = 0.1;
/** It is folded at once if it would break within this share of that time, and its tail is this share of its wave. */
const [URGENT, ROUGH] = [0.03, 0.005];
/** The wave's own shape may be wrong by this many tolerances, since the shock soon swallows the error. */
const SHAPE_TOLERANCES = 3000;
/** A shock within this many of its widths is about to overtake it. */
const NEARBY = 30;

function speedsIn(relations: Relations, subdomain: Subdomain, family: Family): Float64Array {
  return subdomain.values[0].map((_, i) => relations.speed(pointOf(subdomain, i), family));
}

const balance = pointwise("budgets of a folded subdomain", ["before", "own", "after"], {
  share: "(own - after)/(before - after)",
});

/** Where within a subdomain the shock must stand to keep the first budget, and by how much the others then change. */
function foldOf(context: MarchContext, snapshot: Snapshot, k: number): { share: Field; imbalance: number } {
  const [{ trace }, { subdomains }] = [context, snapshot];
  const means = [k - 1, k, k + 1].map((i) => {
    const subdomain = subdomains.at(i % subdomains.length) as Subdomain;
    const edge = tracedPositionOf(trace, snapshot, Math.max(i, k));
    const start = i < k ? difference(trace, edge, subdomain.traced.width) : edge;
    return quotient(trace, contentsOf(context, subdomain, start).amounts, subdomain.traced.width);
  });
  const { share } = balance(trace, { before: first(means[0]), own: first(means[1]), after: first(means[2]) });
  const [[at], before, own, after] = [share, ...means].map((field) => trace.read(field));
  const changes = own.map((mean, b) => at * before[b] + (1 - at) * after[b] - mean);
  return { share, imbalance: (subdomains[k].width * maxNorm(changes)) / maxNorm(own) };
}

/** The subdomain that is ready to be folded, if one is. */
export function subdomainToFold(context: MarchContext, snapshot: Snapshot): number | undefined {
  const { problem, trace, relations, tolerance } = context;
  const { subdomains, fronts, time } = snapshot;
  if (subdomains.length < 3) return undefined;
  const [allowed, positions] = [tolerance * problem.extent(time), positionsOf(snapshot)];
  const index = subdomains.findIndex((subdomain, k) => {
    const [low, high] = [fronts[k], fronts[k + 1]];
    if (low.kind === "end" || high.kind === "end" || low.family !== high.family || low.family === 0) return false;
    const closingOf = (own: Subdomain): number =>
      relations.speed(pointOf(own, 0), low.family) - relations.speed(pointOf(own, -1), low.family);
    const closing = closingOf(subdomain);
    const soon = Math.min(IMMINENT * problem.pace(time), 0.2 * (problem.span[1] - time));
    if (!(subdomain.width * Math.abs(closing) < SHAPE_TOLERANCES * allowed)) return false;
    // A wave that breaks at its head does so long before the subdomain as a whole would close.
    const speeds = speedsIn(relations, subdomain, low.family);
    const steepest = -Math.min(...gridOf(nodesOf(subdomain)).differentiate(speeds));
    const isRough = tailOf({ values: [speeds] }) > ROUGH * (Math.max(...speeds) - Math.min(...speeds));
    if (isRough && nodesOf(subdomain) > MOST_NODES / 2 && subdomain.width < URGENT * soon * steepest) return true;
    if (!(closing > 0 && subdomain.width < soon * Math.max(closing, steepest / 3))) return false;
    const isShock = ({ kind, family }: Front): boolean => kind === "jump" && family === low.family;
    const isNear = (i: number): boolean => Math.abs(positions[i] - positions[k]) < NEARBY * subdomain.width;
    if (!isShock(low) && !isShock(high) && fronts.some((front, i) => isShock(front) && isNear(i))) return false;
    // Its neighbours are stretched over it, so they must not be much narrower, nor steeper.
    const isSteeper = [-1, 1].some((shift) => {
      const other = subdomains[(k + shift + subdomains.length) % subdomains.length];
      return other.width < 0.2 * subdomain.width || closingOf(other) / other.width > closing / subdomain.width;
    });
    if (isSteeper) return false;
    const { share, imbalance } = foldOf(context, snapshot, k);
    return trace.value(share) > 0 && trace.value(share) < 1 && imbalance < 3 * allowed;
  });
  return index < 0 ? undefined : index;
}

export function folding(context: MarchContext, snapshot: Snapshot, k: number): Meeting {
  const { share } = foldOf(context, snapshot, k);
  const at = context.trace.value(share);
  return { first: k, last: k + 1, share: at > 0 && at < 1 ? share : context.trace.constant(Number(at >= 1)) };
}

/** When and where straight characteristics would first cross, as seen `lead` beforehand. */
export interface Forecast {
  readonly family: Family;
  readonly time: number;
  readonly x: number;
  readonly lead: number;
  traced(): Record<"time" | "x", Field>;
}

const crossing = pointwise("crossing of characteristics", ["now", "start", "width", "place", "speed", "slope"], {
  lead: "-width/slope",
  time: "now + lead",
  x: "start + place*width + lead*speed",
});

/** At the steepest place the forecast is stationary, so that place can be held fixed in a gradient. */
function tracedForecast(
  context: MarchContext,
  snapshot: Snapshot,
  k: number,
  family: Family,
  steepest: number,
): Record<"time" | "x", Field> {
  const [{ trace, relations }, { traced, material }] = [context, snapshot.subdomains[k]];
  const speeds = relations.tracedSpeed({ values: traced.values, material }, family);
  const [slopes, place] = [trace.applyToColumns(gridOf(speeds.length).derivative, speeds), trace.constant(steepest)];
  const [speed, slope] = interpolate(trace, [speeds, slopes], place);
  const start = tracedPositionOf(trace, snapshot, k);
  const { time, x } = crossing(trace, { now: snapshot.traced.time, start, width: traced.width, place, speed, slope });
  return { time, x };
}

/** One for each peak of compression that would break before long. */
export function forecastsOf(context: MarchContext, snapshot: Snapshot): Forecast[] {
  const { problem, relations } = context;
  const positions = positionsOf(snapshot);
  return problem.medium.families
    .filter((family) => family !== 0)
    .flatMap((family) => {
      const peaks = snapshot.subdomains.map((subdomain, k): Forecast | undefined => {
        if (nodesOf(subdomain) < MOST_NODES / 2) return undefined;
        const grid = gridOf(nodesOf(subdomain));
        const speeds = speedsIn(relations, subdomain, family);
        const slopes = grid.differentiate(speeds);
        const steepest = slopes.indexOf(Math.min(...slopes));
        if (!(subdomain.width < -3 * problem.pace(snapshot.time) * slopes[steepest])) return undefined;
        const [low, high] = [grid.nodes[steepest - 1] ?? 0, grid.nodes[steepest + 1] ?? 1];
        const place = findPeak((at) => -grid.interpolate(slopes, at), low, high, 1e-5);
        const slope = -grid.interpolate(slopes, place);
        const lead = subdomain.width / slope;
        const x = positions[k] + place * subdomain.width + lead * grid.interpolate(speeds, place);
        const traced: Forecast["traced"] = () => tracedForecast(context, snapshot, k, family, place);
        return { family, time: snapshot.time + lead, x, lead, traced };
      });
      return peaks.filter(
        (peak, k): peak is Forecast =>
          peak !== undefined && !peaks.some((other, j) => Math.abs(j - k) === 1 && other && other.lead < peak.lead),
      );
    });
}

/** The best forecast of a shock that has appeared here. Its error is the scatter of forecasts of a like lead. */
export function birthFrom(
  { problem, trace, tolerance }: MarchContext,
  forecasts: readonly Forecast[],
  family: Family,
  here: Record<"time" | "x", Field>,
): { time: Field; x: Field; error: number; slopeError: number } {
  const [time, x] = [trace.value(here.time), trace.value(here.x)];
  const distance = (a: Pick<Forecast, "time" | "x">, b: Forecast): number =>
    Math.abs(a.x - b.x) + Math.abs(a.time - b.time);
  const latest = time + IMMINENT * problem.pace(time);
  const own = forecasts.filter(
    (each) => each.family === family && each.time < latest && distance({ time, x }, each) < 2 * each.lead + 3e-3,
  );
  // An early forecast misses the curving of the characteristics. By a late one, the errors that narrow subdomains are
  // allowed have begun to delay the steepening. The best lies between, where they agree.
  const curving = problem.medium.families.length > 1 ? 0.02 : 0;
  const judged = own.flatMap((forecast) => {
    const peers = own.filter(({ lead }) => Math.abs(Math.log2(lead / forecast.lead)) < 1.2);
    const gaps = peers.map((peer) => distance(forecast, peer)).filter((gap) => gap < 0.2 * forecast.lead);
    return gaps.length > 3 ? [{ ...forecast, error: 3 * Math.max(...gaps) + curving * forecast.lead ** 2 }] : [];
  });
  const best = judged.sort((a, b) => a.error - b.error).at(0);
  // A slope has half the digits of its subdomain.
  const error = (best?.error ?? latest - time) + 0.3 * Math.sqrt(tolerance);
  // A forecast that is out by some share of its lead has derivatives that are out by about that share.
  return { ...(best?.traced() ?? here), error, slopeError: best ? error / best.lead : 1 };
}
