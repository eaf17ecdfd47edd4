// What the events of a march do to its fronts: they meet, fade, are born, and leave the corners of the ends.

import { birthFrom, type Forecast, folding, forecastAt, forecastsOf, indexOfLike, subdomainToFold } from "./birth.js";
import { encounter, type Meeting, measuredWeight, strengthOf, turnedTo, weakestFan, weakestJump } from "./encounter.js";
import { MarchFailure } from "./medium.js";
import type { FrontProblem, MarchContext } from "./problem.js";
import { resolved } from "./resolution.js";
import { type Front, nameOf, nodesOf, pointOf, positionsOf, type Snapshot } from "./snapshot.js";

/** Beside a subdomain that has closed, those up to this many times as wide close with it. */
const CROWD = 200;
/** Of kinks that have weight, only the heaviest keep it. */
const MOST_KINKS = 30;
/** So many events have their times and places in the state. */
const RECORDED = 20;
const DEFAULT_MAX_EVENTS = 2000;

export interface FrontEvent {
  readonly name: string;
  readonly time: number;
  readonly x: number;
  /** How far off the time may be, if it is a forecast. */
  readonly doubt?: number;
  /** And by what share its derivatives may be. */
  readonly slopeDoubt?: number;
}

/** Why a march ended early, and where. */
export interface Halt {
  readonly failure: MarchFailure;
  readonly x?: number;
  /** Whether it came about at a wall, and as a phase began. */
  readonly atWall?: boolean;
  readonly atDeadline?: boolean;
}

/** Each edit returns the snapshot that it was given if nothing changes, and throws a MarchFailure if the flow cannot go on. */
export class FrontEditor {
  readonly incidents: FrontEvent[] = [];
  /** Where the latest edit was made, and so where a MarchFailure lies. */
  place: Omit<Halt, "failure"> = {};
  private forecasts: Forecast[] = [];
  /** Those whose times and places the state holds, in its order. */
  private readonly followed: Forecast[] = [];
  private meetings = 0;

  /** A birth is taken from an earlier forecast, which has derivatives only if the state carries it. */
  constructor(
    private readonly problem: FrontProblem,
    private readonly followsBirths: boolean,
  ) {}

  atDeadline(context: MarchContext, snapshot: Snapshot): Snapshot | "stop" {
    const next = this.problem.phases[snapshot.phase + 1];
    if (!next) return "stop";
    return (next.kinks ?? []).reduce(
      (now, weight, side) => {
        const k = side * now.subdomains.length;
        this.place = { x: positionsOf(now)[k], atWall: true, atDeadline: true };
        return weight > 0 ? encounter(context, now, { first: k, last: k, weight }) : now;
      },
      { ...snapshot, phase: snapshot.phase + 1 },
    );
  }

  closeSubdomains(context: MarchContext, start: Snapshot, closed: number): Snapshot {
    const nextMeeting = ({ subdomains, fronts }: Snapshot): Meeting | undefined => {
      const k = subdomains.findIndex(({ width }, i) => width < 1.5 * closed && fronts[i + 1].speed < fronts[i].speed);
      if (k < 0) return undefined;
      const isNarrow = (i: number): boolean =>
        ((fronts[0].kind === "end" ? subdomains[i] : subdomains.at(i % subdomains.length))?.width as number) <
        CROWD * closed;
      let [first, last] = [k, k + 1];
      while (isNarrow(first - 1)) first--;
      while (isNarrow(last)) last++;
      return { first, last };
    };
    let snapshot = start;
    for (
      let meeting = context.decisions.take(() => nextMeeting(snapshot));
      meeting;
      meeting = context.decisions.take(() => nextMeeting(snapshot))
    )
      snapshot = this.meet(context, snapshot, meeting);
    return snapshot === start ? start : resolved(context, withFewKinks(snapshot), true);
  }

