// Which shocks a solution calls for, and how far each should be fitted. Strengths are rises in pressure over ρa².
import type { FlowField, Point } from "./field.js";
import type { EmbeddedShock } from "./layout.js";
import { crossingsAt, jumpAt, type Pocket, pocketsOf, SAME_SHOCK } from "./pockets.js";
import { placeIn } from "./shock-line.js";

/** A weaker shock is not fitted. In air it has Mach 1.04 ahead, and raises the entropy by 1e-4 R. */
export const WEAKEST = 0.07;
/** One that cannot be fitted may be left captured up to this, which in air is Mach 1.09. */
export const WEAK = 0.16;
/** One that is fitted stays so down to this. */
const DROPPED = 0.04;
/** A shock is fitted until it has fallen to this strength, or to this share of that at its foot. Tuned. */
const [TIP_STRENGTH, TIP_SHARE] = [0.16, 0.55];
/** Its tip lies between these shares of its pocket's height. */
const [LOWEST_TIP, HIGHEST_TIP] = [0.25, 0.92];
/** A tip stays where it is while its strength is between these multiples of the wanted one. */
const SLACK = [0.5, 1.6];

/** The nearest of a geometric series, so that a small change in a case leaves its mesh as it was. */
const rounded = (value: number, ratio = 1.1): number => ratio ** Math.round(Math.log(value) / Math.log(ratio));

/** A shock, with how it compares to the mesh on which it was found. */
export interface FoundShock extends EmbeddedShock {
  /** At its foot. */
  readonly strength: number;
  /** How far it was fitted, if at all. */
  readonly fitted?: Pick<EmbeddedShock, "below" | "above">;
  /** The strength at a foot that was not fitted, or 0. */
  readonly captured: number;
  /** Whether it was fitted just as far. */
  readonly isKept: boolean;
}

/** How far from its wall a shock is fitted, which is infinite if it spans the region, and its strength there. */
interface Tip {
  readonly reach: number;
  readonly remainder: number;
}

function tipOf({ crossings, isAcross }: Pocket, wanted: number): Tip {
  const [foot] = crossings;
  const strengths = crossings.map(({ strength }) => strength);
  if (crossings.length < 2 || foot.strength < (foot.line ? DROPPED : WEAKEST))
    return { reach: 0, remainder: rounded(Math.max(DROPPED, foot.strength)) };
  if (isAcross && Math.min(...strengths) > Math.min(wanted, WEAKEST)) return { reach: Infinity, remainder: 0 };
  const distances = crossings.map(({ eta }) => Math.abs(eta - foot.eta));
  const [top, k] = [distances[distances.length - 1], strengths.findIndex((strength) => strength < wanted)];
  const share = (strengths[k - 1] - wanted) / (strengths[k - 1] - strengths[k]);
  const place = k < 0 ? top : distances[k - 1] + share * (distances[k] - distances[k - 1]);
  const reach = rounded(Math.min(Math.max(place, LOWEST_TIP * top), HIGHEST_TIP * top), 1.02);
  return { reach, remainder: rounded(Math.max(wanted, strengths.find((_, i) => distances[i] >= reach) ?? 0)) };
}

/** The tip that a pocket's shock has already, if that will do in place of a new one. */
function keptTip(field: FlowField, { wall, crossings: [{ line }] }: Pocket, tip: Tip, wanted: number): Tip | undefined {
  if (!line || tip.reach === 0) return undefined;
  const [{ height }, { below, above, remainder }] = [field.mesh.region, line.shock];
  if (below >= height || tip.reach === Infinity) return below >= height && tip.reach === Infinity ? tip : undefined;
  const reach = wall ? height - above : below;
  const strength = jumpAt(field, line, wall ? height - 0.97 * reach : 0.97 * reach);
  if (strength > SLACK[0] * wanted && strength < SLACK[1] * wanted) return { reach, remainder };
  return Math.abs(tip.reach / reach - 1) < 0.05 ? { reach, remainder: Math.max(remainder, tip.remainder) } : undefined;
}

