// The regime decides how a duct is divided into domains and which conditions its ends take, so it has to be known
// before there is a system to solve. It comes from the algebraic relations of steady flow, as does the first guess.

import { type Expansion, GasCalculator, type UniformStream } from "../../gas/calculator.js";
import type { AreaCurve } from "../../geometry/contours/area-curve.js";
import type { Throat } from "../../geometry/contours/throat.js";
import { findRoot } from "../../linalg/root.js";
import { InputError } from "../../model/input-error.js";
import { addDuctGas, endValues } from "./inputs.js";
import type { DuctSpec } from "./schema.js";

/** The outlet fixes the area at a shock to about this share. Where the duct is that level, its place is undetermined. */
const LEVEL = 1e-12;

export type RegimeName = "subsonic" | "choked" | "over-expanded" | "under-expanded" | "supersonic-inflow";

export interface Regime {
  readonly name: RegimeName;
  /** Whether the flow passes through the speed of sound at the throat. */
  readonly isChoked: boolean;
  readonly shock?: number;
  /** Where a shock further upstream would choke the flow a second time, if that is why it does not stand there. */
  readonly secondThroat?: number;
  /** The inlet's p/ρ. */
  readonly typical: number;
  readonly massFlow: number;
  readonly totalPressure: number;
  /** The pressure outside the outlet, or 0 if none is given. */
  readonly ambient: number;
  readonly gas: GasCalculator;
  streamAt(x: number, area: number, isBehindShock: boolean): UniformStream;
}

