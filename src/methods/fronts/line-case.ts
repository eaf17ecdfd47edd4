// What the cases of unsteady flow along a line share: their keys, their regions and ends, and their results.

import * as z from "zod/mini";
import { jumpIn } from "../../cases/jumps.js";
import { commonKeys, expecting, number } from "../../cases/schema.js";
import { steppingKeys, vocabularyKeys } from "../../cases/time-schema.js";
import { maxNorm } from "../../linalg/vector.js";
import { between, difference, product, quotient } from "../../model/arithmetic.js";
import { type Field, mapValues } from "../../model/field.js";
import { addFormulas, type Formulas, under, type Vocabulary } from "../../model/formulas.js";
import { InputError, spoken } from "../../model/input-error.js";
import { byName } from "../../model/kernel.js";
import type { Model } from "../../model/model.js";
import { type CaseParameters, compiled } from "../parameters.js";
import type { Budget } from "./budgets.js";
import { frontKeys } from "./keys.js";
import type { EndCondition, Medium } from "./medium.js";
import type { FrontProblem, MarchContext } from "./problem.js";
import type { Quantities } from "./readings.js";
import { subdomainsFor } from "./resolution.js";
import { type Front, type Subdomain, snapshotFrom } from "./snapshot.js";

/** Values in any units lie within this and its reciprocal, so that their products cannot overflow. */
export const LARGEST = 1e50;

export const position = number("a position", { from: -1e12, to: 1e12 });

export const lineKeys = {
  domain: z.tuple([position, position], expecting("the x of the two ends, such as [0, 1]")),
  time: number("the time at which to end, above 0", { above: 0, to: 1e12 }),
  frames: steppingKeys.frames,
  ...frontKeys,
  ...vocabularyKeys,
  ...commonKeys,
};

export type LineKeys = z.output<z.ZodMiniObject<typeof lineKeys, z.core.$strict>>;

/** Values that a case gives under one key, each a number or a formula in x and t. */
export interface GivenValues {
  readonly key: string;
  readonly values: Formulas;
}

export interface InitialRegion extends GivenValues {
  readonly material: number;
  /** The key of the number at which it ends, and that number. */
  readonly to: readonly [key: string, x: number];
}

/** A case, in the terms that any medium shares. */
export interface LineCase {
  readonly spec: LineKeys;
  readonly regions: readonly InitialRegion[];
  /** None for a ring. */
  readonly ends?: readonly (Pick<EndCondition, "kind"> & { readonly given?: GivenValues })[];
  /** Numbers of the case besides those above that are to be parameters. */
  readonly parameters?: CaseParameters;
}

/** The case's units, in which the march is of order one. */
export interface Units {
  readonly length: number;
  readonly speed: number;
  readonly time: number;
}

/** The units for a case's greatest speed. If that is zero, the run's time sets the unit of speed. */
export function unitsOf({ spec: { domain, time } }: LineCase, fastest: number): Units {
  const length = domain[1] - domain[0];
  const speed = fastest > 1 / LARGEST ? fastest : length / time;
  return { length, speed, time: length / speed };
}

/** A case in one medium, and how that medium's state reads in the case's units. */
export interface LineFlow {
  readonly line: LineCase;
  readonly medium: Medium;
  readonly units: Units;
  /** Takes the given values, as fields in the case's units, to the medium's variables. A wall has only a velocity. */
  convert(model: Model, given: Readonly<Record<string, Field>>, material: number): Field[];
  readonly quantities: Quantities;
  /** Of each quantity, by its name. */
  readonly labels: Readonly<Record<string, string>>;
  /** The quantity that is the velocity. It may be zero, so its error is judged against the unit of speed. */
  readonly velocity: string;
  /** The unit of each conserved density. */
  readonly densityUnits: readonly number[];
  /** The size to judge each budget by, if not that of its own terms. */
  budgetSizes?(budgets: readonly Budget[]): number[];
}

