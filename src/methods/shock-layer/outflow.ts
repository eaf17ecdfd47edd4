// The last ray takes no boundary condition, which is right only if the gas crosses all of it faster than sound.

import { GridSequence } from "../../accuracy/grid-sequence.js";
import { pieceCount } from "../../geometry/bodies/body.js";
import { continuations } from "../../geometry/bodies/continuation.js";
import { attempt, SolveFailure } from "../../model/failure.js";
import { InputError } from "../../model/input-error.js";
import { onEachPiece } from "./grid.js";
import { type NoseSpec, noseOnGrids } from "./nose.js";

const SURVEY_GRID = [17, 13];
const JOINTED_SURVEY_GRID = [11, 11];
/** The survey's Mach numbers are good to about this. */
const SURVEY_ERROR = 0.01;

export function subsonicEnd(mach: number, remedy: string): InputError {
  const cause = `ends while the flow is still subsonic: the gas leaves the shock layer at Mach ${(Math.floor(100 * mach) / 100).toFixed(2)}`;
  return new InputError(`${cause}, so what lies behind the body would change the answer. ${remedy}`, "body");
}

/**
 * Throws if the body ends in subsonic flow. Its own solution cannot show that, being ill-posed if it exists at all,
 * so the same surface is solved further downstream.
 */
export function refuseSubsonicEnd(spec: NoseSpec): void {
  for (const { body, givenEnd, remedy } of continuations(spec.body)) {
    const survey = attempt(() =>
      new GridSequence(noseOnGrids({ ...spec, body, probes: undefined }, () => undefined)).solve(
        onEachPiece(pieceCount(body), pieceCount(body) > 1 ? JOINTED_SURVEY_GRID : SURVEY_GRID),
      ),
    );
    if (survey instanceof SolveFailure) continue;
    const rays = Array.from({ length: 101 }, (_, i) => givenEnd + ((1 - givenEnd) * i) / 100);
    const mach = survey.discretisation.crossingMach(survey.state, rays);
    const clear = mach.findLastIndex((value) => !(value > 1 + SURVEY_ERROR)) + 1;
    if (clear === rays.length) continue;
    if (mach[0] < 1 - SURVEY_ERROR) throw subsonicEnd(mach[0], remedy(rays[clear]));
    return;
  }
}
