// Each zone has as many nodes as it needs. An error counts in proportion to the zone's width, so narrow zones have
// few, which also keeps them from being stiff. A zone that needs too many is parted along a characteristic.
import { maxNorm } from "../../linalg/vector.js";
import { type Family, Impasse } from "./medium.js";
import {
  type Front,
  gridOf,
  isRing,
  nodesOf,
  type Picture,
  pointOf,
  rotated,
  valuesAcross,
  valuesAt,
  type Zone,
} from "./picture.js";
import type { Setting } from "./problem.js";

export const FEWEST_NODES = 3;
export const MOST_NODES = 18;
/** Nodes are taken away, and zones joined, only if the error is then this far inside the tolerance. */
const SLACK = 20;
const SPARE = 2;
/** A kink that has weight is tested only between zones this wide, as a share of the extent, where it would show. */
const TELLING_WIDTH = 0.02;

/** For each degree, the largest Chebyshev coefficient of any variable, less its round-off. */
function spectrumOf({ values }: Pick<Zone, "values">): Float64Array {
  const grid = gridOf(values[0].length);
  const spectra = values.map((column) => {
    const noise = 1e-15 * maxNorm(column);
    return grid.coefficients(column).map((value) => Math.max(0, Math.abs(value) - noise));
  });
  return spectra[0].map((_, k) => Math.max(...spectra.map((spectrum) => spectrum[k])));
}

export function tailOf(zone: Pick<Zone, "values">): number {
  return maxNorm(spectrumOf(zone).subarray(-2));
}

/** The fewest nodes whose last two coefficients, and all that are cut off, are within a limit. */
function nodesFor(zone: Pick<Zone, "values">, limit: number): number {
  return Math.max(FEWEST_NODES, spectrumOf(zone).findLastIndex((size) => size > limit) + 3);
}

export function withNodes(zone: Zone, count: number, from = 0, to = 1): Zone {
  const places = gridOf(count).nodes.map((place) => from + place * (to - from));
  return { ...zone, width: zone.width * (to - from), values: valuesAt(zone, places) };
}

/** With fewer nodes. The higher terms are cut off, where interpolation would fold them into the lower. The edges are kept. */
function truncated(zone: Zone, count: number): Zone {
  const values = zone.values.map((column) => {
    const terms = gridOf(column.length).coefficients(column).subarray(0, count);
    const inside = (i: number): number =>
      terms.reduce((sum, term, k) => sum + term * Math.cos(k * Math.PI * (1 - i / (count - 1))), 0);
    return terms.map((_, i) => (i === 0 ? column[0] : i === count - 1 ? column[column.length - 1] : inside(i)));
  });
  return { ...zone, values };
}

/** The pointwise error that a zone may have. */
function allowance({ problem, tolerance }: Setting, { time, zones, fronts }: Picture, k: number): number {
  const { width, isFan, roughest = Infinity } = zones[k];
  const toCome = isFan ? Math.max(0, fronts[k + 1].speed - fronts[k].speed) * (problem.span[1] - time) : 0;
  return Math.min(roughest, tolerance / Math.min(1, (width + toCome) / problem.extent(time)));
}

/** The family whose wave is least resolved in a zone. A joint that rides with it keeps that wave still. */
function roughestFamily({ problem, relations }: Setting, zone: Zone): Family {
  const middle = pointOf(zone, nodesOf(zone) >> 1);
  const spectra = zone.values.map((column) => gridOf(column.length).coefficients(column));
  const tails = [1, 2, 3].map((back) =>
    relations.amplitudes(
      middle,
      spectra.map((spectrum) => spectrum.at(-back) as number),
    ),
  );
  const sizes = problem.medium.families.map((_, f) => maxNorm(tails.map((tail) => tail[f])));
  return problem.medium.families[sizes.indexOf(Math.max(...sizes))];
}

export function jointIn(setting: Setting, zone: Zone, family: Family): Front {
  const speed = setting.relations.speed(pointOf(zone, -1), family);
  return { id: setting.newId(), kind: "kink", family, speed, weight: 0 };
}

function joined(a: Zone, b: Zone, count: number): Zone {
  return {
    ...a,
    width: a.width + b.width,
    isFan: a.isFan || b.isFan,
    values: valuesAcross([a, b], gridOf(count).nodes),
  };
}

/** The nodes with which the zones on either side of a front could be one, if they could. */
function nodesToJoin(setting: Setting, picture: Picture, k: number): number | undefined {
  const { zones, fronts, time } = picture;
  const before = (k + zones.length - 1) % zones.length;
  const [a, b, { kind, weight }] = [zones[before], zones[k], fronts[k]];
  const extent = setting.problem.extent(time);
  if (kind !== "kink" || a === b || (weight > 0 && Math.min(a.width, b.width) < TELLING_WIDTH * extent))
    return undefined;
  const both = joined(a, b, MOST_NODES);
  const limit = Math.min(
    (setting.tolerance * extent) / both.width,
    allowance(setting, picture, before),
    allowance(setting, picture, k),
  );
  const count = nodesFor(both, limit / SLACK);
  if (count > MOST_NODES) return undefined;
  // The new nodes may all have missed something narrow.
  const share = a.width / both.width;
  const misses = [withNodes(both, nodesOf(a), 0, share), withNodes(both, nodesOf(b), share, 1)].map((part, side) => {
    const own = [a, b][side];
    const grid = gridOf(nodesOf(own));
    return (
      own.width *
      maxNorm(
        own.values.map((column, v) => grid.integrate(column.map((value, i) => Math.abs(value - part.values[v][i])))),
      )
    );
  });
  return 3 * (misses[0] + misses[1]) < limit * both.width ? count : undefined;
}