/** A place of the march as the case's x. In a ring, it is within the domain. */
export function xOf({ line, units }: LineFlow, place: number): number {
  return line.spec.domain[0] + units.length * (line.ends ? place : place - Math.floor(place));
}

function checkRegions({ spec: { domain }, regions }: LineCase): void {
  if (!(domain[1] > domain[0]))
    throw new InputError(`runs from ${domain[0]} to ${domain[1]}. Give the lower x first.`, "domain");
  for (const [k, [key, x]] of regions
    .slice(0, -1)
    .map(({ to }) => to)
    .entries()) {
    const start = regions[k - 1]?.to[1] ?? domain[0];
    if (!(x > start + 1e-7 * (domain[1] - domain[0]) && x < domain[1] - 1e-7 * (domain[1] - domain[0])))
      throw new InputError(
        `is ${x}, so the regions overlap or leave the domain. Give an x between ${start} and ${domain[1]}.`,
        key,
      );
  }
}

function parametersOf({ spec, regions, ends = [], parameters }: LineCase): CaseParameters {
  const numbers = [...regions, ...ends.flatMap(({ given }) => given ?? [])].flatMap(({ key, values }) =>
    Object.entries(under(key, values)),
  );
  return {
    ...Object.fromEntries(numbers.filter(([, value]) => typeof value === "number")),
    ...Object.fromEntries(regions.map(({ to }) => to)),
    ...{ "domain.0": spec.domain[0], time: spec.time, ...parameters },
    ...(under("parameters", spec.parameters ?? {}) as CaseParameters),
  };
}

/** A number is a parameter. */
function addGiven(
  model: Model,
  { key, values }: GivenValues,
  vocabulary: Vocabulary,
  place: Record<"x" | "t", Field>,
): Record<string, Field> {
  const texts = Object.fromEntries(Object.entries(under(key, values)).filter(([, value]) => typeof value === "string"));
  const fields = Object.keys(texts).length > 0 ? addFormulas(model, texts, place, vocabulary) : {};
  return mapValues(
    values,
    (value, name) => fields[`${key}.${name}`] ?? model.parameter(`${key}.${name}`, Number(value)),
  );
}

/** Each region's values at evenly spaced places, and each end's at evenly spaced times. It refuses any that are unfit. */
export function sampleCase(line: LineCase): { key: string; where: string; values: Record<string, number> }[] {
  const { spec, regions, ends = [] } = line;
  checkRegions(line);
  const parameters = parametersOf(line);
  const spread = (
    given: GivenValues,
    place: (share: number) => [x: number, t: number],
  ): ReturnType<typeof sampleCase> => {
    const sample = compiled(parameters, 2, (model, [x, t]) => Object.values(addGiven(model, given, spec, { x, t })));
    const count = Object.values(given.values).some((value) => typeof value === "string") ? 200 : 0;
    const jump = jumpIn((share) => sample(place(share)), count);
    if (jump !== undefined) {
      const [x, t] = place(jump).map((value) => Number(value.toPrecision(6)));
      const remedy =
        place(1)[1] > 0
          ? `t = ${t}. Make it a steep ramp, as with tanh.`
          : `x = ${x}. End a region there, and begin another.`;
      throw new InputError(`jumps at ${remedy}`, given.key);
    }
    return Array.from({ length: count + 1 }, (_, i) => {
      const [x, t] = place(i / count || 0);
      return {
        key: given.key,
        where: count === 0 ? "" : t > 0 ? ` at t = ${t}` : ` at x = ${x}`,
        values: byName(Object.keys(given.values), sample([x, t])),
      };
    });
  };
  const samples = [
    ...regions.flatMap((region, k) => {
      const [from, to] = [regions[k - 1]?.to[1] ?? spec.domain[0], region.to[1]];
      return spread(region, (share) => [from + share * (to - from), 0]);
    }),
    ...ends.flatMap(({ given }, side) =>
      given ? spread(given, (share) => [spec.domain[side], share * spec.time]) : [],
    ),
  ];
  for (const { key, where, values } of samples) {
    const bad = Object.keys(values).find((name) => !(Math.abs(values[name]) <= LARGEST));
    if (bad)
      throw new InputError(
        `is ${spoken(values[bad])}${where}. It must be finite, and within ±${LARGEST}.`,
        `${key}.${bad}`,
      );
  }
  return samples;
}

