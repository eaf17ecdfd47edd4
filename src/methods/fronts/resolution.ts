// Each subdomain has as many nodes as it needs. An error counts in proportion to the subdomain's width, so narrow subdomains have
// few, which also keeps them from being stiff. A subdomain that needs too many is split along a characteristic.

import { type Matrix, matrixFrom, multiply } from "../../linalg/matrix.js";
import { maxNorm, unitVector } from "../../linalg/vector.js";
import { scaled, sum } from "../../model/arithmetic.js";
import { type Field, join, parted } from "../../model/field.js";
import { memoised } from "../../model/memoised.js";
import { pointwise } from "../../model/pointwise.js";
import type { Trace } from "../../model/trace.js";
import { tail } from "../../spectral/basis.js";
import { gridOf, interpolate } from "../interpolant.js";
import { type Family, MarchFailure } from "./medium.js";
import type { MarchContext } from "./problem.js";
import {
  type Front,
  isRing,
  nodesOf,
  pointOf,
  rotated,
  type Snapshot,
  type Subdomain,
  subdomainFrom,
  valuesAcross,
  valuesAt,
} from "./snapshot.js";

export const FEWEST_NODES = 3;
export const MOST_NODES = 18;
/** Nodes are taken away, and subdomains joined, only if the error is then this far inside the tolerance. */
const SLACK = 20;
/** The most nodes to keep beyond those that meet the tolerance. */
const SPARE = 2;
/** A kink is removed only between subdomains this wide, as a share of the extent. Narrower ones would hide it. */
const LEAST_TESTED_WIDTH = 0.02;

/** The round-off in a variable's Chebyshev coefficients. */
const noiseIn = (column: Float64Array): number => 1e-15 * maxNorm(column);

/** The largest spectral tail of any variable. The fewest nodes cannot show a cubic term, so they serve only uniform flow. */
export function tailOf({ values }: Pick<Subdomain, "values">): number {
  const grid = gridOf(values[0].length);
  const slopeOf = (column: Float64Array): number => (column.length > FEWEST_NODES ? 0 : grid.coefficient(column, 1));
  return Math.max(0, ...values.map((column) => Math.hypot(tail(grid, column), slopeOf(column)) - noiseIn(column)));
}

/** The fewest nodes whose last two coefficients, and all that are cut off, are within a limit. */
function nodesFor({ values }: Pick<Subdomain, "values">, limit: number): number {
  const degrees = values.map((column) => {
    const [coefficients, least] = [gridOf(column.length).coefficients(column), limit + noiseIn(column)];
    return coefficients.findLastIndex((value) => Math.abs(value) > least);
  });
  return Math.max(FEWEST_NODES, Math.max(...degrees) + 3);
}

const placesIn = (count: number, from: number, to: number): Float64Array =>
  gridOf(count).nodes.map((place) => from + place * (to - from));

/** A share of a subdomain's width, with values that are a matrix times its own. */
function resampled(trace: Trace, subdomain: Subdomain, matrix: Matrix, share = 1): Subdomain {
  const { width, values } = subdomain.traced;
  const moved = parted(trace.applyToRows(matrix, join(...values)), values.length);
  return subdomainFrom(trace, subdomain, scaled(trace, share, width), moved);
}

function withNodes(trace: Trace, subdomain: Subdomain, count: number, from = 0, to = 1): Subdomain {
  return resampled(trace, subdomain, gridOf(nodesOf(subdomain)).interpolation(placesIn(count, from, to)), to - from);
}

/** To fewer nodes, by truncating the series: interpolation would alias the higher terms. The edges keep their values. */
const truncation = memoised((from: number, to: number): Matrix => {
  const synthesis = matrixFrom(to, to, (i, k) => Math.cos(k * Math.PI * (1 - i / (to - 1))));
  const analysis = matrixFrom(to, from, (k, j) => gridOf(from).coefficient(unitVector(from, j), k));
  const { data } = multiply(synthesis, analysis);
  return matrixFrom(to, from, (i, j) =>
    i === 0 ? Number(j === 0) : i === to - 1 ? Number(j === from - 1) : data[i * from + j],
  );
}, MOST_NODES ** 2);

/** The pointwise error that a subdomain may have. */
function allowance({ problem, tolerance }: MarchContext, { time, subdomains, fronts }: Snapshot, k: number): number {
  const { width, isFan, maxError = Infinity } = subdomains[k];
  const toCome = isFan ? Math.max(0, fronts[k + 1].speed - fronts[k].speed) * (problem.span[1] - time) : 0;
  return Math.min(maxError, tolerance / Math.min(1, (width + toCome) / problem.extent(time)));
}

