// A compression that steepens is parted into ever narrower subdomains, between characteristics that close on each other.
// The narrowest is folded into a shock once that can be done without changing any budget.
import { findPeak } from "../../linalg/root.js";
import type { Meeting } from "./encounter.js";
import type { Family, Relations } from "./medium.js";
import type { MarchContext } from "./problem.js";
import { MOST_NODES, tailOf } from "./resolution.js";
import {
  contentsOf,
  type Front,
  gridOf,
  nodesOf,
  pointOf,
  positionsOf,
  type Snapshot,
  type Subdomain,
} from "./snapshot.js";

/** A subdomain is folded only if it would close within this share of the flow's pace. */
const IMMINENT = 0.1;
/** One that would break within this share of that, and whose tail is this share of its wave, is folded whatever else. */
const [URGENT, ROUGH] = [0.03, 0.005];
/** The wave's own shape may be wrong by this many tolerances, since the shock soon swallows the error. */
const FORGIVEN = 3000;
const NEARBY = 30;

function speedsIn(relations: Relations, subdomain: Subdomain, family: Family): Float64Array {
  return subdomain.values[0].map((_, i) => relations.speed(pointOf(subdomain, i), family));
}

/** Where among a subdomain the shock must stand to keep the first budget, and by how much the others then change. */
function foldOf({ relations }: MarchContext, snapshot: Snapshot, k: number): { share: number; imbalance: number } {
  const { subdomains } = snapshot;
  const positions = positionsOf(snapshot);
  const [before, own, after] = [k - 1, k, k + 1].map((i) => {
    const subdomain = subdomains[(i + subdomains.length) % subdomains.length];
    return contentsOf(
      subdomain,
      positions[k] + (i < k ? -subdomain.width : i > k ? subdomains[k].width : 0),
      relations,
    ).amounts.map((amount) => amount / subdomain.width);
  });
  const share = (own[0] - after[0]) / (before[0] - after[0]);
  const scale = Math.max(...own.map(Math.abs));
  return {
    share,
    imbalance:
      (subdomains[k].width *
        Math.max(...own.map((mean, b) => Math.abs(share * before[b] + (1 - share) * after[b] - mean)))) /
      scale,
  };
}

/** The subdomain that is ready to be folded, if one is. */
export function subdomainToFold(context: MarchContext, snapshot: Snapshot): number | undefined {
  const { problem, relations, tolerance } = context;
  const { subdomains, fronts, time } = snapshot;
  const [allowed, positions] = [tolerance * problem.extent(time), positionsOf(snapshot)];
  const index = subdomains.findIndex((subdomain, k) => {
    const [low, high] = [fronts[k], fronts[k + 1]];
    if (
      low.kind === "end" ||
      high.kind === "end" ||
      low.family !== high.family ||
      low.family === 0 ||
      subdomains.length < 3
    )
      return false;
    const closing =
      relations.speed(pointOf(subdomain, 0), low.family) - relations.speed(pointOf(subdomain, -1), low.family);
    const soon = Math.min(IMMINENT * problem.pace(time), 0.2 * (problem.span[1] - time));
    if (!(subdomain.width * Math.abs(closing) < FORGIVEN * allowed)) return false;
    // A wave that breaks at its head does so long before the subdomain as a whole would close.

    const speeds = speedsIn(relations, subdomain, low.family);
    const steepest = -Math.min(...gridOf(nodesOf(subdomain)).differentiate(speeds));
    const isRough = tailOf({ values: [speeds] }) > ROUGH * (Math.max(...speeds) - Math.min(...speeds));
    if (isRough && nodesOf(subdomain) > MOST_NODES / 2 && subdomain.width < URGENT * soon * steepest) return true;
    if (!(closing > 0 && subdomain.width < soon * Math.max(closing, steepest / 3))) return false;
    // A shock nearby is about to swallow it.
    const isShock = ({ kind, family }: Front): boolean => kind === "jump" && family === low.family;
    if (
      !isShock(low) &&
      !isShock(high) &&
      fronts.some((front, i) => isShock(front) && Math.abs(positions[i] - positions[k]) < NEARBY * subdomain.width)
    )
      return false;
    // Its neighbours are stretched over it, so they must not be much narrower, nor steeper.
    const isSteeper = [-1, 1].some((shift) => {
      const other = subdomains[(k + shift + subdomains.length) % subdomains.length];
      const theirs = relations.speed(pointOf(other, 0), low.family) - relations.speed(pointOf(other, -1), low.family);
      return other.width < 0.2 * subdomain.width || theirs / other.width > closing / subdomain.width;
    });
    const { share, imbalance } = isSteeper ? { share: 0, imbalance: Infinity } : foldOf(context, snapshot, k);
    return share > 0 && share < 1 && imbalance < 3 * allowed;
  });
  return index < 0 ? undefined : index;
}