function startOf({ line, units, convert }: LineFlow, context: MarchContext): ReturnType<FrontProblem["start"]> {
  const { trace, problem, tolerance, newId } = context;
  const edges = [["domain.0", line.spec.domain[0]] as const, ...line.regions.map(({ to }) => to)].map(([key, x]) =>
    trace.parameter(key, x),
  );
  const inUnits = (from: Field, to: Field): Field =>
    quotient(trace, difference(trace, to, from), trace.constant(units.length));
  const parts = line.regions.map((region, k) => {
    const { material, key } = region;
    const xAt = (places: number | Float64Array): Field => between(trace, edges[k], edges[k + 1], places);
    return subdomainsFor(context, {
      ...{ material, width: inUnits(edges[k], edges[k + 1]) },
      at: (places) =>
        convert(trace, addGiven(trace, region, line.spec, { x: xAt(places), t: trace.constant(0) }), material),
      limitFor: (width) => Math.max(2e-14, tolerance / (3 * width)),
      onJump(place) {
        const x = Number(trace.value(xAt(place)).toPrecision(4));
        throw new InputError(`jumps near x = ${x}. End a region there, and begin another.`, key);
      },
    });
  });
  const variation = (subdomain: Subdomain | undefined): number =>
    maxNorm(subdomain?.values.map((column) => (Math.max(...column) - Math.min(...column)) / subdomain.width) ?? []);
  const border = (k: number): Front => {
    const end = k % parts.length === 0 ? line.ends?.[Math.sign(k)] : undefined;
    const isDriven = Object.values(end?.given?.values ?? {}).some((value) => typeof value === "string");
    const beside = [parts[k - 1]?.subdomains.at(-1), parts[k]?.subdomains[0]];
    const weight = isDriven ? 1 : Math.min(1, maxNorm(beside.map(variation)));
    return { id: newId(), kind: end ? "end" : "kink", family: 1, speed: 0, weight };
  };
  const borders = [...edges.keys()].map(border);
  const fronts = parts
    .flatMap(({ joints }, k) => [borders[k], ...joints])
    .concat(borders[line.ends ? parts.length : 0]);
  return {
    snapshot: snapshotFrom(
      trace,
      { phase: 0, fronts, subdomains: parts.flatMap(({ subdomains }) => subdomains) },
      {
        time: trace.constant(0),
        origin: inUnits(trace.constant(line.spec.domain[0]), edges[0]),
        crossed: trace.constant(new Float64Array(2 * problem.medium.budgets.length)),
      },
    ),
    unsolved: borders.map((front) => fronts.indexOf(front)).filter((k) => k >= 0),
  };
}

export function lineProblem(flow: LineFlow): FrontProblem {
  const { line, medium, units, convert } = flow;
  const { spec } = line;
  const duration = (spec.time * units.speed) / units.length;
  const [low, high] = (line.ends ?? []).map(
    ({ kind, given }, side): EndCondition => ({
      kind,
      given:
        given &&
        ((model, time, material) => {
          const place = {
            x: model.parameter(`domain.${side}`, spec.domain[side]),
            t: product(model, time, model.constant(units.time)),
          };
          return convert(model, addGiven(model, given, spec, place), material);
        }),
    }),
  );
  const deadline = (model: Model): Field =>
    quotient(model, model.parameter("time", spec.time), model.constant(units.time));
  return {
    ...{ medium, parameters: parametersOf(line), limits: spec, contactName: "contact", span: [0, duration] },
    phases: [{ ends: low && [low, high], deadline }],
    // A short run is judged against how far its waves get.
    extent: () => Math.min(1, 2 * duration),
    pace: () => Math.min(duration, 1) / 10,
    start: (context) => startOf(flow, context),
  };
}
