// What every march of fronts reports.

import type { FrontEvent } from "./front-editor.js";
import type { Point, Relations } from "./medium.js";
import type { FrontRun } from "./run.js";
import { contentsOf, type FrontName, nameOf, pointOf, positionsOf, type Snapshot, type Subdomain } from "./snapshot.js";

/** A front that has a name, at one time. */
export interface Sighting {
  readonly kind: FrontName;
  readonly x: number;
  readonly speed: number;
  readonly left: Point;
  readonly right: Point;
}

export function sightingsOf(snapshot: Snapshot): Sighting[] {
  const { subdomains, fronts } = snapshot;
  const positions = positionsOf(snapshot);
  return subdomains.flatMap((subdomain, k) => {
    const kind = nameOf(fronts[k]);
    return kind
      ? [
          {
            kind,
            x: positions[k],
            speed: fronts[k].speed,
            left: pointOf(subdomains.at(k - 1) as Subdomain, -1),
            right: pointOf(subdomain, 0),
          },
        ]
      : [];
  });
}

/** The time and place of each event. Those of the first are taken from the state, and so have gradients. */
export function incidentsOf({ incidents }: FrontRun, { records }: Snapshot): FrontRun["incidents"] {
  return incidents.map((incident, k) =>
    2 * k < records.length ? { ...incident, time: records[2 * k], x: records[2 * k + 1] } : incident,
  );
}

/** The first event of each kind, under names that a sweep or a search can use. */
export function landmarksOf(incidents: FrontRun["incidents"]): Record<string, FrontEvent> {
  const patterns = { birth: /born/, collision: /^shock meets shock/, arrival: /shock.*(wall|leaves)$/ };
  return Object.fromEntries(
    Object.entries(patterns).flatMap(([name, pattern]) =>
      incidents
        .filter((incident) => pattern.test(incident.name))
        .slice(0, 1)
        .map((incident) => [name, incident]),
    ),
  );
}

export interface Budget {
  readonly initial: number;
  readonly entered: number;
  readonly final: number;
  /** The size of the terms, to judge their balance by. */
  readonly size: number;
}

/** Of each conserved quantity. The equations are not in conservation form, so these balance only as well as the flow is solved. */
export function budgetsOf(relations: Relations, first: Snapshot, last: Snapshot): Budget[] {
  const [before, after] = [first, last].map((snapshot) => {
    const positions = positionsOf(snapshot);
    return snapshot.subdomains.map((subdomain, k) => contentsOf(subdomain, positions[k], relations));
  });
  const count = before[0].amounts.length;
  return before[0].amounts.map((_, b) => {
    const [initial, final, early, late] = (["amounts", "sizes"] as const).flatMap((part) =>
      [before, after].map((subdomains) => subdomains.reduce((sum, subdomain) => sum + subdomain[part][b], 0)),
    );
    return { initial, final, entered: last.crossed[b] - last.crossed[count + b], size: Math.max(early, late) };
  });
}
