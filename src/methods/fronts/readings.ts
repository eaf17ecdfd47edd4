// What every march of fronts reports.

import type { Field } from "../../model/field.js";
import { byName } from "../../model/kernel.js";
import type { Model } from "../../model/model.js";
import { numeric } from "../../model/numeric.js";
import type { FrontEvent } from "./front-editor.js";
import { declare, type Parameters, type Point } from "./medium.js";
import type { MarchContext } from "./problem.js";
import {
  contentsOf,
  type FrontName,
  nameOf,
  positionsOf,
  type Snapshot,
  type Subdomain,
  tracedPointOf,
  tracedPositionOf,
} from "./snapshot.js";

/** The steps from the variables at a point to the quantities that are reported there. */
export type Quantities = (model: Model, point: Point<Field>) => Record<string, Field>;

/** The same on plain numbers, for tables and fields. */
export function readerOf(quantities: Quantities, parameters: Parameters): (point: Point) => Record<string, number> {
  const readers: ReturnType<typeof numeric>[] = [];
  let names: string[] = [];
  return ({ values, material }) => {
    readers[material] ??= numeric(values.length, (model, fields) => {
      declare(model, parameters);
      const named = quantities(model, { values: fields, material });
      names = Object.keys(named);
      return Object.values(named);
    });
    return byName(names, readers[material](values));
  };
}

/** A front that has a name, with the flow on either side. */
export interface NamedFront {
  readonly kind: FrontName;
  readonly x: Field;
  readonly speed: Field;
  readonly left: Point<Field>;
  readonly right: Point<Field>;
}

export function namedFrontsOf({ trace }: MarchContext, snapshot: Snapshot): NamedFront[] {
  const { subdomains, fronts } = snapshot;
  return subdomains.flatMap((subdomain, k) => {
    const [kind, speed] = [nameOf(fronts[k]), fronts[k].tracedSpeed];
    if (!kind || !speed) return [];
    const [left, right] = [tracedPointOf(subdomains.at(k - 1) as Subdomain, -1), tracedPointOf(subdomain, 0)];
    return [{ kind, x: tracedPositionOf(trace, snapshot, k), speed, left, right }];
  });
}

/** The first event of each kind, which a sweep or a search can ask for by that name. */
export function firstEventsOf(
  events: readonly FrontEvent[],
): Partial<Record<NonNullable<FrontEvent["kind"]>, FrontEvent>> {
  const [birth, collision, arrival] = ["birth", "collision", "arrival"].map((wanted) =>
    events.find(({ kind }) => kind === wanted),
  );
  return { birth, collision, arrival };
}

export interface Budget {
  readonly initial: number;
  readonly entered: number;
  readonly final: number;
  /** The size of the terms, to judge their balance by. */
  readonly size: number;
}

/** Of each conserved quantity. The equations are not in conservation form, so these balance only as well as the flow is solved. */
export function budgetsOf(context: MarchContext, first: Snapshot, last: Snapshot): Budget[] {
  const { trace, problem } = context;
  const [before, after] = [first, last].map((snapshot) => {
    const positions = positionsOf(snapshot);
    const contents = snapshot.subdomains.map((subdomain, k) =>
      contentsOf(context, subdomain, trace.constant(positions[k])),
    );
    return contents.map(({ amounts, sizes }) => ({ amounts: trace.read(amounts), sizes }));
  });
  return problem.medium.budgets.map((_, b, { length }) => {
    const [initial, final, early, late] = (["amounts", "sizes"] as const).flatMap((part) =>
      [before, after].map((subdomains) => subdomains.reduce((sum, subdomain) => sum + subdomain[part][b], 0)),
    );
    return { initial, final, entered: last.crossed[b] - last.crossed[length + b], size: Math.max(early, late) };
  });
}