function shockOf(field: FlowField, pocket: Pocket): FoundShock {
  const { height } = field.mesh.region;
  const { wall, crossings } = pocket;
  const [{ line, direction, size, strength, t }] = crossings;
  const wanted = Math.min(TIP_STRENGTH, TIP_SHARE * strength);
  const tip = tipOf(pocket, wanted);
  const kept = keptTip(field, pocket, tip, wanted);
  const { reach, remainder } = kept ?? tip;
  const rising = wall ? crossings.toReversed() : crossings;
  const heights = rising.map(({ eta }) => eta);
  // The path must not hold on to the field, or each mesh would keep all those before it alive.
  const [fitted, places] = [line?.path(field.shifts), rising.map((crossing) => crossing.t)];
  return {
    ...{ direction, wall, strength, remainder, foot: t, captured: line ? 0 : strength, isKept: kept !== undefined },
    fitted: line && { below: line.shock.below, above: line.shock.above },
    path: pathThrough(heights, places, fitted),
    size: kept && line ? line.shock.size : rounded(size),
    below: reach === Infinity ? height : wall ? 0 : reach,
    above: wall && reach < Infinity ? height - reach : height,
  };
}

function pathThrough(
  heights: number[],
  places: number[],
  fitted?: (eta: number) => number | undefined,
): EmbeddedShock["path"] {
  return (eta) => {
    const [k, share] = placeIn(heights, eta);
    const between =
      places.length < 2 ? places[0] : places[k] + Math.min(1, Math.max(0, share)) * (places[k + 1] - places[k]);
    return fitted?.(eta) ?? between;
  };
}

/** One line for the shocks of two pockets that face each other. */
function joined(lower: FoundShock, upper: FoundShock, height: number): FoundShock {
  const spanning = [lower, upper].find(({ below }) => below >= height);
  if (spanning) return spanning;
  const isMet = lower.below > upper.above - 0.05 * height;
  return {
    ...lower,
    ...(isMet ? { below: height, above: height } : { above: upper.above }),
    path: (eta) => (eta < (lower.below + upper.above) / 2 ? lower : upper).path(eta),
    remainder: Math.max(lower.remainder, upper.remainder),
    strength: Math.max(lower.strength, upper.strength),
    isKept: [lower, upper].every(({ isKept, below, above }) => isKept || above - below === height) && !isMet,
    fitted: lower.fitted ?? upper.fitted,
    captured: Math.max(lower.captured, upper.captured),
  };
}

/** In the order of their t. Of two that are close on one wall, only the stronger counts. */
export function shocksOf(field: FlowField): FoundShock[] {
  const { height, aspect, columns } = field.mesh.region;
  const found: FoundShock[] = [];
  // A flow that is about sonic may cross that speed many times within an element.
  const all = pocketsOf(field)
    .filter(
      ({ crossings: [{ line, strength, size, t }] }) => line || strength > WEAKEST || size > columns.largest(t) / 2,
    )
    .map((pocket) => shockOf(field, pocket));
  for (const shock of all.sort((a, b) => b.strength - a.strength)) {
    const k = found.findIndex(({ direction, path, wall, size, foot }) => {
      const scale = wall === shock.wall ? size : Math.max(size, aspect(foot) * height);
      return direction === shock.direction && Math.abs(path(shock.wall * height) - shock.foot) < SAME_SHOCK * scale;
    });
    if (k < 0) found.push(shock);
    else if (found[k].wall !== shock.wall)
      found[k] = shock.wall ? joined(found[k], shock, height) : joined(shock, found[k], height);
  }
  // One that spans the region is taken to stand on the bottom.
  const standing = (shock: FoundShock): FoundShock =>
    shock.below >= height ? { ...shock, wall: 0, foot: shock.path(0) } : shock;
  return found.map(standing).sort((a, b) => a.foot - b.foot);
}

/**
 * A row of a flow, for a mesh whose shocks cross it at these t. One that was fitted moves with its line, and one that
 * was captured is made sharp on it.
 */
export function sharpened(
  field: FlowField,
  eta: number,
  lines: readonly { shock: EmbeddedShock; t: number }[],
): (t: number) => Point {
  const { at } = field.row(eta);
  const crossings = lines.length > 0 ? crossingsAt(field, eta) : [];
  const falls = lines.flatMap(({ shock: { size, direction }, t: middle }) => {
    const crossing = crossings.find(
      (other) => other.direction === direction && Math.abs(other.t - middle) < SAME_SHOCK * size,
    );
    return crossing ? [{ middle, direction, size, fall: crossing.fall }] : [];
  });
  return (t) => {
    for (const { middle, direction, size, fall } of falls) {
      const side = Math.sign(t - middle);
      const end = fall[side === direction ? 1 : 0];
      if ((end - t) * side >= 0) return at(end + 1e-9 * side * size);
    }
    return at(t);
  };
}
