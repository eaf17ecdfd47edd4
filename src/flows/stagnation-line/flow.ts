import type { Flow, SteadyProblem } from "../../cases/flow.js";
import { describeGas, gasAlgebraicOrder, temperatureWarnings } from "../../cases/gas.js";
import { valueAt } from "../../cases/keys.js";
import { profileScene } from "../../cases/scene.js";
import { check } from "../../cases/schema.js";
import { runToTime } from "../../cases/time-schema.js";
import { HIGHEST_ALTITUDE } from "../../gas/atmosphere.js";
import { Line } from "../../methods/line-discretisation.js";
import { sphereShock } from "./closure.js";
import { estimateLine } from "./first-guess.js";
import { flightNumbers, streamNumbers } from "./flight.js";
import { ALTERNATIVES, checkStagnationLine, type StagnationSpec, schema } from "./schema.js";
import { buildLine } from "./system.js";

/** Below these Reynolds numbers, of the free stream and with the viscosity behind the shock, a shock is not thin. */
const [THIN_SHOCK, THIN_SHOCK_BEHIND] = [500, 100];

/** Below this the shock stands a radius or more off, and its shape depends on the whole body. */
const TRANSONIC = 1.2;

const RAREFIED = `rarefied: above the standard atmosphere's ${HIGHEST_ALTITUDE} m`;

const LABELS = {
  distance: "Distance from the wall, over the radius",
  temperature: "Temperature, K",
  pressure: "Pressure, over p∞",
  normalVelocity: "Normal velocity, over V∞",
  tangentialGradient: "Tangential velocity gradient, over V∞",
};

/** Why a point of a trajectory has no fitted shock, if that is plain from its speed and height. */
function skipReason(input: unknown): string | undefined {
  const [altitude, mach, velocity] = ["altitude", "mach", "velocity"].map((key) => Number(valueAt(input, key)));
  if (altitude > HIGHEST_ALTITUDE) return RAREFIED;
  if (mach <= 1 || velocity === 0) return "subsonic";
  const stream = streamNumbers(checkStagnationLine(check(schema, input)));
  return stream.mach <= 1 ? "subsonic" : stream.mach < TRANSONIC ? `transonic: below Mach ${TRANSONIC}` : undefined;
}

function steady(spec: StagnationSpec): SteadyProblem<Line> {
  checkStagnationLine(spec);
  const numbers = flightNumbers(spec);
  const estimate = estimateLine(spec, numbers);
  const isThick = numbers.reynolds < THIN_SHOCK || estimate.shockReynolds < THIN_SHOCK_BEHIND;
  const thickness = `At Re = ${numbers.reynolds.toPrecision(3)}, or ${estimate.shockReynolds.toPrecision(3)} behind it, the shock is too thick to be fitted as a jump.`;
  return {
    coarsest: [20],
    algebraicOrder: gasAlgebraicOrder(spec.gas),
    unknowns: ([count]) => 16 * count,
    discretise: ([count]) => new Line(buildLine(spec, numbers, estimate, count)),
    tolerance: spec.tolerance,
    grid: spec.grid,
    advice: isThick ? thickness : "Try a Mach number further from 1, or a wall nearer the stagnation temperature.",
    ...(spec.closure === "euler" ? { borrowedError: () => sphereShock(spec, numbers).error } : {}),
    profile: (line, state, time) => line.profile(state, time),
    scene: (line, state, time) => profileScene(line.fineProfile(state, time), "distance", LABELS),
    warnings: (line, state) => [
      ...(isThick ? [thickness] : []),
      ...temperatureWarnings(spec.gas, line.profile(state).temperature),
    ],
  };
}

export const stagnationLine: Flow<typeof schema> = {
  schema,
  rivalKeys: ALTERNATIVES,
  flight: { rate: "heatFlux", total: "heatLoad", skipReason, aboveAtmosphere: RAREFIED },
  describe(spec) {
    const { mach, reynolds } = flightNumbers(spec);
    const flight = `Mach ${Number(mach.toPrecision(6))}, Re = ${Number(reynolds.toPrecision(4))}`;
    return `Stagnation line of a sphere at ${flight}, ${describeGas(spec.gas)}, with the ${spec.closure} closure`;
  },
  steady,
  inTime: (spec) => runToTime(spec, steady, { start: "guess" }),
};
