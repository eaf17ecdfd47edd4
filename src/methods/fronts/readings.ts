// What every march of fronts reports.

import type { MarchReport } from "../../cases/march.js";
import { type Field, mapValues } from "../../model/field.js";
import { byName } from "../../model/kernel.js";
import type { Model } from "../../model/model.js";
import type { numeric } from "../../model/numeric.js";
import { recordOf } from "../../model/records.js";
import { type CaseParameters, compiled } from "../parameters.js";
import type { FrontEvent } from "./front-editor.js";
import type { MediumState } from "./medium.js";
import type { MarchContext } from "./problem.js";
import { nameOf, type Snapshot, type Subdomain, tracedPointOf, tracedPositionOf } from "./snapshot.js";

/** The steps from the variables at a point to the quantities that are reported there. */
export type Quantities = (model: Model, point: MediumState<Field>) => Record<string, Field>;

/** The same on plain numbers, for tables and fields. */
export type PointReader = (point: MediumState) => Record<string, number>;

export function readerOf(quantities: Quantities, parameters: CaseParameters): PointReader {
  const readers: ReturnType<typeof numeric>[] = [];
  let names: string[] = [];
  return ({ values, material }) => {
    readers[material] ??= compiled(parameters, values.length, (model, fields) => {
      const named = quantities(model, { values: fields, material });
      names = Object.keys(named);
      return Object.values(named);
    });
    return byName(names, readers[material](values));
  };
}

/** A front that has a name, with the flow on either side. */
export interface NamedFront {
  readonly kind: string;
  readonly x: Field;
  readonly speed: Field;
  readonly left: MediumState<Field>;
  readonly right: MediumState<Field>;
}

export function namedFrontsOf({ trace, problem }: MarchContext, snapshot: Snapshot): NamedFront[] {
  const { subdomains, fronts } = snapshot;
  return subdomains.flatMap((subdomain, k) => {
    const [kind, speed] = [nameOf(fronts[k], problem.contactName), fronts[k].tracedSpeed];
    if (!kind || !speed) return [];
    const [left, right] = [tracedPointOf(subdomains.at(k - 1) as Subdomain, -1), tracedPointOf(subdomain, 0)];
    return [{ kind, x: tracedPositionOf(trace, snapshot, k), speed, left, right }];
  });
}

/** The places of all the events, and of the first of each kind, which a sweep or a search can ask for by name. */
export function placesOfEvents<Place>(
  events: readonly FrontEvent[],
  placeOf: (event: FrontEvent) => Place,
): Record<NonNullable<FrontEvent["kind"]>, Place | undefined> & { events: Place[] } {
  const places = events.map(placeOf);
  const firstOf = (wanted: string): Place | undefined => places[events.findIndex(({ kind }) => kind === wanted)];
  return { ...recordOf(["birth", "collision", "arrival"], firstOf), events: places };
}

/** One size for some results of every front, by dotted name. */
export function sizesOfFronts(
  { fronts = [] }: MarchReport["lists"],
  names: readonly string[],
  size: number,
): Record<string, number> {
  return Object.fromEntries(fronts.flatMap((_, k) => names.map((name) => [`fronts.${k}.${name}`, size])));
}

/** The birth of a shock is a forecast, with errors of its own. `units` holds the unit of each result that tells of it. */
export function errorsOfBirth(
  events: readonly FrontEvent[],
  units: Readonly<Record<string, number>>,
): Pick<MarchReport, "leastErrors" | "leastSlopeErrors"> {
  const { error = 0, slopeError = 0 } = events.find(({ kind }) => kind === "birth") ?? {};
  return {
    leastErrors: mapValues(units, (unit) => unit * error),
    leastSlopeErrors: mapValues(units, () => slopeError),
  };
}
