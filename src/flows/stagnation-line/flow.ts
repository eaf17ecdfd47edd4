import type { Flow, SteadyProblem } from "../flow.js";
import { describeGas, gasAlgebraicOrder, temperatureWarnings } from "../gas.js";
import { Line } from "../line-discretisation.js";
import { historyTimes, refuseTimeKeys } from "../time-schema.js";
import { inviscidShock } from "./closure.js";
import { outlineLine } from "./first-guess.js";
import { flightNumbers } from "./flight.js";
import { checkStagnationLine, type StagnationSpec, schema } from "./schema.js";
import { buildLine } from "./system.js";

/** Below these Reynolds numbers, of the free stream and with the viscosity behind the shock, a shock is not thin. */
const [THIN_SHOCK, THIN_SHOCK_BEHIND] = [500, 100];

function steady(spec: StagnationSpec): SteadyProblem<Line> {
  checkStagnationLine(spec);
  const numbers = flightNumbers(spec);
  const outline = outlineLine(spec, numbers);
  const isThick = numbers.reynolds < THIN_SHOCK || outline.shockReynolds < THIN_SHOCK_BEHIND;
  const thickness = `At Re = ${numbers.reynolds.toPrecision(3)}, or ${outline.shockReynolds.toPrecision(3)} behind it, the shock is too thick to be fitted as a jump.`;
  return {
    coarsest: [20],
    algebraicOrder: gasAlgebraicOrder(spec.gas),
    unknowns: ([count]) => 16 * count,
    discretise: ([count]) => new Line(buildLine(spec, numbers, outline, count)),
    tolerance: spec.tolerance,
    grid: spec.grid,
    advice: isThick ? thickness : "Try a Mach number further from 1, or a wall nearer the stagnation temperature.",
    ...(spec.closure === "euler" ? { borrowedError: () => inviscidShock(spec, numbers).error } : {}),
    profile: (line, state, time) => line.profile(state, time),
    warnings: (line, state) => [
      ...(isThick ? [thickness] : []),
      ...temperatureWarnings(spec.gas, line.profile(state).temperature),
    ],
  };
}

export const stagnationLine: Flow<typeof schema> = {
  schema,
  describe(spec) {
    const { mach, reynolds } = flightNumbers(spec);
    const flight = `Mach ${Number(mach.toPrecision(6))}, Re = ${Number(reynolds.toPrecision(4))}`;
    return `Stagnation line of a sphere at ${flight}, ${describeGas(spec.gas)}, with the ${spec.closure} closure`;
  },
  steady,
  inTime(spec) {
    if (spec.time === undefined) return refuseTimeKeys(spec, [], "time");
    const [problem, span] = [steady(spec), [0, spec.time] as const];
    return {
      ...spec,
      steady: problem,
      discretise: problem.discretise,
      span,
      times: historyTimes(span, spec),
      start: "guess",
      startInputs: [],
      endInput: "time",
    };
  },
};
