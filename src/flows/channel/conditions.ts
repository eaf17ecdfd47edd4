// A channel's inlet and outlet in plain numbers.
import type { Point2D } from "../../cases/points.js";
import type { Walls } from "../../geometry/channels/walls.js";
import { InputError, spoken } from "../../model/input-error.js";
import { Model } from "../../model/model.js";
import { Ends } from "./ends.js";
import type { ChannelCase } from "./schema.js";
import { pressureRatio } from "./stream.js";

/** Points on the line across the channel at t. */
function across({ lower, upper }: Walls, t: number): Record<"x" | "y", number[]> & { ends: Point2D[] } {
  const ends = [lower.point(t), upper.point(t)];
  const [x, y] = [0, 1].map((d) =>
    Array.from({ length: 21 }, (_, k) => ends[0][d] + ((ends[1][d] - ends[0][d]) * k) / 20),
  );
  return { x, y, ends };
}

/** The inlet's reference pressure and density, its total pressure over the first, and the outlet's mean over that total. */
export interface EndConditions extends Readonly<Record<"pressure" | "density" | "total" | "back", number>> {
  /** Of the inflow, if that is supersonic. */
  readonly mach?: number;
  /** Whether the outlet is the throat, and the back pressure is below the sonic one. */
  readonly hasSonicOutlet: boolean;
}

export function conditionsOf(spec: ChannelCase, walls: Walls): EndConditions {
  const model = new Model();
  const ends = new Ends(model, spec, walls);
  const { x, y } = across(walls, walls.domain[1]);
  const field = ends.back({ x: model.constant(x), y: model.constant(y) });
  const read = model.build().inspect(0, new Float64Array(0));
  const [[pressure], [density], backs] = [ends.reference.pressure, ends.reference.density, field].map(read);
  const gamma = spec.gas.gamma as number;
  const mach = spec.inlet.velocity && spec.inlet.velocity / Math.sqrt((gamma * pressure) / density);
  const total = mach ? 1 / pressureRatio(mach, gamma) : 1;
  const wrong = backs.findIndex((back) => !(back >= 0 && back < total));
  if (wrong >= 0)
    throw new InputError(
      `is ${spoken(Number((backs[wrong] * pressure).toPrecision(7)))} at y = ${Number(y[wrong].toPrecision(4))}. Keep it at 0 or above, and below the inlet's total pressure.`,
      "outlet.pressure",
    );
  const back = backs.reduce((sum, each) => sum + each) / backs.length / total;
  const isThroat = walls.area(walls.domain[1]) <= (1 + 1e-9) * walls.area(walls.throat);
  const hasSonicOutlet = mach === undefined && isThroat && back < pressureRatio(1, gamma);
  return { pressure, density, total, mach, back, hasSonicOutlet };
}

export function checkAngle(spec: ChannelCase, walls: Walls): void {
  if (spec.inlet.angle === undefined) return;
  const model = new Model();
  const { x, y, ends } = across(walls, walls.domain[0]);
  const field = new Ends(model, spec, walls).angle({ x: model.constant(x), y: model.constant(y) });
  const angles = model.build().inspect(0, new Float64Array(0))(field);
  const inwards = (180 / Math.PI) * Math.atan2(ends[0][0] - ends[1][0], ends[1][1] - ends[0][1]);
  const wrong = angles.findIndex((angle) => !(Math.cos(((angle - inwards) * Math.PI) / 180) > 0.1));
  if (wrong >= 0)
    throw new InputError(
      `is ${spoken(Number(angles[wrong].toPrecision(7)))} at y = ${Number(y[wrong].toPrecision(4))}, which does not lead into the channel. Keep it within 80° of ${Number(inwards.toFixed(1))}.`,
      "inlet.angle",
    );
}
