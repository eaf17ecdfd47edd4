// What the events of a march do to its fronts: they meet, fade, are born, and leave the corners of the ends.

import { between } from "../../model/arithmetic.js";
import type { Field } from "../../model/field.js";
import { gridOf } from "../interpolant.js";
import { birthFrom, type Forecast, folding, forecastsOf, subdomainToFold } from "./birth.js";
import {
  encounter,
  type Meeting,
  measuredWeight,
  rotatedTo,
  strengthOf,
  weakestFan,
  weakestJump,
} from "./encounter.js";
import { MarchFailure } from "./medium.js";
import type { MarchContext } from "./problem.js";
import { resolved } from "./resolution.js";
import { type Front, nameOf, pointOf, positionsOf, type Snapshot, tracedPositionOf } from "./snapshot.js";

/** Beside a subdomain that has closed, those up to this many times as wide close with it. */
const CLUSTER_WIDTHS = 200;
/** Of kinks that have weight, only the heaviest keep it. */
const MOST_KINKS = 30;
const DEFAULT_MAX_EVENTS = 2000;

export interface FrontEvent {
  readonly name: string;
  /** A shock is born, meets another, or arrives at an end. The first event of each of these kinds is a result. */
  readonly kind?: "birth" | "collision" | "arrival";
  readonly time: Field;
  readonly x: Field;
  /** How far off the time may be, if it is a forecast. */
  readonly error?: number;
  /** And by what share its derivatives may be. */
  readonly slopeError?: number;
}

/** Each edit returns the snapshot that it was given if nothing changes, and throws a MarchFailure if the flow cannot go on. */
export class FrontEditor {
  /** Where the latest edit was made, and so where a failure lies. */
  place: MarchFailure["place"] = {};
  private forecasts: Forecast[] = [];
  private meetings = 0;

  /** It adds to `events`. */
  constructor(
    private readonly context: MarchContext,
    private readonly events: FrontEvent[],
  ) {}

  atDeadline(snapshot: Snapshot): Snapshot | "stop" {
    const next = this.context.problem.phases[snapshot.phase + 1];
    if (!next) return "stop";
    return (next.kinks ?? []).reduce(
      (now, weight, side) => {
        const k = side * now.subdomains.length;
        this.place = { x: positionsOf(now)[k], atWall: true, atDeadline: true };
        return weight > 0 ? encounter(this.context, now, { first: k, last: k, weight }) : now;
      },
      { ...snapshot, phase: snapshot.phase + 1 },
    );
  }

  closeSubdomains(start: Snapshot, closed: number): Snapshot {
    const nextMeeting = ({ subdomains, fronts }: Snapshot): Meeting | undefined => {
      const k = subdomains.findIndex(({ width }, i) => width < 1.5 * closed && fronts[i + 1].speed < fronts[i].speed);
      if (k < 0) return undefined;
      const isNarrow = (i: number): boolean =>
        ((fronts[0].kind === "end" ? subdomains[i] : subdomains.at(i % subdomains.length))?.width as number) <
        CLUSTER_WIDTHS * closed;
      let [first, last] = [k, k + 1];
      while (isNarrow(first - 1)) first--;
      while (isNarrow(last)) last++;
      return { first, last };
    };
    let snapshot = start;
    for (let meeting = nextMeeting(snapshot); meeting; meeting = nextMeeting(snapshot))
      snapshot = this.meet(snapshot, meeting);
    return snapshot === start ? start : resolved(this.context, withFewKinks(snapshot), true);
  }

  /** `layout` is the snapshot that the system in force was built for. */
  review(start: Snapshot, layout: Snapshot): Snapshot {
    const { context } = this;
    const fault = faultIn(context, start);
    this.place = fault?.place ?? {};
    if (fault) throw fault;
    const latest = this.forecasts.at(-1);
    if (!latest || start.time - (latest.time - latest.lead) > 0.02 * latest.lead)
      this.forecasts = [...this.forecasts.slice(-400), ...forecastsOf(context, start)];
    const faded = start.fronts.findIndex(({ kind, family }, k) => {
      const strength = kind === "jump" && family !== 0 ? strengthOf(start, k) : 1;
      return Math.abs(strength) < weakestJump(context) / 2 || strength < -3 * weakestFan(context);
    });
    if (faded >= 0) return resolved(context, this.meet(start, { first: faded, last: faded }), true);
    const folded = subdomainToFold(context, start);
    if (folded !== undefined) return resolved(context, this.meet(start, folding(context, start, folded)), true);
    const fronts = start.fronts.map((front, k) => ({ ...front, weight: measuredWeight(context, start, k) }));
    const hasLostKink = fronts.some(({ weight }, k) => weight === 0 && start.fronts[k].weight > 0);
    // A system holds the flow's pace and extent as constants, so it is rebuilt as they grow.
    const isOutgrown = context.problem.pace(start.time) > 2 * context.problem.pace(layout.time);
    return resolved(context, hasLostKink ? { ...start, fronts } : start, isOutgrown);
  }

