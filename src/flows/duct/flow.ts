import type { Flow, SteadyProblem } from "../../cases/flow.js";
import { describeGas, gasAlgebraicOrder } from "../../cases/gas.js";
import { limitOfPoints } from "../../cases/points.js";
import { profileScene } from "../../cases/scene.js";
import { runToTime } from "../../cases/time-schema.js";
import type { AreaCurve } from "../../geometry/contours/area-curve.js";
import { findThroat } from "../../geometry/contours/throat.js";
import { Line } from "../../methods/line-discretisation.js";
import { sampleDuct, shapeDuct } from "./contour.js";
import { contourErrors } from "./contour-errors.js";
import { leastErrors } from "./least-errors.js";
import { findRegime, type Regime } from "./regime.js";
import { checkDuct, type DuctCase, type DuctSpec, schema } from "./schema.js";
import { isSmoothBetween, smoothWidth } from "./smooth-throat.js";
import { type BuiltDuct, buildDuct } from "./system.js";
import { ductWarnings } from "./warnings.js";

const LABELS = { x: "x", area: "Area", mach: "Mach number", pressure: "Pressure", density: "Density" };

/** The steady flow at a domain's nodes is exact on any grid, and its interpolant is not, so each grid starts afresh. */
class Duct extends Line<BuiltDuct> {
  readonly derivedOutputs = ["inletMach"];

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

/** A kink in c_p would slow the convergence of the throat's block. In time it slows every block, so it is ignored. */
function isGasSmooth(
  spec: DuctSpec,
  { area }: AreaCurve,
  { gas, streamAt }: Regime,
  from: number,
  to: number,
): boolean {
  if (gasAlgebraicOrder(spec.gas) === undefined || spec.time !== undefined) return true;
  const [before, after] = [from, to].map((x) => streamAt(x, area(x), false));
  return isSmoothBetween((logP) => gas.describe({ ...before, logP }).gamma, before.logP, after.logP);
}

function steady(given: DuctCase): SteadyProblem<Duct> {
  const { spec, fitted } = shapeDuct(given);
  checkDuct(spec);
  const curve = sampleDuct(spec);
  const throat = findThroat(curve);
  const regime = findRegime(spec, curve, throat);
  const width = regime.isChoked
    ? smoothWidth(curve, throat, (from, to) => isGasSmooth(spec, curve, regime, from, to))
    : 0;
  const least = leastErrors(spec, curve, curve.area(throat.x), regime);
  return {
    coarsest: [10],
    algebraicOrder: spec.time === undefined ? undefined : gasAlgebraicOrder(spec.gas),
    unknowns: ([count]) => 12 * count,
    discretise: ([count]) => new Duct(buildDuct(spec, { ...throat, width }, regime, count)),
    leastErrors: () => least,
    rough: fitted && limitOfPoints(fitted.fit.misfit / fitted.size),
    fit: fitted?.fit,
    caveats: fitted?.warnings,
    errorsOfFit: fitted && ((results) => contourErrors(spec, fitted, curve, results)),
    scene(duct, state, time) {
      const profile = duct.fineProfile(state, time);
      return profileScene({ ...profile, area: profile.x.map(curve.area) }, "x", LABELS);
    },
    shape: () => ({ x: { label: "x" }, y: { label: "Area" }, curves: [{ x: curve.stations, y: curve.areas }] }),
    tolerance: spec.tolerance,
    grid: spec.grid,
    advice: "Move the outlet's value a little, away from the limit between two regimes.",
    labels: { ...(regime.shock === undefined ? { shockPosition: null } : {}), regime: regime.name },
    profile: (duct, state, time) => duct.profile(state, time),
    warnings: (duct, state) => ductWarnings(spec, curve, regime, duct, state),
  };
}

export const duct: Flow<typeof schema> = {
  schema,
  describe: (given) => `Duct from x = ${shapeDuct(given).spec.domain.join(" to ")}, ${describeGas(given.gas)}`,
  steady,
  inTime: (spec) => runToTime(spec, steady, { start: "steady", concern: leftRegime }),
};