/** The family whose wave is least resolved in a subdomain. A joint of that family moves with the wave. */
function roughestFamily({ problem, relations }: MarchContext, subdomain: Subdomain): Family {
  const middle = pointOf(subdomain, nodesOf(subdomain) >> 1);
  const spectra = subdomain.values.map((column) => gridOf(column.length).coefficients(column));
  const terms = [1, 2, 3].map((back) => spectra.map((spectrum) => spectrum.at(-back) as number));
  const tails = terms.map((term) => relations.amplitudes(middle, term));
  const sizes = problem.medium.families.map((_, f) => maxNorm(tails.map((amplitudes) => amplitudes[f])));
  return problem.medium.families[sizes.indexOf(Math.max(...sizes))];
}

/** A kink of no weight, at the high edge of a subdomain. */
export function jointIn(context: MarchContext, subdomain: Subdomain, family: Family): Front {
  const speed = context.relations.speed(pointOf(subdomain, -1), family);
  return { id: context.newId(), kind: "kink", family, speed, weight: 0 };
}

/** Some subdomains, and the joints between them. */
export interface SubdomainRow {
  readonly subdomains: Subdomain[];
  readonly joints: Front[];
}

export function halved(context: MarchContext, subdomain: Subdomain, nodes: number, along: Family): SubdomainRow {
  const subdomains = [0, 0.5].map((from) => withNodes(context.trace, subdomain, nodes, from, from + 0.5));
  return { subdomains, joints: [jointIn(context, subdomains[0], along)] };
}

const inParts = pointwise("place in either of two subdomains", ["place", "low", "high"], {
  inLow: "place*(low + high)/low",
  inHigh: "1 - (1 - place)*(low + high)/high",
});

function joined(trace: Trace, a: Subdomain, b: Subdomain, count: number): Subdomain {
  const [{ nodes }, low, high] = [gridOf(count), a.traced.width, b.traced.width];
  const { inLow, inHigh } = inParts(trace, { place: trace.constant(nodes), low, high });
  const border = nodes.findIndex((place) => place === 1 || place > a.width / (a.width + b.width));
  const before = interpolate(trace, a.traced.values, inLow.subarray(0, border));
  const after = interpolate(trace, b.traced.values, inHigh.subarray(border));
  const values = before.map((field, v) => join(field, after[v]));
  return subdomainFrom(trace, { ...a, isFan: a.isFan || b.isFan }, sum(trace, low, high), values);
}

/** The nodes with which the subdomains on either side of a front could be one, if they could. */
function nodesToJoin(context: MarchContext, snapshot: Snapshot, k: number): number | undefined {
  const { subdomains, fronts, time } = snapshot;
  const before = (k + subdomains.length - 1) % subdomains.length;
  const [a, b, { kind, weight }] = [subdomains[before], subdomains[k], fronts[k]];
  const extent = context.problem.extent(time);
  if (kind !== "kink" || a === b || (weight > 0 && Math.min(a.width, b.width) < LEAST_TESTED_WIDTH * extent))
    return undefined;
  const both = { width: a.width + b.width, values: valuesAcross([a, b], gridOf(MOST_NODES).nodes) };
  const limit = Math.min(
    (context.tolerance * extent) / both.width,
    allowance(context, snapshot, before),
    allowance(context, snapshot, k),
  );
  const count = nodesFor(both, limit / SLACK);
  if (count > MOST_NODES) return undefined;
  // The new nodes may all have missed something narrow.
  const share = a.width / both.width;
  const misses = [placesIn(nodesOf(a), 0, share), placesIn(nodesOf(b), share, 1)].map((places, side) => {
    const [own, values] = [[a, b][side], valuesAt(both, places)];
    const grid = gridOf(nodesOf(own));
    const errors = own.values.map((column, v) => column.map((value, i) => Math.abs(value - values[v][i])));
    return own.width * maxNorm(errors.map(grid.integrate));
  });
  return 3 * (misses[0] + misses[1]) < limit * both.width ? count : undefined;
}

function joinSubdomains(context: MarchContext, start: Snapshot): Snapshot {
  let snapshot = start;
  for (let k = isRing(start) ? 0 : 1; k < snapshot.subdomains.length; k++) {
    const count = nodesToJoin(context, snapshot, k);
    if (count === undefined) continue;
    if (k === 0) [snapshot, k] = [rotated(context.trace, snapshot, -1), 1];
    const { subdomains, fronts } = snapshot;
    snapshot = {
      ...snapshot,
      subdomains: subdomains.toSpliced(k - 1, 2, joined(context.trace, subdomains[k - 1], subdomains[k], count)),
      fronts: fronts.toSpliced(k, 1),
    };
  }
  return snapshot;
}