  private meet(given: Snapshot, asked: Meeting): Snapshot {
    const { context } = this;
    const { problem, trace } = context;
    const [snapshot, meeting] = rotatedTo(context, given, asked);
    const met = snapshot.fronts.slice(meeting.first, meeting.last + 1);
    const [low, high] = [meeting.first, meeting.last].map((k) => tracedPositionOf(trace, snapshot, k));
    const here = { time: snapshot.traced.time, x: between(trace, low, high, 0.5) };
    const end = met.some(({ kind }) => kind === "end")
      ? problem.phases[snapshot.phase].ends?.[Math.sign(meeting.first)]
      : undefined;
    this.place = { x: trace.value(here.x), atWall: end?.kind === "wall" };
    const { maxEvents = DEFAULT_MAX_EVENTS } = problem.limits;
    if (++this.meetings > maxEvents)
      throw new MarchFailure("limit", `fronts have met ${maxEvents} times. Raise maxEvents, or weakest`);
    const after = encounter(context, snapshot, meeting);

    const made = after.fronts.filter((front) => !snapshot.fronts.some(({ id }) => id === front.id));
    const born = met.every(({ kind }) => kind === "kink") ? made.find(({ kind }) => kind === "jump") : undefined;
    const described = describeMeeting(
      met.map((front) => nameOf(front, problem.contactName)),
      made,
      end?.kind,
    );
    const birth = born && birthFrom(context, this.forecasts, born.family, here);
    if (birth) this.events.push({ name: "shock is born", kind: "birth", ...birth });
    else if (described) this.events.push({ ...described, ...here });
    return after;
  }
}

function withFewKinks(snapshot: Snapshot): Snapshot {
  const weights = snapshot.fronts
    .filter(({ kind }) => kind === "kink")
    .map(({ weight }) => weight)
    .sort((a, b) => b - a);
  const isLight = ({ kind, weight, role }: Front): boolean =>
    kind === "kink" && !role && weight <= (weights[MOST_KINKS] ?? 0);
  return { ...snapshot, fronts: snapshot.fronts.map((front) => (isLight(front) ? { ...front, weight: 0 } : front)) };
}

export function faultIn({ relations }: MarchContext, snapshot: Snapshot): MarchFailure | undefined {
  for (const [k, subdomain] of snapshot.subdomains.entries()) {
    for (const [node, place] of gridOf(subdomain.values[0].length).nodes.entries()) {
      const fault = relations.fault?.(pointOf(subdomain, node));
      if (fault) return new MarchFailure("breakdown", fault, { x: positionsOf(snapshot)[k] + subdomain.width * place });
    }
  }
  return undefined;
}

/** Undefined for a meeting that is of too few named fronts to report. */
function describeMeeting(
  met: readonly (string | undefined)[],
  made: readonly Front[],
  end: "wall" | "open" | undefined,
): Pick<FrontEvent, "name" | "kind"> | undefined {
  const names = met.filter((name) => name !== undefined);
  if (met.length === 1) return made.some(({ kind }) => kind === "jump") ? undefined : { name: "shock fades" };
  if (end && names.length > 0)
    return {
      name: `${names.join(" and ")} ${end === "wall" ? "reaches the wall" : "leaves"}`,
      kind: names.includes("shock") ? "arrival" : undefined,
    };
  if (names.length < 2) return undefined;
  const isCollision = names[0] === "shock" && names[1] === "shock";
  return { name: `${names[0]} meets ${names.slice(1).join(" and ")}`, kind: isCollision ? "collision" : undefined };
}
