// Fronts that have met give way to the waves of the Riemann problem between the subdomains outside them.
import type { Side } from "../../blocks/block.js";
import { maxNorm } from "../../linalg/vector.js";
import { between, difference, product, sum } from "../../model/arithmetic.js";
import { type Field, join } from "../../model/field.js";
import type { Trace } from "../../model/trace.js";
import { gridOf } from "../interpolant.js";
import { type EndCondition, MarchFailure, type MediumState, type RiemannWave, readPoint } from "./medium.js";
import { closedWidth, type MarchContext } from "./problem.js";
import { FEWEST_NODES, halved, jointIn, type SubdomainRow, subdomainsFor } from "./resolution.js";
import {
  type Front,
  isRing,
  nodesOf,
  pointOf,
  rotated,
  type Snapshot,
  type Subdomain,
  subdomainFrom,
  tracedPointOf,
} from "./snapshot.js";

/** Fronts `first` to `last`, with the subdomains between them. */
export interface Meeting {
  readonly first: number;
  readonly last: number;
  /** Where among those subdomains they meet, from 0 to 1. */
  readonly share?: Field;
  /** At a corner or a jump in the initial data: the weight of the kinks that it sends out. */
  readonly weight?: number;
}

/** How a wave is tracked. A fan too weak to be worth a subdomain is followed as one jump. */
type WaveForm = Pick<Front, "weight" | "role"> & { readonly as: "jump" | "fan" | "kink" | "nothing" };

/** A front that leaves a meeting, or an end. */
interface Edge {
  readonly front: Front;
  readonly speed: Field;
  readonly wave?: RiemannWave;
}

/**
 * New subdomains are given the widths that they would have after this many closed widths of time. Those are far below
 * the tolerance, and are held fixed in a gradient.
 */
export const HEAD_START = 10;
/** In closed widths. */
const LEAST_WIDTH = 3;
/** A new subdomain starts uniform, and has found its slopes by the time that it is this many closed widths wide. */
const SETTLED = 1e4;

export function weakestJump({ problem, tolerance }: MarchContext): number {
  return problem.limits.weakest ?? 3 * tolerance;
}

/** A rarefaction weaker than this is one front, whose error is of the order of its strength squared. */
export function weakestFan(context: MarchContext): number {
  return Math.max(weakestJump(context), Math.sqrt(context.tolerance) / 3);
}

export function strengthOf({ subdomains, fronts }: Snapshot, k: number): number {
  const [left, right] = [pointOf(subdomains.at(k - 1) as Subdomain, -1), pointOf(subdomains[k % subdomains.length], 0)];
  const jumps = left.values.map((value, v) => value - right.values[v]);
  return fronts[k].family === 0
    ? Math.max(maxNorm(jumps), Number(left.material !== right.material))
    : fronts[k].family * jumps[0];
}

/** A lighter kink is not tracked, but resolved by the subdomains that it crosses. */
function lightestKink(context: MarchContext): number {
  return Math.min(0.1, 1e3 * weakestJump(context));
}

/** A kink's first weight is a guess. It is lost if the slope and curvature prove not to jump. */
export function measuredWeight(context: MarchContext, { subdomains, fronts, time }: Snapshot, k: number): number {
  const { kind, weight, role } = fronts[k];
  const extent = context.problem.extent(time);
  const beside = [subdomains.at(k - 1) as Subdomain, subdomains[k % subdomains.length]];
  const isNew = beside.some(({ width }) => width < SETTLED * closedWidth(context, time));
  if (kind !== "kink" || weight === 0 || role || isNew) return weight;
  const [left, right] = beside.map(({ values, width }, side) =>
    values.flatMap((column) => {
      const grid = gridOf(column.length);
      const slope = grid.differentiate(column).map((value) => (value * extent) / width);
      const curvature = grid.differentiate(slope).map((value) => (0.01 * value * extent) / width);
      return [slope.at(side - 1), curvature.at(side - 1)] as number[];
    }),
  );
  return maxNorm(left.map((value, i) => value - right[i])) > lightestKink(context) ? weight : 0;
}

function endAt({ problem }: MarchContext, { phase }: Snapshot, side: Side): EndCondition {
  return problem.phases[phase].ends?.[(side + 1) / 2] as EndCondition;
}

function wavesAtEnd(context: MarchContext, snapshot: Snapshot, side: Side, inner: MediumState<Field>): RiemannWave[] {
  const { trace, relations } = context;
  const end = endAt(context, snapshot, side);
  const values = end.given?.(trace, snapshot.traced.time, inner.material);
  if (end.kind === "wall") return [relations.atWall(side, inner, values?.[0] ?? trace.constant(0))];
  const outer = values ? { ...inner, values } : inner;
  return side < 0 ? relations.between(outer, inner) : relations.between(inner, outer);
}

/**
 * The rule that bounds the number of fronts. A jump is kept if it is stronger than `weakestJump`; but unless two jumps
 * have met, only the jump that came in can go out, and another must be far stronger than the numerical error. Every other
 * family gets a kink, whose weight is that of the kink which came in, or the product of the two greatest sizes that met.
 */
