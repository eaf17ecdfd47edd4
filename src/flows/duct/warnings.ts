// What a steady flow in a duct leaves out, or may not do in practice.

import { temperatureWarnings } from "../../cases/gas.js";
import type { AreaCurve } from "../../geometry/contours/area-curve.js";
import { findRoot } from "../../linalg/root.js";
import type { Line } from "../../methods/line-discretisation.js";
import type { Regime } from "./regime.js";
import type { DuctSpec } from "./schema.js";

/** Summerfield's criterion: a nozzle's flow leaves the wall where its pressure falls to this share of the ambient. */
const SEPARATION = 0.4;
/** With less than about this ratio of total to ambient pressure a jet is subsonic, and the criterion does not apply. */
const LEAST_PRESSURE_RATIO = 2;

const shown = (value: number): number => Number(value.toPrecision(4));

function separation({ domain }: DuctSpec, { area, stations }: AreaCurve, regime: Regime): string[] {
  const { ambient, totalPressure, shock, isChoked } = regime;
  if (shock !== undefined && !(isChoked && totalPressure > LEAST_PRESSURE_RATIO * ambient)) return [];
  const end = shock ?? domain[1];
  const excess = (x: number): number => Math.exp(regime.streamAt(x, area(x), false).logP) / ambient - SEPARATION;
  if (!(excess(end) < 0)) return [];
  const attached = stations.findLast((x) => x < end && excess(x) > 0);
  const place = attached === undefined ? domain[0] : findRoot(excess, attached, end);
  const share = `The pressure ${shock === undefined ? "at the exit" : "ahead of the shock"} is ${(excess(end) + SEPARATION).toPrecision(2)} of the ambient.`;
  return [
    `${share} Below about ${SEPARATION} a real nozzle separates (Summerfield's criterion), here near x = ${shown(place)}, and its thrust differs. Shorten it, or raise the inlet's pressure.`,
  ];
}

function instability({ slope }: AreaCurve, { shock }: Regime, duct: Line, state: Float64Array): string[] {
  const rate = shock !== undefined && slope(shock) <= 0 ? duct.growthRate(state) : 0;
  if (!(rate > 0)) return [];
  return [
    `This shock is unstable: it stands where the duct narrows, and a disturbance grows at the rate ${rate.toPrecision(4)}.`,
  ];
}

function swallowing({ secondThroat }: Regime): string[] {
  if (secondThroat === undefined) return [];
  return [
    `The second throat, near x = ${shown(secondThroat)}, is taken to have swallowed the shock. A flow that starts from rest may instead choke there, with a shock ahead of it.`,
  ];
}

export function ductWarnings(
  spec: DuctSpec,
  curve: AreaCurve,
  regime: Regime,
  duct: Line,
  state: Float64Array,
): string[] {
  const { pressure, density } = duct.profile(state);
  const hasKelvin = spec.inlet.totalTemperature !== undefined || spec.gas.cp !== undefined;
  const temperatures = pressure.map((value, i) => value / (density[i] * spec.gas.constant));
  return [
    ...(hasKelvin ? temperatureWarnings(spec.gas, temperatures) : []),
    ...separation(spec, curve, regime),
    ...swallowing(regime),
    ...instability(curve, regime, duct, state),
  ];
}
