// The regime decides how a duct is divided into domains and which conditions its ends take, so it has to be known
// before there is a system to solve. It comes from the algebraic relations of steady flow, as does the first guess.
import { type Expansion, GasCalculator, type Stream } from "../../gas/calculator.js";
import { InputError } from "../../model/input-error.js";
import { findRoot } from "../../solvers/root.js";
import { addDuctGas } from "./inputs.js";
import type { DuctSpec } from "./schema.js";
import type { Survey } from "./survey.js";

export type RegimeName = "subsonic" | "choked" | "over-expanded" | "under-expanded" | "supersonic-inflow";

export interface Regime {
  readonly name: RegimeName;
  /** Whether the flow passes through the speed of sound at the throat. */
  readonly isChoked: boolean;
  readonly shock?: number;
  /** The inlet's p/ρ. */
  readonly typical: number;
  readonly massFlow: number;
  readonly gas: GasCalculator;
  streamAt(x: number, isBehindShock: boolean): Stream;
}

export function findRegime(spec: DuctSpec, { area, slope, stations, throat, ends }: Survey): Regime {
  const [start, end] = spec.domain;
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
  const outletValue = (stream: Stream): number =>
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

  const chokedFlow = ahead.greatestFlux * area(throat);
  const common = { typical, gas };
  if (!isSupersonicInflow && back >= outletValue(ahead.withFlux(chokedFlow / area(end), false))) {
    const exit = ahead.at(findRoot((logP) => outletValue(ahead.at(logP)) - back, rest.logP - 2, rest.logP));
    const massFlow = gas.describe(exit).massFlux * area(end);
    return {
      ...common,
      name: "subsonic",
      isChoked: false,
      massFlow,
      streamAt: (x) => ahead.withFlux(massFlow / area(x), false),
    };
  }

  const massFlow = isSupersonicInflow ? gas.describe(inflow).massFlux * area(start) : chokedFlow;
  if (massFlow > chokedFlow) {
    throw new InputError(
      `is too narrow at x = ${throat} to pass this supersonic inflow, whose shock would be driven out of the inlet. Widen it.`,
      "area",
    );
  }
  const sonicAt = isSupersonicInflow ? start : throat;
  const unshocked = (x: number): Stream => ahead.withFlux(massFlow / area(x), isSupersonicInflow || x > throat);
  const afterShockAt = (x: number): Expansion => gas.expansion(gas.atRest(gas.behindShock(unshocked(x))));
  // The loss through a shock depends only on the area there, and the greater it is, the lower the outlet's value.
  const excess = (x: number): number => {
    const behind = gas.describe(unshocked(x)).mach > 1 + 1e-7 ? afterShockAt(x) : ahead;
    return outletValue(behind.withFlux(massFlow / area(end), false)) - back;
  };
  const range = stations.filter((x) => x >= sonicAt);
  const areas = range.map(area);
  const [narrowest, widest] = [Math.min(...areas), Math.max(...areas)].map((value) => range[areas.indexOf(value)]);
  const regime = { ...common, isChoked: !isSupersonicInflow, massFlow };
  if (excess(narrowest) < 0 && isSupersonicInflow) {
    const most = Number((back + excess(narrowest)).toPrecision(7));
    throw new InputError(`is ${back}, which drives the shock out of the inlet. Give at most ${most}.`, outletKey);
  }
  if (!(excess(widest) < 0)) {
    const expansion = back > outletValue(unshocked(end)) ? "over-expanded" : "under-expanded";
    return { ...regime, name: isSupersonicInflow ? "supersonic-inflow" : expansion, streamAt: unshocked };
  }

  // Of the places that have the right area, the first where the duct widens is stable.
  const wanted = area(findRoot(excess, narrowest, widest));
  const places = range
    .slice(1)
    .flatMap((x, k) =>
      (areas[k] - wanted) * (areas[k + 1] - wanted) <= 0 ? [findRoot((at) => area(at) - wanted, range[k], x)] : [],
    );
  const shock = places.find((x) => slope(x) > 0) ?? places[0];
  const behind = afterShockAt(shock);
  const second = range.find((x, k) => x > shock && massFlow / areas[k] > behind.greatestFlux);
  if (second !== undefined) {
    throw new InputError(
      `chokes the flow a second time near x = ${second}, behind the shock, which cannot be solved. Widen it there, or raise ${outletKey}.`,
      "area",
    );
  }
  const streamAt = (x: number, isBehindShock: boolean): Stream =>
    isBehindShock ? behind.withFlux(massFlow / area(x), false) : unshocked(x);
  return { ...regime, name: isSupersonicInflow ? "supersonic-inflow" : "choked", shock, streamAt };
}
