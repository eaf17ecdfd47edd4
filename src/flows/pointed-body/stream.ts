// The free stream of a pointed body: by its Mach number alone, or in SI units if it reacts.

import { numbersIn } from "../../cases/keys.js";
import { amountsOf, mechanismOf } from "../../cases/mechanism.js";
import { USUAL_MIXTURES } from "../../gas/mechanisms.js";
import { reactingStream } from "../../methods/marching/reacting-stream.js";
import { inertStream, type StreamGas } from "../../methods/marching/stream.js";
import { InputError } from "../../model/input-error.js";

import type { PointedSpec } from "./schema.js";

export function streamOf(spec: PointedSpec, lengthUnit: number): StreamGas {
  const { chemistry, mach, velocity, pressure, density, temperature } = spec;
  if (!chemistry) {
    const [extra] = Object.keys(numbersIn({ velocity, pressure, density }));
    if (extra) throw new InputError("applies only to a gas that reacts. Give chemistry too, or mach alone.", extra);
    if (mach === undefined) throw new InputError("is missing. Give a Mach number above 1.", "mach");
    return inertStream({ mach, temperature, gas: spec.gas });
  }
  if (spec.gas.gamma !== 1.4)
    throw new InputError("cannot be given together with chemistry, whose species are the gas. Remove it.", "gas");
  if (pressure === undefined)
    throw new InputError("is missing. A gas that reacts needs the free stream's, in Pa.", "pressure");
  for (const pair of [
    { velocity, mach },
    { density, temperature },
  ]) {
    const [first, second] = Object.keys(pair);
    if (Object.keys(numbersIn(pair)).length !== 1)
      throw new InputError(`give either this or ${second}, and not both.`, first);
  }
  const mixture =
    chemistry.mixture ?? (typeof chemistry.mechanism === "string" ? USUAL_MIXTURES[chemistry.mechanism] : {});
  const mechanism = mechanismOf(chemistry.mechanism);
  const amounts = Object.values(amountsOf(mechanism, mixture, "chemistry.mixture"));
  const { rateFactor } = chemistry;
  const parameters = numbersIn({ mach, velocity, pressure, density, temperature, chemistry: { rateFactor } });
  return reactingStream({ mechanism, amounts, parameters }, lengthUnit);
}
