// A blunt body that is given by points: solved whole or marched, with the errors that it owes to them.

import type { Roughness } from "../../cases/flow.js";
import type { MarchProblem } from "../../cases/march.js";
import { type Fitted, limitOfPoints, showPoint } from "../../cases/points.js";
import type { WallCurve } from "../../geometry/bodies/curve.js";
import { bodyOf, marchedBodyOf, marchStartsOf } from "../../geometry/bodies/curve-body.js";
import { withFillets } from "../../geometry/bodies/curve-edits.js";
import { curveErrors, type FilletedCurve } from "../../geometry/bodies/curve-errors.js";
import type { FittedProfile } from "../../geometry/bodies/profile.js";
import { maxNorm } from "../../linalg/vector.js";
import { marchFromNose } from "../../methods/marching/blunt-nose.js";
import { marchingSlope } from "../../methods/marching/handover-point.js";
import { mapValues } from "../../model/field.js";
import { InputError } from "../../model/input-error.js";
import { longBody } from "./long-body.js";
import type { BluntBodySpec } from "./schema.js";
import { bluntBodyOnGrids } from "./system.js";

/** A nose that cannot be marched from the first few places is solved whole. */
const MOST_STARTS = 3;

/** How a profile is solved. */
interface Treatment<Problem> {
  readonly isMarched: boolean;
  /** The profile's fillets, as far as its corners are rounded. */
  readonly fillets: readonly number[];
  /** What limits the solve, besides the points. */
  readonly rough: Roughness | undefined;
  /** The same problem on another curve that has been rounded so. */
  problemOn(curve: WallCurve): Problem | undefined;
}

function cornerWarnings({ curve, unit, fit }: FittedProfile, fillets: readonly number[]): string[] {
  return fillets.flatMap((fillet, k) => {
    const { corner } = curve.pieces[k];
    if (corner === undefined) return [];
    const place = showPoint(fit.joints[k - 1], 4);
    if (corner < 0)
      throw new InputError(
        `has a hollow corner near ${place}, whose shock can be fitted only by a march in supersonic flow. End the profile before it, or raise mach.`,
        "body",
      );
    const radius = Number((unit * fillet).toPrecision(2));
    return [`The corner near ${place} is rounded with a radius of ${radius}. The errors allow for a sharp one.`];
  });
}

/** What any problem on a profile has. */
export function fittedProblem<Problem>(
  { symmetry }: BluntBodySpec,
  profile: FittedProfile,
  { isMarched, fillets, rough, problemOn }: Treatment<Problem>,
): Required<Fitted<Problem>> & { rough: Roughness } {
  const corners = cornerWarnings(profile, fillets);
  const kind = { isAxisymmetric: symmetry === "axisymmetric", isMarched, isRounded: corners.length > 0 };
  return {
    fit: profile.fit,
    rough: limitOfPoints(kind.isRounded || profile.counts.includes(0) ? 1 : profile.bound / 3, rough),
    caveats: [...profile.warnings, ...corners],
    errorsOfFit: (results, resultsOf) =>
      curveErrors(profile, kind, results, (curve, scale) => {
        const radii = fillets.map((fillet) => scale * fillet);
        const other = problemOn(withFillets(curve, radii));
        return other && resultsOf(other);
      }),
  };
}

type Marched = Pick<Treatment<MarchProblem>, "fillets" | "problemOn"> & { readonly problem: MarchProblem };

/** Each corner is marched over if that can be done, and is otherwise rounded, and solved with the nose. */
function marchAlong(spec: BluntBodySpec, { curve, fillets: all }: FilletedCurve, unit: number): Marched | undefined {
  const corners = curve.pieces.flatMap(({ corner }, k) => (corner === undefined ? [] : [k]));
  const ways = [-1, ...corners].flatMap((lastRounded) => {
    const fillets = all.slice(0, lastRounded + 1);
    const starts = marchStartsOf(withFillets(curve, fillets), marchingSlope(spec.mach));
    return starts.filter(({ piece }) => piece >= lastRounded).map((start) => ({ fillets, start }));
  });
  for (const { fillets, start } of ways.slice(0, MOST_STARTS)) {
    const problemOn = (other: WallCurve): MarchProblem | undefined =>
      marchFromNose({ ...spec, body: marchedBodyOf(other, unit, start) }, bluntBodyOnGrids);
    const problem = problemOn(withFillets(curve, fillets));
    if (problem) return { problem, fillets, problemOn };
  }
  return undefined;
}

/** With the whole profile as the nose of the case's afterbody, if it has one. */
function marchBehind(spec: BluntBodySpec, { body, fillets, unit }: FittedProfile): Marched | undefined {
  const problem = longBody({ ...spec, body });
  const problemOn: Marched["problemOn"] = (other) =>
    marchFromNose({ ...spec, body: bodyOf(other, unit) }, bluntBodyOnGrids);
  return problem && { problem, fillets, problemOn };
}

/** Undefined if the profile is short, or the flow along it is nowhere fit to march. */
export function marchedProfile(spec: BluntBodySpec, profile: FittedProfile): MarchProblem | undefined {
  const marched = marchAlong(spec, profile, profile.unit) ?? marchBehind(spec, profile);
  if (!marched) return undefined;
  const { problem } = marched;
  const fitted = fittedProblem(spec, profile, { ...marched, isMarched: true, rough: problem.rough });
  return {
    ...{ ...problem, ...fitted },
    // A march ends in the state at one place, which a corner that the fit has missed changes far more than it does the drag.
    errorsOfFit(results, resultsOf) {
      const others = profile.rivals.flatMap((rival) => {
        const other = marchAlong(spec, rival, profile.unit)?.problem;
        const found = other && resultsOf(other);
        return found ? [found] : [];
      });
      const spreadOf = (name: string): number => maxNorm(others.map((other) => other[name] - results[name] || 0));
      return mapValues(fitted.errorsOfFit(results, resultsOf), (error, name) => error + spreadOf(name));
    },
  };
}
