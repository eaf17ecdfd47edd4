// The points at which a regime parts a duct, and the kind of flow between each and the next.
import { type Condition, inflow, outflow } from "../../blocks/law.js";
import { fittedShock, holding, sonic, soundSpeed, subsonicInlet } from "../../equations/boundaries.js";
import type { Euler } from "../../equations/euler.js";
import type { SimpleGas } from "../../gas/gas.js";
import type { Throat } from "../../geometry/contours/throat.js";
import type { Field, Fields } from "../../model/field.js";
import type { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import { addArea, addCorner } from "./inputs.js";
import type { Regime } from "./regime.js";
import type { DuctSpec } from "./schema.js";

/** The flow in a block. It is sonic along a straight throat, and transonic round a smooth one. */
export type MachBranch = "subsonic" | "sonic" | "transonic" | "supersonic";

/** A throat with the width of the block that holds it, or 0 if it is to be held at the speed of sound. */
export type SizedThroat = Throat & { readonly width: number };

/** Where a block ends. With no condition it is a joint. */
export interface BlockEnd {
  readonly x: Field;
  readonly condition?: Condition;
  readonly area: Field;
  /** The least and the greatest x that it can move to. */
  readonly low: number;
  readonly high: number;
}

export interface DuctLayout {
  readonly points: readonly BlockEnd[];
  readonly branches: readonly MachBranch[];
  readonly shock?: { readonly x: Field; readonly speed: Field };
}

interface DuctPlan {
  readonly spec: DuctSpec;
  readonly throat: SizedThroat;
  readonly regime: Regime;
  /** The values at the two ends, by their keys in the case. */
  readonly given: Fields;
  readonly gas: SimpleGas;
}

/** The end of the throat's block: within the throat's width, and never more than halfway to the shock. */
const pastThroat = pointwise("end of the throat", ["throat", "width", "limit"], {
  x: "throat + 1/(1/width + 2/(limit - throat))",
});

const logarithm = pointwise("logarithm", ["value"], { result: "log(value)" });
const exponential = pointwise("exponential", ["value"], { result: "exp(value)" });

function inletOf(law: Euler, { given, gas }: DuctPlan, isSonic: boolean): Condition {
  const { model } = law;
  const u = given["inlet.velocity"];
  if (u) return inflow({ ...gas.stateOf({ pressure: given["inlet.pressure"], density: given["inlet.density"] }), u });
  const rest = gas.stateOf({ pressure: given["inlet.totalPressure"], density: given["inlet.totalDensity"] });
  const one = model.constant(1);
  if (!isSonic) return subsonicInlet(law, rest, [one]);
  // The duct is narrowest at its start, so the gas leaves its vessel at the speed of sound.
  const state = gas.atMach({ ...rest, totalEnthalpy: gas.properties(rest).enthalpy, mach: one });
  return inflow({ ...state, ...soundSpeed(model, gas.properties(state)) });
}

function subsonicOutlet(law: Euler, { given, gas }: DuctPlan): Condition {
  const { model } = law;
  const density = given["outlet.density"];
  if (!density) return holding(law, "logP", () => logarithm(model, { value: given["outlet.pressure"] }).result);
  return holding(
    law,
    "entropy",
    ({ logP }) => gas.stateOf({ density, pressure: exponential(model, { value: logP }).result }).entropy,
  );
}

export function layOut(model: Model, law: Euler, plan: DuctPlan): DuctLayout {
  const { spec, throat, regime } = plan;
  const [start, end] = spec.domain;
  const [inlet, outlet] = spec.domain.map((x, k) => model.parameter(`domain.${k}`, x));
  const shock =
    regime.shock === undefined
      ? undefined
      : { x: model.state("shockPosition", 1, end - start), speed: model.state("shockSpeed", 1, law.scales.u) };
  const corner = regime.isChoked && throat.cornerGap ? addCorner(model, spec, throat.x, throat.cornerGap) : undefined;
  const fixed = (x: number): Field =>
    x === start ? inlet : x === end ? outlet : corner && x === throat.x ? corner : model.constant(x);
  const stretches = regime.isChoked && throat.width === 0 ? throat.stretches : [];
  const leastArea = addArea(model, spec, fixed(throat.x), throat.x, throat.x);

  const [points, branches]: [BlockEnd[], MachBranch[]] = [[], []];
  const add = (condition: Condition | undefined, low: number, high = low, x = fixed(low)): void => {
    const isSonic = low === high && stretches.some(({ from, to }) => low >= from && low <= to);
    points.push({ x, condition, low, high, area: isSonic ? leastArea : addArea(model, spec, x, low, high) });
  };
  const addAfter = (branch: MachBranch, ...point: Parameters<typeof add>): void => {
    branches.push(branch);
    add(...point);
  };
  const reached = (): number => points[points.length - 1].low;

  add(inletOf(law, plan, stretches[0]?.from === start), start);
  for (const { from, to } of stretches) {
    if (from > start) addAfter("subsonic", sonic(law), from);
    if (to > from) addAfter("sonic", sonic(law), to);
  }
  if (regime.isChoked && throat.width > 0) {
    const limits = { throat: fixed(throat.x), width: model.constant(throat.width), limit: shock?.x ?? outlet };
    addAfter("subsonic", undefined, throat.x - throat.width / 3);
    addAfter("transonic", undefined, throat.x, throat.x + throat.width, pastThroat(model, limits).x);
  }
  if (shock) {
    const condition = fittedShock(law, { speed: shock.speed, motion: [[shock.x, shock.speed]] });
    addAfter("supersonic", condition, reached(), end, shock.x);
  }
  if (shock || regime.name === "subsonic") addAfter("subsonic", subsonicOutlet(law, plan), end);
  else if (reached() < end) addAfter("supersonic", outflow(law), end);
  return { points, branches, shock };
}
