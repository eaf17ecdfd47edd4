// Shocks that a channel may have, and that are not fitted.
import type { Walls } from "../../geometry/channels/walls.js";
import { type FlowField, machOf } from "../../methods/transonic/field.js";
import type { Region, WallIndex } from "../../methods/transonic/region.js";
import { WEAKEST } from "../../methods/transonic/shocks.js";

const ONLY_NORMAL =
  "Only shocks that leave the stream subsonic are fitted. End the domain ahead of it, or ease the wall.";
/** The rise in ln(p/ρ^γ) that shows a shock. In air one of Mach 1.06 ahead makes it. */
const SHOCKED = 1e-4;
/** The lines along which to look. Those by a wall carry the entropy that its corners make. */
const HEIGHTS = [0.1, 0.3, 0.5, 0.7, 0.85];

interface Setting {
  readonly walls: Walls;
  readonly hasSupersonicInlet: boolean;
  /** Rounds a coordinate for a message. */
  shown(length: number): number;
}

/** The rise in pressure over ρa² that a supersonic stream gets from a small turn, by linear theory. */
const riseFrom = (turn: number, mach: number): number => (mach ** 2 * turn) / Math.sqrt(mach ** 2 - 1);

export function cornerShock(field: FlowField, { lower, upper }: Walls, placeOf: Region["placeOf"]): string | undefined {
  const { region } = field.mesh;
  for (const wall of [0, 1] as WallIndex[]) {
    const { at } = field.row(wall);
    for (const { t, turn } of [lower, upper][wall].joints) {
      const [inwards, step] = [wall ? -turn : turn, 0.02 * Math.min(region.aspect(t), t - region.span[0])];
      const mach = machOf(at(t - step), region.gamma);
      if (mach > 1 && riseFrom(inwards, mach) > WEAKEST)
        return `The corner at ${placeOf(wall, t)} turns a supersonic stream into itself, and makes an oblique shock. ${ONLY_NORMAL}`;
    }
  }
  return undefined;
}

/** A compression in the first supersonic stretch of a line, behind which the entropy has changed. */
function obliqueShock(field: FlowField, { walls: { lower, upper, hasAxis }, shown }: Setting): string | undefined {
  const { gamma } = field.mesh.region;
  for (const eta of hasAxis ? [0.02, ...HEIGHTS] : HEIGHTS) {
    const all = field.samples(eta);
    const first = all.findIndex(({ mach }) => mach > 1);
    const end = all.find(({ mach }, k) => k > first && mach < 1);
    const samples = first < 0 ? [] : all.slice(first).filter(({ t, width }) => !end || t + 2 * width < end.t);
    const place = samples.find(({ t, width, logP }) => {
      const behind = samples.filter((other) => other.t > t && other.t < t + 1.5 * width);
      const entropy =
        behind.reduce((sum, other) => sum + Math.abs(other.entropy - samples[0].entropy), 0) / behind.length;
      return behind.some((other) => other.logP - logP > gamma * WEAKEST) && gamma * entropy > SHOCKED;
    });
    if (!place) continue;
    const [[x0, y0], [x1, y1]] = [lower.point(place.t), upper.point(place.t)];
    const [x, y] = [x0 + eta * (x1 - x0), y0 + eta * (y1 - y0)].map(shown);
    return `An oblique shock forms in the supersonic stream, near (${x}, ${y}). ${ONLY_NORMAL} What lies ahead of it, as the mass flow does, is not affected.`;
  }
  return undefined;
}

/** `slowest` is the share of the outlet's greatest Mach number below which the gas there counts as at rest. */
function atOutlet(field: FlowField, slowest: number): string | undefined {
  const { layout, region } = field.mesh;
  if (layout.shocks.length === 0) return undefined;
  const machs = [0, ...HEIGHTS, 1].map((eta) => machOf(field.row(eta).at(region.span[1]), region.gamma));
  const [least, most] = [Math.min(...machs), Math.max(...machs)];
  if (least < 0.9 && most > 1.1)
    return "A shock meets the outlet, which is then part supersonic and part subsonic. That is not handled. Lengthen the domain, or move the back pressure.";
  return least < slowest * most
    ? "The gas that crosses the strongest part of the shock has too little total pressure left to reach the outlet, so the flow reverses. That is not handled. End the domain sooner."
    : undefined;
}

export function unfittedPattern(field: FlowField, setting: Setting, hasFailed: boolean): string | undefined {
  if (setting.hasSupersonicInlet && HEIGHTS.some((eta) => field.samples(eta)[0].mach < 1))
    return "The shock is driven out of the inlet, so the inflow cannot be supersonic. Lower the back pressure, or widen the channel.";
  return atOutlet(field, hasFailed ? 0.5 : 0.05) ?? obliqueShock(field, setting);
}
