// The quasi-one-dimensional flow through a channel, which the solve starts from. The inlet's reference state is 1.
import type { Walls } from "../../geometry/channels/walls.js";
import { rounded } from "../../geometry/contours/sampled-curve.js";
import { findRoot } from "../../linalg/root.js";
import { InputError } from "../../model/input-error.js";

export interface StreamState {
  readonly mach: number;
  /** Its ratio to the inlet's. */
  readonly totalPressure: number;
}

const PLACES = 200;

/** The area of a stream tube over that at which it would be sonic. */
function areaRatio(mach: number, gamma: number): number {
  return ((2 + (gamma - 1) * mach ** 2) / (gamma + 1)) ** ((gamma + 1) / (2 * (gamma - 1))) / mach;
}

/** The pressure over the total pressure. */
export function pressureRatio(mach: number, gamma: number): number {
  return (1 + ((gamma - 1) / 2) * mach ** 2) ** (-gamma / (gamma - 1));
}

/** The share of the total pressure that a normal shock leaves. */
function recovery(mach: number, gamma: number): number {
  const behind = Math.sqrt((2 + (gamma - 1) * mach ** 2) / (2 * gamma * mach ** 2 - gamma + 1));
  return areaRatio(behind, gamma) / areaRatio(mach, gamma);
}

/** `back` is the outlet's pressure over the inlet's total pressure. `inletMach` is given if that is supersonic. Refuses a flow that the inlet cannot give. */
export function streamThrough(
  { domain, area, throat, isGraph }: Walls,
  gamma: number,
  {
    back,
    inletMach,
    totalPressure,
  }: { readonly back: number; readonly inletMach?: number; readonly totalPressure: number },
): (t: number) => StreamState {
  const machAt = (t: number, sonicArea: number, isSupersonic: boolean): number => {
    const misfit = (mach: number): number => Math.log((areaRatio(mach, gamma) * sonicArea) / area(t));
    return misfit(1) >= 0 ? 1 : findRoot(misfit, isSupersonic ? 1e4 : 1e-12, 1);
  };
  const [[start, end], place] = [domain, isGraph ? "x" : "t"];
  const exitMach = Math.sqrt((2 / (gamma - 1)) * (back ** ((1 - gamma) / gamma) - 1));
  const unchoked = area(end) / areaRatio(exitMach, gamma);
  if (!inletMach && exitMach < 1 && unchoked < area(throat))
    return (t) => ({ mach: machAt(t, unchoked, false), totalPressure: 1 });

  const [sonicArea, first] = inletMach ? [area(start) / areaRatio(inletMach, gamma), start] : [area(throat), throat];
  if (inletMach && sonicArea > area(throat))
    throw new InputError(
      `the channel is too narrow at ${place} = ${rounded(throat)} to pass this supersonic inflow, whose shock would be driven out of the inlet. Widen it.`,
      "upper",
    );
  if (!inletMach && area(start) <= (1 + 1e-9) * sonicArea)
    throw new InputError(
      "the flow chokes at the inlet, where the channel is narrowest. Start the walls ahead of the throat, or give a supersonic inlet: density, velocity and pressure.",
      "domain",
    );
  const leftBy = (shock: number): number => recovery(machAt(shock, sonicArea, true), gamma);
  const excess = (shock: number): number =>
    leftBy(shock) * pressureRatio(machAt(end, sonicArea / leftBy(shock), false), gamma) - back;
  // A shock is stable where the back pressure that holds it falls as it moves downstream.
  const places = Array.from({ length: PLACES + 1 }, (_, k) => first + ((end - first) * k) / PLACES);
  const k = places.findIndex((t, i) => i > 0 && excess(places[i - 1]) >= 0 && excess(t) < 0);
  if (inletMach && k < 0 && excess(end) < 0) {
    const most = totalPressure * (back + Math.max(...places.map(excess)));
    throw new InputError(
      `drives the shock out of the inlet. Give at most ${Number(most.toPrecision(4))}.`,
      "outlet.pressure",
    );
  }
  const shock = k > 0 ? findRoot(excess, places[k - 1], places[k]) : excess(end) >= 0 ? Infinity : first;
  const left = shock < Infinity ? leftBy(shock) : 1;
  return (t) =>
    t <= shock
      ? { mach: machAt(t, sonicArea, t >= first), totalPressure: 1 }
      : { mach: machAt(t, sonicArea / left, false), totalPressure: left };
}
