// The area of a duct or a channel in plain numbers, from which its regime and its domains are chosen.

import { type ContourPiece, type CurveChecks, type SampledCurve, sampleCurve } from "./sampled-curve.js";

export interface AreaCurve extends Omit<SampledCurve, "value" | "values"> {
  area(x: number): number;
  readonly areas: readonly number[];
}

export function sampleArea(pieces: readonly ContourPiece[], checks: CurveChecks): AreaCurve {
  const { value, values, ...rest } = sampleCurve(pieces, checks);
  return { ...rest, area: value, areas: values };
}
