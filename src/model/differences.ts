import { maxNorm } from "../linalg/vector.js";
import { byName } from "./kernel.js";
import type { Arguments, System } from "./system.js";

/** The relative step at which a central difference loses as much to round-off as to curvature. */
export const CENTRAL_STEP = Math.cbrt(Number.EPSILON);
/** Likewise for a one-sided difference. */
export const ONE_SIDED_STEP = Math.sqrt(Number.EPSILON);

/** Numbers between 0.5 and 1.5 that follow no rule of a grid's. */
export const unevenShare = (index: number): number => 0.5 + ((1e4 * Math.abs(Math.sin(index + 1))) % 1);

/** Those of some variables that have an effect, found by halving, so that a few among many cost few trials. */
export function* influences(candidates: Int32Array, haveEffect: (some: Int32Array) => boolean): Generator<number> {
  if (candidates.length === 0 || !haveEffect(candidates)) return;
  const half = candidates.length >> 1;
  if (half === 0) yield candidates[0];
  else
    for (const part of [candidates.subarray(0, half), candidates.subarray(half)]) yield* influences(part, haveEffect);
}

/** The derivative of a plain function along a direction, by central differences. `floor` is the least size of each component. */
export function differenced(
  values: (system: System, time: number, state: Float64Array) => ArrayLike<number>,
  [system, time, state]: [System, number, Float64Array],
  direction: Arguments,
  floor: Float64Array = system.scale,
): Float64Array {
  const [names, parameters] = [Object.keys(system.parameters), Object.values(system.parameters)];
  const relative = [
    ...direction.state.map((change, i) => change / Math.max(Math.abs(state[i]), floor[i])),
    ...direction.parameters.map((change, j) => change / (parameters[j] || 1)),
    direction.time / (Math.abs(time) || 1),
  ];
  const step = CENTRAL_STEP / (maxNorm(relative) || 1);
  const [ahead, behind] = [step, -step].map((distance) =>
    values(
      system.withParameters(
        byName(
          names,
          parameters.map((value, j) => value + distance * direction.parameters[j]),
        ),
      ),
      time + distance * direction.time,
      state.map((value, i) => value + distance * direction.state[i]),
    ),
  );
  return Float64Array.from(ahead, (value, i) => (value - behind[i]) / (2 * step));
}
