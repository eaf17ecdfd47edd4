import { solve } from "shockfit";
import { duration, type Figure, fastest, fastestOfEach } from "./measure.js";
import { PARABOLOID, toleranceForNineDigits } from "./steady.js";

export function benchMarching(): Figure[] {
  const tolerance = toleranceForNineDigits();
  // A nose is remembered, so each run has a Mach number of its own.
  let runs = 0;
  const march = (length: number) => (): unknown =>
    solve({
      problem: "blunt-body",
      mach: 2.97 + 1e-12 * runs++,
      body: { shape: "sphere-cone", halfAngle: 10, length },
      tolerance: 1e-4,
    });
  const [short, long] = fastestOfEach(4, [march(100), march(1000)]);
  const paraboloid = fastest(40, () => solve({ ...PARABOLOID, tolerance }));
  return [
    {
      name: "The blunted cone to 100 radii, in paraboloids to 1e-9",
      detail: `${duration(short)}, ${duration(paraboloid)}`,
      value: short / paraboloid,
      atMost: 10,
    },
    { name: "and to 1000 radii, over that", detail: duration(long), value: long / short, atMost: 10 },
  ];
}