function joinZones(setting: Setting, start: Picture): Picture {
  let picture = start;
  for (let k = isRing(start) ? 0 : 1; k < picture.zones.length; k++) {
    const count = setting.decisions.take(() => nodesToJoin(setting, picture, k));
    if (count === undefined) continue;
    if (k === 0) [picture, k] = [rotated(picture, -1), 1];
    const { zones, fronts } = picture;
    picture = {
      ...picture,
      zones: zones.toSpliced(k - 1, 2, joined(zones[k - 1], zones[k], count)),
      fronts: fronts.toSpliced(k, 1),
    };
  }
  return picture;
}

/** A zone's next number of nodes, or the family along which to part it. */
function remedyFor(setting: Setting, picture: Picture, k: number): { nodes: number; partAlong?: Family } {
  const zone = picture.zones[k];
  const [nodes, limit] = [nodesOf(zone), allowance(setting, picture, k)];
  // A spectrum that stays level just under the limit is noise. Left alone it would steepen into shocks of its own.
  if (tailOf(zone) <= limit)
    return { nodes: Math.min(nodes, nodesFor(zone, limit / SLACK), nodesFor(zone, limit) + SPARE) };
  if (nodes < MOST_NODES) return { nodes: Math.min(MOST_NODES, nodes + Math.max(2, Math.ceil(nodes / 3))) };
  const [{ family }, high] = picture.fronts.slice(k);
  const isInFan = zone.isFan && family !== 0 && family === high.family;
  return { nodes: MOST_NODES - 2, partAlong: isInFan ? family : roughestFamily(setting, zone) };
}

/** The same picture if nothing needs to change. */
export function resolved(setting: Setting, start: Picture, isChanging: boolean): Picture {
  const picture = joinZones(setting, start);
  const remedies = setting.decisions.take(() => picture.zones.map((_, k) => remedyFor(setting, picture, k)));
  // A new system is not worth building to save a node or two.
  const isWorthIt = remedies.some(({ nodes, partAlong }, k) => {
    const now = nodesOf(picture.zones[k]);
    return partAlong !== undefined || nodes > now || nodes < 0.7 * now;
  });
  if (!isWorthIt && !isChanging && picture === start) return start;
  const parts = picture.zones.map((zone, k) => {
    const { nodes, partAlong } = remedies[k];
    if (partAlong === undefined)
      return {
        zones: [nodes === nodesOf(zone) ? zone : (nodes < nodesOf(zone) ? truncated : withNodes)(zone, nodes)],
        joints: [],
      };
    const halves = [withNodes(zone, nodes, 0, 0.5), withNodes(zone, nodes, 0.5, 1)];
    return { zones: halves, joints: [jointIn(setting, halves[0], partAlong)] };
  });
  return {
    ...picture,
    zones: parts.flatMap(({ zones }) => zones),
    fronts: [picture.fronts[0], ...parts.flatMap(({ joints }, k) => [...joints, picture.fronts[k + 1]])],
  };
}

function refuseJump(): never {
  throw new Impasse("limit", "the flow has a jump that no front stands for");
}

/**
 * Zones that resolve a function of the place from 0 to 1, and the joints between them. `onJump` is called, and must
 * throw, with a place at which no zone is narrow enough.
 */
export function zonesFor(
  setting: Setting,
  sample: (count: number, from: number, to: number) => Zone,
  limitFor: (width: number) => number,
  onJump: (place: number) => never = refuseJump,
  [from, to]: readonly [number, number] = [0, 1],
): { zones: Zone[]; joints: Front[] } {
  const { nodes, partAlong } = setting.decisions.take(() => {
    // A fine sample shows what lies between the nodes.
    const fine = sample(to - from > 0.2 ? 201 : 41, from, to);
    const count = nodesFor(fine, limitFor(fine.width));
    if (to - from < 1e-5 && tailOf(fine) > 1e-4) onJump(from);
    return {
      nodes: count,
      partAlong: count > MOST_NODES - 2 ? roughestFamily(setting, sample(MOST_NODES, from, to)) : undefined,
    };
  });
  if (partAlong === undefined) return { zones: [sample(nodes, from, to)], joints: [] };
  const middle = (from + to) / 2;
  const [low, high] = (
    [
      [from, middle],
      [middle, to],
    ] as const
  ).map((half) => zonesFor(setting, sample, limitFor, onJump, half));
  return {
    zones: [...low.zones, ...high.zones],
    joints: [...low.joints, jointIn(setting, low.zones[low.zones.length - 1], partAlong), ...high.joints],
  };
}
