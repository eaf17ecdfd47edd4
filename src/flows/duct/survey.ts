import { InputError, spoken } from "../../model/input-error.js";
import { Model } from "../../model/model.js";
import { findPeak, findRoot } from "../../solvers/root.js";
import { addArea, addEnds } from "./inputs.js";
import { type DuctSpec, jointsOf } from "./schema.js";

const SAMPLES = 400;

/** A duct's contour and its ends at t = 0, in plain numbers. */
export interface Survey {
  area(x: number): number;
  slope(x: number): number;
  /** Places spread over the duct, its joints and its throat among them. */
  readonly stations: readonly number[];
  /** Where the area is least. */
  readonly throat: number;
  /** How far to either side of the throat the contour is smooth and the area less than half as large again. */
  readonly throatWidth: number;
  readonly ends: Readonly<Record<string, number | undefined>>;
}

export function surveyDuct(spec: DuctSpec): Survey {
  const [start, end] = spec.domain;
  const model = new Model();
  const x = model.state("x", 1);
  model.evolve(x, addArea(model, spec, x));
  const fields = addEnds(model, spec);
  const system = model.build();
  const out = new Float64Array(1);
  const area = (at: number): number => {
    system.rate(0, Float64Array.of(at), out);
    return out[0];
  };
  const slope = (at: number): number =>
    system.linearise(0, Float64Array.of(at)).forward({ state: Float64Array.of(1) }).rates[0];

  const read = system.inspect(0, Float64Array.of(start));
  const ends = Object.fromEntries(Object.entries(fields).map(([key, field]) => [key, read(field)[0]]));
  for (const [key, value] of Object.entries(ends)) {
    if (!((value > 0 || (value === 0 && key === "outlet.pressure")) && value < Infinity))
      throw new InputError(`is ${spoken(value)}. Give a positive value.`, key);
  }

  const joints = jointsOf(spec);
  const samples = [
    ...Array.from({ length: SAMPLES }, (_, k) => start + ((end - start) * k) / SAMPLES),
    end,
    ...joints,
  ].sort((a, b) => a - b);
  const areas = samples.map(area);
  const least = areas.indexOf(Math.min(...areas));
  const near =
    least < 0
      ? start
      : findPeak((at) => -area(at), samples[Math.max(0, least - 1)], samples[Math.min(samples.length - 1, least + 1)]);
  const bad = [...samples, near].find((at) => !(area(at) > 0 && area(at) < Infinity));
  if (bad !== undefined)
    throw new InputError(
      `is ${spoken(area(bad))} at x = ${bad}. It must be positive and finite over the whole domain.`,
      "area",
    );
  const nudge = 1e-7 * (end - start);
  for (const [k, joint] of joints.entries()) {
    if (Math.abs(area(joint - 1e-3 * nudge) / area(joint) - 1) < 1e-6) continue;
    throw new InputError(
      `jumps from ${area(joint - 1e-3 * nudge)} to ${area(joint)} at x = ${joint}. Make the pieces meet.`,
      `area.${k + 1}.area`,
    );
  }

  const edges = [start, ...joints, end];
  const throat = edges.find((edge) => Math.abs(edge - near) < 10 * nudge || area(edge) <= area(near)) ?? near;
  const room = Math.min(...edges.map((edge) => Math.abs(edge - throat)));
  const excess = (width: number): number => Math.max(area(throat - width), area(throat + width)) / area(throat) - 1.5;
  // A corner in a formula shows as a slope that does not vanish beside the throat.
  const isSmooth =
    room > 0 && (slope(throat + 10 * nudge) - slope(throat - 10 * nudge)) * (end - start) < 0.05 * area(throat);
  const throatWidth = !isSmooth ? 0 : excess(room) > 0 ? findRoot(excess, 0, room) : room;
  return { area, slope, stations: [...new Set([...samples, throat])].sort((a, b) => a - b), throat, throatWidth, ends };
}
