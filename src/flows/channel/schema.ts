import * as z from "zod/mini";
import { gas, perfectGamma } from "../../cases/gas.js";
import { checkInlet, inletKeys } from "../../cases/inlet.js";
import { commonKeys, elementGrid, expecting, group, number, tolerance } from "../../cases/schema.js";
import { wallKeys } from "../../geometry/channels/schema.js";
import { InputError } from "../../model/input-error.js";

function numberOrFormula(
  expected: string,
  limits: Parameters<typeof number>[1],
): z.ZodMiniOptional<z.ZodMiniUnion<readonly [z.ZodMiniString<string>, z.ZodMiniNumber<number>]>> {
  const either = `${expected}, or a formula in x and y`;
  return z.optional(z.union([z.string(), number(either, limits)], expecting(either)));
}

export const schema = group({
  problem: z.literal("channel"),
  ...wallKeys,
  inlet: group({
    ...inletKeys(z.optional(number("a positive number", { above: 0 }))),
    angle: numberOrFormula("an angle from the x axis in degrees, from -360 to 360", { from: -360, to: 360 }),
  }),
  outlet: z.prefault(group({ pressure: numberOrFormula("a pressure, zero or more", { from: 0 }) }), {}),
  gas,
  tolerance,
  grid: elementGrid,
  ...commonKeys,
});

export type ChannelCase = z.output<typeof schema>;

function totalPressureOf(
  { totalPressure, pressure = 0, density = 0, velocity = 0 }: ChannelCase["inlet"],
  gamma: number,
): number {
  if (totalPressure !== undefined) return totalPressure;
  const mach = velocity / Math.sqrt((gamma * pressure) / density);
  if (!(mach > 1))
    throw new InputError(
      `is at Mach ${Number(mach.toPrecision(4))}, which is not supersonic. Give totalPressure with totalDensity or totalTemperature instead.`,
      "inlet",
    );
  return pressure * (1 + ((gamma - 1) / 2) * mach ** 2) ** (gamma / (gamma - 1));
}

/** Refuses a gas, an inlet or an outlet that a channel cannot have. `wallsOf` checks the walls. */
export function checkChannel({ gas: given, inlet, outlet }: ChannelCase): void {
  const gamma = perfectGamma(given, ", or use problem: duct, which takes the others");
  checkInlet(inlet);
  const total = totalPressureOf(inlet, gamma);
  if (typeof outlet.pressure === "number" && outlet.pressure >= total)
    throw new InputError(
      `is ${outlet.pressure}, and the inlet's total pressure is ${Number(total.toPrecision(7))}, so no gas flows. Give a lower one.`,
      "outlet.pressure",
    );
}