  private meet(context: MarchContext, given: Snapshot, asked: Meeting): Snapshot {
    const [snapshot, meeting] = turnedTo(context, given, asked);
    const met = snapshot.fronts.slice(meeting.first, meeting.last + 1);
    const x = (positionsOf(snapshot)[meeting.first] + positionsOf(snapshot)[meeting.last]) / 2;
    const end = met.some(({ kind }) => kind === "end")
      ? this.problem.phases[snapshot.phase].ends?.[Math.sign(meeting.first)]
      : undefined;
    this.place = { x, atWall: end?.kind === "wall" };
    const { maxEvents = DEFAULT_MAX_EVENTS } = this.problem;
    if (context.decisions.take(() => ++this.meetings) > maxEvents)
      throw new MarchFailure("limit", `fronts have met ${maxEvents} times. Raise maxEvents, or weakest`);
    const after = encounter(context, snapshot, meeting);

    /** The time and the x with which the incident moves: a followed forecast's, or else the meeting's own. */
    const anchor = (source: number): readonly number[] =>
      source < 0 ? [snapshot.time, x] : (snapshot.forecasts ?? []).slice(2 * source, 2 * source + 2);
    const incident = context.decisions.take(() => {
      const made = after.fronts.filter((front) => !snapshot.fronts.some(({ id }) => id === front.id));
      const born = met.every(({ kind }) => kind === "kink") ? made.find(({ kind }) => kind === "jump") : undefined;
      const name = born ? "shock is born" : describeMeeting(met, made, end?.kind);
      const birth = born && birthFrom(this.forecasts, born.family, snapshot.time, x, context);
      const source = birth?.forecast ? indexOfLike(this.followed, birth.forecast) : -1;
      const place = birth ?? { time: snapshot.time, x };
      // A forecast that is out by some share of its lead has derivatives that are out by about that share.
      const doubts = birth && {
        doubt: birth.doubt,
        slopeDoubt: source < 0 ? 1 : birth.doubt / this.followed[source].lead,
      };
      if (name) this.incidents.push({ name, time: place.time, x: place.x, ...doubts });
      if (!name || this.incidents.length > RECORDED) return undefined;
      const from = anchor(source);
      return { source, offsets: [place.time - from[0], place.x - from[1]] };
    });
    if (!incident) return after;
    return {
      ...after,
      records: [...after.records, ...anchor(incident.source).map((at, k) => at + incident.offsets[k])],
    };
  }

  private foresee(context: MarchContext, snapshot: Snapshot): Snapshot {
    const fresh = context.decisions.take(() => {
      const latest = this.forecasts.at(-1);
      if (latest && !(snapshot.time - (latest.time - latest.lead) > 0.02 * latest.lead)) return [];
      const made = forecastsOf(context, snapshot);
      this.forecasts = [...this.forecasts.slice(-400), ...made];
      if (!this.followsBirths || this.incidents.length >= RECORDED) return [];
      const unlike = made.filter((forecast) => indexOfLike(this.followed, forecast) < 0);
      this.followed.push(...unlike);
      return unlike;
    });
    if (fresh.length === 0) return snapshot;
    const places = fresh
      .map((peak) => forecastAt(context.relations, snapshot, peak))
      .flatMap(({ time, x }) => [time, x]);
    return { ...snapshot, forecasts: [...(snapshot.forecasts ?? []), ...places] };
  }

  review(context: MarchContext, given: Snapshot, layout: Snapshot): Snapshot {
    const { decisions } = context;
    const halt = decisions.take(() => objectionTo(context, given));
    this.place = { x: halt?.x };
    if (halt) throw halt.failure;
    const start = this.foresee(context, given);
    const faded = decisions.take(() =>
      start.fronts.findIndex(({ kind, family }, k) => {
        const strength = kind === "jump" && family !== 0 ? strengthOf(start, k) : 1;
        return Math.abs(strength) < weakestJump(context) / 2 || strength < -3 * weakestFan(context);
      }),
    );
    if (faded >= 0) return resolved(context, this.meet(context, start, { first: faded, last: faded }), true);
    const folded = decisions.take(() => subdomainToFold(context, start));
    if (folded === undefined) {
      const weighed = decisions.take(() => start.fronts.map((_, k) => measuredWeight(context, start, k)));
      const isBlunted = weighed.some((weight, k) => weight === 0 && start.fronts[k].weight > 0);
      const fronts = start.fronts.map((front, k) => ({ ...front, weight: weighed[k] }));
      // A system is built for one size of flow.
      const isOutgrown = decisions.take(() => this.problem.pace(start.time) > 2 * this.problem.pace(layout.time));
      return resolved(context, isBlunted ? { ...start, fronts } : start, isOutgrown);
    }
    return resolved(context, this.meet(context, start, folding(context, start, folded)), true);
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

export function objectionTo({ relations }: MarchContext, snapshot: Snapshot): Halt | undefined {
  for (const [k, subdomain] of snapshot.subdomains.entries()) {
    for (let node = 0; relations.objection && node < nodesOf(subdomain); node++) {
      const objection = relations.objection(pointOf(subdomain, node));
      if (objection)
        return {
          failure: new MarchFailure("breakdown", objection),
          x:
            positionsOf(snapshot)[k] + subdomain.width * Math.sin((Math.PI * node) / (2 * nodesOf(subdomain) - 2)) ** 2,
        };
    }
  }
  return undefined;
}
/** Undefined for a meeting that involves no two things with names. */
function describeMeeting(
  met: readonly Front[],
  made: readonly Front[],
  end: "wall" | "open" | undefined,
): string | undefined {
  const names = met.map(nameOf).filter((name) => name !== undefined);
  if (met.length === 1) return made.some(({ kind }) => kind === "jump") ? undefined : "shock fades";
  if (end && names.length > 0) return `${names.join(" and ")} ${end === "wall" ? "reaches the wall" : "leaves"}`;
  return names.length > 1 ? `${names[0]} meets ${names.slice(1).join(" and ")}` : undefined;
}
