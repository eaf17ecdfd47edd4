import { maxNorm } from "../linalg/vector.js";
import { byName } from "./kernel.js";
import type { Arguments, System } from "./system.js";

/** The relative step at which a central difference loses as much to round-off as to curvature. */
const STEP = Math.cbrt(Number.EPSILON);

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
  const step = STEP / (maxNorm(relative) || 1);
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