export function folding(context: MarchContext, snapshot: Snapshot, k: number): Meeting {
  return { first: k, last: k + 1, share: Math.min(1, Math.max(0, foldOf(context, snapshot, k).share)) || 0 };
}

/** Where a family's characteristics close fastest. `place` is a share of the subdomain. */
interface Peak {
  readonly family: Family;
  readonly subdomain: number;
  readonly place: number;
}

/** When and where straight characteristics would first cross, as seen `lead` beforehand. */
export interface Forecast extends Peak {
  readonly time: number;
  readonly x: number;
  readonly lead: number;
}

/** Both the time and the x are stationary in `place`, so their derivatives may be taken with it fixed. */
export function forecastAt(relations: Relations, snapshot: Snapshot, { family, subdomain: k, place }: Peak): Forecast {
  const subdomain = snapshot.subdomains[k];
  const grid = gridOf(nodesOf(subdomain));
  const speeds = speedsIn(relations, subdomain, family);
  const lead = -subdomain.width / grid.interpolate(grid.differentiate(speeds), place);
  const x = positionsOf(snapshot)[k] + place * subdomain.width + lead * grid.interpolate(speeds, place);
  return { family, subdomain: k, place, time: snapshot.time + lead, x, lead };
}

function distance(a: Pick<Forecast, "time" | "x">, b: Forecast): number {
  return Math.abs(a.x - b.x) + Math.abs(a.time - b.time);
}

/** The index of the first that foretells the same birth from about as far off, or -1. */
export function indexOfLike(forecasts: readonly Forecast[], like: Forecast): number {
  return forecasts.findIndex(
    (each) =>
      each.family === like.family &&
      Math.abs(Math.log2(each.lead / like.lead)) < 0.3 &&
      distance(each, like) < 0.2 * like.lead,
  );
}

/** One for each peak of compression that would break before long. */
export function forecastsOf({ problem, relations }: MarchContext, snapshot: Snapshot): Forecast[] {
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
        const [low, high] = [steepest - 1, steepest + 1].map(
          (i) => grid.nodes[Math.min(nodesOf(subdomain) - 1, Math.max(0, i))],
        );
        const place = findPeak((at) => -grid.interpolate(slopes, at), low, high, 1e-5);
        return forecastAt(relations, snapshot, { family, subdomain: k, place });
      });
      return peaks.filter(
        (peak, k): peak is Forecast =>
          peak !== undefined && !peaks.some((other, j) => Math.abs(j - k) === 1 && other && other.lead < peak.lead),
      );
    });
}

/** The best forecast of a shock that has appeared here. Its doubt is from the scatter of those made about as early. */
export function birthFrom(
  forecasts: readonly Forecast[],
  family: Family,
  time: number,
  x: number,
  { problem, tolerance }: MarchContext,
): { time: number; x: number; doubt: number; forecast?: Forecast } {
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
    return gaps.length > 3 ? [{ ...forecast, doubt: 3 * Math.max(...gaps) + curving * forecast.lead ** 2 }] : [];
  });
  const forecast = judged.sort((a, b) => a.doubt - b.doubt).at(0);
  const best = forecast ?? { time, x, doubt: latest - time };
  // A slope has half the digits of its subdomain.
  return { time: best.time, x: best.x, doubt: best.doubt + 0.3 * Math.sqrt(tolerance), forecast };
}