function formsOf(
  context: MarchContext,
  snapshot: Snapshot,
  { first, last, weight: given }: Meeting,
  waves: readonly RiemannWave[],
): WaveForm[] {
  const { subdomains, fronts, phase } = snapshot;
  const isWall = (k: number): boolean =>
    fronts[k].kind === "end" && context.problem.phases[phase].ends?.[Math.sign(k)].kind === "wall";
  const met = fronts.slice(first, last + 1).map((front, i) => {
    const [k, isJump] = [first + i, front.kind === "jump"];
    return {
      ...front,
      isHard: isJump || isWall(k),
      size: isWall(k) ? 1 : isJump ? Math.min(1, Math.abs(strengthOf(snapshot, k))) : front.weight,
    };
  });
  const hard = met.filter(({ isHard }) => isHard);
  const outer = [subdomains[first - 1], subdomains[last]].filter((subdomain) => subdomain !== undefined);
  const slope = maxNorm(
    outer.flatMap(({ values, width }) =>
      values.map((column) => (Math.max(...column) - Math.min(...column)) / Math.max(width, 1e-3)),
    ),
  );
  const [greatest, second = 0] = met.map(({ size }) => size).sort((a, b) => b - a);
  const scattered = given ?? (hard.length === 0 ? 0 : greatest * second * (hard.length > 1 ? Math.min(1, slope) : 1));
  const reflects = isWall(first) || isWall(last);

  return waves.map(({ family, strength, left, right }): WaveForm => {
    const own = met.filter((front) => front.kind !== "end" && front.family === (reflects ? -family : family));
    const isExpected = given !== undefined || hard.length > 1 || own.some(({ kind }) => kind === "jump");
    const least = isExpected ? weakestJump(context) : 10 * weakestFan(context);
    if (Math.abs(strength) > least || (strength > 0 && own.length > 1 && strength > weakestJump(context)))
      return { as: strength < -weakestFan(context) ? "fan" : "jump", weight: 1 };
    if (isExpected) context.drop(Math.abs(strength));
    if (given !== undefined && context.trace.isDifferentiated)
      context.dormant.push(difference(context.trace, join(...right.values), join(...left.values)));
    const weight = Math.max(scattered, ...own.map((front) => (front.kind === "kink" ? front.weight : 0)));
    return weight > lightestKink(context)
      ? { as: "kink", weight, role: own.find(({ role }) => role)?.role }
      : { as: "nothing", weight };
  });
}

function edgesOf({ trace, newId }: MarchContext, wave: RiemannWave, { as, weight, role }: WaveForm): Edge[] {
  const { family, speeds, strength } = wave;
  const edge = (kind: Front["kind"], speed: Field, more: Partial<Front>): Edge => ({
    ...{ wave, speed },
    front: { id: newId(), kind, family, speed: trace.value(speed), tracedSpeed: speed, weight, ...more },
  });
  if (as !== "fan") return as === "nothing" ? [] : [edge(as, between(trace, ...speeds, 0.5), { role })];
  const roles = family > 0 ? (["fan-tail", "fan-head"] as const) : (["fan-head", "fan-tail"] as const);
  return speeds.map((speed, k) => edge("kink", speed, { role: roles[k], weight: Math.min(1, -strength) }));
}

/** The subdomains that open between two edges, and any joints between those. */
function opened(context: MarchContext, low: Edge, high: Edge, width: Field): SubdomainRow {
  const [{ trace, tolerance }, { wave }] = [context, low];
  const within = wave === high.wave ? wave?.within : undefined;
  if (!wave || !within) {
    const { values, material } = wave?.right ?? (high.wave as RiemannWave).left;
    return { subdomains: [subdomainFrom(trace, { material }, width, values, FEWEST_NODES)], joints: [] };
  }
  const fan = subdomainsFor(context, {
    ...{ width, material: wave.left.material, isFan: true, mostPlaces: 33 },
    at: (places) => within(between(trace, low.speed, high.speed, places)),
    limitFor: () => Math.max(1e-13, tolerance / 10),
    onJump() {
      throw new MarchFailure("vacuum", "the gas expands almost to a vacuum, which cannot be solved");
    },
  });
  return { ...fan, joints: fan.joints.map((joint) => ({ ...joint, family: wave.family })) };
}

/** A jump that `weakest` drops may exceed the tolerance. It is then spread over a subdomain. */
function isSmeared({ tolerance, problem }: MarchContext, { family, strength }: RiemannWave, { as }: WaveForm): boolean {
  const size = Math.abs(strength);
  return (
    family !== 0 && (as === "kink" || as === "nothing") && size > 3 * tolerance && size <= (problem.limits.weakest ?? 0)
  );
}

/** A subdomain with a wave's jump spread evenly over it, and its values unchanged at the place `fixed`. */
function ramped(trace: Trace, subdomain: Subdomain, { left, right }: RiemannWave, fixed: 0 | 1): Subdomain {
  const ramp = trace.constant(gridOf(nodesOf(subdomain)).nodes.map((place) => place - fixed));
  const values = subdomain.traced.values.map((field, v) =>
    sum(trace, field, product(trace, ramp, difference(trace, right.values[v], left.values[v]))),
  );
  return subdomainFrom(trace, subdomain, subdomain.traced.width, values);
}