export function findRegime(spec: DuctSpec, curve: AreaCurve, throat: Throat): Regime {
  const { area } = curve;
  const [start, end] = spec.domain;
  const ends = endValues(spec);
  const isSupersonicInflow = ends["inlet.velocity"] !== undefined;
  const [pressure, density] = ["Pressure", "Density"].map((name) =>
    Number(ends[`inlet.total${name}`] ?? ends[`inlet.${name.toLowerCase()}`]),
  );
  const typical = pressure / density;
  const gas = new GasCalculator((model) => addDuctGas(model, spec, typical));
  const inflow = gas.stream(pressure, density, ends["inlet.velocity"] ?? 0);
  const rest = gas.atRest(inflow);
  const ahead = gas.expansion(rest);

  const outletKey = ends["outlet.density"] === undefined ? "outlet.pressure" : "outlet.density";
  const back = ends[outletKey] ?? 0;
  const outletValue = (stream: UniformStream): number =>
    outletKey === "outlet.density" ? gas.describe(stream).density : Math.exp(stream.logP);
  if (back >= outletValue(rest)) {
    throw new InputError(
      `is ${back}, no less than the inlet's total, ${Number(outletValue(rest).toPrecision(10))}, so nothing flows in. Lower it.`,
      outletKey,
    );
  }
  if (isSupersonicInflow && gas.describe(inflow).mach <= 1) {
    throw new InputError(
      `is subsonic, at Mach ${gas.describe(inflow).mach.toPrecision(4)}. Give its totalPressure and totalDensity instead.`,
      "inlet",
    );
  }

  const chokedFlow = ahead.greatestFlux * area(throat.x);
  const common = { typical, gas, totalPressure: Math.exp(rest.logP), ambient: ends["outlet.pressure"] ?? 0 };
  if (!isSupersonicInflow && back >= outletValue(ahead.withFlux(chokedFlow / area(end), false))) {
    const exit = ahead.at(findRoot((logP) => outletValue(ahead.at(logP)) - back, rest.logP - 2, rest.logP));
    const massFlow = gas.describe(exit).massFlux * area(end);
    return {
      ...common,
      name: "subsonic",
      isChoked: false,
      massFlow,
      streamAt: (_, section) => ahead.withFlux(massFlow / section, false),
    };
  }

  const massFlow = isSupersonicInflow ? gas.describe(inflow).massFlux * area(start) : chokedFlow;
  if (massFlow > chokedFlow) {
    throw new InputError(
      `is too narrow at x = ${throat.x} to pass this supersonic inflow, whose shock would be driven out of the inlet. Widen it.`,
      "area",
    );
  }
  // Of throats that are equally narrow, the last is sonic, since any loss between them makes it choke first.
  const sonicAt = isSupersonicInflow ? start : throat.stretches[throat.stretches.length - 1].to;
  const unshocked = (x: number, section = area(x)): UniformStream =>
    ahead.withFlux(massFlow / section, isSupersonicInflow || x > sonicAt);
  const afterShockAt = (x: number): Expansion => gas.expansion(gas.atRest(gas.behindShock(unshocked(x))));
  // The loss through a shock depends only on the area there, and the greater it is, the lower the outlet's value.
  const excess = (x: number): number => {
    const behind = gas.describe(unshocked(x)).mach > 1 + 1e-7 ? afterShockAt(x) : ahead;
    return outletValue(behind.withFlux(massFlow / area(end), false)) - back;
  };
  const range = [sonicAt, ...curve.stations.filter((x) => x > sonicAt)];
  const areas = [area(sonicAt), ...curve.areas.slice(curve.areas.length + 1 - range.length)];
  const [narrowest, widest] = [Math.min(...areas), Math.max(...areas)].map((value) => range[areas.indexOf(value)]);
  const regime = { ...common, isChoked: !isSupersonicInflow, massFlow };
  if (excess(narrowest) < 0 && isSupersonicInflow) {
    const most = Number((back + excess(narrowest)).toPrecision(7));
    throw new InputError(`is ${back}, which drives the shock out of the inlet. Give at most ${most}.`, outletKey);
  }
  const expansion = back > outletValue(unshocked(end)) ? "over-expanded" : "under-expanded";
  const shockFree: Regime = {
    ...regime,
    name: isSupersonicInflow ? "supersonic-inflow" : expansion,
    streamAt: unshocked,
  };
  if (!(excess(widest) < 0)) return shockFree;

  const some = findRoot(excess, narrowest, widest);
  const [wanted, behind] = [area(some), afterShockAt(some)];
  const places = range.slice(1).flatMap((x, k) => {
    if ((areas[k] - wanted) * (areas[k + 1] - wanted) > 0) return [];
    return [{ x: findRoot((at) => area(at) - wanted, range[k], x), widens: areas[k + 1] > areas[k] }];
  });
  // Of the places that have the right area, the first where the duct widens is stable, unless its loss chokes the flow
  // again further on. A shock is then swallowed, as in a wind tunnel that has started.
  const chokesAt = range.findLast((_, k) => massFlow / areas[k] > behind.greatestFlux && range[k] > places[0].x);
  const open = places.filter(({ x }) => chokesAt === undefined || x > chokesAt);
  const place = open.find(({ widens }) => widens) ?? (chokesAt === undefined ? open[0] : undefined);
  if (!place) return { ...shockFree, secondThroat: chokesAt };

  const isLevel = (value: number): boolean => Math.abs(value / wanted - 1) < LEVEL;
  const straight = range.filter((x, k) => isLevel(areas[k]) && isLevel(area((x + place.x) / 2)));
  if (straight.some((x) => Math.abs(x - place.x) > 1e-3 * (end - start))) {
    const between = [Math.min(...straight), Math.max(...straight)].map((x) => Number(x.toPrecision(6))).join(" to ");
    throw new InputError(
      `is ${back}, which holds a shock anywhere in the straight stretch from x = ${between}. Change it a little, or taper the stretch.`,
      outletKey,
    );
  }
  const streamAt = (x: number, section: number, isBehindShock: boolean): UniformStream =>
    isBehindShock ? behind.withFlux(massFlow / section, false) : unshocked(x, section);
  const name = isSupersonicInflow ? "supersonic-inflow" : "choked";
  return { ...regime, name, shock: place.x, secondThroat: chokesAt, streamAt };
}
