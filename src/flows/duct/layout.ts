// The points at which a regime parts a duct, and the kind of flow between each and the next.
import type { Gas } from "../../gas/gas.js";
import type { Field } from "../../model/field.js";
import type { Model } from "../../model/model.js";
import { pointwise } from "../../model/pointwise.js";
import type { Boundaries, Boundary } from "./boundaries.js";
import { addArea, addCorner } from "./inputs.js";
import type { Regime } from "./regime.js";
import type { DuctSpec } from "./schema.js";
import type { Throat } from "./throat.js";

/** The flow in a domain. It is sonic along a straight throat, and transonic round a smooth one. */
export type Branch = "subsonic" | "sonic" | "transonic" | "supersonic";

/** A throat with the width of the domain that holds it, or 0 if it is to be held at the speed of sound. */
export type SizedThroat = Throat & { readonly width: number };

export interface Point extends Boundary {
  readonly area: Field;
  /** The least and the greatest x that it can move to. */
  readonly low: number;
  readonly high: number;
}

export interface Layout {
  readonly points: readonly Point[];
  readonly branches: readonly Branch[];
  readonly shock?: { readonly x: Field; readonly speed: Field };
}

interface Plan {
  readonly spec: DuctSpec;
  readonly throat: SizedThroat;
  readonly regime: Regime;
  /** The values at the two ends, by their keys in the case. */
  readonly given: Readonly<Record<string, Field>>;
  readonly gas: Gas;
  readonly speedScale: number;
}

/** The end of the throat's domain: within the throat's width, and never more than halfway to the shock. */
const pastThroat = pointwise("end of the throat", ["throat", "width", "limit"], {
  x: "throat + 1/(1/width + 2/(limit - throat))",
});

export function layOut(
  model: Model,
  kinds: Boundaries,
  { spec, throat, regime, given, gas, speedScale }: Plan,
): Layout {
  const [start, end] = spec.domain;
  const [inlet, outlet] = spec.domain.map((x, k) => model.parameter(`domain.${k}`, x));
  const shock =
    regime.shock === undefined
      ? undefined
      : { x: model.state("shockPosition", 1, end - start), speed: model.state("shockSpeed", 1, speedScale) };
  const corner = regime.isChoked && throat.cornerGap ? addCorner(model, spec, throat.x, throat.cornerGap) : undefined;
  const fixed = (x: number): Field =>
    x === start ? inlet : x === end ? outlet : corner && x === throat.x ? corner : model.constant(x);
  const sonic = regime.isChoked && throat.width === 0 ? throat.stretches : [];
  const leastArea = addArea(model, spec, fixed(throat.x), throat.x, throat.x);

  const [points, branches]: [Point[], Branch[]] = [[], []];
  const add = (boundary: Boundary, low: number, high = low): void => {
    const isSonic = low === high && sonic.some(({ from, to }) => low >= from && low <= to);
    points.push({ ...boundary, low, high, area: isSonic ? leastArea : addArea(model, spec, boundary.x, low, high) });
  };
  const addAfter = (branch: Branch, ...point: Parameters<typeof add>): void => {
    branches.push(branch);
    add(...point);
  };
  const reached = (): number => points[points.length - 1].low;

  const u = given["inlet.velocity"];
  if (u) {
    const state = gas.stateOf({ pressure: given["inlet.pressure"], density: given["inlet.density"] });
    add(kinds.supersonicInlet(inlet, { ...state, u }), start);
  } else {
    const rest = gas.stateOf({ pressure: given["inlet.totalPressure"], density: given["inlet.totalDensity"] });
    add(sonic[0]?.from === start ? kinds.sonicInlet(inlet, rest) : kinds.subsonicInlet(inlet, rest), start);
  }

  for (const { from, to } of sonic) {
    if (from > start) addAfter("subsonic", kinds.sonic(fixed(from)), from);
    if (to > from) addAfter("sonic", kinds.sonic(fixed(to)), to);
  }
  if (regime.isChoked && throat.width > 0) {
    const before = throat.x - throat.width / 3;
    const limits = { throat: fixed(throat.x), width: model.constant(throat.width), limit: shock?.x ?? outlet };
    addAfter("subsonic", kinds.joint(fixed(before)), before);
    addAfter("transonic", kinds.joint(pastThroat(model, limits).x), throat.x, throat.x + throat.width);
  }

  if (shock) addAfter("supersonic", kinds.shock(shock.x, shock.speed), reached(), end);
  if (shock || regime.name === "subsonic") {
    const held = given["outlet.density"]
      ? { density: given["outlet.density"] }
      : { pressure: given["outlet.pressure"] };
    addAfter("subsonic", kinds.subsonicOutlet(outlet, held), end);
  } else if (reached() < end) addAfter("supersonic", kinds.supersonicOutlet(outlet), end);
  return { points, branches, shock };
}
