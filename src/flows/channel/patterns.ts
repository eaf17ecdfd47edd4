// Shocks that a channel may have, and that are not fitted.
import type { Walls } from "../../geometry/channels/walls.js";
import { type FlowField, machOf } from "../../methods/transonic/field.js";
import type { Region, WallIndex } from "../../methods/transonic/region.js";
import { WEAKEST } from "../../methods/transonic/shocks.js";
import { pressureRatio } from "./stream.js";

/** The rise in pressure over ρa² that a supersonic stream gets from a small turn, by linear theory. */
const riseFrom = (turn: number, mach: number): number => (mach ** 2 * turn) / Math.sqrt(mach ** 2 - 1);

function cornerShock(field: FlowField, { lower, upper }: Walls, placeOf: Region["placeOf"]): string | undefined {
  const { region } = field.mesh;
  for (const wall of [0, 1] as WallIndex[]) {
    const { at } = field.row(wall);
    for (const { t, turn } of [lower, upper][wall].joints) {
      const [inwards, step] = [wall ? -turn : turn, 0.02 * Math.min(region.aspect(t), t - region.span[0])];
      const mach = machOf(at(t - step), region.gamma);
      if (mach > 1 && riseFrom(inwards, mach) > WEAKEST)
        return `The corner at ${placeOf(wall, t)} turns a supersonic stream into itself, and makes an oblique shock.`;
    }
  }
  return undefined;
}

/** A compression that leaves the stream supersonic, and raises its entropy about as a shock of that strength would. */
function obliqueShock(field: FlowField, { lower, upper }: Walls): string | undefined {
  const { gamma } = field.mesh.region;
  for (const eta of [0.03, 0.2, 0.4, 0.6, 0.8]) {
    const samples = field.samples(eta);
    for (let [from, k] = [0, 1]; k < samples.length && (samples[k].mach > 1 || samples[from].mach <= 1); k++) {
      const [start, end] = [samples[from], samples[k]];
      if (end.logP < start.logP || start.mach <= 1) from = k;
      const strength = (end.logP - start.logP) / gamma;
      const isOblique = samples.slice(k).every(({ t, mach }) => mach > 1 || t > end.t + 2 * end.width);
      if (
        start.mach > 1 &&
        isOblique &&
        strength > 2 * WEAKEST &&
        end.entropy - start.entropy > ((gamma ** 2 - 1) * strength ** 3) / 40
      ) {
        const [[x0, y0], [x1, y1]] = [lower.point(end.t), upper.point(end.t)];
        const [x, y] = [x0 + eta * (x1 - x0), y0 + eta * (y1 - y0)].map((value) => Number(value.toPrecision(3)));
        return `An oblique shock forms in the supersonic stream, near (${x}, ${y}).`;
      }
    }
  }
  return undefined;
}

export function unhandledPattern(field: FlowField, walls: Walls, placeOf: Region["placeOf"]): string | undefined {
  const pattern = cornerShock(field, walls, placeOf) ?? obliqueShock(field, walls);
  return (
    pattern &&
    `${pattern} Only shocks that leave the stream subsonic are fitted. End the domain ahead of it, or ease the wall.`
  );
}

/** Gas that loses more total pressure than its neighbours may be unable to reach the back pressure. */
export function stalledFlow(field: FlowField, back: number): string | undefined {
  const { gamma, span } = field.mesh.region;
  const isStalled = [0, 0.1, 0.5, 0.9, 1].some((eta) => {
    const point = field.row(eta).at(span[1]);
    return point.logP - Math.log(pressureRatio(machOf(point, gamma), gamma)) < Math.log(1.02 * back);
  });
  return isStalled && field.mesh.layout.shocks.length > 0
    ? "The gas that crosses the strongest part of the shock cannot reach the back pressure, so it comes to rest and the flow reverses. That is not handled. End the domain sooner, or raise the back pressure for a weaker shock."
    : undefined;
}
