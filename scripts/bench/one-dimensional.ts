import { type Case, solve } from "shockfit";
import { shipped } from "./flows-in-time.js";
import { duration, type Figure, fastestOfEach } from "./measure.js";
import { PARABOLOID, toleranceForNineDigits } from "./steady.js";

export function benchOneDimensional(): Figure[] {
  const cases = {
    Duct: shipped("nozzle"),
    "Stagnation line, `billig`,": { ...shipped("stagnation-line"), closure: "billig" },
  };
  const tolerance = toleranceForNineDigits();
  const [paraboloid, ...others] = fastestOfEach(25, [
    () => solve({ ...PARABOLOID, tolerance }),
    ...Object.values(cases).map((input) => () => solve({ ...input, tolerance: 1e-8 } as Case)),
  ]);
  return Object.keys(cases).map((name, k) => ({
    name: `${name} to 1e-8: cost in paraboloids to 1e-9`,
    detail: `${duration(others[k])} against ${duration(paraboloid)}`,
    value: others[k] / paraboloid,
    atMost: 0.2,
  }));
}
