import { InputError } from "../../model/input-error.js";
import type { Refinable } from "../../solvers/discretisation.js";
import { spectrum } from "../../solvers/spectrum.js";
import type { Flow, SteadyProblem } from "../flow.js";
import { describeGas, temperatureWarnings } from "../gas.js";
import { Line } from "../line-discretisation.js";
import { limitOfPoints } from "../points.js";
import { historyTimes, refuseTimeKeys } from "../time-schema.js";
import { shapeDuct } from "./contour.js";
import { findRegime, type Regime } from "./regime.js";
import { ductScene } from "./scene.js";
import { checkDuct, type DuctCase, type DuctSpec, schema } from "./schema.js";
import { type Survey, surveyDuct } from "./survey.js";
import { type BuiltDuct, buildDuct } from "./system.js";
import { findThroat } from "./throat.js";

/** The steady flow at a domain's nodes is exact on any grid, and its interpolant is not, so each grid starts afresh. */
class Duct extends Line<BuiltDuct> {
  override adopt(): Float64Array {
    return this.firstGuess();
  }
}

/** Says how a state has left the regime that its domains and conditions were laid out for. */
function leftRegime(
  { built: { system, domains, outletMargin, roomBehindShock, outputScales } }: Duct,
  time: number,
  state: Float64Array,
): string | undefined {
  const read = system.inspect(time, state);
  if (roomBehindShock && time > 0 && read(roomBehindShock)[0] < 1e-6 * outputScales.shockPosition)
    return "the shock had left through the outlet";
  if (outletMargin && read(outletMargin)[0] < -1e-9)
    return "the outlet's pressure would have driven a shock into the duct";
  const hasCrossed = domains.some(({ mach, branch }) =>
    read(mach).some((value) =>
      branch === "supersonic" ? value < 1 - 1e-6 : branch === "subsonic" && (value > 1 + 1e-6 || value <= 0),
    ),
  );
  return hasCrossed ? "the flow had reversed, or crossed the speed of sound where its regime does not" : undefined;
}

function ductOnGrids(spec: DuctSpec): Refinable<Duct> & { survey: Survey; regime: Regime } {
  checkDuct(spec);
  const survey = surveyDuct(spec);
  const throat = findThroat(survey);
  const regime = findRegime(spec, survey, throat);
  return {
    ...{ survey, regime, coarsest: [10] },
    unknowns: ([count]) => 12 * count,
    discretise: ([count]) => new Duct(buildDuct(spec, throat, regime, count)),
  };
}

/** None for a contour so near the edge of a regime that it has no steady flow. */
function ifSolvable(spec: DuctSpec): Refinable<Duct>[] {
  try {
    return [ductOnGrids(spec)];
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

function steady(given: DuctCase): SteadyProblem<Duct> {
  const { spec, fitted } = shapeDuct(given);
  const { survey, regime, ...onGrids } = ductOnGrids(spec);
  return {
    ...onGrids,
    rough: fitted && limitOfPoints(fitted),
    fit: fitted?.fit,
    alternatives: () => fitted?.alternatives.flatMap(ifSolvable) ?? [],
    scene: (duct, state, time) => ductScene(duct.fineProfile(state, time), survey),
    shape: () => ({
      x: { label: "x" },
      y: { label: "Area" },
      curves: [{ x: survey.stations, y: survey.areas }],
    }),
    tolerance: spec.tolerance,
    grid: spec.grid,
    advice: "Move the outlet's value a little, away from the limit between two regimes.",
    labels: { ...(regime.shock === undefined ? { shockPosition: null } : {}), regime: regime.name },
    profile: (duct, state, time) => duct.profile(state, time),
    warnings(duct, state) {
      const { pressure, density } = duct.profile(state);
      const hasKelvin = spec.inlet.totalTemperature !== undefined || spec.gas.cp !== undefined;
      const heat = hasKelvin
        ? temperatureWarnings(
            spec.gas,
            pressure.map((value, i) => value / (density[i] * spec.gas.constant)),
          )
        : [];
      const [mode] =
        regime.shock !== undefined && survey.slope(regime.shock) <= 0 ? spectrum(duct.system, state, { count: 1 }) : [];
      const caveats = [...(fitted?.warnings ?? []), ...heat];
      if (regime.secondThroat !== undefined)
        caveats.push(
          `The second throat, near x = ${Number(regime.secondThroat.toPrecision(4))}, is taken to have swallowed the shock. A flow that starts from rest may instead choke there, with a shock ahead of it.`,
        );
      if (mode?.real > 0)
        caveats.push(
          `This shock is unstable: it stands where the duct narrows, and a disturbance grows at the rate ${mode.real.toPrecision(4)}.`,
        );
      return caveats;
    },
  };
}

export const duct: Flow<typeof schema> = {
  schema,
  describe: (given) => `Duct from x = ${shapeDuct(given).spec.domain.join(" to ")}, ${describeGas(given.gas)}`,
  steady,
  inTime(spec) {
    if (spec.time === undefined) return refuseTimeKeys(spec, [], "time");
    const [problem, span] = [steady(spec), [0, spec.time] as const];
    const run = {
      steady: problem,
      discretise: problem.discretise,
      span,
      times: historyTimes(span, spec),
      concern: leftRegime,
    };
    return { ...spec, ...run, start: "steady", startInputs: [], endInput: "time" };
  },
};