/** A ring, rotated so that a meeting has a subdomain before it and another after it. Any other snapshot is left as it is. */
export function rotatedTo(context: MarchContext, snapshot: Snapshot, meeting: Meeting): [Snapshot, Meeting] {
  if (!isRing(snapshot)) return [snapshot, meeting];
  const inside = { ...meeting, first: 1, last: 1 + meeting.last - meeting.first };
  const turned = rotated(context.trace, snapshot, meeting.first - 1);
  const { subdomains, fronts } = turned;
  if (subdomains.length > inside.last) return [turned, inside];
  const { subdomains: halves, joints } = halved(context, subdomains[0], nodesOf(subdomains[0]), 1);
  const parted = {
    ...turned,
    subdomains: subdomains.toSpliced(0, 1, ...halves),
    fronts: fronts.toSpliced(1, 0, ...joints),
  };
  return [rotated(context.trace, parted, 1), inside];
}

/** The edges that move away from an end into the domain, and that end. */
function edgesAtEnd(
  context: MarchContext,
  snapshot: Snapshot,
  side: Side,
  wall: MediumState<Field>,
  edges: readonly Edge[],
): Edge[] {
  const { trace, relations } = context;
  const { kind, speed: own = 0 } = endAt(context, snapshot, side);
  const speed = kind === "wall" ? relations.speed(readPoint(trace, wall), 0) : own;
  const inside = edges.filter(({ front }) => side * (speed - front.speed) > 1e-7);
  // A fan may stand across an open end.
  const wave = edges.find((edge) => !inside.includes(edge) && inside.some((other) => other.wave === edge.wave))?.wave;
  const front = { ...(snapshot.fronts.at(side < 0 ? 0 : -1) as Front), speed };
  const end = { front, wave, speed: trace.constant(speed) };
  return side < 0 ? [end, ...inside] : [...inside, end];
}

export function encounter(context: MarchContext, snapshot: Snapshot, meeting: Meeting): Snapshot {
  const { trace, relations } = context;
  const { subdomains, fronts } = snapshot;
  const { first, last, share = trace.constant(0.5) } = meeting;
  let [before, after] = [subdomains[first - 1], subdomains[last]];
  if (!before && !after) throw new MarchFailure("limit", "the two ends have met");
  const side: Side | undefined = before && after ? undefined : after ? -1 : 1;
  const waves = side
    ? wavesAtEnd(context, snapshot, side, side < 0 ? tracedPointOf(after, 0) : tracedPointOf(before, -1))
    : relations.between(tracedPointOf(before, -1), tracedPointOf(after, 0));
  const forms = formsOf(context, snapshot, meeting, waves);
  for (const wave of waves.filter((each, k) => isSmeared(context, each, forms[k]))) {
    if (wave.family < 0) before &&= ramped(trace, before, wave, 0);
    else after &&= ramped(trace, after, wave, 1);
  }
  let edges = waves.flatMap((wave, k) => edgesOf(context, wave, forms[k]));
  if (side) edges = edgesAtEnd(context, snapshot, side, side < 0 ? waves[0].left : waves[0].right, edges);
  else if (edges.length === 0) {
    const front = jointIn(context, before, fronts[first].family);
    edges = [{ front, speed: trace.constant(front.speed) }];
  }

  const closed = closedWidth(context, snapshot.time);
  const spreads = edges
    .slice(1)
    .map(({ front }, k) => closed * Math.max(LEAST_WIDTH, HEAD_START * (front.speed - edges[k].front.speed)));
  const parts = spreads.map((width, k) => opened(context, edges[k], edges[k + 1], trace.constant(width)));
  // The neighbours take up the width that has closed, less what the new subdomains are given.
  const lost = sum(trace, trace.constant(0), ...subdomains.slice(first, last).map(({ traced }) => traced.width));
  const spare = difference(trace, lost, trace.constant(spreads.reduce((total, width) => total + width, 0)));
  const headStart = trace.constant(side ? 0 : closed * HEAD_START * edges[0].front.speed);
  const toBefore = side ? (side < 0 ? headStart : spare) : sum(trace, product(trace, share, lost), headStart);
  const widened = (subdomain: Subdomain | undefined, by: Field): Subdomain[] =>
    subdomain ? [subdomainFrom(trace, subdomain, sum(trace, subdomain.traced.width, by), subdomain.traced.values)] : [];
  const inner = parts.flatMap((part) => part.subdomains);
  const replacing = [...widened(before, toBefore), ...inner, ...widened(after, difference(trace, spare, toBefore))];
  const made = edges.flatMap(({ front }, k) => [front, ...(parts[k]?.joints ?? [])]);
  return {
    ...snapshot,
    subdomains: [...subdomains.slice(0, Math.max(0, first - 1)), ...replacing, ...subdomains.slice(last + 1)],
    fronts: fronts.toSpliced(first, last - first + 1, ...made),
  };
}
