// Where a solution's supersonic flow ends.
import type { FlowField, FlowSample } from "./field.js";
import type { WallIndex } from "./region.js";
import type { ShockLine } from "./shock-line.js";

/** A place where the flow along a line of constant η turns subsonic. */
export interface SonicCrossing {
  readonly eta: number;
  readonly t: number;
  readonly direction: number;
  /** Of its shock: the rise in pressure over ρa². Unless that is fitted, it is judged by the flow round it. */
  readonly strength: number;
  /** The line on whose fitted face it lies, if any. */
  readonly line?: ShockLine;
  /** The length in t of the supersonic flow before it. */
  readonly size: number;
  /** The t at which the fall in Mach number begins and ends. */
  readonly fall: readonly [number, number];
}

/** The end of a pocket, from its wall outwards. */
export interface Pocket {
  readonly wall: WallIndex;
  readonly crossings: readonly SonicCrossing[];
  /** Whether it reaches the other wall. */
  readonly isAcross: boolean;
}

/** A subsonic stretch shorter than this share of the supersonic one before it is only a wiggle. */
const WIGGLE = 0.15;
/** Two crossings closer than this share of their size are of one shock. */
export const SAME_SHOCK = 0.25;

/** The strength of a fitted shock. */
export function jumpAt(field: FlowField, { edge, shock }: ShockLine, eta: number): number {
  const { within } = field.row(eta);
  return Math.expm1(shock.direction * (within(edge, 0).logP - within(edge - 1, 1).logP)) / field.mesh.region.gamma;
}

/**
 * That of a normal shock at the peak's Mach number. A steep compression that leaves the entropy alone is no shock, so
 * it is at most twice that which the entropy shows: a weak shock raises ln(p/ρ^γ) by (γ² − 1)/12 times its cube.
 */
function strengthOf(peak: FlowSample, behind: readonly FlowSample[], gamma: number): number {
  const rise = gamma * Math.max(...behind.map(({ entropy }) => Math.abs(entropy - peak.entropy)));
  return Math.min((2 / (gamma + 1)) * (peak.mach ** 2 - 1), 2 * Math.cbrt((12 * rise) / (gamma ** 2 - 1)));
}

function capturedAt(field: FlowField, eta: number): SonicCrossing[] {
  const samples = field.samples(eta);
  return [1, -1].flatMap((direction) => {
    const stream = direction > 0 ? samples : samples.toReversed();
    const runs: [first: number, last: number][] = [];
    const between = (a: number, b: number): number => Math.abs(stream[b].t - stream[a].t);
    for (const [k, { mach }] of stream.entries()) {
      if (!(mach > 1)) continue;
      const run = runs.at(-1);
      if (run && (run[1] === k - 1 || between(run[1], k) <= WIGGLE * between(...run))) run[1] = k;
      else runs.push([k, k]);
    }
    return runs
      .filter(([, last]) => last + 1 < stream.length && stream[last].direction === direction)
      .map(([first, last]): SonicCrossing => {
        const [ahead, behind] = [stream[last], stream[last + 1]];
        const size = between(Math.max(0, first - 1), last + 1);
        const peak = stream
          .slice(first, last + 1)
          .filter(({ t }) => Math.abs(t - ahead.t) <= Math.max(ahead.width, 0.08 * size))
          .reduce((best, other) => (other.mach > best.mach ? other : best));
        const after = stream.slice(last + 1).filter(({ t }) => Math.abs(t - behind.t) <= behind.width);
        const end = after.find(({ mach }) => mach < 1 / peak.mach) ?? after[after.length - 1];
        const t = ahead.t + ((ahead.mach - 1) / (ahead.mach - behind.mach)) * (behind.t - ahead.t);
        const strength = strengthOf(
          peak,
          [...stream.slice(stream.indexOf(peak), last + 1), ...after],
          field.mesh.region.gamma,
        );
        return { eta, t, direction, size, strength, fall: [peak.t, end.t] };
      });
  });
}

/** A fitted shock is one, whatever the flow does close by. */
export function crossingsAt(field: FlowField, eta: number): SonicCrossing[] {
  const [captured, edges] = [capturedAt(field, eta), field.mesh.edgesAt(eta, field.shifts)];
  const isOn = ({ edge, shock }: ShockLine, { t, direction }: SonicCrossing): boolean =>
    direction === shock.direction && Math.abs(t - edges[edge]) < SAME_SHOCK * shock.size;
  const lines = field.mesh.lines.filter((line) => line.isFittedAt(eta));
  return [
    ...lines.map((line): SonicCrossing => {
      const [t, { direction }] = [edges[line.edge], line.shock];
      const { size } = captured.find((crossing) => isOn(line, crossing)) ?? line.shock;
      return { eta, t, direction, size, line, strength: jumpAt(field, line, eta), fall: [t, t] };
    }),
    ...captured.filter((crossing) => !lines.some((line) => isOn(line, crossing))),
  ];
}

/** Follows a crossing away from its wall, for as long as the next lies close by. */
function pocketFrom(field: FlowField, wall: WallIndex, foot: SonicCrossing): Pocket {
  const { region, layout } = field.mesh;
  const inward = wall ? layout.rows.toReversed() : layout.rows;
  const heights = inward
    .slice(1)
    .flatMap((end, j) => [0.1, 0.3, 0.5, 0.7, 0.9].map((s) => inward[j] + s * (end - inward[j])));
  const crossings = [foot];
  for (const eta of [...heights, inward[inward.length - 1]]) {
    const last = crossings[crossings.length - 1];
    const reach = SAME_SHOCK * foot.size + Math.abs(eta - last.eta) * region.aspect(last.t);
    const [next] = crossingsAt(field, eta)
      .filter(({ direction, t }) => direction === foot.direction && Math.abs(t - last.t) < reach)
      .sort((a, b) => Math.abs(a.t - last.t) - Math.abs(b.t - last.t));
    if (!next) return { wall, crossings, isAcross: false };
    crossings.push(next);
  }
  return { wall, crossings, isAcross: true };
}

export function pocketsOf(field: FlowField): Pocket[] {
  const { walls, height } = field.mesh.region;
  return walls.flatMap((wall) => crossingsAt(field, wall * height).map((foot) => pocketFrom(field, wall, foot)));
}