/** A subdomain's next number of nodes, or the family along which to split it. */
function adaptationOf(context: MarchContext, snapshot: Snapshot, k: number): { nodes: number; splitAlong?: Family } {
  const subdomain = snapshot.subdomains[k];
  const [nodes, limit] = [nodesOf(subdomain), allowance(context, snapshot, k)];
  // A spectrum that stays level just under the limit is noise. Left alone it would steepen into shocks of its own.
  if (tailOf(subdomain) <= limit)
    return { nodes: Math.min(nodes, nodesFor(subdomain, limit / SLACK), nodesFor(subdomain, limit) + SPARE) };
  if (nodes < MOST_NODES) return { nodes: Math.min(MOST_NODES, nodes + Math.max(2, Math.ceil(nodes / 3))) };
  const [{ family }, high] = snapshot.fronts.slice(k);
  const isInFan = subdomain.isFan && family !== 0 && family === high.family;
  return { nodes: MOST_NODES - 2, splitAlong: isInFan ? family : roughestFamily(context, subdomain) };
}

/** The same snapshot if nothing needs to change. */
export function resolved(context: MarchContext, start: Snapshot, isChanging: boolean): Snapshot {
  const { trace } = context;
  const snapshot = joinSubdomains(context, start);
  const adaptations = snapshot.subdomains.map((_, k) => adaptationOf(context, snapshot, k));
  // A new system is not worth building to save a node or two.
  const isWorthIt = adaptations.some(({ nodes, splitAlong }, k) => {
    const now = nodesOf(snapshot.subdomains[k]);
    return splitAlong !== undefined || nodes > now || nodes < 0.7 * now;
  });
  if (!isWorthIt && !isChanging && snapshot === start) return start;
  const parts = snapshot.subdomains.map((subdomain, k) => {
    const { nodes, splitAlong } = adaptations[k];
    if (splitAlong !== undefined) return halved(context, subdomain, nodes, splitAlong);
    const now = nodesOf(subdomain);
    if (nodes < now) return { subdomains: [resampled(trace, subdomain, truncation(now, nodes))], joints: [] };
    return { subdomains: [nodes > now ? withNodes(trace, subdomain, nodes) : subdomain], joints: [] };
  });
  return {
    ...snapshot,
    subdomains: parts.flatMap(({ subdomains }) => subdomains),
    fronts: [snapshot.fronts[0], ...parts.flatMap(({ joints }, k) => [...joints, snapshot.fronts[k + 1]])],
  };
}

function refuseJump(): never {
  throw new MarchFailure("limit", "the flow has a jump that no front stands for");
}

/** A function of the place from 0 to 1, to be put on subdomains. */
export interface InitialData extends Pick<Subdomain, "material" | "isFan" | "maxError"> {
  readonly width: Field;
  at(places: Float64Array): readonly Field[];
  /** The error allowed in a part of this width. */
  limitFor(width: number): number;
  /** The most places at which to sample it at once, if it is costly and known to be smooth. */
  readonly mostPlaces?: number;
  /** Throws the error for a place at which the data jump. */
  onJump?(place: number): never;
}

/** Subdomains that resolve some data. */
export function subdomainsFor(context: MarchContext, data: InitialData, from = 0, to = 1): SubdomainRow {
  const { trace } = context;
  const { width, at, limitFor, mostPlaces = 201, onJump = refuseJump, ...kind } = data;
  const sample = (count: number): Subdomain =>
    subdomainFrom(trace, kind, scaled(trace, to - from, width), at(placesIn(count, from, to)), count);
  // A fine sample shows what lies between the nodes.
  const fine = sample(Math.min(mostPlaces, to - from > 0.2 ? 201 : 41));
  const nodes = nodesFor(fine, limitFor(fine.width));
  if (to - from < 1e-5 && tailOf(fine) > 1e-4) onJump(from);
  if (nodes <= MOST_NODES - 2) return { subdomains: [sample(nodes)], joints: [] };
  const [family, middle] = [roughestFamily(context, sample(MOST_NODES)), (from + to) / 2];
  const [low, high] = [subdomainsFor(context, data, from, middle), subdomainsFor(context, data, middle, to)];
  return {
    subdomains: [...low.subdomains, ...high.subdomains],
    joints: [...low.joints, jointIn(context, low.subdomains[low.subdomains.length - 1], family), ...high.joints],
  };
}
